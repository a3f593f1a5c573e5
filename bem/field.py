"""The wave around a vessel, from the source strengths in its database. Capytaine is not imported."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from leeside.bem.engine.checks import check_in_water
from leeside.bem.geometry.clearance import Clearance, kept_clearance
from leeside.bem.geometry.measures import areas
from leeside.bem.geometry.panels import whole_hull
from leeside.bem.sources import MIRROR_SIGN, Sources
from leeside.conventions import CONVENTIONS, Complexes, Floats
from leeside.errors import InputError, warn
from leeside.hydro_db.netcdf import Variable, labelled
from leeside.hydro_db.vessel import SAME_FREQUENCY, GivenVessel, VesselDatabase
from leeside.hydro_db.vessel_checks import FIELD_TOLERANCE
from leeside.progress import Progress, silent
from leeside.threads import map_in_threads
from leeside.waves import incident_wave

if TYPE_CHECKING:
    from leeside.bem.engine.scattering import SourceField

__all__ = ["FIELD_TOLERANCE", "HullField", "disturbed_wave", "stand_off"]

REFUSED_ERROR = 0.1
_STAND_OFF = 0.5  # m
_BLOCK = 2048  # points at a time, which bounds the memory of the influence matrices
_MANY_POINTS = 1000  # the clearances of so many points are kept between commands

_WAVE = {
    "position": Variable(("point", "xyz"), "m", "Position"),
    "xyz": Variable(("xyz",), "1", "Axis"),
    "period": Variable((), "s", "Wave period"),
    "wave_direction": Variable((), "rad", "Heading that the waves travel to"),
    "elevation": Variable(("point",), "m/m", "Elevation of the surface above the point"),
    "pressure_head": Variable(("point",), "m/m", "Dynamic pressure over rho g"),
    "velocity": Variable(("point", "xyz"), "m/s/m", "Velocity of the water"),
    "acceleration": Variable(("point", "xyz"), "m/s2/m", "Acceleration of the water"),
}


def stand_off(hull: Floats) -> float:
    """The clearance in m from the panels, below which their field is unsound."""
    return min(_STAND_OFF, float(np.sqrt(areas(hull).mean())) / 2)


class HullField:
    """The waves that a hull scatters and radiates. `stand_off` is the clearance in m below which they are unsound."""

    def __init__(self, database: VesselDatabase) -> None:
        if not database.has_field:
            raise InputError(f"{database.source}: holds no wave field. Build the database from a hull mesh.")
        self.database = database
        self.headings: Floats = database.contents["heading"]
        self.sources = Sources.of(database)
        self._hull = whole_hull(self.sources.surface)
        self.stand_off = stand_off(self._hull)

    @cached_property
    def _clearance(self) -> Clearance:
        return Clearance(self._hull)

    def clearance(self, points: Floats) -> Floats:
        """The distance of points (n, 3) from the hull, negative inside. Above water it is from the waterline."""
        return self._clearance(points) if len(points) < _MANY_POINTS else kept_clearance(self._hull, points)

    def scattered_head(self, points: Floats, progress: Progress = silent) -> tuple[Complexes, Complexes]:
        """The pressure head of diffraction (omega, heading, point) and of radiation (omega, 6, point).

        It is per unit wave and per unit motion, without the incident wave. The caller keeps the points clear.
        """
        head = self.head_at_stored(np.arange(len(self.database.omega)), points, progress)
        return head[:, :-6], head[:, -6:]

    def head_at_stored(self, indices: ArrayLike, points: Floats, progress: Progress = silent) -> Complexes:
        """The same for some of the stored frequencies, with the headings and then the dofs on the second axis."""
        chosen = np.asarray(indices)
        head = np.empty((len(chosen), len(self.headings) + 6, len(points)), dtype=np.complex64)
        blocks = [slice(start, start + _BLOCK) for start in range(0, len(points), _BLOCK)]
        for number, block in enumerate(blocks):

            def overall(task: str, done: int, total: int, before: int = number) -> None:
                progress(task, before * total + done, len(blocks) * total)

            self._fill(head[..., block], chosen, points[block], overall)
        return head

    def stored_potential(self, field: SourceField, index: int) -> Complexes:
        """That of `Sources.stored`. The headings' modes are far fewer than the headings, so they go first."""
        (weights, shapes), omega = self.sources.diffraction[index], float(self.database.omega[index])
        strengths = np.concatenate([shapes, self.sources.radiation[index]])
        if not self.sources.surface.symmetric:
            alone = field.potential(omega, strengths)
            return np.concatenate([weights.T @ alone[:-6], alone[-6:]])
        port, starboard = field.potential_by_side(omega, strengths)
        diffracted = weights.T @ port[:-6] + weights.T[-np.arange(weights.shape[1])] @ starboard[:-6]
        return np.concatenate([diffracted, port[-6:] + MIRROR_SIGN * starboard[-6:]])

    def _fill(self, head: Complexes, indices: np.ndarray, points: Floats, progress: Progress) -> None:
        from leeside.bem.engine.scattering import SourceField

        field = SourceField(self.sources.surface, self.database.water, points)

        def fill_row(row: int) -> None:
            omega = float(self.database.omega[indices[row]])
            head[row] = self.stored_potential(field, indices[row])
            head[row] *= 1j * omega / self.database.water.gravity

        map_in_threads(fill_row, range(len(indices)), "Wave field", progress)


