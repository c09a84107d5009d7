"""Where each table comes from. docs/data.md describes the tables."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from agespread.settings.base import Section


class TableFile(Section):
    file: str | None = None
    """A path, from the working folder."""
    source: str | None = None
    """Or the name of a pinned public file in config/sources.csv."""
    only: list[str] = Field(default=[])
    """Keep only these locations."""
    exclude: list[str] = Field(default=[])
    """Leave out these locations."""
    where: dict[str, list[str | int]] = Field(default={})
    """Keep only the rows that have one of these values in these columns."""
    location: str | None = None
    """The location of a file that has no such column."""
    day_first: bool | None = None
    """Whether 01/02/2020 is 1 February. Needed only if no date in the file shows it."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Needed only if no number in a column shows it."""
    encoding: str | None = None
    """The code page of a file that is not Unicode or Windows-1252."""
    sheet: str | None = None
    """The sheet of a workbook."""
    cumulative: bool | None = None
    """Whether a `deaths` column is a running total. Needed only if it looks like one."""

    @model_validator(mode="after")
    def _one_origin(self) -> "TableFile":
        if (self.file is None) == (self.source is None):
            raise ValueError("give either `file` or `source`")
        return self


def _as_list(value: Any) -> list:
    entries = value if isinstance(value, list) else [] if value is None else [value]
    return [{"file": entry} if isinstance(entry, str) else entry for entry in entries]


Files = Annotated[list[TableFile], BeforeValidator(_as_list)]


class DataSection(Section):
    """Each table is a path, or a list of paths or of blocks with `file` or `source` and reading options."""

    simulated: bool = False
    """Label every figure and the report as simulated."""

    def files_of(self, kind: str) -> list[TableFile]:
        return getattr(self, kind)

    def by_kind(self) -> dict[str, list[TableFile]]:
        return {kind: self.files_of(kind) for kind, files in self if isinstance(files, list)}


class DataSettings(DataSection):
    locations: Files = Field(default=[])
    population: Files = Field(default=[])
    deaths: Files = Field(default=[])
    mobility: Files = Field(default=[])
    school_closures: Files = Field(default=[])
    contacts: Files = Field(default=[])
    """Your own baseline matrices, in place of those predicted from the contact survey."""
    contact_survey: Files = Field(default=[TableFile(source="polymod")])
    survey_countries: Files = Field(default=[TableFile(source="polymod_countries")])
    lockdown_contacts: Files = Field(default=[TableFile(source="china_lockdown")])
    """Read only if there are school closures."""
    ifr_studies: Files = Field(default=[TableFile(source="ifr_studies")])
    ifr_prior: Files = Field(default=[])
    generation_time: Files = Field(default=[])
    serosurveys: Files = Field(default=[])
    second_mobility: Files = Field(default=[])
    """An independent source to compare the mobility trends with."""
    second_lockdown_contacts: Files = Field(default=[])
    """Another survey, used only for the published ratios of report.published."""
    observed_contacts: Files = Field(default=[])
    """A contact survey made during the epidemic, to compare the fit with."""

    truth: Files = Field(default=[])
    """For simulated data, the true values to draw beside the estimates."""

    def files_of(self, kind: str) -> list[TableFile]:
        """A table's files. A default that the run has no use for is not fetched."""
        files = getattr(self, kind)
        unused = {
            "contact_survey": self.contacts,
            "survey_countries": self.contacts,
            "lockdown_contacts": not self.school_closures,
        }
        return [] if unused.get(kind) and files == DataSettings.model_fields[kind].default else files


KINDS = tuple(name for name in DataSettings.model_fields if name != "simulated")
