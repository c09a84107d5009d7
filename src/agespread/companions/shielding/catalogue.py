"""The shielding report's figures and tables, in reading order."""

from agespread.catalogue import CHANGES, Catalogue, Item, Section

_BOTH_WAYS = ("courses", "final_deaths", "deaths_averted", "released", "released_immune")
CATALOGUE = Catalogue(
    (
        Section(
            "scenarios",
            "Testing and shielding, over our posterior",
            (
                Item("deaths_averted"),
                *(Item(name, f"figures.{name}") for name in (*_BOTH_WAYS, "deaths_by_distancing")),
            ),
        ),
        Section(
            "reference",
            "The same at the reference values",
            tuple(Item(f"{name}_reference", f"figures.{name}", "a site with reference values") for name in _BOTH_WAYS),
        ),
        Section(
            "fits",
            "The fits",
            (
                *(Item(name, f"figures.{name}") for name in ("fitted_deaths", "fitted_serology")),
                Item("posterior"),
                Item("contact_cuts"),
                *(Item(name, f"figures.{name}") for name in ("traces", "pairs")),
                CHANGES,
            ),
        ),
    ),
    "agespread.companions.shielding.findings:findings",
    "Values are posterior medians. The projections turn on how much distancing is kept after reopening, which a few weeks "
    "of deaths hardly tell. They assume lasting immunity and no vaccine, and are not forecasts.",
    "agespread.companions.shielding",
    "shielding",
)
