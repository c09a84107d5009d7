"""Our values beside published ones, each with a verdict."""

import json
from collections.abc import Mapping

import pandas as pd

from agespread.workflow import ROOT

COLUMNS = ["quantity", "source", "published", "reproduced", "tolerance", "verdict"]


def published_values(name: str) -> pd.DataFrame:
    """With the explanation of each known miss. These values are only ever compared with."""
    return pd.read_csv(ROOT / "config" / "published" / f"{name}.csv", dtype=str, keep_default_na=False)


def agrees(published: str, ours: float | str, tolerance: str) -> bool:
    """A tolerance is `exact`, `as printed`, the published interval as `[lower, upper]`, or a distance."""
    if tolerance == "exact":
        return str(ours) == published
    if tolerance == "as printed":
        return f"{float(ours):.{len(published.partition('.')[2])}f}" == published
    if tolerance.startswith("["):
        lower, upper = json.loads(tolerance)
        return bool(lower <= float(ours) <= upper)
    return abs(float(ours) - float(published)) <= float(tolerance)


def compare(published: pd.DataFrame, ours: Mapping[str, float | str]) -> pd.DataFrame:
    rows = []
    for quantity, source, value, tolerance in published[["quantity", "source", "published", "tolerance"]].to_numpy():
        if (found := ours.get(quantity)) is None:
            rows.append((quantity, source, value, "", tolerance, "not comparable"))
        else:
            shown = f"{found:.4g}" if isinstance(found, float) else str(found)
            rows.append(
                (quantity, source, value, shown, tolerance, "match" if agrees(value, found, tolerance) else "differs")
            )
    return pd.DataFrame(rows, columns=COLUMNS)
