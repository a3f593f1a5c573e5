"""The tables that describe a lift, in SI units.

A mover is whatever has mass. Mover 0 is the vessel, then come the nodes, and then the rigid bodies.
"""

from typing import Any, NamedTuple

import numpy as np

from leeside.conventions import Floats, Integers
from leeside.conventions import Records as Records

Record = Any

VESSEL = 0
ATMOSPHERE = 101_325.0  # Pa

# A hook or a link: a mass that does not turn. Its drag is rho Cd A/2.
NODE = np.dtype([("mass", "f8"), ("volume", "f8"), ("added_mass", "f8"), ("quadratic_drag", "f8")])
# A place on a mover, in its own axes. Those of a body start at its centre of gravity.
POINT = np.dtype([("mover", "i8"), ("at", "f8", 3)])
LINE = np.dtype(
    [
        ("ends", "i8", 2),  # points
        ("length", "f8"),  # unstretched, m
        ("axial_stiffness", "f8"),  # EA, N
        ("flexibility", "f8"),  # in series, m/N
        ("damping", "f8"),  # force per strain rate, N s
        ("pull", "f8"),  # the tension that a winch keeps, N. Such a line has no stiffness
    ]
)
# A driven line that has mass. It is cut into equal cells with a bead, a node of its own, in the middle of each: the
# driven line is then the half cell at the top, and a line hangs under each bead. Without beads its mass is its hook's.
WIRE = np.dtype(
    [
        ("drive", "i8"),
        ("hook", "i8"),  # a node
        ("beads", "i8"),
        ("first_bead", "i8"),  # a node
        ("first_line", "i8"),  # under the first bead
        ("top", "f8"),  # its height, m
        ("mass", "f8"),  # these are per metre: kg
        ("volume", "f8"),  # m3
        ("normal_drag", "f8"),  # N s2/m2
        ("axial_drag", "f8"),
    ]
)
# What gives and takes length in series with a line. Its stroke is positive outwards from the middle.
COMPENSATOR = np.dtype(
    [
        ("line", "i8"),
        ("node", "i8"),  # at whose depth the water presses on its rod, or -1
        ("start_stroke", "f8"),
        ("half_stroke", "f8"),
        ("start_time", "f8"),  # before which it is locked, s from the start of the start-up
        ("tension", "f8"),  # of a spring at mid-stroke, or the constant one
        ("stiffness", "f8"),
        ("piston_area", "f8"),
        ("gas_pressure", "f8"),  # absolute, at mid-stroke
        ("gas_volume", "f8"),  # at mid-stroke
        ("exponent", "f8"),
        ("damping", "f8"),  # N s/m
        ("orifice", "f8"),  # N s2/m2
        ("friction", "f8"),  # N
        ("follows_tip", "?"),  # it then feels no force, and pays out the gain times the heave of the line's upper end
        ("gain", "f8"),
        ("delay", "f8"),
        ("most_speed", "f8"),  # these three and the stroke are finite
        ("most_acceleration", "f8"),
        ("most_power", "f8"),
    ],
    align=True,
)
# A point of the first body that can stand on a level plane, of the vessel or of the earth.
FOOT = np.dtype(
    [
        ("at", "f8", 3),
        ("anchor", "f8", 2),  # where it sticks, in the plane's axes
        ("level", "f8"),
        ("on_vessel", "f8"),  # 1 or 0
        ("stiffness", "f8"),  # normal and along the plane alike
        ("damping", "f8"),
        ("friction", "f8"),
    ]
)
GAP_ROWS = 48
# The water between a flat base of the first body and the seabed.
CUSHION = np.dtype(
    [
        ("at", "f8", 3),  # the base's middle
        ("up", "f8", 3),
        ("level", "f8"),  # the seabed's
        ("radius", "f8"),  # of a disc of the same area
        ("vent_gap", "f8"),  # the gap round the rim that is as open as the vents, m
        ("discharge", "f8"),  # Cd of both
        ("log_gaps", "f8", 2),  # the first row's, and from one row to the next
        ("log_added_mass", "f8", GAP_ROWS),  # what the seabed adds
    ]
)
# What catches the wind. Its areas are Cs A across each of its mover's axes.
SAIL = np.dtype([("mover", "i8"), ("at", "f8", 3), ("area", "f8", 3), ("height", "f8")])

