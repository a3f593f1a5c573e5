"""One directional spectrum, chosen from the file of a wave model or a buoy."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import xarray as xr

from leeside.buoy_spectra import SECTORS, spreading
from leeside.conventions import Floats
from leeside.errors import InputError, warn
from leeside.spectra import read_spectra


@dataclass(frozen=True, eq=False)
class DirectionalSpectrum:
    """`density` (omega, direction) is in m2 s/rad for each of the even sectors round the compass."""

    omega: Floats
    coming_from: Floats  # rad, clockwise from north, ascending
    density: Floats

    @property
    def hs(self) -> float:
        return 4 * float(np.sqrt(np.gradient(self.omega) @ self.density.sum(axis=1)))

    @property
    def tp(self) -> float:
        return 2 * np.pi / float(self.omega[self.density.sum(axis=1).argmax()])

    @property
    def mean_coming_from(self) -> float:
        return float(np.angle(np.gradient(self.omega) @ self.density @ np.exp(1j * self.coming_from)))


def _at_time(spectra: xr.Dataset, time: datetime | None, path: Path) -> xr.Dataset:
    if "time" not in spectra.dims:
        return spectra
    times = spectra["time"].to_numpy().astype("datetime64[s]")
    held = f"{path}: holds {len(times)} times from {times.min()} to {times.max()}"
    if time is None:
        if len(times) > 1:
            raise InputError(f"{held}. Choose one with time = {times[0]}")
        return spectra.isel(time=0)
    wanted = np.datetime64(time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time, "s")
    nearest = int(np.abs(times - wanted).argmin())
    if abs(times[nearest] - wanted) > np.timedelta64(60, "s"):
        raise InputError(f"{held}, and the nearest to {wanted} is {times[nearest]}")
    return spectra.isel(time=nearest)


def _at_place(spectra: xr.Dataset, site: int | None, place: tuple[float, float] | None, path: Path) -> xr.Dataset:
    sites = spectra.sizes.get("site", 1)
    if (site is None and sites > 1) or (site or 1) > sites:
        raise InputError(f"{path}: holds {sites} site(s). Choose one with site, counted from 1")
    spectra = spectra.isel(site=(site or 1) - 1, missing_dims="ignore")
    if spectra.sizes.get("lat", 1) * spectra.sizes.get("lon", 1) == 1:
        return spectra.isel(lat=0, lon=0, missing_dims="ignore")
    if place is None:
        raise InputError(f"{path}: holds a grid. Choose a point with latitude_longitude_deg")
    for axis, wanted in zip(("lat", "lon"), place, strict=True):
        nodes = spectra[axis].to_numpy()
        gaps = np.abs((nodes - wanted + 180) % 360 - 180)
        if gaps.min() > max(np.abs(np.diff(nodes)).max(initial=0) / 2, 0.01) * 1.001:
            raise InputError(f"{path}: {wanted:g} degrees is outside its grid, {nodes.min():g} to {nodes.max():g}")
        spectra = spectra.isel({axis: int(gaps.argmin())})
    return spectra


def _over_directions(record: xr.Dataset, path: Path) -> xr.DataArray:
    """A buoy's energy is spread as its moments say, and evenly where it has none."""
    if "dir" in record.dims:
        return record["efth"]
    if "first" not in record:
        raise InputError(
            f"{path}: has no directions. NDBC's need all five files, named as 41010w2019.txt with w, d, i, j and k, "
            "or as 41010.data_spec with swdir, swdir2, swr1 and swr2"
        )
    density, first, second = (record[name].to_numpy() for name in ("efth", "first", "second"))
    energy, unknown = density * np.gradient(record["freq"]), np.isnan(first + second)
    if (share := energy[unknown].sum() / max(energy.sum(), 1e-300)) > 0.2:
        raise InputError(f"{path}: the chosen record has no directions for {share:.0%} of its energy")
    if share > 0.01:
        warn(f"{path}: {share:.0%} of the record's energy has no direction, and is spread round the compass.")
    shares = spreading(np.where(unknown, 0, first), np.where(unknown, 0, second))
    return xr.DataArray(density[:, None] * shares / SECTORS[1], {"freq": record["freq"].to_numpy(), "dir": SECTORS})


def _checked(record: xr.DataArray, path: Path) -> DirectionalSpectrum:
    """From wavespectra's form: m2/Hz/degree, over Hz and the compass direction that the waves come from."""
    if others := [str(dim) for dim in record.dims if dim not in ("freq", "dir") and record.sizes[dim] > 1]:
        raise InputError(f"{path}: holds several spectra along {', '.join(others)}. Cut out the one you need")
    record = (
        record.squeeze([dim for dim in record.dims if dim not in ("freq", "dir")])
        .transpose("freq", "dir")
        .sortby("freq")
    )
    directions, columns = np.unique(np.round(record["dir"].to_numpy().astype(float), 3) % 360, return_index=True)
    if len(directions) < 4 or np.ptp(np.diff(directions, append=directions[0] + 360)) > 0.1:
        raise InputError(f"{path}: needs four or more directions, evenly round the compass")
    omega = 2 * np.pi * record["freq"].to_numpy().astype(float)
    density = record.to_numpy().astype(float)[omega > 0][:, columns] * 360 / len(directions) / (2 * np.pi)
    if not np.isfinite(density).all() or len(density) < 3 or density.max() <= 0:
        raise InputError(f"{path}: the chosen record has gaps or no waves. Is its point on land?")
    # A short Fourier series dips below zero in some directions. Each frequency keeps its energy.
    positive = density.clip(0)
    positive *= (density.sum(axis=1).clip(0) / positive.sum(axis=1).clip(1e-300))[:, None]
    spectrum = DirectionalSpectrum(omega[omega > 0], np.radians(directions), positive)
    if spectrum.hs > 30:
        raise InputError(f"{path}: the chosen record has an Hs of {spectrum.hs:.0f} m. Does it mark missing values?")
    return spectrum


def read_spectrum(
    path: Path, time: datetime | None = None, site: int | None = None, place: tuple[float, float] | None = None
) -> DirectionalSpectrum:
    """One record of a file. Where the file holds several, the time, the site or the place must say which."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    record = read_spectra(path, lambda spectra: _at_place(_at_time(spectra, time, path), site, place, path))
    if assumed := record.attrs["assumed"]:
        warn(f"{path} does not state its convention for directions. They are taken as {assumed}.")
    return _checked(_over_directions(record, path), path)
