"""What a lift must keep within: bounds on named channels."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats
from leeside.coupling.case.criteria import EVERY, OF_A_COMPENSATOR
from leeside.coupling.case.phases import DEEP_KINDS
from leeside.coupling.case.way import sets_down, surface_of
from leeside.coupling.lift import Lift
from leeside.coupling.operation.channels import COMPENSATOR, UNITS
from leeside.coupling.operation.factors import breaking_loads, factors_of
from leeside.coupling.operation.prepared import PreparedLift
from leeside.coupling.operation.reach import is_deep
from leeside.coupling.operation.run import FROM_THE_START, Channel, Quantity, Run, can_parts
from leeside.coupling.rigging.graph import PAYLOAD, Line, in_words
from leeside.coupling.seaway.box import HULL_STAND_OFF
from leeside.errors import warn
from leeside.planning.study.bounds import Bound

DYNAMIC_FACTOR = 1.25  # on the static hook load
_SLACK_MARGIN = 0.1  # of the least static tension
_LIKELY_NEWTONS = 100  # times the static hook load
_OUT_OF_REACH = 20.0  # m to spare at rest
_REBOUND = 0.5  # m
_BEARING_FACTOR = 5.0  # a clay's bearing pressure over its shear strength
_USABLE_STROKE = 0.45  # of the whole, to either side


class Measure(NamedTuple):
    """The greatest or the least of some channels in a run, times a factor and less a loss."""

    channels: tuple[Channel, ...]
    is_maximum: bool = True
    factor: float = 1.0
    loss: float = 0.0

    def after(self, run: Run, shares: Floats) -> Floats:
        """In the rest of the run, from each share of its duration on."""
        values = (run.worst(channel, self.is_maximum, shares) for channel in self.channels)
        return self.factor * reduce(np.maximum if self.is_maximum else np.minimum, values) - self.loss

    def __call__(self, run: Run) -> float:
        return float(self.after(run, FROM_THE_START)[0])


Criterion = tuple[Bound, Measure]


def _on(quantity: Quantity, *names: str) -> tuple[Channel, ...]:
    return tuple(Channel(quantity, name) for name in names)


def criterion_on(case: PreparedLift, name: str, unit: str, limit: float, measure: Measure) -> Criterion:
    """Its static value is the worst along the path."""
    slack = -measure.loss if unit == "N" and not measure.is_maximum else -math.inf
    return Bound(name, unit, measure.is_maximum, limit, measure(case.path), slack), measure


def newtons_by_name(lift: Lift, key: str, known: Sequence[str], kind: str) -> dict[str, float]:
    """One number stands for every name."""
    typed: Mapping[str, float] = getattr(lift.case.criteria, key) or {}
    spelled = {name.casefold(): name for name in known}
    for name in typed:
        if not known or (name != EVERY and name.casefold() not in spelled):
            listed = f" '{name}'. Its {kind}s are {', '.join(map(repr, known))}" if known else ""
            raise lift.refusal(f"criteria.{key}", f"the lift has no {kind}{listed}")
    every = dict.fromkeys(known, 1e3 * typed[EVERY]) if EVERY in typed else {}
    return every | {spelled[name.casefold()]: 1e3 * value for name, value in typed.items() if name != EVERY}


def _greatest_tensions(nominal: PreparedLift) -> dict[str, float]:
    """The limits, by line."""
    lift, given, rigging = nominal.lift, nominal.lift.case.criteria, nominal.lift.rigging
    limits, slings = dict[str, float](), [sling.name for sling in rigging.of_kind("sling")]
    for hoist in rigging.hoists:
        # Of several hoists, one may take more as the payload is upended. A long wire adds its weight.
        runs = [nominal.in_air, nominal.path] if len(rigging.hoists) > 1 or hoist.rope.mass_kg_m else [nominal.in_air]
        static = max(run.greatest(Channel("tension", hoist.wire)) for run in runs)
        limits[hoist.wire] = DYNAMIC_FACTOR * static if given.max_wire_kN is None else 1e3 * given.max_wire_kN
    if given.max_sling_kN is not None:
        if len(given.max_sling_kN) not in (1, len(slings)):
            raise lift.refusal("criteria.max_sling_kN", f"give one number, or one for each of the {len(slings)} slings")
        limits |= zip(slings, 1e3 * np.broadcast_to(given.max_sling_kN, len(slings)), strict=True)
    return limits | newtons_by_name(lift, "max_tension_kN", rigging.line_names, "line")


def _at_lower_end(line: Line) -> Channel:
    return Channel("tension at hook" if line.kind == "wire" else "tension", line.name)


def _least_tensions(nominal: PreparedLift) -> dict[str, float]:
    """The limits, by line. A tugger may go slack unless it is named, and so may any line of a payload that stands."""
    lift, given, limits = nominal.lift, nominal.lift.case.criteria, dict[str, float]()
    named = newtons_by_name(lift, "min_tension_kN", lift.rigging.line_names, "line")
    for line in lift.rigging.lines:
        typed = given.min_wire_kN if line.kind == "wire" else given.min_sling_kN
        static = nominal.path.least(_at_lower_end(line))
        if line.name in named or line.kind == "tugger" or surface_of(lift.case) is not None:
            continue
        limits[line.name] = _SLACK_MARGIN * static if typed is None else 1e3 * typed
        if static == 0:
            advice = f'If that is meant, set criteria.min_tension_kN = {{"{line.name}" = 0}}'
            warn(f"In still water '{line.name}' hangs slack somewhere on the way, so no sea is allowed. {advice}.")
    if free := [name for name, limit in named.items() if limit == 0]:
        warn(f"Slack is NOT checked in {in_words(free)}, as criteria.min_tension_kN asks.")
    return limits | {name: limit for name, limit in named.items() if limit > 0}


def _wire_criteria(case: PreparedLift, nominal: PreparedLift) -> Iterator[Criterion]:
    greatest, least = _greatest_tensions(nominal), _least_tensions(nominal)
    for hoist in case.lift.rigging.hoists:
        tension = _on("tension", hoist.wire)
        limits = {f"{hoist.hook} load": (greatest[hoist.wire], tension)}
        if (capacity := hoist.crane.capacity_at_radius_kN) is not None:
            limits[f"{hoist.prefix}crane capacity"] = 1e3 * capacity, _on("charted load", hoist.wire)
        for name, (limit, load) in limits.items():
            if (ratio := limit / nominal.in_air.greatest(*tension)) > _LIKELY_NEWTONS and case is nominal:
                warn(f"The limit on the {name} is {ratio:.0f} times the static load. Is it in kN?")
            yield criterion_on(case, name, "N", limit, Measure(load))
        if hoist.wire in least:
            yield criterion_on(
                case, f"slack {hoist.wire}", "N", least[hoist.wire], Measure(_on("tension at hook", hoist.wire), False)
            )


def _load_name(line: Line) -> str:
    numbered = re.fullmatch(r"(sling|tugger) (\d+)", line.name)
    return f"{numbered[1]} load {numbered[2]}" if numbered else f"{line.name} load"


def tension_measures(nominal: PreparedLift, line: Line) -> tuple[Measure, Measure]:
    """Its greatest and its least tension, with the skew factor.

    A misfit in length moves a fixed load from some slings to the others: what one gains in air, another loses.
    """
    factors, tension = factors_of(nominal.lift), _on("tension", line.name)
    skew = factors.skew if line.kind == "sling" else 1.0
    loss = (skew - 1) * factors.weight * nominal.in_air.greatest(*tension)
    return Measure(tension, factor=skew), Measure((_at_lower_end(line),), False, loss=loss)


def compression_measure(nominal: PreparedLift, spreader: str) -> Measure:
    return Measure(_on("compression", spreader), factor=factors_of(nominal.lift).skew)


def _sling_criteria(case: PreparedLift, nominal: PreparedLift) -> Iterator[Criterion]:
    greatest, least = _greatest_tensions(nominal), _least_tensions(nominal)
    measures = {line: tension_measures(nominal, line) for line in nominal.lift.rigging.lines if line.kind != "wire"}
    for line, (_, measure) in measures.items():
        if line.name in least:
            yield criterion_on(case, f"slack {line.name}", "N", least[line.name], measure)
    for line, (measure, _) in measures.items():
        if line.name in greatest:
            yield criterion_on(case, _load_name(line), "N", greatest[line.name], measure)
    bars = [bar.name for bar in case.lift.rigging.spreaders]
    for name, limit in newtons_by_name(case.lift, "max_compression_kN", bars, "spreader").items():
        yield criterion_on(case, f"{name} compression", "N", limit, compression_measure(nominal, name))


def _strength_criteria(case: PreparedLift, nominal: PreparedLift) -> Iterator[Criterion]:
    lift, safety = nominal.lift, factors_of(nominal.lift).safety
    loads = breaking_loads(lift)
    if loads and safety == 1:
        warn("The lines may be loaded up to their breaking loads, with no margin. Give criteria.safety_factor.")
    for name, load in loads.items():
        measure, _ = tension_measures(nominal, lift.rigging.line(name))
        yield criterion_on(case, f"{name} strength", "N", load / safety, measure)


def _warn_of_design_loads(case: PreparedLift, criteria: list[Criterion]) -> None:
    """The least DAF holds in any sea, so no limit on Hs can make up for it."""
    lift, daf = case.lift, factors_of(case.lift).daf
    if daf == 1 or lift.case.simulation.phase in DEEP_KINDS:
        return
    tuggers = [f"{line.name} strength" for line in lift.rigging.of_kind("tugger")]
    for bound, measure in criteria:
        is_rating = bound.name.endswith((" strength", "crane capacity")) and bound.name not in tuggers
        if is_rating and daf * max(bound.static, measure(case.in_air)) > bound.limit:
            warn(
                f"With the least DAF in air, {daf:.2f}, the design load is over the limit on '{bound.name}', in any "
                "sea. The allowable Hs does not show this. Use stronger gear, or justify a lower criteria.daf_in_air."
            )


def _motion_criteria(case: PreparedLift) -> Iterator[Criterion]:
    lift, given = case.lift, case.lift.case.criteria
    wires = [hoist.wire for hoist in lift.rigging.hoists]
    for channels, typed in (
        (_on("off-lead", *wires), given.max_off_lead_deg),
        (_on("side-lead", *wires), given.max_side_lead_deg),
        (_on("tilt", PAYLOAD), given.max_tilt_deg),
    ):
        if typed is not None:
            yield criterion_on(case, channels[0].quantity, "rad", math.radians(typed), Measure(channels))
    no_mesh = f"{lift.case.vessel.name} holds no hull mesh, so the clearance to the hull"
    if lift.case.simulation.phase == "lift-off" or is_deep(lift, case.path):
        return
    if not given.check_clearance:
        warn("The clearance to the hull is NOT checked, as criteria.check_clearance asks. A strike would go unseen.")
    elif case.static_clearance is not None:
        limit = HULL_STAND_OFF if given.min_clearance_m is None else given.min_clearance_m
        bound = Bound("hull clearance", "m", False, limit, case.static_clearance)
        yield bound, Measure(_on("clearance", *case.model.bodies), False)
    elif given.min_clearance_m is None:
        warn(f"{no_mesh} is NOT checked, and a strike would go unseen. Build the database from a mesh to check it.")
    else:
        raise lift.refusal("criteria.min_clearance_m", f"{no_mesh} cannot be checked. Build the database from a mesh")


def _clearance_criteria(case: PreparedLift) -> Iterator[Criterion]:
    given, known = case.lift.case.criteria, case.path.channels()
    limits: dict[Quantity, float] = {
        "boom clearance": given.min_boom_clearance_m,
        "box clearance": given.min_box_clearance_m,
    }
    if case.lift.case.simulation.phase != "landing":
        limits["seabed clearance"] = given.min_seabed_clearance_m
    for quantity, limit in limits.items():
        measure = Measure(tuple(channel for channel in known if channel.quantity == quantity), False)
        if measure.channels and measure(case.path) < limit + _OUT_OF_REACH:
            yield criterion_on(case, quantity, "m", limit, measure)


def _contact_criteria(case: PreparedLift) -> Iterator[Criterion]:
    keys, given = case.lift.case, case.lift.case.criteria
    if surface_of(keys) is None:
        return
    limits: dict[Quantity, float | None] = {
        "contact speed": given.max_contact_speed_m_s,
        "contact force": given.max_contact_kN and 1e3 * given.max_contact_kN,
        "sliding": given.max_sliding_m,
        "rebound": (given.max_rebound_m or _REBOUND) if sets_down(keys) else None,
    }
    if keys.simulation.phase == "landing":
        pressure = given.max_skirt_pressure_kPa or _BEARING_FACTOR * (keys.seabed.shear_strength_kPa or 0.0)
        if len(case.model.system.cushions):
            limits["skirt pressure"] = 1e3 * pressure or None
            if not pressure:
                warn("The pressure under the base is NOT checked. Give seabed.shear_strength_kPa.")
        elif given.max_skirt_pressure_kPa:
            raise case.lift.refusal(
                "criteria.max_skirt_pressure_kPa", "the payload has no anchor, plate or box as its base"
            )
    for quantity, limit in limits.items():
        if limit is not None:
            yield criterion_on(case, quantity, UNITS[quantity], limit, Measure(_on(quantity, PAYLOAD)))


def _compensator_criteria(case: PreparedLift) -> Iterator[Criterion]:
    """A spring draws in to its stop whenever the payload stands, so that is then no fault."""
    keys, given = case.lift.case, case.lift.case.criteria
    if (unit := keys.compensator) is None:
        for key in (key for key in OF_A_COMPENSATOR if getattr(given, key)):
            raise case.lift.refusal(f"criteria.{key}", "the lift has no [compensator]")
        return
    stroke = given.max_stroke_m or (unit.stroke_m and _USABLE_STROKE * unit.stroke_m)
    limits: dict[Quantity, float | None] = {
        "stroke": stroke,
        "retraction": None if unit.kind == "passive" and surface_of(keys) is not None else stroke,
        "compensator speed": given.max_compensator_speed_m_s,
        "compensator power": given.max_compensator_power_kW and 1e3 * given.max_compensator_power_kW,
    }
    if stroke is None:
        warn("The compensator's stroke has no end, and is NOT checked. Give compensator.stroke_m.")
    for quantity, limit in limits.items():
        if limit is not None:
            name = {"stroke": "stroke out", "retraction": "stroke in"}.get(quantity, quantity)
            yield criterion_on(case, name, UNITS[quantity], limit, Measure(_on(quantity, COMPENSATOR)))


def _parts_named(case: PreparedLift, key: str, name: str) -> list[int]:
    """A mirrored part's name, without the number in brackets, stands for all its images."""
    names = [(full, re.sub(r" \(\d\)$", "", full)) for full in case.model.part_names]
    parts = [index for index, both in enumerate(names) if name == EVERY or name in both]
    if not parts:
        known = ", ".join(dict.fromkeys(f"'{short}'" for _, short in names))
        raise case.lift.refusal(f"criteria.{key}", f"the payload has no part '{name}'. Its parts are {known}")
    return parts


