"""What the limits rest on, in sentences."""

import math
from collections.abc import Iterator, Sequence

import xarray as xr

from leeside.coupling.case.lift import LiftFile
from leeside.coupling.case.phases import KINDS
from leeside.coupling.case.rigging import Payout
from leeside.coupling.case.sea import Sea
from leeside.coupling.case.way import seabed_depth
from leeside.coupling.lift import Lift, by_phase
from leeside.coupling.rigging.graph import in_words

_CAPS = {
    "breaking": " “Waves break” marks the highest sea of that period, in which the criteria are still met.",
    "not reached": " “No limit reached” marks the highest Hs that was tried.",
}

_ROUGH = (
    " Seeds that stay far from every criterion may be run with longer steps. That leaves the limit as it is, but can"
    " move a load that sets no limit by a few per cent."
)


def basis(case: LiftFile, limits: xr.Dataset) -> str:
    """The key to the table of limits."""
    swell = case.sea.swell
    on_top = f" of the wind sea, on top of a swell of {swell.hs_m:g} m" if swell and swell.hs_m else ""
    capped = "".join(note for status, note in _CAPS.items() if (limits["status"] == status).any())
    return (
        f"The design limit is the allowable significant wave height Hs{on_top}. Under it stand its 90% interval and "
        "the criterion that governs. Tp is the peak period. A heading is where the waves travel to: 180° is head sea."
        f"{capped}"
    )


def statistics(case: LiftFile, limits: xr.Dataset) -> str:
    """What chance the limits leave, and how that is known."""
    counts = sorted({int(count) for count in limits["seeds"].to_numpy().flat if count}) or [case.simulation.seeds]
    seeds = f"{counts[0]}" if len(counts) == 1 else f"{counts[0]} to {counts[-1]}"
    runs = f"holds of {case.simulation.duration_s:g} s" if case.simulation.mode == "steady" else "lifts"
    runs = "each phase's runs" if "phase" in limits.dims else runs
    met = "all criteria are met together" if case.limits.joint else "each criterion on its own is met"
    fit = {"gumbel": "Gumbel's distribution", "gev": "a generalised extreme value distribution (GEV)"}
    method = limits["distribution"].item()
    how = f"estimated by fitting {fit[method]} to" if method in fit else "counted among"
    return (
        f"At the design limit {met} in {100 * case.limits.probability:g}% of {runs}. That is {how} {seeds} "
        "simulations in random waves (seeds) for each sea state."
    ) + _ROUGH * (method == "count")


def _spreading(exponent: float) -> str:
    return "long crests" if math.isinf(exponent) else f"short crests (cosⁿ spreading, n = {exponent:g})"


def sea_words(sea: Sea) -> list[str]:
    if sea.spectrum is not None:
        lines = [f"The sea is the spectrum in {sea.spectrum.file.name}, scaled and turned to each Hs, Tp and heading."]
    elif sea.kind == "torsethaugen":
        lines = [
            f"The sea is Torsethaugen's spectrum of a wind sea and a swell, both with {_spreading(sea.spreading)}."
        ]
    else:
        gamma = "γ from Hs and Tp by DNV's rule" if sea.gamma is None else f"γ = {sea.gamma:g}"  # noqa: RUF001
        lines = [f"The sea is a JONSWAP spectrum with {gamma}, and {_spreading(sea.spreading)}."]
    if swell := sea.swell:
        state = f"Hs {swell.hs_m:g} m, Tp {swell.tp_s:g} s and heading {swell.heading_deg:g}°"
        lines.append(f"A swell of {state}, with {_spreading(swell.spreading)}, is added in every cell.")
    felt = "the wave as the hull disturbs it" if sea.shielding else "the undisturbed wave, without the hull's shielding"
    return [*lines, f"The payload feels {felt}. {_current(sea)}"]


def _current(sea: Sea) -> str:
    if layers := [f"{layer.speed_m_s:g} m/s at {layer.depth_m:g} m" for layer in sea.current_profile]:
        return f"The current is {in_words(layers if len(layers) < 6 else [layers[0], layers[-1]])}."
    uniform = f"A current of {sea.current_m_s:g} m/s runs towards {sea.current_heading_deg:g}°."
    return uniform if sea.current_m_s else "There is no current."


