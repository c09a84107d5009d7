from agespread.jobs import job
from agespread.figures.saving import save_figure
from agespread.files import read_table

with job(snakemake):
    params = snakemake.params
    save_figure(params.name, read_table(snakemake.input.table), snakemake.output, simulated=params.simulated)
