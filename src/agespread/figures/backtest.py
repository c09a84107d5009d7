"""Forecasts over their outcomes."""

import pandas as pd
from matplotlib.figure import Figure

from agespread.figures import style


def over_outcomes(table: pd.DataFrame) -> Figure:
    figure, panels = style.facets(table, sharey=False)
    models = sorted({*table["model"]} - {"reported"})
    for panel, rows in panels:
        for model, colour in zip(models, style.CATEGORICAL, strict=False):
            for _, forecast in rows[rows["model"] == model].sort_values("target_end_date").groupby("origin_date"):
                style.ribbon(panel, forecast["target_end_date"], forecast, colour, model)
        panel.plot(rows["target_end_date"], rows["observed"], ".", color=style.BLACK, markersize=3, label="Reported")
        panel.set_ylim(0, 1 + min(panel.get_ylim()[1], 2.5 * rows["observed"].max()))
        style.date_axis(panel, 4)
    return style.finish(figure, style.years_of(table["target_end_date"]), "Deaths in the week to each date")
