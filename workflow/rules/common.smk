# The checked settings, and the helpers that keep the other files declarative.

import os
import re
import sys
from contextlib import contextmanager
from pathlib import Path

from agespread.compiled import cache_environment
from agespread.errors import InputError
from agespread.launching import check_files_exist, check_slurm_status_command, clear_stale_locks
from agespread.settings import CENTRAL
from agespread.stan_engine.programs import find_cmdstan, programs_fingerprint
from agespread.workflow import PACKAGE, ROOT, SIMULATED, settings_of_run, stage_owner


@contextmanager
def plain_errors():
    try:
        yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


@plain_errors()
def checked_settings():
    settings = settings_of_run(config, workflow.overwrite_configfiles or workflow.configfiles)
    if workflow.is_main_process:
        check_files_exist(settings.data)
        if settings.engine == "stan":
            find_cmdstan()
        clear_stale_locks(settings.name)
    return settings


# A cluster job reads this file again on its own node, and so gets that processor's cache.
os.environ.update(cache_environment())

SETTINGS = checked_settings()
VARIANTS = {name: SETTINGS.variant(name) for name in [CENTRAL, *SETTINGS.variants]}
OUT = f"results/{SETTINGS.name}"
CONDA = str(ROOT / "envs" / "environment.yaml")
ANALYSIS = f"{OUT}/analysis/{{variant}}"
STAN = SETTINGS.engine == "stan" and programs_fingerprint()
SAMPLING_MB = 5000 if STAN else 1500  # the first job compiles the C++


wildcard_constraints:
    variant="|".join(map(re.escape, VARIANTS)),


def section(key):
    """A parameter holding one block of the variant's settings, so that only it triggers a rerun."""
    return lambda wildcards: VARIANTS[wildcards.get("variant", CENTRAL)].model_dump(mode="json")[key]


def analysis(file, *sections):
    """An input: the variant's own file, or the central one if their `sections` are the same."""

    def path(wildcards):
        owner = stage_owner(VARIANTS, wildcards.get("variant", CENTRAL), sections)
        return f"{OUT}/analysis/{owner}/{file}"

    return path


def data(*kinds):
    """Inputs: standard tables, by kind."""
    return {kind: f"{OUT}/data/{kind}.csv" for kind in kinds}


def central(*names):
    """Inputs: the central variant's analysed tables, by name."""
    return {name: f"{OUT}/analysis/{CENTRAL}/{name}.csv" for name in names}


def growing(amount):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)


def ifr_prior_source(wildcards):
    if VARIANTS[wildcards.variant].fatality.prior == "table":
        return data("ifr_prior")
    return {"predictions": f"{OUT}/analysis/{wildcards.variant}/ifr_predictions.csv"}
