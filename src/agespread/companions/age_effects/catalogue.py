"""The age-effects report's figures and tables, in reading order."""

from agespread.catalogue import CHANGES, Catalogue, Item, Section


def _section(part: str, title: str, **drawn_by: str) -> Section:
    needs = f"`{part}` under `parts`"
    return Section(
        part, title, tuple(Item(name, chart and f"figures.{chart}", needs) for name, chart in drawn_by.items())
    )


CATALOGUE = Catalogue(
    (
        _section(
            "consensus",
            "Susceptibility and the clinical fraction",
            age_curves="curves",
            consensus="",
            case_ages="case_ages",
        ),
        _section(
            "sensitivity", "Sensitivity", left_out="curves", by_infectiousness="curves", likelihood_forms="curves"
        ),
        _section(
            "wuhan",
            "Three models of Wuhan",
            dic="",
            wuhan_estimates="estimates",
            wuhan_incidence="incidence",
            wuhan_ages="window_ages",
            wuhan_posteriors="posteriors",
        ),
        _section(
            "validation",
            "Validation",
            validation_incidence="incidence",
            validation_ages="case_ages",
            validation_posteriors="posteriors",
            parameters="",
        ),
        _section(
            "closure",
            "Shutting schools",
            closure_inputs="closure_inputs",
            closure_cases="closure_cases",
            closure_incidence="closure_incidence",
            closure_peaks="closure_peaks",
            fixed_susceptibility_incidence="closure_incidence",
            fixed_susceptibility_peaks="closure_peaks",
            closure="",
        ),
        _section(
            "capitals",
            "The world's capitals",
            capitals_burden="burden",
            capitals_ages="around_peak",
            capitals_thirds="case_ages",
            capitals_by_infectiousness="burden",
            lower_income_curves="curves",
            lower_income_burden="burden",
            lower_income_ages="around_peak",
            lower_income_thirds="case_ages",
            capitals="",
        ),
        Section("data", "The data", (Item("matrices", "figures.matrices"), CHANGES)),
    ),
    "agespread.companions.age_effects.findings:findings",
    "Values are posterior means. Cases alone cannot tell susceptibility from the clinical fraction: six studies from early "
    "2020 do that, and assume that both curves are the same everywhere. Susceptibility is relative.",
    "agespread.companions.age_effects",
    "age-effects",
)
