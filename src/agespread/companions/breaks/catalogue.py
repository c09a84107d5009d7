"""The breaks report's figures and tables, in reading order."""

from agespread.catalogue import CHANGES, Catalogue, Item, Section


def _figures(*names: str) -> tuple[Item, ...]:
    return tuple(Item(name, f"figures.{name}") for name in names)


CATALOGUE = Catalogue(
    (
        Section("scenarios", "Breaks", (*_figures("breaks"), Item("totals"), *_figures("gains", "timing"))),
        Section(
            "fits",
            "The fits",
            (
                *_figures("regional_fits"),
                Item("hold_out"),
                *_figures("control", "growth", "calibration"),
                Item("posterior"),
                CHANGES,
            ),
        ),
    ),
    "agespread.companions.breaks.findings:findings",
    "Values are posterior medians. The growth rates are assumed, not estimated, and what the regions share is held fixed, so "
    "the intervals are much narrower than our uncertainty about what a break would have done. Deaths are those in hospital.",
    "agespread.companions.breaks",
    "breaks",
)
