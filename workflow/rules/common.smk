# The checked settings, and the helpers that keep the other rule files declarative.

import os
import re
import sys
from pathlib import Path

from agespread.compiled import cache_environment
from agespread.errors import InputError
from agespread.settings import CENTRAL, load_settings
from agespread.workflow import PACKAGE, ROOT, stage_owner


def checked_settings():
    files = [Path(file) for file in workflow.overwrite_configfiles or workflow.configfiles]
    named = {"name": re.sub(r"[^A-Za-z0-9_.-]+", "-", files[-1].stem).lstrip("_.-")} if files else {}
    try:
        return load_settings(named | config, " and ".join(map(str, files)) or "the settings")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


# A cluster job reads this file again on its own node, and so gets that processor's cache.
os.environ.update(cache_environment())

SETTINGS = checked_settings()
VARIANTS = {name: SETTINGS.variant(name) for name in [CENTRAL, *SETTINGS.variants]}
OUT = f"results/{SETTINGS.name}"


wildcard_constraints:
    variant="|".join(map(re.escape, VARIANTS)),


def section(key):
    """A rule parameter holding one block of the variant's settings, so that only it triggers a rerun."""
    return lambda wildcards: VARIANTS[wildcards.get("variant", CENTRAL)].model_dump(mode="json")[key]


def analysis(file, *sections):
    """A rule input: the variant's own file, or the central one if their `sections` are the same."""

    def path(wildcards):
        owner = stage_owner(VARIANTS, wildcards.get("variant", CENTRAL), sections)
        return f"{OUT}/analysis/{owner}/{file}"

    return path


def growing(amount):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: amount * 2 ** (attempt - 1)
