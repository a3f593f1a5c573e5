"""A vessel database in memory, with its coefficients at any frequency and heading."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from os import PathLike
from typing import Self, Union

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from leeside.conventions import Complexes, Floats
from leeside.errors import InputError
from leeside.files import StrPath
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.database import Database, DatasetOnDemand
from leeside.hydro_db.interpolation import Curve, Remembered, frequency_curve, heading_weights
from leeside.hydro_db.motions import RigidBody
from leeside.hydro_db.netcdf import read_one_of
from leeside.hydro_db.prescribed import PrescribedMotion
from leeside.hydro_db.retardation import Retardation
from leeside.hydro_db.vessel_schema import FIELD, SOLUTION, VESSEL_FORMAT, check_vessel_dataset
from leeside.waves import Water

SAME_FREQUENCY = 1e-6  # relative: a period typed to seven digits is the stored one


@dataclass(frozen=True, eq=False, repr=False)
class VesselDatabase(Database):
    """Matrices are (force, motion) about the origin. `source` names the database in messages."""

    dataset: DatasetOnDemand = DatasetOnDemand()
    source: str = "vessel database"

    def __post_init__(self) -> None:
        check_vessel_dataset(self.contents, self.source)

    def _facts(self) -> dict[str, str]:
        condition, periods, depth = self.contents.attrs.get("condition"), 2 * np.pi / self.omega, self.water.depth
        facts = {"Vessel": self.name} | ({"Condition": str(condition)} if condition else {})
        if self.is_prescribed:
            facts["Motion"] = "prescribed by RAOs"
        else:
            facts["Mass"] = f"{self.inertia[0, 0] / 1e3:,.0f} t"
        return facts | {
            "Periods": f"{len(periods)}, from {periods.min():.1f} to {periods.max():.1f} s",
            "Headings": str(len(self.contents["wave_direction"])),
            "Water": f"{depth:g} m deep" if np.isfinite(depth) else "deep",
            "Shielding": "can be computed" if self.has_field else "cannot be computed, since there is no mesh",
        }

    @classmethod
    def of(cls, given: GivenVessel) -> VesselDatabase:
        if isinstance(given, VesselDatabase):
            return given
        return cls.open(given) if isinstance(given, str | PathLike) else cls(Contents.of(given).with_complex())

    @classmethod
    def open(cls, path: StrPath) -> Self:
        """Read a whole database. No file stays open.

        Parameters
        ----------
        path : path
            Its netCDF file.

        Returns
        -------
        VesselDatabase
            The database, whose `dataset` is in SI units and radians.
        """
        return cls(read_one_of([VESSEL_FORMAT], path), str(path))

    @property
    def name(self) -> str:
        return str(self.contents.attrs.get("name", "Vessel"))

    @cached_property
    def water(self) -> Water:
        return Water(*(float(self.contents[name]) for name in ("water_depth", "rho", "g")))

    @cached_property
    def omega(self) -> Floats:
        """The stored frequencies in rad/s, ascending."""
        return self._array("omega")

    @property
    def is_prescribed(self) -> bool:
        """Whether the motion is given by RAOs. There are then no forces and no matrices."""
        return "prescribed_rao" in self.contents

    @property
    def inertia(self) -> Floats:
        return self._array("inertia_matrix")

    @property
    def stiffness(self) -> Floats:
        """Hydrostatic, with the GM correction and the user's extra stiffness."""
        return self._array("hydrostatic_stiffness") + self._array("external_stiffness")

    @property
    def external_damping(self) -> Floats:
        """What the RAOs use: `linear_damping`, and the linear equivalent of any quadratic roll damping."""
        return self._array("external_damping")

    @property
    def linear_damping(self) -> Floats:
        """Linear roll damping and the user's extra damping. In time, use it with `quadratic_roll_damping`."""
        damping = self.external_damping.copy()
        damping[3, 3] -= float(self.contents.get("equivalent_roll_damping", 0.0))
        return damping

    @property
    def quadratic_roll_damping(self) -> float:
        """In N m s2/rad2: the moment about x is minus this, times the roll rate, times its magnitude."""
        return float(self.contents.get("quadratic_roll_damping", 0.0))

    @property
    def added_mass_at_infinity(self) -> Floats:
        """As solved directly. Cummins' equation takes `retardation.added_mass` instead."""
        return self._array("added_mass_at_infinity")

    @property
    def retardation(self) -> Retardation | None:
        if "retardation" not in self.contents:
            return None
        return Retardation(self._array("time"), self._array("retardation"), self._array("retardation_added_mass"))

    @property
    def has_field(self) -> bool:
        """Whether the mesh and its source strengths are stored, from which the disturbed wave follows."""
        return "radiation_sources" in self.contents

    @property
    def holds_whole_solution(self) -> bool:
        """Whether another loading can be made from this database with no new solve."""
        whole = all(name in self.contents for name in FIELD | SOLUTION)
        return whole and bool(np.isin(self.contents["solved_omega"], self.omega).all())

    @cached_property
    def body(self) -> RigidBody:
        return RigidBody(self.inertia, self.stiffness, self.external_damping)

    def excitation_at(self, omega: ArrayLike, heading: ArrayLike) -> Complexes:
        """The wave force (n, 6) per unit amplitude, for n pairs of frequency and heading."""
        all_round = np.ascontiguousarray(self._excitation(self.within_range(omega)), dtype=complex)
        weights = heading_weights(all_round.shape[1], heading)
        return (weights[:, None] @ all_round.view(float))[:, 0].view(complex)

    def rao_at(self, omega: ArrayLike, heading: ArrayLike) -> Complexes:
        """The motion (n, 6) per unit amplitude. It is solved after interpolation, so resonances stay sharp."""
        omega = self.within_range(omega)
        if self.is_prescribed:
            return self._prescribed.at(*np.broadcast_arrays(omega, heading))
        return self.motion_under(omega, self.excitation_at(omega, heading))

    def motion_under(self, omega: Floats, force: Complexes) -> Complexes:
        """The motion (n, 6) under n forces, each at its frequency."""
        return np.einsum("nij,nj->ni", self._compliance(self.within_range(omega)), force)

    def within_range(self, omega: ArrayLike) -> Floats:
        """The frequencies as an array (n,), or an error if the database does not cover one."""
        wanted = np.atleast_1d(np.asarray(omega, dtype=float))
        low, high = self.omega[0], self.omega[-1]
        covered = (wanted >= low * (1 - SAME_FREQUENCY)) & (wanted <= high * (1 + SAME_FREQUENCY))
        if not covered.all():
            with np.errstate(divide="ignore"):
                period = 2 * np.pi / wanted[~covered][0]
            raise InputError(
                f"{self.source}: holds periods from {2 * np.pi / high:.4g} to {2 * np.pi / low:.4g} s, "
                f"and {period:.6g} s is outside them"
            )
        return wanted

    def _array(self, name: str) -> Floats:
        if self.is_prescribed and name not in self.contents:
            raise InputError(f"{self.source}: its motion is prescribed by RAOs, so it holds no {name}")
        view = self.contents[name].view()
        view.flags.writeable = False
        return view

    @cached_property
    def _prescribed(self) -> PrescribedMotion:
        return PrescribedMotion.of(self.contents, self.water)

    @cached_property
    def _excitation(self) -> Remembered:
        return Remembered(frequency_curve(self.omega, self._array("excitation_by_heading")))

    @cached_property
    def _compliance(self) -> Remembered:
        mass, damping = (frequency_curve(self.omega, self._array(name)) for name in ("added_mass", "radiation_damping"))
        return Remembered(partial(_motion_per_force, self.body, mass, damping))


def _motion_per_force(body: RigidBody, added_mass: Curve, damping: Curve, omega: Floats) -> Complexes:
    return np.linalg.inv(body.impedance(omega, added_mass(omega), damping(omega)))


GivenVessel = Union[VesselDatabase, "xr.Dataset", StrPath]
