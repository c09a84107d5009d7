"""One look for all figures: colour-blind safe, and an age always the same colour."""

import math
from collections.abc import Iterable, Sequence

import matplotlib as mpl
import matplotlib.dates as mdates
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from agespread.ages import ALL, OLDEST, Band

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, BLACK, GREY = "#56B4E9", "#CC79A7", "#222222", "#999999"
CATEGORICAL = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, BLACK)
SEQUENTIAL, DIVERGING = "mako_r", "RdBu_r"
WIDTH = 10.0  # inches


def use_style() -> None:
    sns.set_theme(
        context="paper",
        style="ticks",
        palette=list(CATEGORICAL),
        font="DejaVu Sans",
        rc={
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.linewidth": 0.6,
            "figure.labelsize": 10,
            "figure.titlesize": 11,
            "legend.frameon": False,
            "pdf.fonttype": 42,
            "savefig.dpi": 150,
            "text.parse_math": False,  # a dollar sign in a place name is text
        },
    )


def age_colour(label: str) -> tuple[float, float, float, float]:
    """A band's colour, set by its middle age alone."""
    if label == ALL:
        return mpl.colors.to_rgba(BLACK)
    lower, upper = Band.parse(label)
    middle = lower + 7 if upper == OLDEST else (lower + upper) / 2
    return mpl.colormaps["viridis"](min(middle / 92, 1.0))


def in_age_order(labels: Iterable[str]) -> list[str]:
    """The distinct labels from youngest to oldest, with `all` last."""
    return sorted(set(labels), key=lambda label: (label == ALL, Band.parse(label)))


def panel_grid(
    titles: Sequence[str], *, columns: int = 6, aspect: float = 0.75, sharey: bool = True
) -> tuple[Figure, list[Axes]]:
    """One titled panel each, with tick labels only on the outer edges where axes are shared."""
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    width = min(WIDTH, 4.0 * columns + 1)
    figure = Figure(figsize=(width, rows * aspect * width / columns + 1.0), layout="constrained")
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(len(titles))]
    for index, (panel, title) in enumerate(zip(panels, titles, strict=True)):
        panel.set_title(title, fontsize=8.5, pad=2)
        panel.tick_params(labelsize=7.5, length=2, labelbottom=index + columns >= len(titles))
        if index:
            panel.sharex(panels[0])
        if index and sharey:
            panel.sharey(panels[0])
            panel.tick_params(labelleft=index % columns == 0)
    return figure, panels


def date_axis(panel: Axes, ticks: int = 5) -> None:
    locator = mdates.AutoDateLocator(minticks=2, maxticks=ticks)
    panel.xaxis.set_major_locator(locator)
    panel.xaxis.set_major_formatter(mdates.ConciseDateFormatter(locator, show_offset=False))


def ribbon(
    panel: Axes, x: pd.Series, summary: pd.DataFrame, colour: object, label: str | None = None
) -> None:
    """A median line inside its 95% interval."""
    panel.fill_between(x, summary["q2.5"], summary["q97.5"], color=colour, alpha=0.25, linewidth=0)
    panel.plot(x, summary["median"], color=colour, linewidth=1.1, label=label)
