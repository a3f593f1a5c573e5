"""The wave in the box as a few real shapes, whatever its frequency and heading.

The pressure head of the incident, diffracted and radiated waves is sampled on a coarse grid. It is harmonic, so about
a hundred shapes span all the samples. Quintic splines carry the shapes and their gradients to the solver's finer grid.
Each seed then needs only the shapes' histories.
"""

import math
import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BSpline, make_interp_spline
from scipy.sparse import csr_array

from leeside.bem.field import HullField
from leeside.bem.vessel.short_waves import ShortWaves
from leeside.cache import Arrays, cached_arrays
from leeside.conventions import Booleans, Complexes, Floats, Integers
from leeside.coupling.seaway.box import WaveBox, grid_points
from leeside.coupling.seaway.components import HIGHEST_OMEGA, LOWEST_OMEGA
from leeside.hydro_db.interpolation import Remembered, even_headings, heading_weights
from leeside.hydro_db.netcdf import content_hash
from leeside.hydro_db.vessel import VesselDatabase
from leeside.progress import Progress, silent
from leeside.solver.model import WaveGrid, still_water
from leeside.sources import code_digest
from leeside.waves import Water, depth_decay, wavenumber

# The step in plan, the first step in depth and its growth, in m.
_SAMPLE_GRID = (2.5, 0.8, 0.25)  # five nodes to the shortest wave
_SOLVER_GRID = (1.5, 0.6, 0.15)  # linear interpolation errs by at most (k h)^2/8: 0.4% at 6 s
_SHAPE_TOLERANCE = 0.01  # m: the rms error in head is at most k times this, so that gradients stay accurate
_LEAST_TRIALS = 320  # shapes among which the needed ones are sought
_SPARE = 1.25  # trials for each shape kept. With fewer, some that matter are missed
_HEADING_UPSAMPLING = 3
_WRAPPED = 8  # headings that are repeated at each end, so that the spline's own ends do not count
_EVEN_SPLINE = np.array([[-1, 3, -3, 1], [3, -6, 3, 0], [-3, 0, 3, 0], [1, 4, 1, 0]]) / 6  # (power, coefficient)
_BATCH = 12e6  # bytes of samples in one product. In a wide box, all together are gigabytes


@dataclass(frozen=True)
class _HeadingTable:
    """Amounts of the shapes over frequency and heading, with the incident phase at `centre` taken out."""

    in_omega: Remembered  # as `_cubic_weights`
    heading_step: float
    coefficients: Floats  # of a cubic spline, as (frequency, heading, shape and part), in single precision
    centre: Floats
    water: Water

    def __call__(self, omega: Floats, heading: Floats) -> Complexes:
        rows, in_omega = self.in_omega(omega)
        columns, in_heading = _heading_spline_weights(self.heading_step, heading)
        places = rows[:, :, None] * self.coefficients.shape[1] + columns[:, None]
        weights = (in_omega[:, :, None] * in_heading[:, None]).astype(np.float32)
        table = self.coefficients.reshape(-1, self.coefficients.shape[2])
        blend = csr_array((weights.ravel(), places.ravel(), 16 * np.arange(len(omega) + 1)), (len(omega), len(table)))
        phase = _incident_phase(omega, heading, self.centre, self.water).astype(np.complex64)
        return (blend @ table).view(np.complex64) * phase[:, None]


def _cubic_weights(knots: Floats, places: Floats) -> tuple[Integers, Floats]:
    """(place, 4): the coefficients that count at each, and by how much."""
    matrix = BSpline.design_matrix(places, knots, 3, extrapolate=True)
    return matrix.indices.reshape(-1, 4), matrix.data.reshape(-1, 4)


def _heading_spline_weights(step: float, heading: Floats) -> tuple[Integers, Floats]:
    """The same in closed form, for even knots that are wrapped round."""
    before, share = np.divmod(heading % (2 * np.pi) / step, 1)
    return before.astype(int)[:, None] + _WRAPPED + np.arange(-1, 3), np.vander(share, 4) @ _EVEN_SPLINE


def _in_single_precision(spline: BSpline, omega: Floats) -> Complexes:
    return np.asarray(spline(omega), np.complex64)


