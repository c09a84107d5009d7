"""Dates, with the order of day and month decided for a whole file."""

import datetime
import re
from collections.abc import Iterable

import pandas as pd

from agespread.reading.numbers import MISSING
from agespread.reading.sheets import Sheet

_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_TIME = re.compile(r"(?:t|,? +)\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$")
_FILLER = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\bof\b")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
Readings = dict[str, datetime.date | None]


def month_number(word: str) -> int | None:
    return next((at for at, name in enumerate(_MONTHS, 1) if len(word) >= 3 and name.startswith(word)), None)


def _date(year: str, month: str | int, day: str) -> datetime.date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return datetime.date(century + int(year), int(month), int(day)) if 1700 < century + int(year) < 2200 else None
    except ValueError:
        return None


def parse_date(text: str, order: str) -> datetime.date | None:
    """`order`, such as dmy, is used only where the spelling leaves it open."""
    text = _FILLER.sub("", _TIME.sub("", text.lower()))
    if re.fullmatch(r"\d{8}", text):
        return _date(text[:4], text[4:6], text[6:])
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):
        return _SPREADSHEET_EPOCH + datetime.timedelta(int(text[:5]))
    parts = re.findall(r"[0-9]+|[a-z]+", text)
    numbers = [part for part in parts if part.isdigit()]
    if len(parts) != 3 or len(numbers) < 2:
        return None
    if len(numbers) == 2:
        month = month_number(next(part for part in parts if not part.isdigit()))
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _date(year, month, day) if month else None
    fields = dict(zip("ymd" if len(parts[0]) == 4 else order, parts, strict=True))
    return _date(fields["y"], fields["m"], fields["d"])


def _span(dates: Iterable[datetime.date | None]) -> datetime.timedelta:
    known = [date for date in dates if date]
    return max(known) - min(known)


def _choose(sheet: Sheet, cells: pd.Series) -> Readings:
    texts = cells.unique().tolist()
    orders = {None: ("dmy", "mdy"), True: ("dmy",), False: ("mdy",)}[sheet.options.day_first]
    readings = [{text: parse_date(text, order) for text in texts} for order in orders]
    best = max(readings, key=lambda reading: sum(map(bool, reading.values())))
    if unread := [text for text in texts if not best[text]]:
        sheet.refuse(cells[cells.isin(unread)], "not a date in the same order as the others. Write it like 2020-03-31.")
    if sheet.options.day_first is not None:
        return best
    open_to_doubt = [text for text in texts if readings[0][text] != readings[1][text]]
    if open_to_doubt and all(all(reading.values()) for reading in readings):
        sheet.refuse(
            cells[cells.isin(open_to_doubt)],
            "day and month could be either way round. Set `day_first` to true or false.",
        )
    year_first = [parse_date(text, "ymd") for text in texts]
    if texts and all(year_first) and _span(year_first) < _span(best.values()):
        sheet.refuse(cells, "the year seems to come first, with two digits. Write it with four.")
    # A spreadsheet set to the other order converts the dates it can, wrongly, and leaves the rest as text.
    converted = [date for text, date in best.items() if date and text == date.isoformat()]
    left = [date for text, date in best.items() if date and text in open_to_doubt]
    if converted and left and all(date.day <= 12 for date in converted) and all(date.day > 12 for date in left):
        sheet.refuse(
            cells[cells.isin(open_to_doubt)],
            "a spreadsheet seems to have converted the other dates with day and month swapped. Export them again as text.",
        )
    return best


def parse_dates(sheet: Sheet, cells: pd.DataFrame) -> pd.DataFrame:
    """Several columns at once, since one may show the order for all. NaT where a cell is empty."""
    together = pd.concat([cells[column] for column in cells]).rename(" or ".join(cells))
    dates = _choose(sheet, together[~together.str.lower().isin(MISSING)])
    if any(re.fullmatch(r"\d{5}(\.\d+)?", text) for text in dates):
        sheet.note(f"Day numbers were read as a spreadsheet's dates, the first as {next(iter(dates.values()))}.")
    stamps = pd.Series(list(dates.values()), index=list(dates), dtype="datetime64[s]")
    return pd.DataFrame({column: stamps.reindex(cells[column]).to_numpy() for column in cells}, index=cells.index)
