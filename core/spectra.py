"""Files of wave spectra, known by their content and read by wavespectra, for lifts and weather windows alike.

A dataset of spectra has `efth` over `freq` in Hz, and `dir`, the compass direction that the waves come from, in
m2/Hz/degree. A buoy's has no `dir`: see `leeside.buoy_spectra`. The others are `time`, `site`, `lat` and `lon`.
"""

from __future__ import annotations

import gzip
import re
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from leeside.buoy_spectra import ndbc_netcdf, ndbc_text
from leeside.datasets import open_netcdf
from leeside.errors import InputError, warn
from leeside.files import StrPath, read_start, read_unpacked

MOST_VALUES = 300_000_000  # of one variable at one place: thirty years of hourly spectra
LARGEST_TEXT = 200_000_000  # bytes, unpacked

_DENSITIES = "d2fd", "efth", "density", "spectral_wave_density", "SPEC", "spectral_density"
_AXES = {
    "time": ("valid_time", "time_index"),
    "freq": ("frequency", "frequencyNumber"),
    "dir": ("direction", "directionNumber"),
    "site": ("station", "points"),
    "lat": ("latitude",),
    "lon": ("longitude",),
}
# A table of Hs and Tp may name its model or its buoy in a title, so the name alone is no mark.
_TEXT_MARKS = {
    "swan": rb"\A\W*SWAN +(1\s|.*spectral file)",
    "triaxys": rb"TRIAXYS BUOY (DATA )?REPORT",
    "octopus": rb"\bnfreqs\b",
    "ndbc_ascii": rb"\A\W*YY.*(\s0?\.\d+\s+0?\.\d+|freq_1)",
}

Choice = Callable[["xr.Dataset"], "xr.Dataset"]