def _level(submergence: float) -> str:
    return f"{abs(submergence):g} m {'under' if submergence > 0 else 'above'} still water"


def _way(winch: Payout) -> str:
    if winch.speed_m_s == 0:
        return "stands still"
    way = f"{'recovers' if winch.speed_m_s < 0 else 'lowers'} at {abs(winch.speed_m_s):g} m/s from {winch.start_s:g} s"
    return way + (f", for {winch.travel_m:g} m of wire" if winch.travel_m else "")


def _splash_zone(lift: Lift) -> str:
    case, winch = lift.case, lift.case.winch
    others = "".join(
        f" The {hoist.name} winch {_way(hoist.winch) if hoist.winch else 'follows it'}." for hoist in case.hoists
    )
    stops = "".join(f", stops for {stop.duration_s:g} s at {_level(stop.submergence_m)}" for stop in winch.stops)
    end = "" if winch.end_submergence_m is None else f", and ends {_level(winch.end_submergence_m)}"
    start = f"The payload's lowest point starts {_level(winch.start_submergence_m)}."
    return f"{start} The winch {_way(winch)}{stops}{end}.{others}"


def _contact(lift: Lift) -> str:
    winch, is_deck = lift.case.winch, lift.case.simulation.phase == "lift-off"
    surface, name = (lift.case.deck, "deck") if is_deck else (lift.case.seabed, "seabed")
    speed = f"at {abs(winch.speed_m_s):g} m/s from {winch.start_s:g} s"
    if winch.speed_m_s < 0:
        return (
            f"The payload stands on the {name} with a friction of {surface.friction:g}, and the wire takes "
            f"{surface.pretension_percent:g}% of its weight. "
            f"The winch lifts it {surface.hanging_height_m:g} m, {speed}."
        )
    return (
        f"The payload hangs {surface.hanging_height_m:g} m above the {name}, whose friction is {surface.friction:g}. "
        f"The winch sets it down {speed}, and then pays out {surface.slack_m:g} m more."
    )


def _overboarding(lift: Lift) -> str:
    crane, level = lift.case.crane, _level(lift.case.winch.start_submergence_m)
    first, *others = (f"{slew:g}° at a radius of {radius:g} m" for slew, radius, _ in crane.stations)
    way = f"goes from {first} to {', then to '.join(others)}" if others else f"stands at {first}"
    heel = "Ballast keeps the vessel upright" if crane.ballasting else "The vessel heels, with no change of ballast"
    heel = "The vessel is taken to stay upright" if lift.vessel.is_prescribed else heel
    return (
        f"The payload's lowest point starts {level}. The crane {way}, slewing at {crane.slew_speed_deg_s:g}°/s. {heel}."
    )


def _holds(lift: Lift, depths: Sequence[float]) -> str:
    if not depths or math.isnan(depths[0]):
        return f"The payload is held with its lowest point {_level(lift.case.start[0])}. No other depth is checked."
    chosen = "as the lift file asks" if lift.hold_depths else "which the response in the frequency domain picks"
    return (
        f"The payload is held at {in_words([f'{depth:g} m' for depth in depths])}, {chosen}, and the hold that allows "
        "least counts. The winch stands still in each, so the drag of lowering or hoisting is left out."
    )


def _equipment(case: LiftFile) -> Iterator[str]:
    if (compensator := case.compensator) is not None:
        start = f"from {compensator.start_s:g} s" if compensator.start_s else "throughout"
        yield f"The {compensator.kind} compensator is on {start}."
    if (wind := case.wind) is not None and wind.speed_m_s:
        way = "with the waves" if wind.heading_deg is None else f"towards {wind.heading_deg:g}°"
        yield f"A wind of {wind.speed_m_s:g} m/s blows {way}, {'with' if wind.gusts else 'without'} gusts."


