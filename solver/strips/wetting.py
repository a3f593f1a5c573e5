"""How much of a strip's volume and coefficients is in play at a depth below the instantaneous surface."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy.special import betainc

from leeside.conventions import Booleans, Floats
from leeside.jit import subkernel
from leeside.solver.model import Body, Record, Records
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import LaneRecord, in_lanes, lane_dtype
from leeside.solver.simd.lanes import WIDTH, Lanes, aligned_zeros, any_lane, holds_in, in_lane, spread, where
from leeside.vectors import Vec, add, scale

THINNEST_STRIP = 0.01  # m: keeps the wet share a function of depth, not a jump
_GENTLE_SLOPE = 0.05  # of a share, per metre
_SLIM_WATERPLANE = 5e-5  # m2 per kg of the body, which then bobs at 0.7 rad/s

# A circle's area below a share s < 1/2 of its diameter is s^1.5 times this series in s, within 1e-13.
_CIRCLE = tuple(Chebyshev.interpolate(lambda s: betainc(1.5, 1.5, s) / s**1.5, 13, [0, 0.5]).convert(kind=Polynomial))
# From the depth `low` to `high`, a table's three shares are shares + slopes x (the depth - depth).
_SEGMENT = lane_dtype("low", "high", "depth", vectors=("shares", "slopes"))


class Wetting(NamedTuple):
    """Shares, each 0 in air and as a rule 1 in deep water."""

    volume: Lanes
    added_mass: Lanes
    linear_drag: Lanes
    quadratic_drag: Lanes


class Height(NamedTuple):
    """From a strip's lowest point to its highest, as it lies now, m."""

    whole: Lanes
    of_section: Lanes  # what its round section gives of that


def start_segments(pack_count: int) -> Records:
    segments = aligned_zeros(pack_count, _SEGMENT)
    segments["low"] = np.inf  # so that none holds yet
    return segments


@subkernel
def height_of(strips: LaneRecord, axis_up: Lanes) -> Height:
    """`axis_up` is the vertical component of their axes."""
    of_section = strips.diameter * math.sqrt(max(0.0, 1 - axis_up * axis_up))
    return Height(max(strips.length * abs(axis_up) + of_section, THINNEST_STRIP), of_section)


@subkernel
def _circle_share(share: Lanes) -> Lanes:
    """The part of a circle's area that lies below a chord at `share` of its diameter."""
    lesser = min(share, 1 - share)
    square, even, odd = lesser * lesser, spread(0.0), spread(0.0)
    for power in range(len(_CIRCLE) - 2, -1, -2):  # Horner's rule twice, so that neither waits for the other
        even, odd = even * square + _CIRCLE[power], odd * square + _CIRCLE[power + 1]
    area = lesser * math.sqrt(lesser) * (even + lesser * odd)
    return where(share > 0.5, 1 - area, area)


@subkernel
def _cylinder_added_mass_share(share: Lanes) -> Lanes:
    """A level cylinder's entry: the cubic through von Karman's Cs = pi at contact, a half at half depth, and 1."""
    return share * (2 + share * (2 * share - 3))


@subkernel
def _shape_wetting(depth: Lanes, height: Height) -> Wetting:
    """Between an upright prism, which wets linearly, and a level cylinder, by their shares of the strip's height."""
    if not any_lane(2 * abs(depth) < height.whole):
        full = where(depth > 0, 1.0, 0.0)
        return Wetting(full, full, full, full)
    per_height = 1 / height.whole
    share, roundness = min(max(0.5 + depth * per_height, 0.0), 1.0), height.of_section * per_height
    volume = share + roundness * (_circle_share(share) - share)
    return Wetting(volume, share + roundness * (_cylinder_added_mass_share(share) - share), volume, volume)


