from agespread.ages import bands_from_edges
from agespread.files import read_table
from agespread.jobs import job
from agespread.model.preparation import prepare
from agespread.settings.model import ModelSettings

with job(snakemake):
    tables = {name: read_table(path) for name, path in snakemake.input.items()}
    settings, bands = ModelSettings(**snakemake.params.model), bands_from_edges(snakemake.params.age_edges)
    prepare(settings, bands, snakemake.params.child_ages, **tables).save(snakemake.output.inputs)
