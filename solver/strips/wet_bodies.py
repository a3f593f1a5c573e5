"""What a run remembers of the bodies: the water that moves with them, their strips' states and their slamming."""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats, Integers
from leeside.jit import subkernel
from leeside.solver.bodies.inertia import flooded_matrices
from leeside.solver.model import Ambient, LiftSystem, Records
from leeside.solver.simd.lane_records import LaneRecord, in_lanes, lane_dtype
from leeside.solver.simd.lanes import WIDTH, Lanes, aligned_zeros, any_lane, spread
from leeside.solver.simd.matrices import add_masses, in_rows
from leeside.solver.strips.amplitude import SWING
from leeside.solver.strips.chamber import start_chambers
from leeside.solver.strips.knots import KNOT
from leeside.solver.strips.packs import Packs, by_lane, joined, pack_strips
from leeside.solver.strips.part_forces import NO_PART_FORCES, PartForces
from leeside.solver.strips.peaks import SLAM, SMOOTHED
from leeside.solver.strips.trends import Trends, start_trends
from leeside.solver.strips.wetting import start_segments

_STRIP_STATE = lane_dtype(
    "wet_share",  # of the added mass, by depth alone
    "share",  # of the added mass, which the mass matrix holds
    "depth",  # at the last sample
    "slam",  # the upward force then
    "slam_rate",  # kg/s of water that it met then
    "rising",  # its upward speed at that step's start
    "met",  # kg of water that a slamming coefficient has accounted for
    "flooded",  # kg
    "peak_speed",  # at which it has met the water
)


class WetBodies(NamedTuple):
    ambient: Ambient
    strips: Records  # of all bodies, as are the two tables
    depth_table: Records
    amplitude_table: Records
    packs: Packs
    states: Records  # of each pack
    segments: Records  # of each pack: where its strips are in their depth tables
    knots: Records  # (pack, 3)
    trends: Trends
    chambers: Records  # of each pack
    roof_pressures: Records  # of each can: under its roof less on it, smoothed
    can_of: Integers  # each strip that is a can's roof
    swings: Records  # of each strip
    masses: Floats  # (body, 6, 6, lane): a body and the water that moves with it now, in its own axes
    rows: Floats  # (body, 6, lane): their sum
    inverse: Floats
    slams: Records  # of each part
    overrun: Floats  # in each lane: how far a wet strip has been outside the wave grid, m
    part_forces: PartForces = NO_PART_FORCES

    @property
    def impact_speeds(self) -> Floats:
        """Of each part."""
        speeds = np.zeros(len(self.slams))
        np.maximum.at(speeds, self.packs.parts, self.states["peak_speed"])
        return speeds

    @property
    def roof_peaks(self) -> Floats:
        """(2, part): the greatest pressure and the greatest suction under each part's roof."""
        peaks, cans = np.zeros((2, len(self.slams))), self.strips["part"][self.strips["column_length"] > 0]
        peaks[:, cans] = self.roof_pressures["greatest"], 0 - self.roof_pressures["least"]
        return peaks


def start_wet_bodies(system: LiftSystem, flooded: Floats, held_steps: int, holds_forces: bool) -> WetBodies:
    bodies, packs, matrices = system.bodies, pack_strips(system.bodies), flooded_matrices(system, flooded)
    count, masses = len(packs.lanes), aligned_zeros((len(bodies), 6, 6, WIDTH))
    masses[..., 0] = matrices
    states = aligned_zeros(count, _STRIP_STATE)
    states["flooded"] = by_lane(packs, flooded)
    strips, depth_table, amplitude_table = joined(bodies)
    is_roof = strips["column_length"] > 0
    return WetBodies(
        system.ambient,
        strips,
        depth_table,
        amplitude_table,
        packs,
        states,
        start_segments(count),
        aligned_zeros((count, 3), KNOT),
        start_trends(len(bodies), count, held_steps, holds_forces),
        start_chambers(packs, strips, depth_table),
        np.zeros(is_roof.sum(), SMOOTHED),
        np.cumsum(is_roof) - 1,
        np.zeros(len(flooded), SWING),
        masses,
        in_rows(matrices),
        in_rows(np.linalg.inv(matrices)),
        np.zeros(packs.parts.max(initial=0) + 1, SLAM),
        np.zeros(WIDTH),
    )


@subkernel
def take_on_water(masses: Floats, strips: LaneRecord, state: LaneRecord, share: Lanes, inflow: Lanes) -> bool:
    """Bring the masses to the strips' present added mass and floodwater, and say whether they changed."""
    gain, inflow = share - state.share, min(inflow, strips.flood_mass - state.flooded)
    if not any_lane((gain != 0) | (inflow > 0)):
        return False
    across, along = gain * strips.added_mass_across, gain * strips.added_mass_along
    add_masses(masses, across + inflow, along - across, strips.centre, strips.axis)
    state.share, state.flooded = share, state.flooded + inflow
    return True


@subkernel
def forget_peaks(wet: WetBodies) -> None:
    for part in range(len(wet.slams)):
        wet.slams[part].greatest = wet.slams[part].greatest_impulse = 0.0
    for can in range(len(wet.roof_pressures)):
        wet.roof_pressures[can].least = wet.roof_pressures[can].greatest = 0.0
    for pack in range(len(wet.states)):
        in_lanes(wet.states[pack]).peak_speed = spread(0.0)
