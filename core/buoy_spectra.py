"""A buoy's spectra, and the spreading that its few moments stand for.

A buoy measures `efth` in m2/Hz, and at each frequency the means of exp(i theta) and exp(2 i theta), where theta is the
compass direction that the waves come from. They are the complex `first` and `second`, where its files have them.
`mean_dir` is the angle of the first, in degrees.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr

from leeside.conventions import Complexes, Floats
from leeside.errors import InputError
from leeside.files import decode_text, read_unpacked

SECTORS = np.arange(0.0, 360.0, 5.0)
_SAMPLES = 200  # in a sector, for a swell that is narrower than it
_PARTS = "efth", "alpha1", "alpha2", "r1", "r2"
_NAMES = (  # NDBC's names for the five files, of a past year and of the last weeks
    (re.compile(r"(\w{5})([wdijk])(\d{4}.*)"), tuple("wdijk")),
    (re.compile(r"(.*\.)(data_spec|swdir|swdir2|swr1|swr2)(|\..*)"), ("data_spec", "swdir", "swdir2", "swr1", "swr2")),
)
_MISSING = 999


def _files(path: Path) -> dict[str, Path]:
    """Those of the buoy's five files that lie beside one of them."""
    for form, marks in _NAMES:
        if named := form.fullmatch(path.name):
            files = [path.with_name(f"{named[1]}{mark}{named[3]}") for mark in marks]
            if not files[0].is_file():
                raise InputError(f"{path}: holds a buoy's directions, and its densities are missing: {files[0].name}")
            return {part: file for part, file in zip(_PARTS, files, strict=True) if file.is_file()}
    return {"efth": path}


def _plain(text: str) -> str:
    """As wavespectra takes it: one header, though years are joined, and the century before 1999."""
    header, *lines = text.strip().splitlines()
    rows = (re.sub(r"^(\d\d\s)", r"19\1", line.strip()) for line in lines if line.strip()[:1].isdigit())
    return "\n".join([header, *(row.replace("MM", str(_MISSING)) for row in rows)])


def ndbc_text(path: Path, read: Callable[[str], xr.Dataset], largest: int) -> xr.Dataset:
    """From any of NDBC's five files. `read` is wavespectra's reader, which takes each as if it held densities."""
    parts = {}
    with TemporaryDirectory() as folder:
        for part, file in _files(path).items():
            copy = Path(folder, part)
            copy.write_text(_plain(decode_text(read_unpacked(file, largest))), "utf-8")
            values = read(str(copy))["efth"].isel(dir=0, drop=True).astype(float)
            parts[part] = values.where(values < _MISSING).drop_duplicates("time")
    return _with_moments({part: values.reindex_like(parts["efth"]) for part, values in parts.items()})


def ndbc_netcdf(dataset: xr.Dataset) -> xr.Dataset:
    names = "spectral_wave_density", "mean_wave_dir", "principal_wave_dir", "wave_spectrum_r1", "wave_spectrum_r2"
    parts = {part: dataset[name] for part, name in zip(_PARTS, names, strict=True) if name in dataset}
    return _with_moments({part: values.where(values < _MISSING) for part, values in parts.items()})


def _with_moments(parts: dict[str, xr.DataArray]) -> xr.Dataset:
    spectra = xr.Dataset({"efth": parts["efth"]})
    if "alpha1" in parts:
        spectra["mean_dir"] = parts["alpha1"]
    if len(parts) == len(_PARTS):
        scale = 0.01 if (parts["r1"] > 1).any() or (parts["r2"] > 1).any() else 1  # past years are in hundredths
        spectra["first"] = scale * parts["r1"] * np.exp(1j * np.radians(parts["alpha1"]))
        spectra["second"] = scale * parts["r2"] * np.exp(2j * np.radians(parts["alpha2"]))
    return spectra


def spreading(first: Complexes, second: Complexes) -> Floats:
    """Each frequency's shares in `SECTORS`, by maximum entropy (Lygre and Krogstad, 1986).

    It is positive and keeps both moments, which a Fourier series of two terms cannot do at once. Rounding can give a
    pair that no sea has: then the second moment yields.
    """
    first = first * 0.995 / np.maximum(np.abs(first), 0.995)
    two = (second - first**2) / (1 - np.abs(first) ** 2)
    two *= 0.95 / np.maximum(np.abs(two), 0.95)
    one = first - two * first.conj()
    beyond = (np.arange(_SAMPLES) + 0.5) / _SAMPLES  # of the way from one sector's middle to the next
    turn = np.exp(-1j * np.radians(SECTORS[:, None] + SECTORS[1] * beyond))
    density = np.abs(1 - one[:, None, None] * turn - two[:, None, None] * turn**2) ** -2
    shares = density @ (1 - beyond) + np.roll(density @ beyond, 1, axis=1)  # so a narrow peak keeps its direction
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
