"""The series of a simulation as a netCDF or CSV file."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import xarray as xr

from leeside.conventions import DOFS, Floats
from leeside.errors import InputError
from leeside.files import StrPath, check_output
from leeside.hydro_db.netcdf import write_dataset
from leeside.tables import write_csv

SERIES_SUFFIXES = ".nc", ".csv"
_MOST_ROWS = 2**20 - 1  # a spreadsheet drops the rest
_MOST_CELLS = 3e7  # 300 MB
_DIGITS = 7  # of a column's greatest value: single precision
_SHOWN = {"N": ("kN", 1e-3), "Pa": ("kPa", 1e-3), "W": ("kW", 1e-3), "rad": ("deg", 180 / math.pi), "1": ("", 1.0)}
_REPEATED = "wire_tension", "sling_tension", "wire_length"  # in line_tension and hoist_length, by name


def shown_unit(unit: str) -> tuple[str, float]:
    """The unit in which people read a value of this SI unit, and the factor to it."""
    return _SHOWN.get(unit, (unit, 1.0))


def check_series_output(path: StrPath, rows: int, columns: int) -> None:
    """Refuse a file of an unknown kind, or a table that is too large to open."""
    check_output(path, SERIES_SUFFIXES)
    if Path(path).suffix.lower() == ".csv" and (rows > _MOST_ROWS or rows * columns > _MOST_CELLS):
        most = min(_MOST_ROWS, int(_MOST_CELLS / columns))
        raise InputError(
            f"{path}: would have {rows:,} rows, and {most:,} fit. Ask for fewer seeds, or write a .nc file"
        )


def _columns(series: xr.Dataset) -> Iterator[tuple[str, xr.DataArray, float]]:
    """Each history's heading, its values and the factor to the heading's unit."""
    for name, array in series.data_vars.items():
        if "time" not in array.dims or name in _REPEATED:
            continue
        others = [dim for dim in array.dims if dim not in ("seed", "time")]
        for indices in product(*(range(array.sizes[dim]) for dim in others)):
            column = array.isel(dict(zip(others, indices, strict=True)))
            own = array.attrs["units"]
            if own == "m or rad":
                own = "m" if column["dof"].item() in DOFS[:3] else "rad"
            unit, factor = shown_unit(own)
            labels = [str(column[dim].item()).lower() if dim == "dof" else str(column[dim].item()) for dim in others]
            yield "_".join(filter(None, [str(name), *labels, unit.replace("/", "_")])), column, factor


def _rounded(values: Floats) -> Floats:
    greatest = np.abs(values[np.isfinite(values)]).max(initial=1e-3)
    return np.round(values, _DIGITS - 1 - math.floor(math.log10(greatest))) + 0.0  # which has no negative zero


def write_series(series: xr.Dataset, path: StrPath) -> None:
    """All of it as .nc, or the histories as .csv, with a row for each seed and time."""
    columns = list(_columns(series))
    check_series_output(path, series.sizes["seed"] * series.sizes.get("time", 0), len(columns))
    if Path(path).suffix.lower() == ".nc":
        write_dataset(series, path)
        return
    if not columns:
        raise InputError(f"{path}: this result has only extremes, and no histories to write")

    def rows() -> Iterator[list[float]]:
        times = series["time"].to_numpy().round(9)
        for index, seed in enumerate(series["seed"].to_numpy().tolist()):
            own = [(array.isel(seed=index, missing_dims="ignore"), factor) for _, array, factor in columns]
            table = np.column_stack(
                [times, *(_rounded(factor * array.to_numpy().astype(float)) for array, factor in own)]
            )
            yield from ([seed, *row.tolist()] for row in table)

    write_csv(path, ["seed", "time_s", *(heading for heading, _, _ in columns)], rows())