@dataclass(frozen=True)
class WaveBasis:
    grid: WaveGrid
    incident: _HeadingTable | None
    diffracted: _HeadingTable | None = None
    radiated: Remembered | None = None  # (frequency, dof, shape)
    short: _HeadingTable | None = None  # what the hull adds to waves shorter than its database's

    def amounts(self, omega: Floats, heading: Floats, rao: Complexes, known: Booleans) -> Complexes:
        """(component, shape) for unit waves. `known` picks the components that the database covers."""
        if self.incident is None:
            return np.zeros((len(omega), self.grid.elevation.shape[-1]), complex)
        amounts = self.incident(omega, heading)
        if self.diffracted is not None and self.radiated is not None and known.any():
            radiated = (rao[known, None].astype(np.complex64) @ self.radiated(omega[known]))[:, 0]
            amounts[known] += self.diffracted(omega[known], heading[known]) + radiated
        if self.short is not None and not known.all():
            amounts[~known] += self.short(omega[~known], heading[~known])
        return amounts


def calm_basis() -> WaveBasis:
    """For a payload that no wave reaches."""
    return WaveBasis(still_water()[0], None)


def _incident_phase(omega: Floats, heading: Floats, point: Floats, water: Water) -> Complexes:
    return np.exp(1j * wavenumber(omega, water) * (point[0] * np.cos(heading) + point[1] * np.sin(heading)))


def _heading_table(amounts: Complexes, omega: Floats, phased_at: Floats, box: WaveBox, water: Water) -> _HeadingTable:
    """From amounts (omega, heading, shape) on even headings, for a wave with its crest at `phased_at`."""
    headings = even_headings(_HEADING_UPSAMPLING * amounts.shape[1])
    upsampling = heading_weights(amounts.shape[1], headings).astype(np.float32)
    turn = _incident_phase(omega[:, None], headings, box.centre - phased_at, water).conj().astype(np.complex64)
    wrapped = np.arange(-_WRAPPED, len(headings) + _WRAPPED + 1)
    # A spline's coefficients are linear in its values, and matrix products are quicker than solving for them all.
    in_heading = make_interp_spline(wrapped * headings[1], np.eye(len(headings))[wrapped % len(headings)])
    in_omega = make_interp_spline(omega, np.eye(len(omega)))
    to_coefficients, over_omega = _banded(in_heading.c), _single(in_omega.c)
    table = np.empty((len(omega), len(wrapped), 2 * amounts.shape[2]), np.float32)
    for row, own, own_turn in zip(table, amounts.astype(np.complex64, copy=False), turn, strict=True):
        dense = ((upsampling @ own.view(np.float32)).view(np.complex64) * own_turn[:, None]).view(np.float32)
        for rows, columns, block in to_coefficients:
            row[rows] = block @ dense[columns]
    for heading in range(len(wrapped)):
        table[:, heading] = over_omega @ table[:, heading]
    return _HeadingTable(Remembered(partial(_cubic_weights, in_omega.t)), headings[1], table, box.centre, water)


def _single(weights: Floats) -> Floats:
    """Without those below rounding, whose products would be subnormal and slow."""
    return np.where(np.abs(weights) > 1e-9, weights, 0).astype(np.float32)


def _banded(matrix: Floats) -> list[tuple[slice, Integers, Floats]]:
    """Blocks of rows, each with only the columns that are above rounding. A spline's weights die out quickly."""
    matrix, blocks = _single(matrix), [slice(first, first + 24) for first in range(0, len(matrix), 24)]
    kept = [np.flatnonzero(matrix[rows].any(axis=0)) for rows in blocks]
    return [(rows, columns, matrix[rows, columns]) for rows, columns in zip(blocks, kept, strict=True)]


class _PlaneWaves:
    """For each frequency (heading, node), with the crest at the box's centre. Each is made when it is asked for."""

    def __init__(self, box: WaveBox, water: Water) -> None:
        x, y, depths = box.axes(*_SAMPLE_GRID)
        radius = np.hypot(np.ptp(x), np.ptp(y)) / 2
        self.omega = np.linspace(LOWEST_OMEGA, HIGHEST_OMEGA, max(43, int(1.5 * radius)))
        k = wavenumber(self.omega, water)
        headings = even_headings(2 * int(k[-1] * radius + 9))  # the Bessel series of a plane wave ends just past k r
        self._along_x, self._along_y = (
            np.exp(1j * np.einsum("w,h,x->whx", k, share(headings), axis - middle)).astype(np.complex64)
            for share, axis, middle in zip((np.cos, np.sin), (x, y), box.centre, strict=True)
        )
        self._decay = depth_decay(k[:, None], -depths, water)[0].astype(np.float32)
        self.shape = len(k), len(headings), len(x) * len(y) * len(depths)

    def __iter__(self) -> Iterator[Complexes]:
        for along_x, along_y, decay in zip(self._along_x, self._along_y, self._decay, strict=True):
            yield ((along_x[:, :, None] * along_y[:, None])[..., None] * decay).reshape(len(along_x), -1)


