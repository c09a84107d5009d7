"""Section S6: the variants beside the central fit."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from agespread.ages import ALL
from agespread.errors import InputError
from agespread.inference.stored import StoredFit
from agespread.model.forward import simulate
from agespread.settings import CENTRAL
from agespread.supplement.places import named
from agespread.supplement.results import latest

SPREAD = ["weekly_reproduction_number", "cumulative_spread_share"]


def last_day_summary(estimates: pd.DataFrame, headline: pd.DataFrame) -> pd.DataFrame:
    """What the variants are compared by."""
    rows = pd.concat(
        [*(latest(estimates, quantity) for quantity in [*SPREAD, "attack_rate"]), headline[estimates.columns]]
    )
    return rows.assign(headline=np.arange(len(rows)) >= len(rows) - len(headline))


def children_contacts(fit: StoredFit, location: str, date: pd.Timestamp, child_bands: int) -> pd.DataFrame:
    """The median contact matrix on one day, in the cells with a child on either side."""
    index = fit.inputs.locations.index(location)
    if date < fit.inputs.dates[fit.inputs.first_day[index]]:
        raise InputError(
            f"report.children_date, {date.date()}, is before the series of {location} begins. Choose a later day."
        )
    epidemic = simulate(fit.inputs.until(date), index, fit.draws(200))
    multipliers = epidemic.multipliers[-1]
    matrix = np.median(
        multipliers[:, :, None] * epidemic.mobile[-1] * multipliers[:, None] + epidemic.fixed[-1], axis=0
    )
    matrix[child_bands:, child_bands:] = np.nan
    labels = [band.label for band in fit.inputs.bands]
    cells = pd.MultiIndex.from_product(
        [[location], [date], labels, labels], names=["location", "date", "age", "contact_age"]
    )
    return pd.DataFrame({"contacts": matrix.ravel()}, cells).reset_index()


def sensitivity_tables(
    parts: Mapping[str, pd.DataFrame],
    locations: pd.DataFrame,
    fatality: Sequence[str],
    contacts: Sequence[str],
) -> dict[str, pd.DataFrame]:
    """`parts` hold every variant's rows; `fatality` and `contacts` name the variants that change only that."""

    def against_central(table: pd.DataFrame, variants: Sequence[str]) -> pd.DataFrame:
        return named(table[table["variant"].isin([CENTRAL, *variants] if variants else [])], locations)

    summary = parts["summaries"]
    bands = summary[~summary["headline"]].drop(columns="headline")
    attack = bands[bands["quantity"] == "attack_rate"]
    spread = bands[bands["quantity"].isin(SPREAD) & (bands["location"] == ALL) & (bands["age"] != ALL)]

    key = ["quantity", "age"]
    nation = summary[summary["location"] == ALL].drop_duplicates(["variant", *key])
    nation = nation[(nation["quantity"] != "cumulative_spread_share") | (nation["age"] != ALL)]
    central = nation[nation["variant"] == CENTRAL].set_index(key)["median"].rename("central_median")
    changes = nation[nation["variant"] != CENTRAL].join(central, on=key)
    changes = changes[["variant", *key, "central_median", "median", "q2.5", "q97.5"]]
    changes["change"] = changes["median"] - changes["central_median"]
    return {
        "S34": against_central(attack[attack["age"] == ALL], fatality),
        "S35": against_central(attack[attack["age"] != ALL], fatality),
        "S36": against_central(parts["serology"].dropna(subset="median"), fatality),
        "S37": against_central(spread, fatality),
        "S38": against_central(parts["children"], contacts),
        "S39": against_central(spread, contacts),
        "variants": changes,
        "corrections": changes[changes["variant"] == "corrected"].drop(columns="variant"),
    }
