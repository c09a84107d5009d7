"""Ranks and coverage over the simulated epidemics."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

from agespread.figures import style


def ranks(table: pd.DataFrame) -> Figure:
    figure, panels = style.facets(table, "family", columns=5)
    grid = np.linspace(0, 1, 101)
    for panel, family in panels:
        band = stats.kstwo.isf(0.05, family["replicate"].nunique())
        panel.axhspan(-band, band, color="#e6e6e6", label="Holds 95% of uniform curves")
        for _, rows in family.groupby("quantity"):
            positions, wrong = np.sort(rows["position"].dropna()), rows["miscalibrated"].iloc[0]
            look: dict[str, Any] = (
                {"color": style.VERMILION, "label": "Miscalibrated"}
                if wrong
                else {"color": style.BLUE, "label": "A quantity"}
            )
            panel.plot(grid, np.searchsorted(positions, grid) / max(len(positions), 1) - grid, linewidth=0.7, **look)
    return style.finish(
        figure, "Rank of the true value, as a share of the draws", "Share of replicates below that rank, less the rank"
    )


def coverage(table: pd.DataFrame) -> Figure:
    families, replicates = pd.Index(table["family"].unique()), table["replicates"].max()
    figure, panels = style.list_figure(2, len(families))
    for panel, level in zip(panels, (0.5, 0.95), strict=True):
        low, high = np.divide(stats.binom.interval(0.95, replicates, level), replicates)
        panel.axvspan(low, high, color="#e6e6e6", label="Holds 95% by chance")
        panel.axvline(level, color=style.VERMILION, linewidth=0.8)
        covered = table[f"coverage_{100 * level:.0f}"]
        panel.plot(covered, families.get_indexer(table["family"]), "o", markersize=4, alpha=0.6, label="A quantity")
        panel.set(title=f"{level:.0%} intervals", yticks=range(len(families)), yticklabels=families)
        panel.set_ylim(len(families) - 0.4, -0.6)
        style.plain_ticks(panel.xaxis, percent=True)
    return style.finish(figure, "Replicates whose interval holds the true value", None)