def disturbed_wave(
    database: GivenVessel, points: ArrayLike, period_s: float, heading_deg: float, *, fixed: bool = False
) -> xr.Dataset:
    """Find the sum of the incident, diffracted and radiated wave at some points, per metre of wave amplitude.

    Parameters
    ----------
    database : VesselDatabase, xarray.Dataset or path
        A vessel's database, or its file.
    points : array
        The points (n, 3) in m, in the vessel's axes. They lie in the water, clear of the hull.
    period_s : float
        The wave's period in s.
    heading_deg : float
        Where the waves travel to, in degrees anticlockwise from the bow: 180 is head sea.
    fixed : bool
        Whether to hold the vessel still.

    Returns
    -------
    xarray.Dataset
        Complex amplitudes at each point: `pressure_head` in m, `velocity` in m/s and `acceleration` in m/s², and the
        `elevation` in m of the surface above it, which is NaN under the hull.
    """
    from leeside.bem.engine.scattering import SourceField

    database = VesselDatabase.of(database)
    if not 0 < period_s < math.inf or not math.isfinite(heading_deg):
        raise InputError(f"the period must be above 0 and the heading finite (found {period_s} s, {heading_deg} deg)")
    hull, water = HullField(database), database.water
    omega, heading = float(database.within_range(2 * np.pi / period_s)[0]), np.radians([heading_deg % 360])
    position = _checked_points(points, hull)
    _check_interpolation(database, omega)

    rows = hull.sources.at(omega, heading)
    sources = rows[:1] if fixed else rows[:1] + database.rao_at(omega, heading) @ rows[1:]
    afloat = hull.clearance(position * [1, 1, 0]) > hull.stand_off / 2
    where = np.concatenate([position, position[afloat] * [1, 1, 0]])
    head, velocity = (values[0] for values in incident_wave(where, omega, heading, water))
    for start in range(0, len(where), _BLOCK):
        block = slice(start, start + _BLOCK)
        field = SourceField(hull.sources.surface, water, where[block])
        head[block] += 1j * omega / water.gravity * field.potential(omega, sources)[0]
        velocity[block] += field.velocity(omega, sources)[0]

    count = len(position)
    elevation = np.full(count, complex(np.nan, np.nan))
    elevation[afloat] = head[count:]
    values = {
        "position": position,
        "xyz": ["x", "y", "z"],
        "period": float(period_s),
        "wave_direction": heading[0],
        "elevation": elevation,
        "pressure_head": head[:count],
        "velocity": velocity[:count],
        "acceleration": -1j * omega * velocity[:count],
    }
    wave = labelled(values, _WAVE).set_coords(["position", "period", "wave_direction"])
    return wave.assign_attrs(vessel=database.name, fixed=int(fixed), conventions=CONVENTIONS)


def _checked_points(points: ArrayLike, hull: HullField) -> Floats:
    try:
        position = np.atleast_2d(np.asarray(points, dtype=float))
    except (TypeError, ValueError):
        position = np.empty((0, 0))
    if position.shape[1:] != (3,) or not len(position):
        raise InputError("each point should be three numbers, as in [x, y, z]")
    check_in_water(position, hull.database.water.depth, "the point")
    position = np.minimum(position, [np.inf, np.inf, 0.0])
    clearance = hull.clearance(position)
    nearest, (x, y, z) = clearance.min(), position[clearance.argmin()]
    if nearest < hull.stand_off * 0.999:
        cause = f"is {nearest:.2f} m from the hull, and the field holds from {hull.stand_off:.2g} m off its panels"
        cause = "lies inside the hull" if nearest < 0 else cause
        raise InputError(f"{hull.database.source}: the point at ({x:g}, {y:g}, {z:g}) {cause}")
    return position


def _check_interpolation(database: VesselDatabase, omega: float) -> None:
    if np.abs(database.omega / omega - 1).min() <= 2 * SAME_FREQUENCY:
        return
    below = int(np.searchsorted(database.omega, omega)) - 1
    error = float(database.dataset["field_error"][below])
    longer, shorter = 2 * np.pi / database.omega[below : below + 2]
    message = (
        f"{database.source}: between the stored periods {shorter:.4g} and {longer:.4g} s the field errs by up to "
        f"{error:.3f} wave amplitudes. Add {2 * np.pi / omega:.6g} to waves.periods_s, or leave that key out."
    )
    if error > REFUSED_ERROR:
        raise InputError(message)
    if error > FIELD_TOLERANCE:
        warn(message)
