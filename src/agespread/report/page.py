"""One self-contained page with the findings, the convergence, every figure and table, and how they were made."""

import base64
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from agespread.catalogue import SECTIONS, Item
from agespread.figures.saving import file_stem
from agespread.report.findings import findings
from agespread.settings import Settings
from agespread.supplement.places import Tables
from agespread.validation.reproduction import published_values
from agespread.workflow import ROOT

_PACKAGES = (
    "agespread",
    "snakemake",
    "pymc",
    "numba",
    "numpy",
    "scipy",
    "pandas",
    "statsmodels",
    "arviz",
    "matplotlib",
)


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)


def _grid(table: pd.DataFrame) -> dict[str, list]:
    table = table.drop(columns=["location"] if "name" in table else [])
    return {
        "header": [str(column).replace("_", " ") for column in table],
        "rows": [[_cell(value) for value in row] for row in table.itertuples(index=False)],
    }


def _embedded(path: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(path.read_bytes()).decode()


def _caption(key: str) -> dict[str, str]:
    title, text = (ROOT / "workflow" / "report" / f"{key}.rst").read_text(encoding="utf-8").split("\n\n", 1)
    return {"title": title, "text": " ".join(text.split())}


def _entry(item: Item, tables: Tables, folder: Path) -> dict[str, Any]:
    entry: dict[str, Any] = {"item": item, "empty": tables[item.key].empty, **_caption(item.key)}
    if item.drawn_by:
        return entry | {"image": _embedded(folder / "figures" / f"{item.name}.png")}
    return entry | {"table": _grid(tables[item.key])}


def render_report(settings: Settings, tables: Tables, diagnostics: Mapping[str, Mapping], folder: Path) -> str:
    reproduction = tables["reproduction"]
    if settings.report.published:
        reproduction = reproduction.merge(published_values(settings.report.published)[["quantity", "explanation"]])
    matched = reproduction["verdict"] == "match"
    convergence = pd.DataFrame(diagnostics).T.drop(columns="problems").rename_axis("fit").reset_index()
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("agespread.report", "."), autoescape=True, trim_blocks=True
    )
    return environment.get_template("report.html.j2").render(
        title=settings.title or settings.name,
        simulated=settings.data.simulated,
        findings=list(findings(tables)),
        targets=settings.sampling.targets,
        convergence=_grid(convergence),
        slowest=_grid(tables["parameters"].nsmallest(8, "ess_bulk")),
        sections=[(section, [_entry(item, tables, folder) for item in section.items]) for section in SECTIONS],
        page_caption=_caption("location_pages"),
        places=[
            (
                row.name,
                file_stem(row.location),
                _embedded(folder / "figures" / "locations" / f"{file_stem(row.location)}.png"),
            )
            for row in tables["table_S10"].itertuples()
        ],
        misses=_grid(reproduction[~matched]),
        matches=_grid(reproduction[matched].drop(columns="explanation", errors="ignore")),
        settings=yaml.safe_dump(
            settings.model_dump(mode="json"), sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
        sources=_grid(tables["sources"]),
        versions={"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
    )
