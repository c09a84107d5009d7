"""Drawing a figure of the catalogue from its table, and saving it."""

import hashlib
import importlib
import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from agespread.catalogue import Catalogue
from agespread.figures.style import VERMILION, note, use_style
from agespread.files import PathLike, atomic_path


def file_stem(location: str) -> str:
    """A safe file name for any code, and a different one for each."""
    if re.fullmatch(r"[A-Z0-9][A-Z0-9_-]{0,39}", location):
        return location
    plain = re.sub(r"[^A-Za-z0-9]+", "-", location).strip("-")[:40]
    return f"{plain or 'place'}-{hashlib.sha256(location.encode()).hexdigest()[:6]}"


def save(figure: Figure, paths: Sequence[PathLike], *, simulated: bool) -> None:
    if simulated:
        note(figure, "Simulated data", color=VERMILION, weight="bold")
    for path in paths:
        undated = {"CreationDate": None} if Path(path).suffix == ".pdf" else {}
        with atomic_path(path) as temporary, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
            figure.savefig(temporary, metadata=undated)
        figure.set_layout_engine("none")  # laying out is the slow part, and once is enough


def save_figure(
    catalogue: Catalogue, name: str, table: pd.DataFrame, paths: Sequence[PathLike], *, simulated: bool
) -> None:
    use_style()
    if table.empty:
        figure = Figure(figsize=(8, 0.6))
        figure.text(0.5, 0.6, f"Not drawn: it needs {catalogue.figures[name].needs}.", ha="center")
    else:
        module, function = catalogue.figures[name].drawn_by.split(".")
        figure = getattr(importlib.import_module(f"{catalogue.package}.{module}"), function)(table)
    save(figure, paths, simulated=simulated)