def _slamming_criteria(case: PreparedLift) -> Iterator[Criterion]:
    strips = np.concatenate([body.strips for body in case.model.system.bodies])
    kinds: list[tuple[str, Quantity, str, str, float]] = [
        ("max_slamming_kN", "slamming", "slamming load", "N", 1e3),
        ("max_impact_speed_m_s", "impact speed", "impact speed", "m/s", 1.0),
        ("max_roof_pressure_kPa", "roof pressure", "roof pressure", "Pa", 1e3),
        ("max_roof_suction_kPa", "roof suction", "roof suction", "Pa", 1e3),
    ]
    for key, quantity, title, unit, factor in kinds:
        for name, typed in (getattr(case.lift.case.criteria, key) or {}).items():
            label, parts = title if name == EVERY else f"{title} on {name}", _parts_named(case, key, name)
            if unit == "m/s" and not strips["vertical_added_mass"][np.isin(strips["part"], parts)].any():
                raise case.lift.refusal(f"criteria.{key}", f"there is no {label}: no face meets the water from above")
            if unit == "Pa" and not set(parts) & set(can_parts(case.model)):
                raise case.lift.refusal(
                    f"criteria.{key}", f"there is no {label}: only an anchor's water column has one"
                )
            measure = Measure(_on(quantity, *(case.model.part_names[part] for part in parts)))
            yield criterion_on(case, label, unit, factor * typed, measure)


def lift_criteria(case: PreparedLift, nominal: PreparedLift | None = None) -> list[Criterion]:
    """The criteria of one case. Limits that follow from static tensions are those of the nominal case."""
    nominal = nominal or case
    criteria = [
        *_wire_criteria(case, nominal),
        *_sling_criteria(case, nominal),
        *_strength_criteria(case, nominal),
        *_motion_criteria(case),
        *_clearance_criteria(case),
        *_slamming_criteria(case),
        *_contact_criteria(case),
        *_compensator_criteria(case),
    ]
    names = [bound.name for bound, _ in criteria]
    for name in (name for name in names if names.count(name) > 1):
        raise case.lift.refusal("criteria", f"two would be called '{name}'. Give that line or spreader another name")
    _warn_of_design_loads(case, criteria)
    return criteria
