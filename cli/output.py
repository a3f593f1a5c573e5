"""Results go to standard output, and progress and warnings to standard error. Users' text is never markup."""

import json
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

from leeside.progress import Progress


def _plain(value: Any) -> Any:
    """JSON has no infinity, no NaN and no complex numbers."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, complex):
        return _plain([value.real, value.imag])
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps(_plain(result), default=str))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich.box import SIMPLE_HEAD
    from rich.console import Console
    from rich.table import Column, Table

    table = Table(*(Column(name, overflow="fold") for name in header), box=SIMPLE_HEAD)
    for row in rows:
        table.add_row(*row)
    print(title)
    width = None if sys.stdout.isatty() else 200  # a file or a pipe has no edge to wrap at
    Console(markup=False, highlight=False, emoji=False, width=width).print(table)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """A bar for each task on a terminal. In a log, a line as each task begins."""
    from rich.console import Console

    if not (console := Console(stderr=True)).is_terminal:
        announce = cache(lambda task: print(f"{task} ...", file=sys.stderr))
        yield lambda task, done, total: announce(task)
        return
    from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn
    from rich.progress import Progress as Bars

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Bars(*columns, console=console, redirect_stdout=False) as bars:
        bar_of = cache(bars.add_task)
        yield lambda task, done, total: bars.update(bar_of(task), completed=done, total=total)


def number_or_dash(value: float, form: str) -> str:
    return format(value, form) if math.isfinite(value) else "-"
