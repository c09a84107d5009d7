# How many rounds of sampling a fit takes, and what its rules need of the settings.

import json
import math

from agespread.compiled import sampler_fingerprint
from agespread.settings.run import VARIABLE_SECTIONS

FIT = f"{OUT}/fits/{{variant}}"
ROUND = f"{FIT}/rounds/{{draws}}"
SAMPLER_CODE = sampler_fingerprint()
FITTED_TABLES = (
    "population locations deaths mobility school_closures contact_survey survey_countries contacts lockdown_contacts "
    "ifr_studies ifr_prior generation_time"
).split()


def sampling(*keys):
    return lambda wildcards: VARIANTS[wildcards.variant].sampling.model_dump(include=set(keys))


def fit_settings(wildcards):
    kept, dropped = {"age_edges", "engine", *VARIABLE_SECTIONS}, {"sampling": {"threads", "pilot_threads"}}
    return VARIANTS[wildcards.variant].model_dump(mode="json", include=kept, exclude=dropped)


def child_ages(wildcards):
    contacts = VARIANTS[wildcards.variant].contacts
    return None if contacts.children == "mobility" else contacts.child_ages


def chain_threads(wildcards):
    return VARIANTS[wildcards.variant].sampling.threads


def pilot_threads(wildcards):
    return VARIANTS[wildcards.variant].sampling.pilot_threads or chain_threads(wildcards)


def chain_files(variant, draws):
    numbers = range(1, VARIANTS[variant].sampling.chains + 1)
    return expand(f"{ROUND}/chain{{chain}}.npz", variant=variant, draws=draws, chain=numbers)


def round_chains(wildcards):
    return chain_files(wildcards.variant, wildcards.draws)


def last_round(wildcards):
    """Ask for a quarter more draws until the targets hold, or can no longer be met within the budget."""
    settings = VARIANTS[wildcards.variant].sampling
    draws = settings.draws
    while True:
        output = checkpoints.diagnose.get(variant=wildcards.variant, draws=draws).output
        found = json.loads(Path(output.diagnostics).read_text())
        hopeless = found["divergences"] > settings.targets.max_divergent * settings.chains * settings.max_draws
        if found["converged"] or hopeless or draws >= settings.max_draws:
            return [output.diagnostics, output.parameters, *chain_files(wildcards.variant, draws)]
        draws = min(math.ceil(1.25 * draws), settings.max_draws)
