import json
import logging
import shutil
from pathlib import Path

from agespread.files import sha256
from agespread.inference.checkpoints import load_arrays
from agespread.inference.stored import save_fit, unconverged_message
from agespread.jobs import job
from agespread.model.inputs import ModelInputs

with job(snakemake):
    diagnostics = json.loads(Path(snakemake.input.diagnostics).read_text())
    save_fit(
        snakemake.output.posterior,
        ModelInputs.load(snakemake.input.inputs),
        [load_arrays(path) for path in snakemake.input.chains],
        snakemake.params.settings,
        {Path(path).name: sha256(path) for path in snakemake.input.tables},
        diagnostics,
    )
    shutil.copyfile(snakemake.input.diagnostics, snakemake.output.diagnostics)
    shutil.copyfile(snakemake.input.parameters, snakemake.output.parameters)
    if not diagnostics["converged"]:
        message = unconverged_message(Path(snakemake.output.posterior).parent, diagnostics)
        logging.getLogger("agespread").warning(message)