Samples = Complexes | _PlaneWaves  # (frequency, wave, node)


def _batches(blocks: Iterable[NDArray[Any]]) -> Iterator[NDArray[Any]]:
    """Their rows, stacked."""
    batch = []
    for block in blocks:
        batch.append(block)
        if sum(each.nbytes for each in batch) > _BATCH:
            stacked, batch = np.concatenate(batch), []
            yield stacked
    if batch:
        yield np.concatenate(batch)


def _scattered_samples(
    vessel: VesselDatabase, box: WaveBox, from_surface: bool, progress: Progress
) -> tuple[Complexes, Complexes]:
    x, y, depths = box.axes(*_SAMPLE_GRID)
    field = HullField(vessel)
    if not from_surface:
        return field.scattered_head(grid_points(x, y, depths), progress=progress)
    decay = depth_decay(wavenumber(vessel.omega, vessel.water)[:, None], -depths, vessel.water)[0].astype(np.float32)
    diffracted, radiated = (
        (head[..., None] * decay[:, None, None]).reshape(*head.shape[:2], -1)
        for head in field.scattered_head(grid_points(x, y, np.zeros(1)), progress=progress)
    )
    return diffracted, radiated


def _tolerance(omega: Floats, water: Water) -> Floats:
    return _SHAPE_TOLERANCE * np.maximum(wavenumber(omega, water), 0.02)[:, None]


def _trials(box: WaveBox) -> int:
    """Open water takes about a shape for each 40 m2 of the box and a rim of 15 m round it."""
    return max(_LEAST_TRIALS, int(1.1 * _SPARE * (box.x_high - box.x_low + 30) * (box.y_high - box.y_low + 30) / 40))


def memory_of_basis(box: WaveBox) -> float:
    """About the most bytes that it takes to make a box's wave ready, which its shapes on the solver's grid set."""
    return 25.0 * _trials(box) * math.prod(map(len, box.axes(*_SOLVER_GRID)))


