"""A payload database in memory: the whole payload, its parts, and tables against amplitude."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import xarray as xr

from leeside.conventions import Floats
from leeside.errors import InputError
from leeside.files import StrPath
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.database import Database, DatasetOnDemand
from leeside.hydro_db.netcdf import read_one_of
from leeside.hydro_db.payload_memory import PartMemory
from leeside.hydro_db.payload_schema import LOWERING, PAYLOAD_FORMAT, check_payload_dataset


@dataclass(frozen=True, eq=False)
class KcTable:
    """Added mass (kg) and equivalent linear damping (N s/m) as (kc, period), with KC = 2 pi Z/length."""

    kc: Floats
    period: Floats
    added_mass: Floats
    damping: Floats
    length: float


@dataclass(frozen=True, eq=False)
class WaterColumn:
    """The water in a fixed can whose roof is dry, against the depth of the mouth, at the column's resonance.

    Its mean elevation x obeys mass x'' + damping x' + rho g area x = area p, with p the wave's pressure at
    `wave_depth`. The damping is that of radiation alone. The end correction is mass/(rho area) - submergence.
    """

    submergence: Floats
    area: float
    mass: Floats
    damping: Floats
    period: Floats
    wave_depth: Floats


@dataclass(frozen=True, eq=False)
class PartCurves:
    """One level part, alone, against the depth of its own lowest point. Rows are to be interpolated linearly.

    The first row is dry, at depth 0. A jump is a repeated depth. The last row holds for all greater depths.
    Points are measured from `reference_point`, and belong to the part as typed: a mirror image flips them.
    """

    key: str
    reference_point: Floats  # in the payload's axes: an anchor's mouth, a body's position, or else the centre
    lowest_z: float
    size: Floats  # (xyz,) the sides of the box round it
    projected_area: Floats  # (xyz,) gross, seen along each axis
    perforation_factor: float  # DNV's, already in `added_mass`
    submergence: Floats
    added_mass: Floats  # (row, 6, 6) at infinite frequency
    added_mass_error: Floats  # (row, 6), of the diagonal
    interaction: Floats | None = field(default=None, kw_only=True)  # (row, xyz): what its neighbours add to that mass
    slope: Floats  # dA33/dh, without the jumps
    displaced_volume: Floats
    centre_of_buoyancy: Floats  # (row, xyz)
    wave_point: Floats  # (row, force along xyz, xyz): the diffraction force is added mass times acceleration there
    wave_misfit: Floats  # (row, force along xyz): how far that is from the computed force, as a relative rms
    column: WaterColumn | None  # for an anchor
    kc_table: KcTable | None  # for a perforated part, deep down, normal to the perforated wall
    memory: PartMemory | None  # none in a database of release 0.1.0


@dataclass(frozen=True, eq=False, repr=False)
class PayloadDatabase(Database):
    """A payload's coefficients against depth and amplitude. A tank test's file holds nothing but `kc_table`.

    Parameters
    ----------
    dataset : xarray.Dataset
        A result of `build_payload` or `kc_database`, in SI units.
    source : str
        What messages call it.
    """

    dataset: DatasetOnDemand = DatasetOnDemand()
    source: str = "payload database"

    def __post_init__(self) -> None:
        check_payload_dataset(self.contents, self.source)

    def _facts(self) -> dict[str, str]:
        facts = {"Payload": self.name, "Computed parts": ", ".join(self.part_keys) or "none"}
        if "curve_submergence" in self.contents:
            facts["Curves"] = f"down to {float(self.contents['curve_submergence'].max()):.1f} m"
        if "kc_added_mass" in self.contents:
            facts["Table against KC"] = "{} amplitudes by {} periods".format(*self.contents["kc_added_mass"].shape)
        return facts

    @classmethod
    def open(cls, path: StrPath) -> Self:
        """Read a whole database. No file stays open.

        Parameters
        ----------
        path : path
            Its netCDF file.

        Returns
        -------
        PayloadDatabase
            The database, whose `dataset` is in SI units and radians.
        """
        return cls(read_one_of([PAYLOAD_FORMAT], path), str(path))

    @property
    def name(self) -> str:
        return str(self.contents.attrs.get("name", "Payload"))

    @property
    def density(self) -> float | None:
        """Of the water, in kg/m3, where the file states it."""
        return float(self.contents["rho"]) if "rho" in self.contents else None

    @property
    def part_keys(self) -> tuple[str, ...]:
        """The computed parts, by table and number in the payload file: "anchors.1"."""
        return self._labels("part")

    def part(self, key: str) -> PartCurves:
        """Read the curves of a computed part, which its mirror images share.

        Parameters
        ----------
        key : str
            One of `part_keys`, such as "anchors.1".

        Returns
        -------
        PartCurves
            The part's added mass in kg against its depth in m, and its other curves in SI units.
        """
        if key not in self.part_keys:
            raise InputError(f"{self.source}: has no part {key}. It holds: {', '.join(self.part_keys) or 'none'}.")
        index = self.part_keys.index(key)
        rows = self.contents["row_part"] == index
        data = self.contents.picked(part=index, row=rows)
        names = [name.removeprefix("part_") for name in data.variables if name.startswith("part_")]
        values: dict[str, Any] = {
            name: data[f"part_{name}"][()] for name in names if name in PartCurves.__annotations__
        }
        return PartCurves(
            key=key, **values, column=self._column(index), kc_table=self._part_kc_table(key), memory=self._memory(index)
        )

    @property
    def kc_table(self) -> KcTable | None:
        """The file's own table against amplitude. Gaps are filled along KC, holding the end values."""
        if "kc_added_mass" not in self.contents:
            return None
        return _kc_table(self.contents, "kc")

    def lowering(self, speed: float) -> xr.Dataset:
        """Find the added mass and the slamming against time, for a lowering into still water.

        Parameters
        ----------
        speed : float
            The steady speed in m/s.

        Returns
        -------
        xarray.Dataset
            `curve_added_mass` in kg at each `lowering_time` in s, the `slamming_force` v² dA33/dh in N, and the
            `slamming_impulse` of each jump in N s.
        """
        if "curve_submergence" not in self.contents:
            raise InputError(f"{self.source}: holds no curve of added mass against submergence")
        if not 0 < speed < np.inf:
            raise InputError(f"the lowering speed must be positive (found {speed} m/s)")
        curves = self.dataset[["curve_submergence", "curve_added_mass", "curve_slope"]]
        depth, added_mass, slope = (array.values for array in curves.data_vars.values())
        jumps = np.append(0.0, np.diff(added_mass) * (np.diff(depth) == 0))
        values = speed, depth / speed, speed**2 * slope, speed * jumps
        return curves.assign(
            {
                name: (variable.dims, value, {"units": variable.units, "long_name": variable.long_name})
                for (name, variable), value in zip(LOWERING.items(), values, strict=True)
            }
        )

    def _labels(self, name: str) -> tuple[str, ...]:
        return tuple(map(str, self.contents[name])) if name in self.contents else ()

    def _column(self, index: int) -> WaterColumn | None:
        if "column_part" not in self.contents or index not in self.contents["column_part"]:
            return None
        data = self.contents.picked(column_row=self.contents["column_part"] == index)
        values = {name: data[f"column_{name}"] for name in WaterColumn.__annotations__ if name != "area"}
        return WaterColumn(area=float(data["column_area"][0]), **values)

    def _memory(self, index: int) -> PartMemory | None:
        if "memory_part" not in self.contents:
            return None
        data = self.contents.picked(part=index, memory_row=self.contents["memory_part"] == index)
        return PartMemory(**{name: data[f"memory_{name}"][()] for name in PartMemory.__annotations__})

    def _part_kc_table(self, key: str) -> KcTable | None:
        if key not in self._labels("kc_part"):
            return None
        return _kc_table(self.contents.picked(kc_part=self._labels("kc_part").index(key)), "part_kc")


def _kc_table(data: Contents, prefix: str) -> KcTable:
    kc, stored = data["kc"].astype(float), (data.variables[f"{prefix}_{name}"] for name in ("added_mass", "damping"))
    tables = np.array([table.values if table.dims[0] == "kc" else table.values.T for table in stored], dtype=float)
    known = np.isfinite(tables).all(axis=0)
    tested = known.any(axis=0)
    for period in np.flatnonzero(tested):
        for table in tables:
            table[:, period] = np.interp(kc, kc[known[:, period]], table[known[:, period], period])
    periods = data["kc_period"].astype(float)[tested]
    return KcTable(kc, periods, tables[0][:, tested], tables[1][:, tested], float(data[f"{prefix}_length"]))
