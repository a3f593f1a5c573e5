"""What the cells of a table hold (numbers, dates, units, names), and so where its header and its data are."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from leeside.conventions import Floats

MISSING = frozenset(
    {"", "-", "--", "\u2013", "\u2014", "nan", "-nan", "na", "n/a", "null", "none", "mm"}  # MM is NDBC's mark
    | {"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"}
)

_EXPONENT = r"(?:[ed][+-]?\d+)?"
_POINT = re.compile(rf"[+-]?(?:\d+\.?\d*|\.\d+){_EXPONENT}", re.I | re.A)
_COMMA = re.compile(rf"[+-]?\d*,\d+{_EXPONENT}", re.I | re.A)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.A)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d+)?", re.A),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d+)?", re.A),
}
_DATE = re.compile(
    r"\d{1,4}[-/. ](?:\d\d?|[a-z]{3,9}\.?)[-/. ]\d|\d\d?:\d\d|\d{8}T\d|[a-z]{3,9}\.? \d\d?,? \d{4}", re.I
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_UNIT = (
    r"(?:[kcm]?m|[km]?n|[km]?nm|kg|te?|tonnes?|m?s|secs?|seconds?|mi?n|hr?s?|hours?|yr|mo|dy|hz|rad|deg[a-z]*|°[a-z]?"
)
_UNIT += r"|[khm]?pa|ft|feet|kts?|knots?|mph|met(?:er|re)s?|nmi|utc|gmt|v|%)(?:\^?-?\d)?"
_UNITS = re.compile(rf"{_UNIT}(?:[/*. ]{_UNIT})*|[(\[].*[)\]]|-?|[ymdhs]{{2,4}}(?:[-/.: ][ymdhs]{{2,4}})+")


class CellError(ValueError):
    """A cell cannot be read. The table that holds it adds the file and the line."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


def refuse(wrong: pd.Series, texts: pd.Series, cause: str) -> None:
    """Raise for the first cell that is wrong, if any. Both series are indexed by row."""
    if wrong.any():
        raise CellError(row := wrong.idxmax(), f"'{texts[row][:40]}' {cause}")


def plain(cell: str) -> str:
    """Without outer spaces, no-break spaces, full-width forms or the typographic minus."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("\u2212", "-").strip()


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number, a date or a time of day."""
    text = plain(cell)
    is_date = _DATE.match(text) and not re.search(r"[;\t]|,\S", text)
    return bool(is_date) or any(form.fullmatch(text) for form in (_POINT, _COMMA, *_GROUPED.values()))


def is_missing(cell: str) -> bool:
    return plain(cell).lower() in MISSING


def is_unit(cell: str) -> bool:
    return bool(_UNITS.fullmatch(plain(cell).lower()))


def split_unit(name: str) -> tuple[str, str]:
    """`Hs (m)` is the name `Hs` with the unit `m`."""
    name = plain(name)
    found = _BRACKETS.search(name[-60:])
    return (name[: -len(found[0])].strip(), found[1].strip()) if found else (name, "")


def name_key(name: str) -> str:
    """A name without its letter case, spaces and punctuation: `Hs (m)`, `HS_M` and `hs m` are all `hsm`."""
    return re.sub(r"[\W_]", "", plain(name).replace("°", "deg").casefold())


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove. `1,5` and `1.234,5` prove a comma, and `1,234` proves nothing."""
    marks = set()
    for text in map(plain, cells):
        if not _EITHER.fullmatch(text):
            for mark, simple in ((".", _POINT), (",", _COMMA)):
                if mark in text and (simple.fullmatch(text) or _GROUPED[mark].fullmatch(text)):
                    marks.add(mark)
    return marks


def parse_numbers(cells: Sequence[str], marks_nearby: set[str]) -> Floats:
    """A column of numbers, with NaN for a missing one. The marks of the table's other cells settle `1,234`."""
    column = pd.Series(cells, dtype=object)
    if "," not in marks_nearby and "_" not in "".join(cells):
        with suppress(ValueError):
            if not np.isinf(values := column.to_numpy(float)).any():  # `to_numeric` would round the last digit
                return values
    distinct = column.drop_duplicates()
    texts = distinct[~distinct.map(is_missing).astype(bool)].map(plain)
    marks = decimal_marks(texts) or marks_nearby
    grouped = any("." in text and "," in text for text in texts)
    numbers = pd.Series([_with_point(row, text, marks, grouped) for row, text in texts.items()], texts.index, float)
    refuse(np.isinf(numbers), texts, "is too large a number")
    return column.map(numbers.set_axis(column[texts.index])).to_numpy(float)


