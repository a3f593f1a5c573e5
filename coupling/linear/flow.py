"""Waves of unit amplitude: their force on the vessel, and the water's velocity at points under the surface."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from leeside.bem.engine.scattering import SourceField
from leeside.bem.field import HullField
from leeside.bem.sources import phase_turn, travel
from leeside.bem.vessel.short_waves import ShortWaves
from leeside.conventions import Complexes, Floats
from leeside.coupling.lift import Lift
from leeside.coupling.operation.system import station_keeping
from leeside.coupling.seaway.box import HULL_STAND_OFF
from leeside.coupling.seaway.components import HIGHEST_OMEGA
from leeside.hydro_db.interpolation import frequency_curve, heading_weights
from leeside.hydro_db.motions import RigidBody
from leeside.solver.model import Vessel
from leeside.waves import depth_decay, wavenumber

_FAINT = 1e-3  # of its size at the surface, below which a wave has died out
_SCATTERED_REACH = 150.0  # m. Only waves so long that a hull hardly disturbs them go deeper
_CELL = 0.5, 0.1  # m, and m per m of depth: points within such a cell share their scattered flow


class VesselWaves(NamedTuple):
    impedance: Complexes  # (omega, 6, 6)
    force: Complexes  # (omega, heading, 6)
    motion: Complexes  # the same, without a load on the hook


class Seaway:
    """What all of a lift's submergences share."""

    def __init__(self, lift: Lift, ballasted: Vessel) -> None:
        self.lift, vessel = lift, lift.vessel
        inertia = ballasted.mass if vessel.is_prescribed else vessel.inertia
        self._body = RigidBody(inertia, ballasted.stiffness, ballasted.damping)
        self._station_keeping = station_keeping(lift)
        names = () if vessel.is_prescribed else ("added_mass", "radiation_damping")
        self._curves = [frequency_curve(vessel.omega, vessel.contents[name]) for name in names]
        self._known: dict[bytes, VesselWaves] = {}
        self._orders, self._scattered = list[Floats](), list[Complexes]()

    def vessel_waves(self, omega: Floats, headings: Floats) -> VesselWaves:
        """As in time, waves shorter than the database's do not move the vessel, and station keeping ignores waves."""
        key, vessel = omega.tobytes() + b" " + headings.tobytes(), self.lift.vessel
        if key not in self._known:
            held, known = np.clip(omega, vessel.omega[0], vessel.omega[-1]), omega <= vessel.omega[-1]
            if vessel.is_prescribed:
                added_mass = damping = np.zeros((6, 6))
                motion = np.stack([vessel.rao_at(held, heading) for heading in headings], axis=1) * known[:, None, None]
                force = -(omega[:, None, None] ** 2) * motion @ self._body.inertia
            else:
                added_mass, damping = (curve(held) for curve in self._curves)
                force = np.stack([vessel.excitation_at(held, heading) for heading in headings], axis=1)
                force *= known[:, None, None]
                motion = vessel.body.rao(omega, added_mass, damping, force)
            springs, dampers = self._station_keeping
            force += motion @ springs.T - 1j * omega[:, None, None] * (motion @ dampers.T)
            self._known[key] = VesselWaves(self._body.impedance(omega, added_mass, damping), force, motion)
        return self._known[key]

    @cached_property
    def _hull(self) -> HullField:
        if not self.lift.vessel.has_field:
            cause = f"{self.lift.case.vessel} holds no wave field. Set shielding = false"
            raise self.lift.refusal("sea.shielding", cause)
        return HullField(self.lift.vessel)

    @cached_property
    def short_waves(self) -> ShortWaves | None:
        return ShortWaves.of(self._hull, HIGHEST_OMEGA)

    def order(self, points: Floats) -> int:
        """The number by which `scattered` knows these points. Many at once cost little more than a few."""
        self._orders.append(points)
        return len(self._orders) - 1

    def scattered(self, order: int) -> Complexes:
        """The velocity (omega, heading or dof, point and xyz), at the database's frequencies that reach the points."""
        if order >= len(self._scattered):
            waiting = self._orders[len(self._scattered) :]
            points, vessel = np.concatenate(waiting), self.lift.vessel
            if self._hull.clearance(points).min() < HULL_STAND_OFF:
                cause = f"the disturbed wave needs {HULL_STAND_OFF:g} m between the hull and the payload"
                raise self.lift.refusal("crane", f"{cause}. Move the crane's tip out, or set sea.shielding = false")
            # Three more frequencies than reach them keep a spline sound.
            counts = [3 + _reach(wavenumber(vessel.omega, vessel.water), own[:, 2].max()) for own in waiting]
            field, rows = SourceField(self._hull.sources.surface, vessel.water, points), []
            for index, omega in enumerate(vessel.omega[: max(counts)]):
                rows.append(field.velocity(omega, self._hull.sources.stored(index)).astype(np.complex64))
            parts = np.split(np.array(rows), np.cumsum([len(own) for own in waiting[:-1]], dtype=int), axis=2)
            self._scattered += [own[:n].reshape(*own[:n].shape[:2], -1) for own, n in zip(parts, counts, strict=True)]
        return self._scattered[order]


