"""A run, or a row of places at rest, read by the names of the lift file."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.spatial.transform import Rotation

from leeside.conventions import Floats
from leeside.coupling.case.surfaces import Obstacle
from leeside.coupling.hull.clearance import HullDistance, seen_from_vessel
from leeside.coupling.hull.obstacles import boom_gaps, box_gaps
from leeside.coupling.operation.channels import COMPENSATOR
from leeside.coupling.operation.channels import UNITS as UNITS
from leeside.coupling.operation.channels import Channel as Channel
from leeside.coupling.operation.channels import Quantity as Quantity
from leeside.coupling.operation.crane import carried_ends, tip_at
from leeside.coupling.rigging.compensator import stroke_at_rest
from leeside.coupling.rigging.graph import PAYLOAD, VESSEL, Hoist
from leeside.coupling.rigging.model import Model
from leeside.coupling.rigging.spreaders import tubes
from leeside.solver import gauges
from leeside.solver.integrate import Trajectory
from leeside.solver.statics import Equilibrium

_MOTION_STEP = 0.1  # s between looks at a clearance or an angle: a peak of 5 s is missed by 0.2% at most

FROM_THE_START = np.zeros(1)
_SERIES = "time", "position", "tension", "least_tension", "greatest_tension", "roof_pressure", "part_force", "gauges"


class Site(NamedTuple):
    """What a payload must keep clear of."""

    wrappings: dict[str, Floats]  # points round each body, from its centre of gravity
    seabed: float = math.inf  # its depth
    boxes: tuple[Obstacle, ...] = ()
    hull: HullDistance | None = None


class Reading(NamedTuple):
    """A channel's values, values among which is its least, and values among which is its greatest. Time is last."""

    now: Floats
    least: Floats
    greatest: Floats


def can_parts(model: Model) -> list[int]:
    """The parts whose water and air are followed, in the order of a run's roof pressures."""
    return [int(part) for body in model.system.bodies for part in body.strips["part"][body.strips["column_length"] > 0]]


def motion_stride(step: float) -> int:
    return max(1, int(_MOTION_STEP / step + 1e-9))


