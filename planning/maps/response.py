"""The disturbed over the undisturbed sea at points in plan, from the stored source strengths."""

from functools import cache, partial

import numpy as np

from leeside.bem.engine.scattering import SourceField
from leeside.bem.field import HullField
from leeside.bem.sources import MIRROR_SIGN, phase_turn, travel
from leeside.conventions import Complexes, Floats
from leeside.hydro_db.interpolation import heading_weights
from leeside.planning.maps.seas import Seas
from leeside.planning.maps.settings import QUANTITIES, MapSettings
from leeside.progress import Progress, silent
from leeside.threads import map_in_threads
from leeside.waves import Water, depth_decay, wavenumber

_BLOCK = 768  # points at a time, which bounds the memory


def _rise(omega: Floats | float, depth: float, water: Water) -> Floats:
    """The vertical motion of undisturbed water at a depth, per unit wave amplitude."""
    k = wavenumber(omega, water)
    return depth_decay(k, -depth, water)[1] / depth_decay(k, 0.0, water)[1]


class _Block:
    """Some points. Of a symmetric hull their images in y = 0 follow them, at little cost."""

    def __init__(self, hull: HullField, seas: Seas, settings: MapSettings, plan: Floats) -> None:
        self.hull, self.seas, self.settings = hull, seas, settings
        self.surface, self.at_depth = (
            SourceField(hull.sources.surface, hull.database.water, np.insert(plan, 2, z, axis=1))
            for z in (0.0, -settings.depth_m)
        )
        self.plan = np.concatenate([plan, plan * [1, -1]]) if hull.sources.surface.symmetric else plan
        self.travel = travel(seas.directions, self.plan)
        self.short = seas.short.elevation(plan) if seas.short else np.empty((0, len(hull.headings), len(plan)))
        counts = len(hull.headings), self.short.shape[1]
        self.to_directions = {count: heading_weights(count, seas.directions).astype(np.float32) for count in counts}
        self.spreads = seas.spreads.reshape(-1, len(seas.directions)).astype(np.float32)
        x, y = self.plan.T
        self.levers = np.array([np.ones_like(x), y, -x], dtype=np.complex64)  # z = heave + y roll - x pitch

    def _all_round(self, waves: Complexes) -> Complexes:
        """Waves at even headings become those of each direction, at the points and their images."""
        if self.hull.sources.surface.symmetric:
            waves = np.hstack([waves, waves[-np.arange(len(waves))]])
        return (self.to_directions[len(waves)] @ waves.view(np.float32)).view(np.complex64)

    def _by_direction(self, rows: Complexes, rao: Complexes) -> Complexes:
        """Rows for the stored headings and the dofs become the scattered wave (direction, point)."""
        rows = rows.astype(np.complex64)
        radiated = rows[-6:]
        if self.hull.sources.surface.symmetric:
            radiated = np.hstack([radiated, radiated * MIRROR_SIGN])
        return self._all_round(rows[:-6]) + rao @ radiated

    def fill(self, squares: Floats, index: int) -> None:
        squares[:, index] = self.mean_squares(index)

    def mean_squares(self, index: int) -> Floats:
        """Of the vertical motion of the surface, the water, the water past the tip, and the tip: (4, sea, point)."""
        omega, among_short = float(self.seas.omega[index]), index - len(self.seas.omega) + len(self.short)
        return self._in_long_waves(omega) if among_short < 0 else self._in_short_waves(omega, self.short[among_short])

    def _in_short_waves(self, omega: float, added: Complexes) -> Floats:
        water = self.hull.database.water
        elevation = phase_turn(wavenumber(omega, water) * self.travel) + self._all_round(added)
        rise = _rise(omega, self.settings.depth_m, water) ** 2
        return np.multiply.outer(np.array([1, rise, rise, 0], np.float32), self.spreads @ np.abs(elevation) ** 2)

    def _in_long_waves(self, omega: float) -> Floats:
        database, depth = self.hull.database, self.settings.depth_m
        stored = np.flatnonzero(database.omega == omega)
        strengths = self.hull.sources
        sources = cache(lambda: strengths.stored(stored[0]) if len(stored) else strengths.at(omega, self.hull.headings))
        potential = (
            self.hull.stored_potential(self.surface, stored[0])
            if len(stored)
            else self.surface.potential(omega, sources())
        )
        rao = (database.rao_at(omega, self.seas.directions) * (not self.settings.fixed)).astype(np.complex64)
        incident = phase_turn(wavenumber(omega, database.water) * self.travel)
        head = 1j * omega / database.water.gravity * potential
        water = elevation = incident + self._by_direction(head, rao)
        if depth > 0:
            scattered = self.at_depth.velocity(omega, sources())[..., 2] / (-1j * omega)
            water = incident * np.float32(_rise(omega, depth, database.water)) + self._by_direction(scattered, rao)
        tip = rao[:, 2:5] @ self.levers
        return np.array([self.spreads @ np.abs(motion) ** 2 for motion in (elevation, water, water - tip, tip)])


