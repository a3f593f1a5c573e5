"""Strips side by side in packs, one to a lane. Those at like heights share a pack, so that they are wet together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from leeside.conventions import Booleans, Floats, Integers
from leeside.solver.model import Body, Records
from leeside.solver.simd.lane_records import lane_dtype
from leeside.solver.simd.lanes import WIDTH, aligned_zeros
from leeside.solver.strips.wetting import THINNEST_STRIP, is_slim_wall, reach_below_centre, settled_depth

_POINTS = ("centre", "wave_point", "axis")
_SHAPE = ("length", "diameter", "table_start", "table_stop")
_COEFFICIENTS = (
    "volume",
    *(f"{name}_{way}" for name in ("added_mass", "linear_drag", "quadratic_drag") for way in ("along", "across")),
    *("exit_drag", "exit_depth", "flood_mass", "flood_rate", "vertical_added_mass"),
    *("slam_area", "flat_jump", "flat_slope", "column_length", "amplitude_count"),
)
# The fields of a strip, and what `reach_below_centre`, `settled_depth` and `is_slim_wall` say of it.
# Its span is the greatest height that it has, however it lies.
_PACK = lane_dtype(*_SHAPE, *_COEFFICIENTS, "reach", "settled_depth", "is_wall", "span", vectors=_POINTS)


class Packs(NamedTuple):
    """Each pack belongs to one body. Spare lanes repeat its last strip's shape, without the coefficients."""

    lanes: Records  # of each pack
    strips: Integers  # (pack, lane): the index among all strips
    parts: Integers  # (pack, lane)
    is_used: Booleans  # (pack, lane)
    first: Integers  # each body's first pack, and then the number of packs


def joined(bodies: Sequence[Body]) -> tuple[Records, Records, Records]:
    """The bodies' strips, depth tables and amplitude tables, one body after another."""
    strips, depth_rows, amplitude_rows = [body.strips.copy() for body in bodies], 0, 0
    for body, own in zip(bodies, strips, strict=True):
        for end in ("start", "stop"):
            own[f"table_{end}"] += depth_rows
            own[f"amplitude_{end}"] += amplitude_rows
        depth_rows, amplitude_rows = depth_rows + len(body.depth_table), amplitude_rows + len(body.amplitude_table)
    tables = [body.depth_table for body in bodies], [body.amplitude_table for body in bodies]
    return np.concatenate(strips), np.concatenate(tables[0]), np.concatenate(tables[1])


def _slots(body: Body) -> tuple[Integers, Booleans]:
    """The body's strip in each (pack, lane), and whether that lane is no spare one."""
    strips = body.strips
    order = np.lexsort([strips["table_start"] == strips["table_stop"], strips["centre"][:, 2], is_slim_wall(body)])
    slots = np.arange(-(-len(order) // WIDTH) * WIDTH).reshape(-1, WIDTH)
    return order[np.minimum(slots, len(order) - 1)], slots < len(order)


def pack_strips(bodies: Sequence[Body]) -> Packs:
    strips, (orders, used) = joined(bodies)[0], zip(*map(_slots, bodies), strict=True)
    starts = np.cumsum([0, *(len(body.strips) for body in bodies[:-1])])
    indices = np.concatenate([start + order for start, order in zip(starts, orders, strict=True)])
    first = np.cumsum([0, *map(len, orders)])
    packs = Packs(aligned_zeros(len(indices), _PACK), indices, strips["part"][indices], np.concatenate(used), first)
    for name in _POINTS:
        packs.lanes[name] = strips[name][indices].swapaxes(1, 2)
    for name in _SHAPE:
        packs.lanes[name] = strips[name][indices]
    for name in _COEFFICIENTS:
        packs.lanes[name] = by_lane(packs, strips[name])
    for name, find in ("reach", reach_below_centre), ("settled_depth", settled_depth), ("is_wall", is_slim_wall):
        packs.lanes[name] = np.concatenate([find(body) for body in bodies])[indices]
    packs.lanes["span"] = np.maximum(np.hypot(packs.lanes["length"], packs.lanes["diameter"]), THINNEST_STRIP)
    return packs


def by_lane(packs: Packs, values: Floats) -> Floats:
    """A value of each strip as (pack, lane), with 0 in the spare lanes."""
    return np.where(packs.is_used, values[packs.strips], 0.0)
