import shutil
from pathlib import Path

from agespread.jobs import job, write_outputs
from agespread.ages import bands_from_edges
from agespread.model.inputs import ModelInputs
from agespread.settings.sampling import SamplingSettings
from agespread.validation.calibration import run_replicate

with job(snakemake):
    checkpoints = Path(snakemake.output.ranks).with_suffix(".checkpoints")
    ranks = run_replicate(
        ModelInputs.load(snakemake.input.true_model),
        ModelInputs.load(snakemake.input.fitted_model),
        bands_from_edges(snakemake.params.age_edges),
        SamplingSettings(**snakemake.params.sampling),
        int(snakemake.wildcards.number),
        checkpoints,
    )
    write_outputs(snakemake, {"ranks": ranks.assign(fit=snakemake.wildcards.variant)})
    shutil.rmtree(checkpoints, ignore_errors=True)
