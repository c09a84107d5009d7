from agespread.jobs import job
from agespread.analyses import catalogue_of
from agespread.figures.saving import save_figure
from agespread.files import read_table

with job(snakemake):
    params, table = snakemake.params, read_table(snakemake.input.table)
    save_figure(catalogue_of(params.analysis), params.name, table, snakemake.output, simulated=params.simulated)
