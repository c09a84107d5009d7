"""Numbers, with the decimal mark decided for a whole column."""

import numpy as np
import pandas as pd

from agespread.reading.sheets import Sheet

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "."})


def _read(text: pd.Series, decimal: str) -> pd.Series:
    groups = "[ '\u2019" + ("," if decimal == "." else ".") + "]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{groups}\d{{2,3}})*{groups}\d{{3}})"
    valid = text.str.fullmatch(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")
    plain = text[valid].str.replace(groups, "", regex=True).str.replace(",", ".")
    return plain.astype(float).reindex(text.index).replace([np.inf, -np.inf], np.nan)


def parse_numbers(sheet: Sheet, cells: pd.Series, *, counts: bool = False) -> pd.Series:
    """NaN where a cell is empty. For `counts`, a reading with whole numbers is preferred."""
    text = cells[~cells.str.lower().isin(MISSING)].str.normalize("NFKC").str.replace("\u2212", "-")
    if sheet.options.decimal != "," and sheet.usual_decimal == "." and not text.str.contains(r"[^\d.eE+-]").any():
        try:  # the usual case, and much the fastest
            if np.isfinite(numbers := text.astype(float)).all():
                return numbers.reindex(cells.index)
        except ValueError:
            pass
    readings = {mark: _read(text, mark) for mark in sheet.options.decimal or ".,"}
    complete = {mark: numbers for mark, numbers in readings.items() if numbers.notna().all()}
    if not complete:
        nearest = max(readings.values(), key=pd.Series.count)
        sheet.refuse(
            cells[text.index[nearest.isna()]],
            "not a number. Write one, or leave the cell empty if it is unknown.",
        )
    if len(complete) == 2 and (differ := complete["."] != complete[","]).any():
        whole = [mark for mark, numbers in complete.items() if counts and (numbers % 1 == 0).all()]
        mark = sheet.usual_decimal or (whole[0] if len(whole) == 1 else None)
        if mark is None:
            sheet.refuse(text[differ], 'the mark could be decimal or for thousands. Set `decimal` to "." or ",".')
        return complete[mark].reindex(cells.index)
    return next(iter(complete.values())).reindex(cells.index)