def phase_words(lift: Lift, depths: Sequence[float] = ()) -> list[str]:
    """What happens in a lift of one phase. `depths` are those of a lowering's holds."""
    simulation = lift.case.simulation
    way = {"lift-off": _contact, "overboarding": _overboarding, "landing": _contact}.get(simulation.phase, _splash_zone)
    plan = _holds(lift, depths) if simulation.mode == "steady" else way(lift)
    return [f"Each run lasts {simulation.duration_s:g} s.", plan, *_equipment(lift.case)]


def _margins(lift: Lift) -> str:
    given = lift.case.criteria
    envelope = ", ".join(f"±{abs(reach):g}" for reach in given.cog_envelope_m)
    moved = f"may lie {envelope} m off in x, y and z" if any(given.cog_envelope_m) else "is taken as exact"
    tolerance = f" Each sling's length may be ±{given.sling_tolerance_percent:g}% off." * (
        given.sling_tolerance_percent > 0
    )
    return f"The centre of gravity {moved}.{tolerance}"


def _coefficients(lift: Lift) -> str:
    computed = [part.coefficients != "formula" for _, part in lift.payload_file.keyed_parts()]
    source = "is computed by the panel method" if any(computed) else "follows formulas and typed values"
    if any(computed) and not all(computed):
        source += f" for {sum(computed)} of the payload file's {len(computed)} parts, and follows formulas for the rest"
    waves = " Near the surface, computed parts have forces that depend on frequency." * bool(
        len(lift.payload.arrays.radiators)
    )
    return f"Added mass {source}.{waves} The parts do not shelter each other from drag, whose coefficients are inputs."


def phases_left_out(lift: Lift) -> Iterator[str]:
    kinds = {each.case.simulation.phase for each in lift.phases or (lift,)}
    if missing := [f"the {kind}" for kind in KINDS if kind not in kinds]:
        yield f"These limits do not cover {' or '.join(filter(None, [', '.join(missing[:-1]), missing[-1]]))}."


def _left_out(lift: Lift) -> Iterator[str]:
    """Of this very lift."""
    cases = [each.case for each in lift.phases or (lift,)]
    if lift.phases:
        yield "Each phase starts from rest, in the same sea and on the same heading. No swing is carried into the next."
    absent = ["slow drift"] + [key for key in ("wind", "compensator") if not any(getattr(case, key) for case in cases)]
    yield f"Waves and the vessel's hydrodynamics are linear. There is {in_words([f'no {key}' for key in absent])}."
    light = "Slings and tuggers" if lift.case.wire.mass_kg_m else "Lines"
    yield f"Spreaders and the payload are rigid, so their bending is not checked. {light} have no mass and no drag."
    if any(case.simulation.phase == "splash zone" for case in cases):
        yield "Air that is caught under plates and boxes is not modelled."


def _vessel(lift: Lift) -> str:
    if lift.vessel.is_prescribed:
        return "The vessel stays upright and moves as its RAOs prescribe, whatever the load does."
    return "The vessel is ballasted upright with the load in air, and holds its place and heading on soft springs."


def assumptions(lift: Lift) -> dict[str, list[str]]:
    case, water = lift.case, lift.vessel.water
    depth = "deep" if math.isinf(seabed := seabed_depth(case, water.depth)) else f"{seabed:g} m deep"
    margins = by_phase({each.phase_name: [_margins(each)] for each in lift.phases or (lift,)})
    alone = ", each alone: the chance that any is broken is higher" * (not case.limits.joint)
    return {
        "Assumed": [
            "Each phase's section says what happens in it." if lift.phases else " ".join(phase_words(lift)),
            f"The water is {depth}, with a density of {water.density:g} kg/m³.",
            _vessel(lift),
            _coefficients(lift),
            *margins,
        ],
        "Not covered": [
            f"Only the criteria in the section “Criteria and margins” are checked{alone}.",
            "The intervals are for the scatter between seeds. They hold no error of the model or of its inputs.",
            "Each heading is taken as exact. If the vessel may stray from it, take the lowest limit of its neighbours.",
            *_left_out(lift),
            "The model has not been compared with a measured lift, and this report is no statement of compliance.",
        ],
    }
