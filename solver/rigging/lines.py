"""Wires, slings and tuggers, eight to a pack. A line has no mass of its own, and takes tension only."""

import math
from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.model import Records
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import LaneRecord, lane_dtype
from leeside.solver.simd.lanes import WIDTH, Lanes, aligned_zeros, any_lane, reciprocal, where
from leeside.vectors import Vec, dot, scale

_TINY = 1e-18  # m or m2, against a division by zero
_GIVEN = "length", "axial_stiffness", "flexibility", "damping", "pull"
_PACK = lane_dtype(
    *_GIVEN,
    "least_lag",  # the least damping over stiffness, s
    "promptness",  # the share of a change of rate that the damping feels in one substep. It is 1 but in a rough run
    "felt_rate",
    "stiffness",  # N/m, at the present length
    "resistance",  # N s/m, the same
    "payout",  # m/s
    "wound",  # the length that the winches pay out in this step, and the length and the payout at its end
    "end_length",
    "end_payout",
    "given",  # the length that a compensator adds, and its rate
    "giving",
    "tension",
    "least",  # the extremes of the tension since the last record
    "greatest",
)


class Reach(NamedTuple):
    """Between the lines' ends."""

    excess: Lanes  # of the distance over the length
    rate: Lanes  # of that
    per_distance: Lanes


def line_stiffness(axial_stiffness: Floats, flexibility: Floats, length: Floats) -> Floats:
    """1/k = l/EA + flexibility. It serves arrays and kernels alike."""
    return axial_stiffness / (length + axial_stiffness * flexibility)


_stiffness = subkernel(line_stiffness)


def stiffness_of(lines: Records) -> Floats:
    return line_stiffness(lines["axial_stiffness"], lines["flexibility"], lines["length"])


def pack_lines(lines: Records, least_lag: float, promptness: float) -> Records:
    packs = aligned_zeros(-(-len(lines) // WIDTH), _PACK)
    packs["length"], packs["least_lag"], packs["promptness"] = 1.0, least_lag, promptness
    for name in _GIVEN:
        packs[name][np.divmod(np.arange(len(lines)), WIDTH)] = lines[name]
    return packs


@subkernel
def set_lengths(lines: LaneRecord, lengths: Lanes) -> None:
    lines.length = lengths
    lines.stiffness = _stiffness(lines.axial_stiffness, lines.flexibility, lines.length)
    lines.resistance = max(lines.damping / lengths, lines.least_lag * lines.stiffness)


@subkernel
def _elastic_tension(lines: LaneRecord, stretch: Lanes, rate: Lanes, duration: float) -> tuple[Lanes, bool]:
    """The mean over a duration of k x + c x', which acts while a line is taut. A line cannot push.

    Taken at the middle alone, a line that comes taut within the duration would gain or lose up to 6% of the energy.
    """
    reach = abs(rate) * (duration / 2)
    tension, is_loose = lines.stiffness * stretch + lines.resistance * rate, (stretch <= reach) & (lines.stiffness > 0)
    if any_lane(is_loose):
        seldom()
        most = max(stretch + reach, 0.0)
        partly = most / (2 * reach + _TINY) * (lines.stiffness * most / 2 + lines.resistance * rate)
        tension = where(is_loose, partly, tension)
    return max(tension, 0.0), any_lane(is_loose)


@subkernel
def line_reach(lines: LaneRecord, span: Vec, parting: Vec) -> Reach:
    """`parting` is the span's rate of change."""
    square = dot(span, span) + _TINY
    distance = math.sqrt(square)
    per_distance = distance * reciprocal(square)  # which need not wait for the root
    return Reach(distance - lines.length, dot(parting, span) * per_distance - lines.payout, per_distance)


@subkernel
def pull_lines(lines: LaneRecord, span: Vec, reach: Reach, duration: float) -> tuple[Vec, bool]:
    """The forces on their first ends, and whether any is slack."""
    rate = reach.rate - lines.giving
    if any_lane(lines.promptness < 1):
        rate = lines.felt_rate + lines.promptness * (rate - lines.felt_rate)
        lines.felt_rate = rate if duration > 0 else lines.felt_rate
    elastic, is_slack = _elastic_tension(lines, reach.excess - lines.given, rate, duration)
    lines.tension = lines.pull + elastic
    return scale(lines.tension * reach.per_distance, span), is_slack


@subkernel
def keep_extremes(lines: LaneRecord) -> None:
    lines.least, lines.greatest = min(lines.least, lines.tension), max(lines.greatest, lines.tension)
