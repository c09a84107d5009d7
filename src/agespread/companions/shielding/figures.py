"""The figures of the shielding analysis."""

from itertools import combinations

import pandas as pd
from matplotlib.figure import Figure

from agespread.figures import style
from agespread.figures.charts import Chart

_TESTS = "Tests for each person in a year"

fitted_deaths = Chart(y="Deaths in the period to each date", columns=2, aspect=0.55)
fitted_serology = Chart(y="Recovered, as a share of people", percent=True)
traces = Chart("Draw", columns=6, aspect=0.8, from_zero=False)
courses = Chart()
final_deaths = Chart(_TESTS, "Deaths by the end", log_x=True)
deaths_averted = Chart(_TESTS, "Deaths averted", log_x=True, rule=0)
released = Chart(_TESTS, "Share who tested positive", log_x=True, percent=True, sharey=True)
released_immune = Chart(_TESTS, "Share of them who are immune", log_x=True, percent=True, sharey=True)
deaths_by_distancing = Chart("Share of distancing kept after reopening", "Deaths by the end, with no testing")


def pairs(table: pd.DataFrame) -> Figure:
    names, sites = list(table.columns[2:]), dict(tuple(table.groupby("name", sort=False)))
    figure = Figure(figsize=(style.WIDTH, 0.5 + 4.4 * len(sites)), layout="constrained")
    colours = dict(zip(table["fit"].unique(), style.CATEGORICAL, strict=False))
    for block, (site, rows) in enumerate(sites.items()):
        for at, (x, y) in enumerate(combinations(names, 2)):
            panel = figure.add_subplot(3 * len(sites), 5, 15 * block + at + 1)
            for fit, draws in rows.groupby("fit", sort=False):
                panel.plot(draws[x], draws[y], ".", markersize=1.5, color=colours[fit], label=fit)
            panel.set_xlabel(x, fontsize=7, labelpad=1)
            panel.set_ylabel(y, fontsize=7, labelpad=1)
            panel.tick_params(labelsize=6)
            if at == 2:
                panel.set_title(str(site), weight="bold")
    return style.finish(figure, None, None)