@dataclass(frozen=True)
class Run:
    model: Model
    trajectory: Trajectory
    site: Site = field(default_factory=lambda: Site({}))
    motion_stride: int = 1  # in rows
    stations: Floats | None = None  # (row, 3): the slew, radius and height of a first crane that moves
    under_beads: Floats | None = None  # (row, 3, line): the tension in the pieces of wires, now, least and greatest

    @classmethod
    def of(cls, model: Model, trajectory: Trajectory, site: Site, stride: int, stations: Floats | None) -> Self:
        """The trajectory keeps the lines that have names."""
        names, count = ("tension", "least_tension", "greatest_tension"), len(model.rigging.lines)
        under_beads = np.stack([getattr(trajectory, name)[:, count:] for name in names], axis=1)
        named = trajectory._replace(**{name: getattr(trajectory, name)[:, :count] for name in names})
        return cls(model, named, site, stride, stations, under_beads)

    @classmethod
    def at_rest(
        cls, model: Model, rests: list[Equilibrium], site: Site | None = None, stations: Floats | None = None
    ) -> Self:
        positions, tensions = np.array([rest.state.position for rest in rests]), np.array([r.tension for r in rests])
        parts, values = np.zeros(len(model.part_names)), np.zeros((len(rests), 3, gauges.COUNT))
        if len(unit := model.system.compensators):
            values[..., gauges.STROKE] = [[stroke_at_rest(model, unit, rest)] for rest in rests]
        peaks = 0.0, parts, parts, parts, np.array([parts, parts]), np.zeros((len(rests), 0))
        trajectory = Trajectory(np.zeros(len(rests)), positions, tensions, tensions, tensions, *peaks, gauges=values)
        return cls.of(model, trajectory, site or Site({}), 1, stations)

    @property
    def time(self) -> Floats:
        return self.trajectory.time

    def rows(self, chosen: slice | np.ndarray) -> Self:
        parts = {name: own[chosen] for name in _SERIES if len(own := getattr(self.trajectory, name))}
        stations, under_beads = (None if own is None else own[chosen] for own in (self.stations, self.under_beads))
        return replace(self, trajectory=self.trajectory._replace(**parts), stations=stations, under_beads=under_beads)

    def with_peaks(self) -> Self:
        """For drawing: a tension that peaked since the row before stands in its row."""
        now, least, greatest = self.trajectory.tension, self.trajectory.least_tension, self.trajectory.greatest_tension
        before = np.vstack([now[:1], now[:-1]])
        above, below = greatest - np.maximum(before, now), np.minimum(before, now) - least
        tension = np.where(above > below, greatest, np.where(below > 0, least, now))
        return replace(self, trajectory=self.trajectory._replace(tension=tension))

    def tension(self, line: str) -> Floats:
        return self.trajectory.tension[:, self.model.rigging.line_names.index(line)]

    def tension_range(self, line: str) -> tuple[Floats, Floats]:
        """The least and the greatest since the row before."""
        index = self.model.rigging.line_names.index(line)
        return self.trajectory.least_tension[:, index], self.trajectory.greatest_tension[:, index]

    def pose(self, mover: str) -> tuple[Floats, Rotation]:
        return self.model.origin(mover, self.trajectory.position), self.model.orientation(
            mover, self.trajectory.position
        )

    def submergence(self) -> Floats:
        return self.model.submergence(self.trajectory.position)

    def compression(self, spreader: str) -> Floats:
        """In the middle of its most loaded tube."""
        return (_compression_shares(self, spreader) * self.trajectory.tension).sum(axis=-1).max(axis=0)

    def crane(self, hoist: Hoist) -> Floats:
        """(row, 3): its slew in degrees, its radius and its tip's height."""
        return np.tile(hoist.crane.stations[0], (len(self.time), 1)) if self.stations is None else self.stations

    def line_ends(self) -> Floats:
        """(row, line, end, xyz) in earth axes, with the upper end first."""
        model, position = self.model, self.trajectory.position
        ends = model.line_ends(position)
        if self.stations is not None:
            for line, places in carried_ends(model.rigging, self.stations).items():
                ends[:, line, 0] = model.places(VESSEL, places[:, None], position)[:, 0]
        return ends

    def tip(self, wire: str) -> Floats:
        """(row, xyz) in earth axes."""
        position, hoist = self.trajectory.position, _hoist(self, wire)
        places = tip_at(hoist.crane, self.crane(hoist))
        return self.model.places(VESSEL, places[:, None], position)[:, 0]

    def wire_shape(self, wire: str) -> Floats:
        """(row, point, xyz): from the tip, through the beads, to the hook."""
        model, position = self.model, self.trajectory.position
        movers = *model.beads(wire), model.mover(_hoist(self, wire).hook)
        return np.stack([self.tip(wire), *(model.layout.origin(position, mover) for mover in movers)], axis=1)

    def channels(self) -> list[Channel]:
        """Those that have a `series`."""
        system, rigging, site, bodies = self.model.system, self.model.rigging, self.site, list(self.model.bodies)
        wires, wrapped = [hoist.wire for hoist in rigging.hoists], list(site.wrappings)
        kinds: list[tuple[tuple[Quantity, ...], Sequence[str]]] = [
            (("tension",), rigging.line_names),
            (("tension at hook",), [hoist.wire for hoist in rigging.hoists if hoist.rope.mass_kg_m]),
            (("compression",), bodies[1:]),
            (("off-lead", "side-lead"), wires),
            (("tilt",), [PAYLOAD]),
            (("clearance",), wrapped * (site.hull is not None)),
            (("boom clearance",), wrapped * (rigging.hoists[0].crane.boom_heel_m is not None)),
            (("box clearance",), wrapped * bool(site.boxes)),
            (("seabed clearance",), wrapped * math.isfinite(site.seabed)),
            (("stroke", "compensator speed", "compensator power"), [COMPENSATOR] * len(system.compensators)),
            (("contact force", "contact speed", "rebound", "sliding", "hits"), [PAYLOAD] * bool(len(system.feet))),
            (("skirt pressure",), [PAYLOAD] * bool(len(system.cushions))),
        ]
        return [Channel(quantity, name) for quantities, names in kinds for quantity in quantities for name in names]

    def series(self, channel: Channel) -> Floats:
        """At every row. A contact's force and speed and a skirt's pressure are the greatest since the row before."""
        whole = replace(self, motion_stride=1)
        if channel.quantity == "clearance":
            return _hull(self).at_each(*_wrapped(whole, channel.name))
        reading = _READERS[channel.quantity](whole, channel.name)
        return (
            reading.greatest
            if channel.quantity in ("contact force", "contact speed", "skirt pressure")
            else reading.now
        )

    def worst(self, channel: Channel, is_greatest: bool, shares: Floats = FROM_THE_START) -> Floats:
        """From each share of the duration on. A peak that has no time, such as a slam's, counts in all."""
        if channel.quantity == "clearance":
            return _hull(self).least(*_wrapped(self, channel.name), (shares * len(self.motion)).astype(int))
        reading, pick = _READERS[channel.quantity](self, channel.name), np.maximum if is_greatest else np.minimum
        values = np.atleast_2d(reading.greatest if is_greatest else reading.least)
        pieces = pick.reduce(pick.reduceat(values, (shares * values.shape[1]).astype(int), axis=1))
        return np.asarray(pick.accumulate(pieces[::-1])[::-1])

    def strikes(self, channel: Channel) -> bool:
        """Whether a clearance is ever 0 or less."""
        if channel.quantity == "clearance":
            return bool(_hull(self).least(*_wrapped(self, channel.name), np.zeros(1, int), most=1e-9)[0] <= 0)
        return self.least(channel) <= 0

    def greatest(self, channel: Channel) -> float:
        return float(self.worst(channel, True)[0])

    def least(self, channel: Channel) -> float:
        return float(self.worst(channel, False)[0])

    @property
    def motion(self) -> Floats:
        """The positions, as often as the bodies' motions need."""
        return self.trajectory.position[:: self.motion_stride]