# For each quantity: its row in `mean_squares`, and how often that motion is differentiated in time.
_RECIPES = {
    "elevation": (0, 0),
    "vertical_velocity": (1, 1),
    "vertical_acceleration": (1, 2),
    "relative_velocity": (2, 1),
    "tip_motion": (3, 0),
}


def _weights(seas: Seas, name: str) -> tuple[Floats, Floats]:
    """(period, omega) for irregular seas and for regular waves, with the powers of omega."""
    gain = seas.omega ** (2 * _RECIPES[name][1])
    return seas.spectra * gain, np.eye(len(gain))[seas.own_frequency] * gain


def undisturbed(seas: Seas, settings: MapSettings, water: Water) -> Floats:
    """What each ratio is over, as (quantity, period, sea): the significant amplitude per metre of Hs."""
    values = []
    for name, quantity in QUANTITIES.items():
        squares = _rise(seas.omega, settings.depth_m * quantity.at_depth, water) ** 2
        irregular, regular = (weights @ squares for weights in _weights(seas, name))
        values.append(np.column_stack([*[irregular] * len(seas.spreadings), regular]))
    return np.sqrt(np.maximum(values, 0)) / 2


def ratios_at(hull: HullField, seas: Seas, settings: MapSettings, plan: Floats, progress: Progress = silent) -> Floats:
    """(quantity, period, sea, heading, point) at points (n, xy) that the caller keeps clear of the hull."""
    mirrored = (plan[:, 1] < 0) & hull.sources.surface.symmetric
    distinct, source = np.unique(np.where(mirrored[:, None], plan * [1, -1], plan), axis=0, return_inverse=True)
    source, count = source.ravel(), len(seas.omega)
    shape = len(seas.periods), len(seas.names), len(seas.headings_deg)
    result = np.empty((len(QUANTITIES), *shape, len(plan)), dtype=np.float32)
    starts = range(0, len(distinct), _BLOCK)
    for number, start in enumerate(starts):

        def overall(task: str, done: int, total: int, before: int = number) -> None:
            progress(task, before * total + done, len(starts) * total)

        points = distinct[start : start + _BLOCK]
        block = _Block(hull, seas, settings, points)
        squares = np.empty((4, count, len(block.spreads), len(block.plan)), np.float32)
        map_in_threads(partial(block.fill, squares), range(count), f"Map of {hull.database.name}", overall)
        served = np.flatnonzero((source >= start) & (source < start + _BLOCK))
        columns = source[served] - start + len(points) * mirrored[served]
        for values, name in zip(result, QUANTITIES, strict=True):
            own = squares[_RECIPES[name][0]].reshape(count, *shape[1:], -1)
            irregular, regular = (weights.astype(np.float32) for weights in _weights(seas, name))
            sums = np.tensordot(irregular, own, 1)
            sums[:, -1] = np.tensordot(regular, own[:, -1], 1)
            values[..., served] = sums[..., columns]
    np.sqrt(result.clip(0, out=result), out=result)  # a spline's weights can be negative
    result /= 2 * undisturbed(seas, settings, hull.database.water)[..., None, None].clip(1e-15)
    return result