def _principal_shapes(samples: list[Samples], tolerances: list[Floats], trials: int) -> Floats:
    """Orthonormal shapes (node, shape) that give the samples within their tolerances, by a randomised SVD."""

    def blocks() -> Iterator[Floats]:
        for sample, each in zip(samples, tolerances, strict=True):
            for block, tolerance in zip(sample, each, strict=True):
                scale = np.resize(1 / tolerance, 2 * len(block)).astype(np.float32)
                yield np.concatenate([block.real, block.imag]) * scale[:, None]

    random = np.random.default_rng(0)
    mixed = (rows.T @ random.standard_normal((len(rows), trials), np.float32) for rows in _batches(blocks()))
    span = np.linalg.qr(reduce(operator.iadd, mixed).astype(float))[0].astype(np.float32)
    reduced = np.concatenate([rows @ span for rows in _batches(blocks())], dtype=float)
    order = np.linalg.eigh(reduced.T @ reduced)[1][:, ::-1]
    # What is left of each frequency's samples after every number of shapes, as a mean square.
    ends = np.cumsum([2 * sample.shape[1] for sample in samples for _ in range(sample.shape[0])])
    squares = np.split((reduced @ order) ** 2, ends[:-1])
    left = np.array([np.cumsum(block.mean(axis=0)[::-1])[::-1] for block in squares]) * 2 / len(span)
    count = int(np.sum(left.max(axis=0) > 1))
    if _SPARE * count > trials and trials < len(span):
        return _principal_shapes(samples, tolerances, 3 * trials // 2)
    return span @ order[:, : 8 * (count // 8 + 1)].astype(np.float32)  # whole vector registers


def _solver_grid(shapes: Floats, box: WaveBox) -> WaveGrid:
    coarse, fine = box.axes(*_SAMPLE_GRID), box.axes(*_SOLVER_GRID)
    splines = [make_interp_spline(nodes, np.eye(len(nodes)), k=5) for nodes in coarse]
    (along_x, slope_x), (along_y, slope_y), (along_z, slope_z) = (
        (_single(spline(nodes)), _single(spline(nodes, 1))) for spline, nodes in zip(splines, fine, strict=True)
    )
    (x, y, depths), cube = fine, shapes.reshape(*map(len, coarse), -1)
    elevation = np.empty((len(x), len(y), cube.shape[-1]), np.float32)
    gradient = np.empty((len(x), len(y), len(depths), 3, cube.shape[-1]), np.float32)
    planes, slopes = np.tensordot(along_x, cube, 1), np.tensordot(slope_x, cube, 1)
    for row, (plane, slope) in enumerate(zip(planes, slopes, strict=True)):  # one x at a time stays in the cache
        columns = np.tensordot(along_y, plane, 1)
        elevation[row] = along_z[0] @ columns * (box.top == 0)
        gradient[row, :, :, 0] = along_z @ np.tensordot(along_y, slope, 1)
        gradient[row, :, :, 1] = along_z @ np.tensordot(slope_y, plane, 1)
        gradient[row, :, :, 2] = -slope_z @ columns
    return WaveGrid(x[0], y[0], x[1] - x[0], y[1] - y[0], -depths, elevation, gradient)


def _amounts(samples: Samples, shapes: Floats) -> Complexes:
    amounts = [rows.real.copy() @ shapes + 1j * (rows.imag.copy() @ shapes) for rows in _batches(samples)]
    return np.concatenate(amounts).reshape(*samples.shape[:2], -1)


def _short_amounts(box: WaveBox, vessel: VesselDatabase, shapes: Floats) -> Arrays:
    """The frequencies and amounts of the short waves, if any. They are sums of plane waves, which the shapes span."""
    x, y, depths = box.axes(*_SAMPLE_GRID)
    waves, plan = ShortWaves.of(HullField(vessel), HIGHEST_OMEGA), grid_points(x, y, np.zeros(1))[:, :2]
    if waves is None or not waves.is_open_above(plan):
        return []
    decay = depth_decay(wavenumber(waves.omega, vessel.water)[:, None], -depths, vessel.water)[0].astype(np.float32)
    in_plan = (decay @ shapes.reshape(len(plan), len(depths), -1)).swapaxes(0, 1)
    return [waves.omega, waves.elevation(plan) @ in_plan]


def open_water_basis(box: WaveBox, water: Water) -> WaveBasis:
    incident = _PlaneWaves(box, water)
    shapes = _principal_shapes([incident], [_tolerance(incident.omega, water)], _trials(box))
    table = _heading_table(_amounts(incident, shapes), incident.omega, box.centre, box, water)
    return WaveBasis(_solver_grid(shapes, box), table)


def _reduced_field(box: WaveBox, vessel: VesselDatabase, from_surface: bool, progress: Progress) -> Arrays:
    """The incident wave's frequencies, the shapes, and their amounts in each kind of wave."""
    incident = _PlaneWaves(box, vessel.water)
    omega = incident.omega
    samples: list[Samples] = [incident, *_scattered_samples(vessel, box, from_surface, progress)]
    pairs = np.meshgrid(vessel.omega, even_headings(12), indexing="ij")
    motion = np.abs(vessel.rao_at(pairs[0].ravel(), pairs[1].ravel())).reshape(-1, 12, 6).max(axis=1) + 1e-9
    tolerance = _tolerance(vessel.omega, vessel.water)
    shapes = _principal_shapes(samples, [_tolerance(omega, vessel.water), tolerance, tolerance / motion], _trials(box))
    return [omega, shapes, *(_amounts(each, shapes) for each in samples), *_short_amounts(box, vessel, shapes)]


def shielded_basis(box: WaveBox, vessel: VesselDatabase, from_surface: bool, progress: Progress = silent) -> WaveBasis:
    """With `from_surface`, the disturbed wave decays from its surface value as an undisturbed one does."""
    water, identity = vessel.water, (code_digest(__name__), content_hash(vessel.contents), box, from_surface)
    omega, shapes, incident, diffracted, radiated, *short = cached_arrays(
        identity, lambda: _reduced_field(box, vessel, from_surface, progress)
    )
    return WaveBasis(
        _solver_grid(shapes, box),
        _heading_table(incident, omega, box.centre, box, water),
        _heading_table(diffracted, vessel.omega, np.zeros(2), box, water),
        Remembered(partial(_in_single_precision, make_interp_spline(vessel.omega, radiated))),
        _heading_table(short[1], short[0], np.zeros(2), box, water) if short else None,
    )