def _compression_shares(run: Run, spreader: str) -> Floats:
    """(tube, time, line): half the difference of the pulls on a tube's ends. Loads along it cancel in its middle."""
    model, position = run.model, run.trajectory.position
    table = next(bar.table for bar in model.rigging.spreaders if bar.name == spreader)
    pulls = np.diff(model.line_ends(position), axis=-2)[..., 0, :]  # on each line's upper end
    pulls = pulls / np.linalg.norm(pulls, axis=-1, keepdims=True) @ model.orientation(spreader, position).as_matrix()

    def at(corner: tuple[float, float, float]) -> Floats:
        return np.array(
            [(line.upper == (spreader, corner)) - (line.lower == (spreader, corner)) for line in model.rigging.lines]
        )

    return np.array([pulls @ np.subtract(b, a) / math.dist(a, b) * (at(a) - at(b)) / 2 for a, b in tubes(table)])


def _compression(run: Run, spreader: str) -> Reading:
    """Between rows, each line counts with the extreme that does most."""
    shares, trajectory = _compression_shares(run, spreader), run.trajectory
    both = shares * trajectory.least_tension, shares * trajectory.greatest_tension
    now = (shares * trajectory.tension).sum(axis=-1).max(axis=0)
    return Reading(now, np.minimum(*both).sum(axis=-1), np.maximum(*both).sum(axis=-1))


def _exact(values: Floats) -> Reading:
    return Reading(values, values, values)


def _hoist(run: Run, wire: str) -> Hoist:
    return next(hoist for hoist in run.model.rigging.hoists if hoist.wire == wire)


def _tension(run: Run, line: str) -> Reading:
    return Reading(run.tension(line), *run.tension_range(line))


def _tension_at_hook(run: Run, wire: str) -> Reading:
    """Of a wire without beads, that at the tip less the wire's weight."""
    model, hoist = run.model, _hoist(run, wire)
    if (piece := model.line_at_hook(wire) - len(model.rigging.lines)) >= 0 and run.under_beads is not None:
        return Reading(*run.under_beads[:, :, piece].T)
    if hoist.rope.mass_kg_m is None:
        return _tension(run, wire)
    ambient, height = model.system.ambient, model.origin(hoist.hook, run.trajectory.position)[:, 2]
    length = run.tip(wire)[:, 2] - height - np.maximum(-height, 0) * ambient.density / hoist.rope.density_kg_m3
    return Reading(*np.maximum(np.array(_tension(run, wire)) - hoist.rope.mass_kg_m * ambient.gravity * length, 0))


def _charted_load(run: Run, wire: str) -> Reading:
    """The tension that would use as much of the chart where the crane is weakest on its path."""
    crane = _hoist(run, wire).crane
    if run.stations is None or crane.capacity_at_radius_kN is None:
        return _tension(run, wire)
    return Reading(*np.array(_tension(run, wire)) * crane.capacity_at_radius_kN / crane.capacity_at(run.stations[:, 1]))


