from agespread.jobs import input_tables, job, write_outputs
from agespread.ages import bands_from_edges
from agespread.deaths.observations import analyse_deaths
from agespread.notes import Notes
from agespread.settings.deaths import DeathsSettings

with job(snakemake):
    bands, settings = bands_from_edges(snakemake.params.age_edges), DeathsSettings(**snakemake.params.deaths)
    write_outputs(snakemake, analyse_deaths(input_tables(snakemake)["deaths"], bands, settings, Notes())._asdict())