def is_netcdf(path: StrPath) -> bool:
    return read_start(path, 4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def text_format(path: StrPath) -> str | None:
    """wavespectra's name for the text format that a file starts as, if any."""
    opener = gzip.open if Path(path).suffix.lower() == ".gz" else open
    with suppress(OSError, EOFError, zlib.error), opener(path, "rb") as file:
        start = file.read(300)
        return next((name for name, mark in _TEXT_MARKS.items() if re.search(mark, start)), None)
    return None


def density_name(dataset: xr.Dataset) -> str | None:
    """The variable of a netCDF file that holds spectra, if any."""
    over_frequency = (
        name for name in _DENSITIES if name in dataset and {"freq", *_AXES["freq"]} & {*dataset[name].dims}
    )
    return next(over_frequency, None)


def read_spectra(path: StrPath, choose: Choice) -> xr.Dataset:
    """The spectra that `choose` picks from a file's places and times. Of a netCDF file, only those are loaded.

    The attribute `assumed` says what was taken for granted about the directions, or is empty.
    """
    import wavespectra  # slow, so only here

    with _laid_to(path):
        if is_netcdf(path):
            with open_netcdf(path) as dataset:
                return _of_netcdf(dataset, path, choose, wavespectra.input)
        read_unpacked(path, LARGEST_TEXT)  # refuses what is too large
        if (kind := text_format(path)) is None:
            raise _unknown(path)
        if kind == "ndbc_ascii":
            spectra = ndbc_text(Path(path), wavespectra.read_ndbc_ascii, LARGEST_TEXT)
        else:
            spectra = getattr(wavespectra, f"read_{kind}")([str(path)] if kind == "triaxys" else str(path))
        return choose(spectra).load().assign_attrs(assumed="")


@contextmanager
def _laid_to(path: StrPath) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            for category in (RuntimeWarning, FutureWarning, DeprecationWarning):
                warnings.simplefilter("ignore", category)
            yield
    except InputError:
        raise
    except Exception as error:  # the readers raise whatever their parsing meets
        raise InputError(f"{path}: is damaged, or is not a wave spectrum ({str(error)[:200]})") from error


def _unknown(path: StrPath) -> InputError:
    return InputError(f"{path}: is not a spectrum of WAVEWATCH III, ERA5, NORA3, SWAN, Octopus, TRIAXYS or NDBC")


def _of_netcdf(dataset: xr.Dataset, path: StrPath, choose: Choice, formats: Any) -> xr.Dataset:
    if (name := density_name(dataset)) is None:
        raise _unknown(path)
    is_ww3 = name == "efth" and "frequency" in dataset.dims
    present = {*dataset.dims, *dataset.variables}
    names = {old: new for new, olds in _AXES.items() for old in olds if old in present and new not in present}
    dataset = choose(dataset.rename(names))
    if dataset[name].size > MOST_VALUES:
        raise InputError(f"{path}: '{name}' has more than the limit of {MOST_VALUES:,} values")
    dataset, assumed = dataset.load().copy(), ""
    if name == "spectral_wave_density":
        spectra = ndbc_netcdf(dataset)
    elif name == "d2fd":
        spectra = _era5(dataset, path, formats.era5.from_era5)
    elif name == "density":
        spectra = formats.ncswan.from_ncswan(dataset)
        if str(dataset.attrs.get("Directional_convention", "")).lower() == "cartesian":
            spectra["dir"] = (270 - spectra["dir"]) % 360
    elif is_ww3 and "rad" in dataset[name].attrs.get("units", "") and _convention(dataset) == "to":
        spectra = formats.ww3.from_ww3(dataset)
    else:
        spectra, assumed = _as_declared(dataset, name, path, is_ww3 or name == "SPEC")
    return spectra.assign_attrs(assumed=assumed)


def _era5(dataset: xr.Dataset, path: StrPath, convert: Callable[..., xr.Dataset]) -> xr.Dataset:
    """Its axes are the numbers of the model's bins, and the first frequency is 0.03453 Hz."""
    frequencies, directions = dataset["freq"].to_numpy(), dataset["dir"].to_numpy()
    if (np.diff(frequencies) != 1).any() or directions.tolist() not in ([*range(1, 25)], [*range(1, 37)]):
        raise InputError(f"{path}: lacks some of the model's bins. Fetch all its directions and frequencies")
    return convert(dataset, f0=0.03453 * 1.1 ** (float(frequencies[0]) - 1))


def _convention(dataset: xr.Dataset) -> str | None:
    found = "dir" in dataset and re.search("(to|from)_direction", str(dataset["dir"].attrs.get("standard_name", "")))
    return found[1] if found else None


def _as_declared(dataset: xr.Dataset, name: str, path: StrPath, is_oceanographic: bool) -> tuple[xr.Dataset, str]:
    """By the file's own attributes. Without any, WAVEWATCH III and NORA3 count per radian, to where waves go."""
    density, assumed = dataset[name], ""
    if "rad" in str(dataset["freq"].attrs.get("units", "")):
        raise InputError(f"{path}: its frequencies are in rad/s. Give them in Hz, and the density per Hz")
    if "dir" in density.dims:
        unit, axis = str(density.attrs.get("units", "")), dataset["dir"]
        per_radian = "rad" in unit or (is_oceanographic and "deg" not in unit)
        if not (is_oceanographic or "rad" in unit or "deg" in unit):
            warn(f"{path}: '{name}' states no unit per degree or radian, and is taken as m2/Hz/deg.")
        stated = _convention(dataset)
        going_to = stated == "to" if stated else is_oceanographic
        if not stated:
            assumed = f"where the waves {'go to' if going_to else 'come from'}, clockwise from north"
        degrees = np.degrees(axis.to_numpy()) if "rad" in str(axis.attrs.get("units", "")) else axis.to_numpy()
        density = (density * (np.pi / 180 if per_radian else 1)).assign_coords(dir=(degrees + 180 * going_to) % 360)
    wind = next(({"wspd": dataset[name].variable} for name in ("wspd", "wnd") if name in dataset), {})
    return density.to_dataset(name="efth").assign(wind), assumed
