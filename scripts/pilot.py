from pathlib import Path

from agespread.jobs import job
from agespread.inference.checkpoints import save_arrays
from agespread.inference.sampling import sample_pilot
from agespread.model.inputs import ModelInputs

with job(snakemake):
    pilot = sample_pilot(
        ModelInputs.load(snakemake.input.inputs),
        Path(snakemake.output.pilot).parent / "checkpoints" / "pilot",
        f"{snakemake.wildcards.variant} pilot",
        threads=snakemake.threads,
        **snakemake.params.sampling,
    )
    save_arrays(snakemake.output.pilot, pilot)