STRIP = np.dtype(
    [
        ("centre", "f8", 3),  # where the force acts and the depth is measured
        ("wave_point", "f8", 3),  # where the strip feels the wave
        ("axis", "f8", 3),  # unit vector
        ("length", "f8"),  # along the axis, m
        ("diameter", "f8"),  # across it, m
        ("volume", "f8"),  # displaced when submerged, m3
        ("added_mass_along", "f8"),  # kg
        ("added_mass_across", "f8"),
        ("linear_drag_along", "f8"),  # N s/m
        ("linear_drag_across", "f8"),
        ("quadratic_drag_along", "f8"),  # N s2/m2
        ("quadratic_drag_across", "f8"),
        ("exit_drag", "f8"),  # rho Ce Ap/2, N s2/m2
        ("exit_depth", "f8"),  # of the centre, below which there is no exit force, m
        ("flood_mass", "f8"),  # kg of water when full
        ("flood_rate", "f8"),  # kg/s while the centre is under water
        ("table_start", "i8"),  # its rows of the depth table; with none, the wet share of its shape scales it
        ("table_stop", "i8"),
        ("part", "i8"),
        ("vertical_added_mass", "f8"),  # along the body's z, kg: a strip with none has no impact speed
        ("slam_area", "f8"),  # m2; with none, slamming follows the added mass
        ("slam_coefficient", "f8"),
        ("slam_width", "f8"),  # B of the Froude number, m; with one, that gives the coefficient
        ("slam_step_mass", "f8"),  # the most water that it may meet in a step, so that it cannot bounce the body
        ("flat_size", "f8", 2),  # along the body's x and y, m, of a flat face over which the water's slope is taken
        ("flat_jump", "f8"),  # spread over a height h, its added mass grows by at most jump/h + slope, in shares per m
        ("flat_slope", "f8"),
        ("column_length", "f8"),  # of a can under this strip, m; with one, the table is over the inner surface's height
        ("column_end", "f8"),  # the end correction at its mouth, m
        ("column_area", "f8"),
        ("column_vents", "f8"),  # their share of the roof, times the air's discharge coefficient
        ("column_leak", "f8"),  # m v^2 over the force that drives water through them, m; if negative, the table alone
        ("swing_axis", "f8", 3),  # the direction in which its amplitude is measured
        ("amplitude_start", "i8"),  # its rows of the amplitude table, if any
        ("amplitude_stop", "i8"),
        ("amplitude_count", "i8"),  # rows for each period
    ]
)
DEPTH_ROW = np.dtype([("depth", "f8"), ("added_mass", "f8"), ("linear_drag", "f8"), ("quadratic_drag", "f8")])
# Shares of a strip's coefficients. The damping's share is per rad/s.
AMPLITUDE_ROW = np.dtype([("period", "f8"), ("amplitude", "f8"), ("added_mass", "f8"), ("damping", "f8")])
# A part that makes waves: banks of oscillators, with gains against the depth of its bottom.
RADIATOR = np.dtype(
    [
        ("bottom", "f8", 3),  # the middle of its underside
        ("rise", "f8", 3),  # from there, for each metre of height, of the line on which it feels the wave
        ("height", "f8"),  # of that line
        ("spread", "f8", (2, 3)),  # to each side of it, in two level directions
        ("omega", "f8", 24),  # of 16 oscillators for its radiation, and 8 for its wave force
        ("damping", "f8", 24),  # ratios
        ("row_start", "i8"),
        ("row_stop", "i8"),
        ("strip_start", "i8"),  # the body's strips of the same shape
        ("strip_stop", "i8"),
    ]
)
GAUSS_CORNERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])  # times a radiator's spread: its points in plan
# The greatest vertical force is the weight of the water on a flat top. Without such a top its inverse is 0.
RADIATOR_ROW = np.dtype([("depth", "f8"), ("per_greatest_force", "f8"), ("gain", "f8", (3, 24))])


class Vessel(NamedTuple):
    """Cummins' equation about the origin: (M + A) x'' + B x' + integral of K(s) x'(t - s) ds + C x = F."""

    mass: Floats  # M + A at infinity
    damping: Floats
    stiffness: Floats
    preload: Floats  # the ballast's force and moment
    retardation: Floats  # K (time, 6, 6)
    retardation_step: float
    fixed: bool
    quadratic_roll_damping: float = 0.0  # N m s2/rad2


FIXED_VESSEL = Vessel(np.eye(6), np.zeros((6, 6)), np.zeros((6, 6)), np.zeros(6), np.zeros((1, 6, 6)), 1.0, True)


class Body(NamedTuple):
    """A payload or a spreader."""

    mass: float
    inertia: Floats  # 3 x 3, about the centre of gravity
    strips: Records
    depth_table: Records = np.zeros(0, DEPTH_ROW)
    amplitude_table: Records = np.zeros(0, AMPLITUDE_ROW)
    radiators: Records = np.zeros(0, RADIATOR)
    radiator_rows: Records = np.zeros(0, RADIATOR_ROW)