def _reach(k: Floats, top: float) -> int:
    """How many of these waves are felt at that height."""
    return int(np.sum(k * top > np.log(_FAINT)))


class Flow:
    """At some points (point, xyz)."""

    def __init__(self, seaway: Seaway, points: Floats) -> None:
        self._seaway, self._points, self._water = seaway, points, seaway.lift.vessel.water
        self._top = points[:, 2].max(initial=-1e9)
        is_shielded = seaway.lift.case.sea.shielding and self._top > -_SCATTERED_REACH
        self._order = seaway.order(self._cells[0]) if is_shielded else None

    def velocity(self, omega: Floats, headings: Floats) -> Complexes:
        """(omega, heading, point, xyz), for the first frequencies: those that reach the points."""
        k = wavenumber(omega, self._water)
        reach = _reach(k, self._top)
        k, amplitude = k[:reach, None], (self._water.gravity * k / omega)[:reach, None]
        even, odd = ((amplitude * each).astype(np.float32) for each in depth_decay(k, self._points[:, 2], self._water))
        phase = phase_turn(k[..., None] * travel(headings, self._points))
        flow, along = np.empty((*phase.shape, 3), np.complex64), phase * even[:, None]
        flow[..., 0], flow[..., 1] = along * np.cos(headings)[:, None], along * np.sin(headings)[:, None]
        flow[..., 2] = phase * (-1j * odd[:, None])
        if self._order is not None and reach:
            known = min(reach, int(np.sum(omega <= self._seaway.lift.vessel.omega[-1])))
            motion = self._seaway.vessel_waves(omega, headings).motion[:known]
            flow[:known] += self._scattered(self._order, omega[:known], headings, motion)[:, :, self._cells[1]]
            if known < reach and self._short is not None:
                flow[known:] += self._between(*self._short, omega[known:reach], headings)[:, :, self._cells[1]]
        return flow

    @cached_property
    def _short(self) -> tuple[Floats, Complexes] | None:
        """The frequencies of the short waves, and the velocity (omega, heading, cell and xyz) that the hull adds."""
        waves, cells = self._seaway.short_waves, self._cells[0]
        if waves is None or not waves.is_open_above(cells[:, :2]):
            return None
        omega = waves.omega[:, None]
        k = wavenumber(omega, self._water)
        even, odd = (self._water.gravity / (1j * omega) * each for each in depth_decay(k, cells[:, 2], self._water))
        factors = np.stack([even, even, k * odd], axis=-1).astype(np.complex64)
        flow = waves.elevation_and_slopes(cells[:, :2])[..., [1, 2, 0]] * factors[:, None]
        return waves.omega, flow.reshape(*flow.shape[:2], -1)

    @cached_property
    def _cells(self) -> tuple[Floats, np.ndarray]:
        """Their middles, and that of each point."""
        size = _CELL[0] - _CELL[1] * self._top
        owners = np.unique(np.round(self._points / size), axis=0, return_inverse=True)[1].ravel()
        sums = np.transpose([np.bincount(owners, column) for column in self._points.T])
        return sums / np.bincount(owners)[:, None], owners

    def _phase(self, omega: Floats, headings: Floats) -> Complexes:
        """The incident wave's in the middle. Without it, the diffracted wave is smoother in frequency."""
        middle = self._points.mean(axis=0, keepdims=True)
        return phase_turn(wavenumber(omega, self._water)[:, None] * travel(headings, middle).T)[..., None]

    def _scattered(self, order: int, omega: Floats, headings: Floats, motion: Complexes) -> Complexes:
        flows = self._seaway.scattered(order)
        stored = self._seaway.lift.vessel.omega[: len(flows)]
        radiated = motion.astype(np.complex64) @ _over_frequency(stored, flows[:, -6:], omega)
        diffracted = self._between(stored, flows[:, :-6], omega, headings)
        return diffracted + radiated.reshape(diffracted.shape)

    def _between(self, stored: Floats, flows: Complexes, omega: Floats, headings: Floats) -> Complexes:
        """(omega, heading, cell, xyz), from flows at the `stored` frequencies and even headings."""
        turned = heading_weights(flows.shape[1], headings).astype(np.float32) @ flows
        flow = _over_frequency(stored, turned / self._phase(stored, headings), omega) * self._phase(omega, headings)
        return flow.reshape(len(omega), len(headings), flows.shape[2] // 3, 3)


def _over_frequency(stored: Floats, values: Complexes, omega: Floats) -> Complexes:
    weights = frequency_curve(stored, np.eye(len(stored)))(omega).astype(np.float32)
    parts = np.ascontiguousarray(values).reshape(len(stored), -1).view(np.float32)
    return (weights @ parts).view(np.complex64).reshape(len(omega), *values.shape[1:])