@subkernel
def _find_segment(table: Records, start: int, stop: int, depth: float, segment: Record, lane: int) -> None:
    """A table is linear between its rows, and constant beyond them."""
    index, beyond = start, stop
    while beyond - index > 1:
        middle = (index + beyond) // 2
        index, beyond = (index, middle) if depth < table[middle].depth else (middle, beyond)
    is_above, is_below = depth < table[start].depth, index == stop - 1 and depth >= table[index].depth
    upper, lower = table[index], table[index if is_above or is_below else index + 1]
    segment.low[lane], segment.high[lane] = -np.inf if is_above else upper.depth, np.inf if is_below else lower.depth
    segment.depth[lane], per_depth = upper.depth, 0.0 if is_above or is_below else 1 / (lower.depth - upper.depth)
    first = upper.added_mass, upper.linear_drag, upper.quadratic_drag
    second = lower.added_mass, lower.linear_drag, lower.quadratic_drag
    for column in range(3):
        segment.shares[column, lane] = first[column]
        segment.slopes[column, lane] = (second[column] - first[column]) * per_depth


@subkernel
def _table_shares(strips: LaneRecord, table: Records, segment: Record, depth: Lanes) -> Vec:
    held = in_lanes(segment)
    has_left = (strips.table_start < strips.table_stop) & ((depth < held.low) | (depth >= held.high))
    if any_lane(has_left):
        seldom()
        for lane in range(WIDTH):
            if holds_in(has_left, lane):
                start, stop = int(in_lane(strips.table_start, lane)), int(in_lane(strips.table_stop, lane))
                _find_segment(table, start, stop, in_lane(depth, lane), segment, lane)
    return add(held.shares, scale(depth - held.depth, held.slopes))


@subkernel
def wetting_at(strips: LaneRecord, table: Records, segment: Record, depth: Lanes, height: Height) -> Wetting:
    """`depth` is that of the strips' centres. `segment` remembers their places in the table."""
    shape, has_table = _shape_wetting(depth, height), strips.table_start < strips.table_stop
    if not any_lane(has_table):
        return shape
    is_listed = has_table & (depth > -max(strips.reach, height.whole / 2))
    added_mass, linear_drag, quadratic_drag = _table_shares(strips, table, segment, depth)
    return Wetting(
        shape.volume,
        where(is_listed, added_mass, shape.added_mass),
        where(is_listed, linear_drag, shape.linear_drag),
        where(is_listed, quadratic_drag, shape.quadratic_drag),
    )


def reach_below_centre(body: Body) -> Floats:
    """The most that each strip's centre can lie above the surface while its table or its column acts."""
    strips = body.strips
    first_depths = np.append(body.depth_table["depth"], 0.0)
    table_start = first_depths[np.where(strips["table_stop"] > strips["table_start"], strips["table_start"], -1)]
    return np.maximum(-table_start, strips["column_length"])


def settled_depth(body: Body) -> Floats:
    """The depth of each strip's centre below which its forces change smoothly, once all of it is wet."""
    strips, table = body.strips, body.depth_table
    depths = strips["exit_depth"].copy()
    changes = np.max([np.abs(np.diff(table[share])) for share in Wetting._fields[1:]], axis=0)
    for row in 1 + np.flatnonzero(changes > _GENTLE_SLOPE * np.abs(np.diff(table["depth"]))):
        owners = (strips["table_start"] < row) & (row < strips["table_stop"])
        depths[owners] = np.maximum(depths[owners], table["depth"][row])
    return depths


def is_slim_wall(body: Body) -> Booleans:
    """While it stands upright, such a strip is never slammed and wets evenly: its force is smooth at the surface."""
    strips = body.strips
    is_wall = (np.abs(strips["axis"][:, 2]) > 0.99) & (strips["length"] >= 1)
    is_wall &= strips["table_stop"] == strips["table_start"]
    is_wall &= (strips["added_mass_along"] == 0) & (strips["exit_drag"] == 0)
    waterplane = np.sum((strips["volume"] / np.maximum(strips["length"], 1))[is_wall])
    return is_wall & (waterplane < _SLIM_WATERPLANE * body.mass)
