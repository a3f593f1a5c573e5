"""Dates as people write them. pandas reads them, once their look has shown the order of their parts."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from leeside.cells import CellError, plain, refuse
from leeside.conventions import Floats

Times = NDArray[np.datetime64]

_ENGLISH = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"
_MONTHS = dict(zip(_ENGLISH, range(1, 13), strict=True)) | {"mai": 5, "maj": 5, "okt": 10, "des": 12, "dez": 12}
_UNORDERED = r"\d\d?[-/]\d\d?[-/]\d{4}"
_ORDERS = {
    r"\d{4}[-/. ]\d\d?[-/. ]\d\d?": "%Y %m %d",
    r"\d\d?\.\d\d?\.\d{4}": "%d %m %Y",  # with points, the day always comes first
    r"\d\d?\.?[-/ ]?[a-z]{3,9}\.?[-/ ]?\d{4}": "%d %m %Y",
    r"[a-z]{3,9}\.? \d\d?,? \d{4}": "%m %d %Y",
    r"\d{8}": "%Y%m%d",
}
_DATE_AND_REST = re.compile(rf"^((?:{'|'.join([*_ORDERS, _UNORDERED])})(?!\d)|\d{{8}})(.*)", re.A | re.S)
_CLOCK = re.compile(
    r"^(?:(?:[t_-]|,? +|(?=(?:\d\d)+(?![\d.,]))|\.(?=\d{6}$))"  # or as in 2024013118 and SWAN's 20240131.180000
    r"(?P<hour>\d\d?)(?:[:.-]?(?P<minute>\d\d)(?:[:.-]?(?P<second>\d\d(?:[.,]\d{1,9})?))?)?(?: ?(?P<half>am|pm))?"
    r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)?(?P<sign>[+-])(?P<zone_hour>\d\d)(?::?(?P<zone_minute>\d\d))?)?)?(?P<end>\Z)",
    re.A,
)
_RANGES = {"year": (1800, 2261), "month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59)}


def parse_times(cells: Sequence[str], day_first: bool | None = None) -> Times:
    """Times to the millisecond, in UTC where they carry an offset. `day_first` settles dates like 01/02/2024."""
    written = pd.Series(map(plain, cells), dtype=object)
    parts = written.str.lower().str.extract(_DATE_AND_REST).fillna("?")
    dates, clocks = parts[0].drop_duplicates(), parts[1].drop_duplicates()  # a long series repeats both
    clock = clocks.str.extract(_CLOCK)
    if (unread := clock["end"].isna()).any():
        raise CellError(row := unread.idxmax(), _not_a_date(written[row].lower()))
    zoned = clock["zone"].notna()
    refuse(zoned != zoned[0], written, "is unlike the first: some times have a time zone and some have none")
    days, since = _days(dates, written, day_first).set_axis(dates), _since_midnight(clock, written).set_axis(clocks)
    return (parts[0].map(days) + parts[1].map(since)).to_numpy("datetime64[ms]")


def _days(dates: pd.Series, written: pd.Series, day_first: bool | None) -> pd.Series:
    numbers = dates.str.replace("[a-z]+", lambda name: f" {_MONTHS.get(name[0][:3], 0)} ", regex=True)
    numbers = numbers.str.replace(r"\W+", " ", regex=True).str.strip()
    if day_first is None:
        day_first = _shows_day_first(numbers[dates.str.fullmatch(_UNORDERED)], written)
    days = pd.Series(pd.NaT, dates.index, "datetime64[ms]")
    for look, order in (_ORDERS | {_UNORDERED: "%d %m %Y" if day_first else "%m %d %Y"}).items():
        rows = dates.str.fullmatch(look)
        days[rows] = pd.to_datetime(numbers[rows], format=order, errors="coerce")
    first, last = _RANGES["year"]
    refuse(~days.dt.year.between(first, last), written, f"is no day of the years {first} to {last}")
    return days


def _shows_day_first(numbers: pd.Series, written: pd.Series) -> bool:
    first, middle = (numbers.str.split().str[place].astype(int) for place in (0, 1))
    if (first > 12).any() == (middle > 12).any():
        refuse(
            middle > 12 if (middle > 12).any() else first != middle,
            written,
            "is among dates that do not show whether the day or the month comes first. Write 2024-01-31. "
            "Or give `day_first=True` or `day_first=False`.",
        )
    return bool((first > 12).any())


def _since_midnight(clock: pd.DataFrame, written: pd.Series) -> pd.Series:
    """In UTC. Hour 24 is the midnight that ends a day."""
    hour, minute, second, zone_hour, zone_minute = (
        clock[name].fillna("0").str.replace(",", ".").astype(float)
        for name in ("hour", "minute", "second", "zone_hour", "zone_minute")
    )
    hour = hour.where(clock["half"].isna(), hour % 12 + 12 * (clock["half"] == "pm"))
    refuse((hour > 24) | (minute > 59) | (second >= 61), written, "has no such time of day")
    offset = np.where(clock["sign"] == "-", -1, 1) * (60 * zone_hour + zone_minute)
    return pd.to_timedelta(np.rint(1000 * (3600 * hour + 60 * (minute - offset) + second)), unit="ms")


def _not_a_date(text: str) -> str:
    if not text:
        return "the date is missing"
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        return (
            f"'{text[:40]}' is a number, with no known origin in time. Format the column as dates, and save it again."
        )
    if re.match(r"\d\d?[-/.]\w{1,3}[-/.]\d\d\b", text):
        return f"'{text[:40]}' has a year of two digits, which could be the day. Write 2024-01-31."
    return f"'{text[:40]}' is not a date. Write it as 2024-01-31 18:00."


def compose_times(**parts: Floats) -> Times:
    """Times from columns of `year`, `month`, `day`, `hour` and `minute`."""
    columns = pd.DataFrame(parts)
    for name, (low, high) in _RANGES.items():
        if (wrong := ~columns[name].isin(range(low, high + 1))).any():
            row = wrong.idxmax()
            raise CellError(row, f"the {name} of the date is {parts[name][row]:g}, and should be from {low} to {high}")
    times = pd.to_datetime(columns, errors="coerce")
    if times.isna().any():
        row = times.isna().idxmax()
        raise CellError(row, f"the month {parts['month'][row]:g} has no day {parts['day'][row]:g}")
    return times.to_numpy("datetime64[ms]")
