"""The wave at a moving point: linear between the grid's nodes, a cubic spline in time.

A node's history is summed from the shapes for one block of frames at a time, and only when a strip is next to it. So
neither the size of the grid nor the length of the run costs time or memory.
"""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats, Integers
from leeside.jit import subkernel
from leeside.solver.model import WaveGrid, WaveHistory
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lanes import (
    WIDTH,
    Lanes,
    Mask,
    aligned_empty,
    any_lane,
    floor,
    holds_in,
    in_lane,
    spread,
    where,
)
from leeside.solver.simd.matrices import in_rows
from leeside.solver.simd.wave_sums import (
    CARRIED,
    FRAMES,
    interpolate_scalar,
    interpolate_vector,
    sum_scalar_shapes,
    sum_vector_shapes,
)
from leeside.solver.waves.splines import Instant
from leeside.vectors import Vec

# A block's frames, and those that it shares with the next: an instant needs four, and a sweep looks up to one ahead.
_HELD = FRAMES + CARRIED
_NODE, _CELL = 0, 1
_NEVER = -2  # a block that no other follows
_ROW = 4 * _HELD  # an odd number of cache lines, or the present frames of all nodes would share a few of its sets


class _Summed(NamedTuple):
    """One quantity at the nodes, for the frames of the present block."""

    amounts: Floats  # (2, shape, frame): those that the present block and the one before add, the even one first
    values: Floats  # flat: (node, frame), or (node, frame, 4) for a vector
    block: Integers  # (2, node): the block that each node holds, and that all corners of its cell hold


class Waves(NamedTuple):
    """A sea, and what one run remembers of it."""

    grid: WaveGrid
    history: WaveHistory
    vessel_force: Floats  # the history's, in rows of lanes
    elevation: _Summed
    velocity: _Summed
    queue: Integers  # (place, 2): the nodes to sum, each with the first block that it lacks
    present: Integers  # the block, and the earliest whose frames are still needed


class Places(NamedTuple):
    """Eight points in the grid."""

    cell: Lanes  # the index of its first corner
    shares: Vec  # of the cell, along x, y and downwards
    overrun: Lanes  # how far outside the grid, m


def start_waves(grid: WaveGrid, history: WaveHistory) -> Waves:
    x_count, y_count, level_count, _, shape_count = grid.velocity.shape
    if shape_count % 4 or {history.elevation.shape[1], history.velocity.shape[1]} != {shape_count}:
        raise ValueError("the wave's shapes must come in fours, each with its history")

    def summed(nodes: int, width: int) -> _Summed:
        amounts, values = (
            aligned_empty((2, shape_count, FRAMES), np.float32),
            aligned_empty(nodes * width, np.float32),
        )
        return _Summed(amounts, values, np.full((2, nodes), _NEVER, np.int32))

    elevation, velocity = summed(x_count * y_count, _HELD), summed(x_count * y_count * level_count, _ROW)
    queue = np.zeros((8 * WIDTH + 1, 2), np.intp)  # all corners of all lanes, and one to look ahead to
    return Waves(grid, history, in_rows(history.vessel_force), elevation, velocity, queue, np.full(2, _NEVER))


@subkernel
def turn_to(waves: Waves, instant: Instant) -> None:
    """Call this before asking for the wave at a later instant, or up to a frame after it."""
    block, history = instant.frame // FRAMES, waves.history
    for new in range(max(waves.present[0] + 1, block - 1), block + 1):
        seldom()
        for column in range(FRAMES):
            frame = min(max(new * FRAMES + CARRIED + column, 0), len(history.elevation) - 1)
            for shape in range(history.elevation.shape[1]):
                waves.elevation.amounts[new & 1, shape, column] = history.elevation[frame, shape]
                waves.velocity.amounts[new & 1, shape, column] = history.velocity[frame, shape]
    waves.present[0], waves.present[1] = block, (instant.frame - CARRIED) // FRAMES


