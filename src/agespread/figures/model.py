"""Figures S18 and S30."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from agespread.figures import style

_ROLES = {"data": "#CDE7F7", "fixed": "#E4E4E4", "estimated": "#FBE3AE", "model": "#BFE8DA"}


def diagram(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(7.5, 6), layout="constrained")
    panel = figure.add_subplot(xlim=(-0.5, 2.5), ylim=(table["row"].max() + 0.4, -0.4))
    panel.set_axis_off()
    boxes = {}
    for box in table.itertuples():
        frame = {
            "boxstyle": "round,pad=0.7",
            "facecolor": _ROLES[box.role],
            "edgecolor": style.BLACK,
            "linewidth": 0.6,
        }
        boxes[box.box] = panel.text(box.column, box.row, box.text, ha="center", va="center", fontsize=9, bbox=frame)
    for box in table.dropna(subset="feeds").itertuples():
        start, end = boxes[box.box], boxes[box.feeds]
        arrow = {
            "arrowstyle": "-|>",
            "color": style.BLACK,
            "patchA": start.get_bbox_patch(),
            "patchB": end.get_bbox_patch(),
        }
        panel.annotate("", end.get_position(), start.get_position(), arrowprops=arrow)
    for role, colour in _ROLES.items():
        panel.plot([], [], "s", color=colour, markersize=10, label=role.capitalize())
    return style.finish(figure, None, None)


def pairs(table: pd.DataFrame) -> Figure:
    draws = table.drop(columns=["location", "name"])
    figure = Figure(figsize=(style.WIDTH, style.WIDTH), layout="constrained")
    grid = figure.add_gridspec(draws.shape[1], draws.shape[1])
    for row, y in enumerate(draws):
        for column, x in enumerate(draws.columns[: row + 1]):
            panel = figure.add_subplot(grid[row, column], xlim=(draws[x].min(), draws[x].max()))
            if x == y:
                sns.histplot(draws[x], bins=25, color=style.BLUE, element="step", ax=panel)
                panel.set_yticks([])
            else:
                panel.plot(draws[x], draws[y], ".", markersize=1.5, alpha=0.4, color=style.BLUE, rasterized=True)
                panel.yaxis.set_major_locator(MaxNLocator(3))
            bottom, left = row == draws.shape[1] - 1, column == 0 < row
            panel.xaxis.set_major_locator(MaxNLocator(3))
            panel.set(xlabel=x if bottom else "", ylabel=y if left else "")
            panel.tick_params(labelbottom=bottom, labelleft=left, labelsize=7.5)
    figure.text(0.7, 0.85, table["name"].iloc[0], ha="center", fontsize=12)
    return figure
