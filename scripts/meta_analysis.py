from agespread.fatality.meta_analysis import predict, sample_meta_model
from agespread.fatality.prior import chosen_studies
from agespread.jobs import input_tables, job, write_outputs
from agespread.settings.fatality import FatalitySettings

with job(snakemake):
    settings = FatalitySettings(**snakemake.params.fatality)
    studies = chosen_studies(input_tables(snakemake)["ifr_studies"], settings)
    posterior, diagnostics = sample_meta_model(studies, settings.draws, settings.seed)
    write_outputs(snakemake, {"predictions": predict(studies, posterior, settings.seed), "diagnostics": diagnostics})
