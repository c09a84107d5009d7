"""Figures S34, S35, S37 and S39."""

import pandas as pd
from matplotlib.figure import Figure

from agespread.figures import style


def attack_rates(table: pd.DataFrame) -> Figure:
    order = table[table["variant"] == table["variant"].iloc[0]].sort_values("median", ascending=False)["name"].tolist()
    figure, (panel,) = style.list_figure(1, len(order))
    style.intervals(panel, table, "name", order, "variant")
    style.plain_ticks(panel.xaxis, percent=True)
    return style.finish(figure, f"Share infected by {table['date'].max():%d %B %Y}", None)


def attack_rates_by_age(table: pd.DataFrame) -> Figure:
    figure, panels = style.facets(table)
    for panel, rows in panels:
        style.intervals(panel, rows, "age", style.in_age_order(table["age"]), "variant", upright=True)
        panel.tick_params(axis="x", rotation=90)
    style.plain_ticks(panel.yaxis, percent=True)
    return style.finish(figure, "Age", f"Share infected by {table['date'].max():%d %B %Y}")


def spread(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(7.5, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    weekly, shares = (
        table[table["quantity"] == name] for name in ("weekly_reproduction_number", "cumulative_spread_share")
    )
    for panel, rows in ((top, weekly), (bottom, shares)):
        style.intervals(panel, rows, "age", style.in_age_order(table["age"]), "variant", upright=True)
        panel.set_ylim(bottom=0)
    top.axhline(1, color=style.GREY, linewidth=0.6)
    top.set_ylabel(f"R in the week from {weekly['date'].max():%d %B %Y}")
    bottom.set_ylabel(f"Share of spread to {shares['date'].max():%d %B %Y}")
    style.plain_ticks(bottom.yaxis, percent=True)
    return style.finish(figure, "Age of the infector", None)
