"""Figures S31, S32 and S36."""

import pandas as pd
from matplotlib.figure import Figure

from agespread.figures import style


def _with_surveys(table: pd.DataFrame, value: str, key: list[str]) -> pd.DataFrame:
    """Each survey's value as one more series, beside the model's."""
    surveys = table.dropna(subset=value).drop_duplicates(key)
    ends = {"q2.5": surveys["lower"].fillna(surveys[value]), "q97.5": surveys["upper"].fillna(surveys[value])}
    model = table.assign(series="Model" + (": " + table["variant"] if "variant" in table else ""))
    return pd.concat([model, surveys.assign(series="Survey", median=surveys[value], **ends)])


def contacts(table: pd.DataFrame) -> Figure:
    figure, panels = style.facets(_with_surveys(table, "contacts", ["location", "age"]), columns=3, aspect=0.85)
    for panel, rows in panels:
        style.intervals(panel, rows, "age", style.in_age_order(table["age"]), "series", upright=True)
    panel.set_ylim(bottom=0)
    style.finish(figure, "Age", f"Contacts per person on {table['date'].iloc[0]:%d %B %Y}")
    if table["contacts"].isna().all():
        style.note(
            figure,
            "The model stands alone: no survey of contacts by age was given as data.observed_contacts.",
        )
    return figure


def serology(table: pd.DataFrame) -> Figure:
    ages = (", aged " + table["age"]).where(table["age"] != "all", "")
    table = table.assign(survey=table["name"] + ", " + table["study"] + ages + table["end"].dt.strftime(", %d %b %Y"))
    order = table["survey"].unique().tolist()
    figure, (panel,) = style.list_figure(1, 2 * len(order))
    style.intervals(panel, _with_surveys(table, "prevalence", ["survey"]), "survey", order, "series")
    panel.set_xlim(left=0)
    style.plain_ticks(panel.xaxis, percent=True)
    return style.finish(figure, "Share with antibodies", None)
