import pandas as pd

from agespread.jobs import input_tables, job, write_outputs
from agespread.supplement.printed import printed_values
from agespread.validation.reproduction import COLUMNS, compare, published_values

with job(snakemake):
    table = pd.DataFrame(columns=COLUMNS)
    if snakemake.params.published:
        table = compare(published_values(snakemake.params.published), printed_values(input_tables(snakemake)))
    write_outputs(snakemake, {"reproduction": table})