class Ambient(NamedTuple):
    density: float
    gravity: float
    depth: float
    current: Floats = np.zeros((1, 3))  # rows of depth and the speeds along x and y, with straight lines between


class LiftSystem(NamedTuple):
    vessel: Vessel
    nodes: Records
    bodies: tuple[Body, ...]
    points: Records  # in the order of their movers
    lines: Records
    drives: Integers  # the lines whose lengths winches set
    ambient: Ambient
    wires: Records = np.zeros(0, WIRE)
    compensators: Records = np.zeros(0, COMPENSATOR)
    feet: Records = np.zeros(0, FOOT)
    cushions: Records = np.zeros(0, CUSHION)
    sails: Records = np.zeros(0, SAIL)

    @property
    def strip_count(self) -> int:
        return sum(len(body.strips) for body in self.bodies)

    @property
    def bead_count(self) -> int:
        """They are the last nodes, and the lines under them are the last lines."""
        return int(self.wires["beads"].sum())

    @property
    def shares(self) -> Floats:
        """(drive, line): how much of each drive's length is in each line."""
        shares = np.eye(len(self.lines))[self.drives]
        for wire in self.wires[self.wires["beads"] > 0]:
            own, last = shares[wire["drive"]], wire["first_line"] + wire["beads"] - 1
            own[self.drives[wire["drive"]]], own[wire["first_line"] : last], own[last] = 0.5, 1.0, 0.5
            own /= wire["beads"]
        return shares

    @property
    def lengths(self) -> Floats:
        """Of the drives."""
        return self.lines["length"][self.drives] / self.shares[np.arange(len(self.drives)), self.drives]

    def with_lengths(self, lengths: Floats) -> "LiftSystem":
        """`lengths` are those of the drives."""
        lines, nodes, shares = self.lines.copy(), self.nodes.copy(), self.shares
        lines["length"] = np.where(shares.any(axis=0), lengths @ shares, lines["length"])
        for wire in self.wires[self.wires["beads"] > 0]:
            nodes["mass"][beads_of(wire)] = wire["mass"] * lengths[wire["drive"]] / wire["beads"]
        return self._replace(lines=lines, nodes=nodes)


def beads_of(wire: Record) -> slice:
    """Among the nodes."""
    return slice(wire["first_bead"], wire["first_bead"] + wire["beads"])


class Track(NamedTuple):
    """How a crane moves, at the start and after every step."""

    lines: Integers = np.zeros(0, np.int64)  # whose upper ends it carries
    places: Floats = np.zeros((1, 0, 3))  # (time, line, xyz) in the vessel's axes
    ballast: Floats = np.zeros((1, 2))  # (time, xy): the moment, about x and y, that the ballast has gained


def shared_points(ends: Floats) -> tuple[Records, Integers]:
    """The table of points, and each line's two rows of it, from `ends` (line, end, mover and xyz)."""
    rows, indices = np.unique(np.reshape(ends, (-1, 4)), axis=0, return_inverse=True)
    points = np.zeros(len(rows), POINT)
    points["mover"], points["at"] = rows[:, 0], rows[:, 1:]
    return points, indices.reshape(-1, 2)


class State(NamedTuple):
    """`Layout` says where each mover stands in the first two."""

    position: Floats
    velocity: Floats
    flooded: Floats  # kg of water in each strip, body after body


class WaveGrid(NamedTuple):
    """Real shapes on a grid round the payload's path. The wave is a sum of shapes, each times a history."""

    x_start: float
    y_start: float
    x_step: float
    y_step: float
    levels: Floats  # z, from 0 downwards
    elevation: Floats  # (x, y, shape), float32
    velocity: Floats  # (x, y, level, xyz, shape), float32


class WaveHistory(NamedTuple):
    """Coefficients of cubic B-splines in time. Frame j belongs to the time (j - 1) step from the run's start."""

    step: float
    elevation: Floats  # (frame, shape), float32
    velocity: Floats  # (frame, shape), float32
    vessel_force: Floats  # (frame, 6)
    wind: Floats = np.zeros((0, 2))  # (sample, xy) at a height of 10 m, from the run's start
    wind_step: float = 1.0
    wind_shear: float = 0.0  # C of U(z) = U(10) (1 + C ln(z/10))


def still_water() -> tuple[WaveGrid, WaveHistory]:
    """A sea without waves, everywhere and for ever."""
    far = 1e9
    shapes = np.zeros((2, 2, 4), np.float32), np.zeros((2, 2, 2, 3, 4), np.float32)
    history = np.zeros((4, 4), np.float32)
    return (
        WaveGrid(-far, -far, 2 * far, 2 * far, np.array([0.0, -far]), *shapes),
        WaveHistory(far, history, history, np.zeros((4, 6))),
    )
