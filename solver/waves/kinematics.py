"""The wave at a moving point: linear between the grid's nodes, a cubic spline in time.

A node's history is summed from the shapes for one block of frames at a time, and only when a strip is next to it. So
neither the size of the grid nor the length of the run costs time or memory.
"""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats, Integers
from leeside.jit import subkernel
from leeside.solver.model import WaveGrid, WaveHistory
from leeside.solver.simd.lanes import Lanes, aligned_empty, any_lane, floor, in_lane, spread, where
from leeside.solver.simd.wave_sums import (
    FRAMES,
    interpolate_scalar,
    interpolate_vector,
    sum_scalar_shapes,
    sum_vector_shapes,
)
from leeside.solver.waves.splines import Instant
from leeside.vectors import Vec

_BLOCK_STEP = FRAMES - 4  # blocks overlap: an instant needs four frames, and a sweep looks up to one more ahead
_NODE, _CELL = 0, 1
_ROW = 4 * FRAMES + 16  # an odd number of cache lines, or the present frames of all nodes would share a few of its sets


class _Summed(NamedTuple):
    """One quantity at the nodes, for the frames of the present block."""

    amounts: Floats  # (shape, frame)
    values: Floats  # flat: (node, frame), or (node, frame, 4) for a vector
    block: Integers  # (2, node): the block that each node holds, and that all corners of its cell hold


class Waves(NamedTuple):
    """A sea, and what one run remembers of it."""

    grid: WaveGrid
    history: WaveHistory
    elevation: _Summed
    velocity: _Summed
    present_block: Integers  # one number


class Places(NamedTuple):
    """Eight points in the grid. They are found together, and then read one by one."""

    cell: Lanes  # the index of its first corner
    shares: Vec  # of the cell, along x, y and downwards
    overrun: Lanes  # how far outside the grid, m


def start_waves(grid: WaveGrid, history: WaveHistory) -> Waves:
    x_count, y_count, level_count, _, shape_count = grid.velocity.shape
    if shape_count % 2:
        raise ValueError("the wave's shapes must be even in number")

    def summed(nodes: int, width: int) -> _Summed:
        amounts, values = (
            aligned_empty((shape_count, FRAMES), np.float32),
            aligned_empty(nodes * width, np.float32),
        )
        return _Summed(amounts, values, np.full((2, nodes), -1, np.int32))

    elevation, velocity = summed(x_count * y_count, FRAMES), summed(x_count * y_count * level_count, _ROW)
    return Waves(grid, history, elevation, velocity, np.full(1, -1))


@subkernel
def turn_to(waves: Waves, instant: Instant) -> None:
    """Call this before asking for the wave at a new instant, or up to a frame after it."""
    block, history = instant.frame // _BLOCK_STEP, waves.history
    if block != waves.present_block[0]:
        waves.present_block[0] = block
        for column in range(FRAMES):
            frame = min(block * _BLOCK_STEP + column, len(history.elevation) - 1)
            for shape in range(history.elevation.shape[1]):
                waves.elevation.amounts[shape, column] = history.elevation[frame, shape]
                waves.velocity.amounts[shape, column] = history.velocity[frame, shape]


@subkernel
def _is_stale(summed: _Summed, node: int, kind: int, block: int) -> bool:
    """Whether a node or a cell must be summed. It then counts as summed."""
    if summed.block[kind, np.uintp(node)] == block:
        return False
    summed.block[kind, np.uintp(node)] = block
    return True


@subkernel
def _locate(offset: Lanes, step: float, node_count: int) -> tuple[Lanes, Lanes, Lanes]:
    """The cell along one axis, the share of it, and how far a point outside was moved to the edge."""
    place = offset * (1 / step)
    within = min(max(0.0, place), node_count - 1)  # in this order, NaN lands on the edge
    cell = min(floor(within), node_count - 2)
    return cell, within - cell, step * abs(place - within)


@subkernel
def on_surface(grid: WaveGrid, x: Lanes, y: Lanes) -> Places:
    ix, s, x_overrun = _locate(x - grid.x_start, grid.x_step, grid.velocity.shape[0])
    iy, t, y_overrun = _locate(y - grid.y_start, grid.y_step, grid.velocity.shape[1])
    return Places(ix * grid.velocity.shape[1] + iy, (s, t, spread(0.0)), max(x_overrun, y_overrun))


@subkernel
def under(grid: WaveGrid, above: Places, z: Lanes) -> Places:
    """At or below z = 0."""
    levels = grid.levels
    cell, top, bottom = above.cell * len(levels), spread(levels[0]), spread(levels[1])
    for level in range(1, len(levels) - 1):
        is_lower = z < levels[level]
        if not any_lane(is_lower):
            break
        cell, top = where(is_lower, cell + 1, cell), where(is_lower, levels[level], top)
        bottom = where(is_lower, levels[level + 1], bottom)
    return Places(cell, (above.shares[0], above.shares[1], min(1.0, (top - z) / (top - bottom))), above.overrun)


@subkernel
def surface_at(waves: Waves, instant: Instant, places: Places, lane: int) -> float:
    """The elevation at one of the places that `on_surface` gives."""
    summed, block, shapes = waves.elevation, waves.present_block[0], waves.grid.elevation
    cell, along_x = int(in_lane(places.cell, lane)), shapes.shape[1]
    if _is_stale(summed, cell, _CELL, block):
        for corner in range(4):
            node = cell + along_x * (corner & 1) + (corner >> 1)
            if _is_stale(summed, node, _NODE, block):
                sum_scalar_shapes(shapes, node, summed.amounts, summed.values[node * FRAMES :])
    first = cell * FRAMES + instant.frame - block * _BLOCK_STEP
    shares = in_lane(places.shares[0], lane), in_lane(places.shares[1], lane)
    return float(interpolate_scalar(summed.values, first, (along_x * FRAMES, FRAMES), shares, instant.value)[0])


@subkernel
def flow_at(waves: Waves, instant: Instant, places: Places, lane: int) -> tuple[Vec, Vec]:
    """The water's velocity and acceleration at one of the places that `under` gives."""
    summed, block, shapes = waves.velocity, waves.present_block[0], waves.grid.velocity
    cell, along_x, along_y = int(in_lane(places.cell, lane)), shapes.shape[1] * shapes.shape[2], shapes.shape[2]
    if _is_stale(summed, cell, _CELL, block):
        for corner in range(8):
            node = cell + along_x * (corner & 1) + along_y * (corner >> 1 & 1) + (corner >> 2)
            if _is_stale(summed, node, _NODE, block):
                sum_vector_shapes(shapes, node, summed.amounts, summed.values[node * _ROW :])
    first, strides = cell * _ROW + 4 * (instant.frame - block * _BLOCK_STEP), (along_x * _ROW, along_y * _ROW, _ROW)
    shares = in_lane(places.shares[0], lane), in_lane(places.shares[1], lane), in_lane(places.shares[2], lane)
    flow = interpolate_vector(summed.values, first, strides, shares, instant.value + instant.rate)
    return (flow[0], flow[1], flow[2]), (flow[4], flow[5], flow[6])


@subkernel
def stretched_level(z: Lanes, elevation: Lanes, depth: float) -> Lanes:
    """Wheeler's stretching, (z - eta)/(1 + eta/h): the instantaneous surface maps to z = 0."""
    return min(0.0, (z - elevation) / (1 + elevation * (1 / depth)))
