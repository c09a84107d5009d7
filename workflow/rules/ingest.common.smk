# Which files and settings each standard table depends on.

from agespread.reading.sources import SHIPPED, checksum_of
from agespread.settings.data import KINDS

SIMULATED_KINDS = (
    "locations population deaths mobility school_closures contact_survey survey_countries lockdown_contacts "
    "ifr_prior serosurveys truth"
).split()


def own_files(*kinds):
    entries = [entry for kind in kinds for entry in SETTINGS.data.files_of(kind)]
    paths = [entry.file or SHIPPED.get(entry.source) for entry in entries]
    return [str(Path(path).expanduser()) for path in paths if path]


def joined_kinds(kind):
    """A table is joined to the places of the population table, and deaths to those with mobility."""
    return ["locations", "population", kind, *(["mobility"] if kind == "deaths" else [])]


def reading_settings(*kinds):
    entries = [entry for kind in kinds for entry in SETTINGS.data.files_of(kind)]
    return [(entry.model_dump(exclude_defaults=True), checksum_of(entry.source)) for entry in entries]


def checked_part():
    quick_stages = {"age_edges", "data", "deaths", "mobility", "contacts", "fatality", "model"}
    return SETTINGS.model_dump(mode="json", include=quick_stages)