@subkernel
def _queue_nodes(waves: Waves, summed: _Summed, cells: Lanes, wanted: Mask, corners: tuple[int, ...]) -> int:
    """Queue the cells' corners that lack the present block, and return how many. They then count as summed."""
    block, count, is_stale = waves.present[0], 0, False
    for lane in range(WIDTH):  # without a branch, since most often none is
        is_stale |= holds_in(wanted, lane) & (summed.block[_CELL, np.uintp(int(in_lane(cells, lane)))] != block)
    for lane in range(WIDTH if is_stale else 0):
        cell = np.uintp(int(in_lane(cells, lane)))
        if holds_in(wanted, lane) and summed.block[_CELL, cell] != block:
            summed.block[_CELL, cell] = block
            for corner in corners:
                node = cell + np.uintp(corner)
                held, summed.block[_NODE, node] = summed.block[_NODE, node], block
                waves.queue[count, 0], waves.queue[count, 1] = node, max(held + 1, waves.present[1])
                count += held != block
    return count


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
    levels, highest = grid.levels, 0
    while highest < len(levels) - 2 and not any_lane(z >= levels[highest + 1]):
        highest += 1
    cell, top, bottom = above.cell * len(levels) + highest, spread(levels[highest]), spread(levels[highest + 1])
    for level in range(highest + 1, len(levels) - 1):
        is_lower = z < levels[level]
        if not any_lane(is_lower):
            break
        cell, top = where(is_lower, cell + 1, cell), where(is_lower, levels[level], top)
        bottom = where(is_lower, levels[level + 1], bottom)
    return Places(cell, (above.shares[0], above.shares[1], min(1.0, (top - z) / (top - bottom))), above.overrun)


@subkernel
def surface_at(waves: Waves, instant: Instant, places: Places, wanted: Mask) -> Lanes:
    """The elevation at the wanted places that `on_surface` gives, and 0 at the others."""
    summed, block, shapes = waves.elevation, waves.present[0], waves.grid.elevation
    along_x, queue = shapes.shape[1], waves.queue
    for at in range(_queue_nodes(waves, summed, places.cell, wanted, (0, 1, along_x, along_x + 1))):
        nodes, row = (queue[at, 0], queue[at + 1, 0]), summed.values[queue[at, 0] * _HELD :]
        for new in range(queue[at, 1], block + 1):
            sum_scalar_shapes(shapes, nodes, summed.amounts[new & 1], row)
    first, strides = places.cell * _HELD + (instant.frame - block * FRAMES), (along_x * _HELD, _HELD)
    terms = interpolate_scalar(summed.values, first, strides, places.shares[:2], instant.value, wanted)
    return terms[0] + terms[1] + (terms[2] + terms[3])


@subkernel
def flow_at(waves: Waves, instant: Instant, places: Places, wanted: Mask) -> tuple[Vec, Vec]:
    """The same for the water's velocity and acceleration, at the places that `under` gives."""
    summed, block, shapes = waves.velocity, waves.present[0], waves.grid.velocity
    along_x, along_y = shapes.shape[1] * shapes.shape[2], shapes.shape[2]
    across, queue = along_x + along_y, waves.queue
    corners = 0, 1, along_y, along_y + 1, along_x, along_x + 1, across, across + 1
    for at in range(_queue_nodes(waves, summed, places.cell, wanted, corners)):
        nodes, row = (queue[at, 0], queue[at + 1, 0]), summed.values[queue[at, 0] * _ROW :]
        for new in range(queue[at, 1], block + 1):
            sum_vector_shapes(shapes, nodes, summed.amounts[new & 1], row)
    first, strides = places.cell * _ROW + 4 * (instant.frame - block * FRAMES), (along_x * _ROW, along_y * _ROW, _ROW)
    flow = interpolate_vector(summed.values, first, strides, places.shares, instant.value + instant.rate, wanted)
    return (flow[0], flow[1], flow[2]), (flow[4], flow[5], flow[6])


@subkernel
def stretched_level(z: Lanes, elevation: Lanes, depth: float) -> Lanes:
    """Wheeler's stretching, (z - eta)/(1 + eta/h): the instantaneous surface maps to z = 0."""
    return min(0.0, (z - elevation) / (1 + elevation * (1 / depth)))
