"""Every figure and table of the report, in reading order. The workflow makes its rules from this."""

from typing import NamedTuple


class Item(NamedTuple):
    name: str
    drawn_by: str = ""
    """The module and function in the catalogue's package; empty for a table."""
    needs: str = ""
    """What is missing if there is nothing to show."""

    @property
    def kind(self) -> str:
        return "figure" if self.drawn_by else "table"

    @property
    def key(self) -> str:
        """The supplement has both a figure and a table under some numbers."""
        return self.name if self.drawn_by else f"table_{self.name}"

    @property
    def label(self) -> str:
        return f"{self.kind.capitalize()} {self.name}" if self.name.startswith("S") else ""


class Section(NamedTuple):
    name: str
    title: str
    items: tuple[Item, ...]


class Catalogue(NamedTuple):
    sections: tuple[Section, ...]
    findings: str
    """The function that puts the results into words."""
    caveat: str
    package: str = "agespread.figures"
    captions: str = "."
    """The folder under workflow/report."""

    @property
    def items(self) -> list[Item]:
        return [item for section in self.sections for item in section.items]

    @property
    def figures(self) -> dict[str, Item]:
        return {item.name: item for item in self.items if item.drawn_by}


CHANGES = Item("changes", needs="repairs; none was made")
_SURVEY = "a contact survey; this run was given its matrices ready-made"
_LOCKDOWN = "school closures and a lockdown survey"
_META = "the meta-analysis; this run takes its fatality prior from a table"
_AGES = "deaths by age"
_SERO = "data.serosurveys, within the fitted places and days"
_FATALITY = "a variant that changes only the fatality prior"
_CONTACTS = "a variant that changes only the contacts"

_MAIN = (
    Section(
        "results",
        "Main results",
        (
            Item("spread_by_age", "results.spread_by_age"),
            Item("fitted_deaths", "results.fitted_deaths"),
            Item("reproduction_over_time", "results.reproduction_over_time"),
            Item("reproduction_by_age", "results.reproduction_by_age"),
            Item("flows", "results.flows"),
            Item("forecasts", "results.forecasts"),
            Item("forecast_excess", "results.forecast_excess", "what-ifs under scenarios.what_ifs"),
            Item("forecast_summary"),
        ),
    ),
    Section(
        "checks",
        "Checks of the fit",
        (
            Item("misfits", needs="a place that fits badly; none does"),
            Item("predictive_coverage", "checks.coverage"),
            Item("residuals_over_time", "checks.over_time"),
            Item("residuals_by_weekday", "checks.by_weekday", "daily counts"),
            Item("prior_and_posterior", "checks.prior_and_posterior"),
            Item("prior_sensitivity"),
        ),
    ),
    Section(
        "S1",
        "S1. Mobility",
        (
            Item("S11", "mobility.visits"),
            Item("S12", "mobility.trends"),
            Item("S13", "mobility.week_tests"),
            Item("S14", "mobility.two_sources"),
            Item("S15", "mobility.two_source_tests"),
        ),
    ),
    Section(
        "S2",
        "S2. Deaths",
        (Item("S8"), Item("S16", "inputs.age_composition", _AGES), Item("S17", "inputs.death_totals", _AGES)),
    ),
    Section(
        "S3",
        "S3. The model",
        (
            Item("S18", "model.diagram"),
            Item("S9"),
            Item("S19", "contacts.survey", _SURVEY),
            Item("S20", "contacts.survey_fit", _SURVEY),
            Item("contact_regression", needs=_SURVEY),
            Item("S21", "contacts.baseline"),
            Item("S22", "contacts.against_average"),
            Item("S23", "contacts.totals"),
            Item("S24", "contacts.weekend_change"),
            Item("S25", "mobility.components"),
            Item("S26", "contacts.to_children", _LOCKDOWN),
            Item("S27", "contacts.from_children", _LOCKDOWN),
            Item("S28", "inputs.school_closures", "data.school_closures"),
            Item("S10"),
            Item("S11", needs=_META),
            Item("S12", needs=_META),
            Item("S29", "fatality.predictions", _META),
            Item("S13"),
            Item("S30", "model.pairs"),
        ),
    ),
    Section("S4", "S4. Contacts during the epidemic", (Item("S14"), Item("S31", "validation.contacts"))),
    Section(
        "S5",
        "S5. Seroprevalence",
        (Item("S15", needs="data.serosurveys"), Item("S32", "validation.serology", _SERO)),
    ),
    Section(
        "S6",
        "S6. Sensitivity",
        (
            Item("S33", "fatality.priors"),
            Item("S34", "sensitivity.attack_rates", _FATALITY),
            Item("S35", "sensitivity.attack_rates_by_age", _FATALITY),
            Item("S36", "validation.serology", f"serosurveys and {_FATALITY}"),
            Item("S37", "sensitivity.spread", _FATALITY),
            Item("S38", "contacts.children_by_variant", _CONTACTS),
            Item("S39", "sensitivity.spread", _CONTACTS),
            Item("model_variants", "sensitivity.spread", "a variant that changes only the model"),
            Item("corrections", needs="a variant named corrected"),
        ),
    ),
    Section(
        "data",
        "The data as read",
        (Item("data_as_read", "inputs.as_read"), CHANGES),
    ),
)
MAIN = Catalogue(
    _MAIN,
    "agespread.report.findings:findings",
    "Values are posterior medians. Intervals hold only if the model does: it assumes lasting immunity, fatality ratios "
    "that do not change over time, and contacts that follow mobility.",
)
CALIBRATION = Catalogue(
    (
        Section(
            "calibration",
            "Recovering known values",
            (
                Item("ranks", "calibration.ranks"),
                Item("interval_coverage", "calibration.coverage"),
                Item("calibration"),
                Item("replicates"),
            ),
        ),
        Section(
            "control", "With a wrong likelihood", (Item("control_ranks", "calibration.ranks", "calibration.control"),)
        ),
    ),
    "agespread.report.trust:calibration_findings",
    "The deaths are simulated from the model itself. This checks the computation, not whether the model suits real data.",
    captions="calibration",
)
BACKTEST = Catalogue(
    (
        Section(
            "scores",
            "Forecasts against outcomes",
            (
                Item("scores"),
                Item("forecasts_and_outcomes", "backtest.over_outcomes"),
                Item("forecasts_by_location", "backtest.over_outcomes"),
                Item("scores_by_origin"),
                Item("scores_by_location"),
                Item("scores_by_age", needs=_AGES),
                CHANGES,
            ),
        ),
    ),
    "agespread.report.trust:backtest_findings",
    "Each fit saw nothing dated after its origin. But the data are the series as later revised, not those known at the "
    "time, and the priors were not dated. Both flatter the forecasts.",
    captions="backtest",
)