def _lead(run: Run, wire: str, turn_deg: float) -> Reading:
    """The wire's angle at the tip from the vessel's vertical, in a plane turned from the boom's, to either side."""
    rows = run.rows(slice(None, None, run.motion_stride))
    shape, bearing = rows.wire_shape(wire), np.radians(rows.crane(_hoist(run, wire))[:, 0] + turn_deg)
    x, y, z = run.model.orientation(VESSEL, run.motion).inv().apply(shape[:, 1] - shape[:, 0]).T
    return _exact(np.arctan2(np.abs(x * np.cos(bearing) + y * np.sin(bearing)), -z))


def _wrapped(run: Run, body: str) -> tuple[Floats, Floats, Floats]:
    """Its points, and its poses in the vessel's axes."""
    return run.site.wrappings[body], *seen_from_vessel(run.motion, run.model.layout.column(run.model.mover(body)))


def _hull(run: Run) -> HullDistance:
    if run.site.hull is None:
        raise ValueError("this lift was prepared without its hull")
    return run.site.hull


def _boom_clearance(run: Run, body: str) -> Reading:
    """To the boom, and to a pedestal of the same width."""
    hoist, wrapped = run.model.rigging.hoists[0], _wrapped(run, body)
    crane, tips = hoist.crane, tip_at(hoist.crane, run.crane(hoist)[:: run.motion_stride])
    bases, heels = (np.broadcast_to(np.add(crane.base_m, [0, 0, z]), tips.shape) for z in (0, crane.boom_heel_m or 0))
    gaps = [boom_gaps(*wrapped, np.stack([heels, end], axis=1)) for end in (tips, bases)]
    return _exact(np.minimum(*gaps) - crane.boom_width_m / 2)


def _box_clearance(run: Run, body: str) -> Reading:
    wrapped, boxes = _wrapped(run, body), [(np.array(box.base_m), np.array(box.size_m)) for box in run.site.boxes]
    gaps = [box_gaps(*wrapped, base - size * [0.5, 0.5, 0], base + size * [0.5, 0.5, 1]) for base, size in boxes]
    return _exact(np.min(gaps, axis=0))


def _seabed_clearance(run: Run, body: str) -> Reading:
    return _exact(run.site.seabed - run.model.submergence(run.motion, body))


def _peaks(run: Run, peaks: Floats, part: str) -> Reading:
    return _exact(peaks[[index for index, name in enumerate(run.model.part_names) if name == part], None])


def _gauge(gauge: int) -> Callable[[Run, str], Reading]:
    return lambda run, _: Reading(*run.trajectory.gauges[:, :, gauge].T)


def _either_way(gauge: int) -> Callable[[Run, str], Reading]:
    """Its series has a sign, and its extremes have none."""

    def read(run: Run, name: str) -> Reading:
        now, least, greatest = _gauge(gauge)(run, name)
        return Reading(now, np.abs(now), np.maximum(greatest, -least))

    return read


_READERS: dict[Quantity, Callable[[Run, str], Reading]] = {
    "tension": _tension,
    "tension at hook": _tension_at_hook,
    "charted load": _charted_load,
    "compression": _compression,
    "off-lead": lambda run, wire: _lead(run, wire, 0),
    "side-lead": lambda run, wire: _lead(run, wire, 90),
    "tilt": lambda run, body: _exact(run.model.tilt(body, run.motion, run.model.rigging.wanted_orientation)),
    "boom clearance": _boom_clearance,
    "box clearance": _box_clearance,
    "seabed clearance": _seabed_clearance,
    "slamming": lambda run, part: _peaks(run, run.trajectory.slamming_force, part),
    "impact speed": lambda run, part: _peaks(run, run.trajectory.impact_speed, part),
    "roof pressure": lambda run, part: _peaks(run, run.trajectory.roof_peaks[0], part),
    "roof suction": lambda run, part: _peaks(run, run.trajectory.roof_peaks[1], part),
    "stroke": _gauge(gauges.STROKE),
    "retraction": lambda run, _: Reading(*-run.trajectory.gauges[:, [0, 2, 1], gauges.STROKE].T),
    "compensator speed": _either_way(gauges.STROKE_SPEED),
    "compensator power": _either_way(gauges.POWER),
    "contact force": _gauge(gauges.CONTACT_FORCE),
    "contact speed": _gauge(gauges.CONTACT_SPEED),
    "rebound": _gauge(gauges.REBOUND),
    "sliding": _gauge(gauges.SLIDING),
    "hits": _gauge(gauges.HITS),
    "skirt pressure": _gauge(gauges.SKIRT_PRESSURE),
}