def _with_point(row: int, text: str, marks: set[str], grouped: bool) -> str:
    """The number with a decimal point and no thousands separator."""
    if _EITHER.fullmatch(text):
        mark = text[-4]
        if marks == {mark} or (not marks and mark == "."):
            return text.replace(",", ".")
        if len(marks) == 1 and grouped:
            return text.replace(mark, "")
        raise CellError(
            row,
            f"'{text}' could be {text.replace(',', '.')} or {text.replace(mark, '')}. "
            "Save the table with decimal points and no thousands separator.",
        )
    if _POINT.fullmatch(text) or _COMMA.fullmatch(text):
        return text.replace(",", ".").lower().replace("d", "e")
    for mark, form in _GROUPED.items():
        if form.fullmatch(text):
            return re.sub(rf"[^\d{mark}-]", "", text).replace(",", ".")
    raise CellError(row, f"'{text[:40]}' is not a number")


class Row(NamedTuple):
    line: int
    cells: list[str]
    comment: bool = False
    spaced: str | None = None  # the line itself, where only spaces part its cells


class Layout(NamedTuple):
    titles: list[Row]
    names: list[str]
    units: list[str]
    start: int  # the index of the first row of data
    width: int


def find_layout(rows: list[Row]) -> Layout | None:
    """The layout that a table's first rows show, or None where they hold no data."""
    values = [set() if row.comment else {c for c, cell in enumerate(row.cells) if is_value(cell)} for row in rows]
    body = [index for index, found in enumerate(values) if found]
    if not body:
        return None
    body = body[len(body) // 2 :]  # titles may hold numbers too
    counts = Counter(column for index in body for column in values[index])
    columns = {column for column, count in counts.items() if 2 * count >= len(body)} or set(counts)
    width = Counter(len(rows[index].cells) for index in body).most_common(1)[0][0]

    def words(index: int) -> int:
        cells = rows[index].cells
        beyond = sum(map(bool, cells[width + 1 :]))  # a wider table of settings may stand above
        return beyond + sum(not is_missing(cells[c]) for c in columns - values[index] if c < len(cells))

    mostly = [index for index, found in enumerate(values) if 2 * len(found & columns) > len(columns)]
    start = next((index for index in mostly if not words(index)), body[0])
    for commented in (False, True):
        units: list[str] = []
        for index in reversed(range(start)):
            cells = _header_cells(rows[index], width)
            if rows[index].comment != commented or index in mostly:
                continue
            if not units and index and _is_unit_row(cells) and _names(rows[index - 1], columns, width):
                units, below = cells, index + 1
            elif _names(rows[index], columns, width):
                units = [split_unit(unit)[1] or unit.strip("-") for unit in units]
                return Layout(rows[:index], cells, units, below if units else index + 1, width)
    # With no header, a row that is partly numbers is data: it is refused later, and never dropped here.
    while start and not (above := rows[start - 1]).comment:
        is_full = len(above.cells) == width and _starts_with_digits(above)
        if 2 * len(values[start - 1] & columns) < len(columns) and not is_full:
            break
        start -= 1
    return Layout(rows[:start], [], [], start, width)


def _starts_with_digits(row: Row) -> bool:
    """Whether every cell does, as in `6 s, 1.5 m`."""
    return all(re.match(r"\s*[+-]?\d", cell) for cell in row.cells)


def _is_unit_row(cells: list[str]) -> bool:
    has_data = any(is_value(cell) and cell != "1" for cell in cells)
    return not has_data and 4 * sum(map(is_unit, cells)) >= 3 * len(cells)


def _names(row: Row, columns: set[int], width: int) -> bool:
    """Whether a row could name these columns of numbers."""
    cells = _header_cells(row, width)
    if cells.count("MM") > 1 or (cells and _DATE.match(cells[0])):  # a record whose values are missing
        return False
    if _starts_with_digits(row):
        return False
    if row.comment and (len(cells) != width or cells[0].endswith(":")):
        return False
    if row.spaced is not None and not width - 1 <= len(cells) <= width + 1:
        return False
    named = [
        c for c in columns if c < len(cells) and not is_value(cells[c]) and cells[c].lower() not in MISSING - {"mm"}
    ]
    return 2 * len(named) > len(columns)


def _header_cells(row: Row, width: int) -> list[str]:
    """Between spaces, `Time (s)` and `Wave height` are each one name."""
    if row.spaced is not None:
        line = row.spaced.strip()
        with_units = re.findall(r"[^\s(\[]+(?:\s*[(\[][^()\[\]]{0,40}[)\]])?|\S+", line[:20_000])
        for cells in (row.cells, with_units, re.split(r"\s{2,}|\t", line)):
            if len(cells) == width and (cells is not row.cells or len(with_units) == width or _is_unit_row(cells)):
                return [plain(cell) for cell in cells]
        return [plain(cell) for cell in with_units]
    return [plain(cell) for cell in row.cells]
