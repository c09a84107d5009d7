"""The settings of one run, its variants, and refusing bad ones in plain words."""

import difflib
from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, Field, StringConstraints, ValidationError

from agespread.ages import Band, bands_from_edges
from agespread.errors import InputError
from agespread.settings.base import AgeEdges, Section
from agespread.settings.contacts import ContactsSettings
from agespread.settings.data import DataSettings
from agespread.settings.deaths import DeathsSettings
from agespread.settings.estimates import EstimatesSettings
from agespread.settings.fatality import FatalitySettings
from agespread.settings.mobility import MobilitySettings
from agespread.settings.model import ModelSettings
from agespread.settings.report import ReportSettings
from agespread.settings.sampling import SamplingSettings
from agespread.settings.scenarios import ScenariosSettings

CENTRAL = "central"
VARIABLE_SECTIONS = ("deaths", "mobility", "contacts", "fatality", "model", "sampling")

FolderName = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]*$", max_length=80)]


class Settings(Section):
    name: FolderName = "example"
    """The folder under results/. Left out, it is the name of the config file."""
    title: str = ""
    """The heading of the report."""
    age_edges: AgeEdges = Field(default=list(range(0, 90, 5)))
    """Lower edges of the model's age bands; the last band is open."""
    engine: Literal["pymc", "stan"] = "pymc"
    """What samples the chains and the meta-analysis. `stan` needs CmdStan."""
    data: DataSettings = DataSettings()
    deaths: DeathsSettings = DeathsSettings()
    mobility: MobilitySettings = MobilitySettings()
    contacts: ContactsSettings = ContactsSettings()
    fatality: FatalitySettings = FatalitySettings()
    model: ModelSettings = ModelSettings()
    sampling: SamplingSettings = SamplingSettings()
    estimates: EstimatesSettings = EstimatesSettings()
    scenarios: ScenariosSettings = ScenariosSettings()
    report: ReportSettings = ReportSettings()
    variants: dict[FolderName, dict[str, Any]] = Field(default={})
    """Further fits by name, each a block laid over deaths, mobility, contacts, fatality, model and sampling."""

    @property
    def bands(self) -> list[Band]:
        return bands_from_edges(self.age_edges)

    def variant(self, name: str) -> "Settings":
        """The settings of one fit."""
        changes = {} if name == CENTRAL else self.variants[name]
        merged = lay_over(self.model_dump(exclude={"variants"}), changes)
        return _validate(merged, ("variants", name))

    def variants_of(self, section: str) -> list[str]:
        """The variants that change this section and no other, but for their sampling."""
        return [name for name, changes in self.variants.items() if {*changes} - {"sampling"} == {section}]


def lay_over(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Merge blocks key by key. Lists, values and empty blocks replace what was there."""
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and value and isinstance(base.get(key), Mapping)
        merged[key] = lay_over(base[key], value) if nested else value
    return merged


def load_settings(config: Mapping[str, Any], source: str = "the settings") -> Settings:
    """Lay a config over the defaults and check it, with each of its variants."""
    try:
        settings = _validate(lay_over(Settings().model_dump(), config))
        for name, changes in settings.variants.items():
            if name == CENTRAL:
                raise InputError(f"  variants.{name}: that is the main fit's name. Choose another.")
            for key in changes:
                if key not in VARIABLE_SECTIONS:
                    raise InputError(
                        f"  variants.{name}.{key}: a variant can change only {', '.join(VARIABLE_SECTIONS)}."
                    )
            settings.variant(name)
    except InputError as error:
        raise InputError(f"Please mend {source}:\n{error}") from None
    return settings


def _validate(config: Mapping[str, Any], within: tuple[str, ...] = ()) -> Settings:
    try:
        return Settings.model_validate(config)
    except ValidationError as error:
        lines = []
        for problem in error.errors():
            place = ".".join(str(key) for key in within + problem["loc"])
            if problem["type"] == "extra_forbidden":
                lines.append(f"  {place}: unknown setting. {_suggestion(problem['loc'])}")
            elif problem["type"] == "missing":
                lines.append(f"  {place}: this setting is needed; add it.")
            else:
                given = "" if isinstance(problem["input"], Mapping) else f" (found {problem['input']!r})"
                lines.append(f"  {place}: {problem['msg'].removeprefix('Value error, ')}{given}.")
        raise InputError("\n".join(lines)) from None


def _keys(annotation: Any, prefix: tuple[str, ...] = ()) -> list[tuple[str, ...]]:
    if not (isinstance(annotation, type) and issubclass(annotation, BaseModel)):
        return [key for inner in get_args(annotation) for key in _keys(inner, prefix)]
    return [
        key
        for name, field in annotation.model_fields.items()
        for key in [(*prefix, name), *_keys(field.annotation, (*prefix, name))]
    ]


def _suggestion(place: tuple[int | str, ...]) -> str:
    """The valid key most like the last one of `place`, preferring those of the same block."""

    def likeness(key: tuple[str, ...]) -> float:
        same_block = list(key[:-1]) == [part for part in place[:-1] if isinstance(part, str)]
        return difflib.SequenceMatcher(None, str(place[-1]).lower(), key[-1]).ratio() + 0.2 * same_block

    nearest = max(_keys(Settings), key=likeness)
    return f"Did you mean {'.'.join(nearest)}?"
