"""Where the parts that make waves feel the wave: at Gauss's points in plan, eight to a pack."""

import numpy as np

from leeside.conventions import Floats, Integers
from leeside.jit import subkernel
from leeside.solver.bodies.rigid import Pose
from leeside.solver.model import GAUSS_CORNERS, Record, Records
from leeside.solver.simd.lane_records import in_lanes, lane_dtype
from leeside.solver.simd.lanes import WIDTH, aligned_zeros, any_lane, holds_in, in_lane
from leeside.solver.simd.matrices import vector_in_lane
from leeside.solver.waves.kinematics import Waves, flow_at, on_surface, stretched_level, surface_at, under
from leeside.vectors import Vec, accumulate, add, dot, scale, to_earth

_WAKING = 3.0  # m above still water, from which the banks run, so that they are in step when the part gets wet
# Each has a share in the mean of the part that owns it. A spare lane has none.
_PROBES = lane_dtype("owner", "share", "height", "deepest", vectors=("bottom", "rise", "offset"))


def start_probes(given: Records, deepest: Floats, first: Integers) -> tuple[Records, Integers]:
    """Their packs, and each body's first pack. `first` is each body's first part, and then their number."""
    corners = [np.unique(GAUSS_CORNERS @ spreads, axis=0) for spreads in given["spread"]]
    counts = np.array([len(own) for own in corners], int)
    owners, starts = np.repeat(np.arange(len(given)), counts), np.cumsum([0, *counts])[first]
    first_packs = np.cumsum([0, *-(-np.diff(starts) // WIDTH)])
    slots = np.arange(len(owners)) + np.repeat(WIDTH * first_packs[:-1] - starts[:-1], np.diff(starts))
    probes, (pack, lane) = aligned_zeros(int(first_packs[-1]), _PROBES), np.divmod(slots, WIDTH)
    values = {"owner": owners, "share": 1 / counts[owners], "deepest": deepest[owners]}
    values |= {name: given[name][owners] for name in ("height", "bottom", "rise")}
    for name, value in (values | {"offset": np.concatenate([np.zeros((0, 3)), *corners])}).items():
        probes[name][pack, ..., lane] = value
    return probes, first_packs


@subkernel
def depth_and_point(bottom: Vec, rise: Vec, height: float, pose: Pose) -> tuple[float, Vec]:
    """Of a part's bottom below still water, and where it feels the wave: at half that depth, or else at its top."""
    depth = -pose.centre[2] - dot(pose.rotation[2], bottom)
    return depth, add(bottom, scale(min(max(depth, 0.0) / 2, height), rise))


@subkernel
def read_probes(probes: Record, parts: Records, waves: Waves, pose: Pose, water_depth: float) -> None:
    """Add a pack's shares of the wave to its parts, and wake those that are near enough to the surface."""
    lanes = in_lanes(probes)
    depth, point = depth_and_point(lanes.bottom, lanes.rise, lanes.height, pose)
    is_awake = (lanes.share > 0) & (depth > -_WAKING) & (depth < lanes.deepest)  # beyond those, it has no force
    if not any_lane(is_awake):
        return
    x, y, z = add(pose.centre, to_earth(pose.rotation, add(point, lanes.offset)))
    above = on_surface(waves.grid, x, y)
    elevation = surface_at(waves, pose.instant, above, is_awake)
    places = under(waves.grid, above, stretched_level(z, elevation, water_depth))
    flow, acceleration = flow_at(waves, pose.instant, places, is_awake)
    for lane in range(WIDTH):
        if holds_in(is_awake, lane):
            part, share = parts[int(probes.owner[lane])], probes.share[lane]
            part.is_awake, part.elevation = True, part.elevation + share * in_lane(elevation, lane)
            accumulate(part.flow, 0, scale(share, vector_in_lane(flow, lane)))
            accumulate(part.acceleration, 0, scale(share, vector_in_lane(acceleration, lane)))
