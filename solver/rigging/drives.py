"""What follows a schedule: the lengths that winches set, and the points that a crane carries."""

import numpy as np

from leeside.conventions import Floats
from leeside.jit import subkernel
from leeside.solver.model import LiftSystem, Records, Track
from leeside.solver.rigging.lines import set_lengths
from leeside.solver.simd.branches import seldom
from leeside.solver.simd.lane_records import in_lanes
from leeside.solver.simd.lanes import WIDTH, aligned_zeros, any_lane, load, spread, where


def start_shares(system: LiftSystem) -> Floats:
    """(pack, drive, lane): how much of each drive's length is in each line."""
    shares = aligned_zeros((-(-len(system.lines) // WIDTH), len(system.drives), WIDTH))
    pack, lane = np.divmod(np.arange(len(system.lines)), WIDTH)
    shares[pack, :, lane] = system.shares.T
    return shares


@subkernel
def plan_winches(lines: Records, shares: Floats, lengths: Floats, index: int, step: float) -> None:
    """For the step that ends at `lengths[:, index]`. At its end, the speed is the mean of two steps'."""
    before, after = max(index - 1, 0), min(index + 1, lengths.shape[1] - 1)
    for pack in range(len(lines)):
        length = wound = round_the_end = spread(0.0)
        for drive in range(len(lengths)):
            part = load(shares, WIDTH * (pack * len(lengths) + drive))
            length += part * lengths[drive, index]
            wound += part * (lengths[drive, index] - lengths[drive, before])
            round_the_end += part * (lengths[drive, after] - lengths[drive, before])
        lanes = in_lanes(lines[pack])
        lanes.end_length, lanes.wound = where(length > 0, length, lanes.length), wound
        lanes.end_payout = round_the_end * ((0.5 if after - before == 2 else 1.0) / step)


@subkernel
def follow_winches(lines: Records, share: float, step: float) -> None:
    """At a share of that step."""
    for pack in range(len(lines)):
        lanes = in_lanes(lines[pack])
        lanes.payout = lanes.end_payout if share == 1 else lanes.wound * (1 / step)
        if any_lane(lanes.wound != 0):
            set_lengths(lanes, lanes.end_length - (1 - share) * lanes.wound)


@subkernel
def follow_track(points: Records, track: Track, index: int, share: float, step: float) -> None:
    """At a share of the step that ends at `index`, for the vessel's `points`."""
    for moved in range(len(track.lines)):
        seldom()
        pack, lane = points[track.lines[moved] // WIDTH], track.lines[moved] % WIDTH
        for axis in range(3):
            move = track.places[index, moved, axis] - track.places[max(index - 1, 0), moved, axis]
            pack.at[axis, lane] = track.places[index, moved, axis] - (1 - share) * move
            pack.speed[axis, lane] = move / step


@subkernel
def add_ballast(track: Track, index: int, yaw: float, forces: Floats) -> None:
    """In the middle of the step. The tanks turn with the vessel."""
    if len(track.lines):
        seldom()
        before = track.ballast[max(index - 1, 0)]
        x, y = (track.ballast[index, 0] + before[0]) / 2, (track.ballast[index, 1] + before[1]) / 2
        forces[3] += x - yaw * y
        forces[4] += y + yaw * x
