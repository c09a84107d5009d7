from agespread.jobs import job, write_outputs
from agespread.companions.states.simulation import example_tables

with job(snakemake):
    write_outputs(snakemake, example_tables())
