"""Figures S29 and S33."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from agespread.figures import style


def _curves(panel: Axes, table: pd.DataFrame) -> None:
    for series, rows in table[table["series"] != "study"].groupby("series", sort=False):
        rows = rows.sort_values("years")
        style.ribbon(
            panel,
            rows["years"],
            rows,
            style.ORANGE if series == "given table" else style.GREY,
            str(series).capitalize(),
        )
    panel.set_yscale("log")
    style.plain_ticks(panel.yaxis, percent=True)


def predictions(table: pd.DataFrame) -> Figure:
    figure, (left, right) = style.panel_grid(
        ["Against the studies", "Against the prior given as a table"], columns=2, aspect=0.9
    )
    _curves(left, table[table["series"] == "meta-analysis"])
    _curves(right, table)
    floor = table["q2.5"].min() / 2
    for index, (study, rows) in enumerate(table[table["series"] == "study"].groupby("study")):
        look: dict = {
            "color": style.CATEGORICAL[index % 7],
            "marker": "osD^PX*h"[index % 8],
            "linestyle": "",
            "markersize": 4.5,
        }
        some_deaths = rows["median"] > 0
        left.plot(rows["years"][some_deaths], rows["median"][some_deaths], label=study, **look)
        hollow = look | {"markerfacecolor": "none", "markeredgewidth": 0.8}
        left.plot(rows["years"][~some_deaths], [floor] * (~some_deaths).sum(), **hollow)
    style.finish(figure, "Age, in years", "Infection fatality ratio")
    style.note(figure, "Open marks along the bottom are groups with no deaths.")
    return figure


def priors(table: pd.DataFrame) -> Figure:
    figure, (panel,) = style.panel_grid([""])
    _curves(panel, table)
    return style.finish(figure, "Lower edge of the age band, in years", "Infection fatality ratio")
