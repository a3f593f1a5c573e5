"""A lift made ready to run: all the work that seeds and sea states share."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from leeside.conventions import Floats
from leeside.coupling.case.lift import MOST_STEPS, Sea
from leeside.coupling.case.way import OVER_THE_DECK, hull_height, seabed_depth
from leeside.coupling.hull.clearance import HullDistance, wrapping_points
from leeside.coupling.lift import Lift
from leeside.coupling.operation.crane import crane_stations, crane_track
from leeside.coupling.operation.hanging import Hanging
from leeside.coupling.operation.path import along_the_way, check_path, static_clearance, vessel_clearance
from leeside.coupling.operation.plan import plan_phase
from leeside.coupling.operation.reach import draught_of, reach_of, wave_basis
from leeside.coupling.operation.run import Channel, Run, Site, motion_stride
from leeside.coupling.operation.system import station_keeping
from leeside.coupling.rigging.graph import PAYLOAD
from leeside.coupling.rigging.model import Model
from leeside.coupling.seaway.box import HULL_STAND_OFF
from leeside.coupling.seaway.synthesis import WaveMaker, with_wind
from leeside.errors import SimulationError, warn
from leeside.hydro_db.vessel import VesselDatabase
from leeside.hydro_db.vessel_schema import FIELD
from leeside.progress import Progress, silent
from leeside.solver.integrate import Integrator
from leeside.solver.model import WaveGrid, WaveHistory, still_water
from leeside.solver.statics import Equilibrium
from leeside.solver.stepping import longest_step, quickest_line, ringing_step, rough_stride

Water = tuple[WaveGrid, WaveHistory]

_STRUCK = {
    "clearance": "the hull",
    "boom clearance": "the boom",
    "box clearance": "a box",
    "seabed clearance": "the seabed",
}
_ROUGH_ROWS = 2  # steps from one row of a rough run to the next
_MOST_SUBSTEPS = 20_000


@dataclass(frozen=True)
class PreparedLift:
    """Threads may share one, and it can be pickled."""

    lift: Lift
    model: Model
    start: Equilibrium
    lengths: Floats  # (time, hoist): the wires', from the start of the start-up
    step: float  # the solver's, a whole fraction of the user's
    start_up_steps: int
    in_air: Run  # at rest
    path: Run  # at rest at the start, and then along the way before any flooding
    site: Site
    static_clearance: float | None  # to the hull, least over the path, if it has a mesh and the payload passes it
    waves: WaveMaker | None = None
    stride: int = 1  # steps that are taken as one

    def water(self, sea: Sea, seed: int) -> Water:
        """With the seed's wind."""
        if sea.total_hs == 0:
            grid, history = still_water()
        elif self.waves is None:
            raise ValueError("this lift was prepared for still water")
        else:
            grid, history = self.waves.basis.grid, self.waves.history(sea, seed)
        case, height = self.lift.case, float(self.model.origin(PAYLOAD, self.start.state.position)[2])
        return grid, history if case.wind is None else with_wind(history, case, sea, height, seed)

    @cached_property
    def integrator(self) -> Integrator:
        times = self.step * (np.arange(len(self.lengths)) - self.start_up_steps)
        track = crane_track(self.model, crane_stations(self.lift.case.crane, times))
        return Integrator(
            self.model.system, self.start.state, self.lengths, self.step, self.start_up_steps, track, self.stride
        )

    @cached_property
    def rough_stride(self) -> int:
        """That of a run which only ranks a seed, or 1 if this lift has none."""
        return rough_stride(self.model.system, self.path.trajectory.position, self.integrator.steps)

    def share_until_submerged(self) -> float:
        """Of the duration, until the winches have taken every face that can be slammed under still water."""
        layout, position = self.model.layout, self.start.state.position
        faces = [
            layout.places(position, mover, body.strips["centre"][body.strips["vertical_added_mass"] > 0])[:, 2]
            for mover, body in zip(layout.bodies, self.model.system.bodies, strict=True)
        ]
        paid_out = (self.lengths[self.start_up_steps :] - self.lengths[0]).min(axis=1)
        return float(np.mean(paid_out < np.concatenate(faces).max(initial=0.0)))

    def run_in(self, water: Water, *, every_step: bool = False, part_forces: bool = False) -> Run:
        """One realisation, from time 0, in water that several cases may share.

        It has rows as often as the bodies' motions need, and with `every_step` at each of the user's steps too. Its
        extremes are the same either way.
        """
        stride = motion_stride(self.step) if self.stride == 1 else _ROUGH_ROWS
        every = math.gcd(stride, round(self.lift.case.simulation.step_s / self.step)) if every_step else stride
        trajectory = self.integrator.run(water, every, part_forces)
        if trajectory.overrun > HULL_STAND_OFF:
            fact = f"the payload swung {trajectory.overrun:.1f} m out of the water in which the wave is known"
            advice = "Raise" if self.static_clearance is None else "Unless it struck the hull, raise"
            raise SimulationError(f"{fact}. {advice} simulation.drift_margin_m")
        crane = self.lift.case.crane
        stations = crane_stations(crane, trajectory.time) if crane.path else None
        return Run.of(self.model, trajectory, self.site, stride // every, stations)

    def run(self, sea: Sea, seed: int, *, every_step: bool = False, part_forces: bool = False) -> Run:
        """The same in a sea, whose current and shielding are those of the lift file."""
        try:
            run = self.run_in(self.water(sea, seed), every_step=every_step, part_forces=part_forces)
        except SimulationError as error:
            raise SimulationError(f"{self.lift.path}: {run_label(sea, seed)}: {error}") from None
        for channel in run.channels():
            obstacle = _STRUCK.get(channel.quantity)
            if obstacle and not (obstacle == "the seabed" and len(self.model.system.feet)) and run.strikes(channel):
                fact = f"The {channel.name} strikes {obstacle} with {run_label(sea, seed)}"
                warn(f"{fact}. The run goes on as if it had not.")
        lines = self.lift.rigging.of_kind("sling")
        if any(line.damping == 0 and run.least(Channel("tension", line.name)) == 0 for line in lines):
            warn(
                "A sling without damping goes slack and rattles, so one seed's later snap loads can change by a tenth "
                "with any small change. Give slings.damping_kN_s: a rope has about 0.01 s times its axial stiffness."
            )
        return run


def run_label(sea: Sea, seed: int) -> str:
    return f"seed {seed} in Hs {sea.hs_m:.2f} m, Tp {sea.tp_s:g} s, heading {sea.heading_deg:g} degrees"


def with_waves(prepared: PreparedLift, progress: Progress = silent) -> PreparedLift:
    """Make the wave and the hull round the path ready."""
    lift, simulation, path, site = prepared.lift, prepared.lift.case.simulation, prepared.path, prepared.site
    basis = wave_basis(lift, path, progress)
    maker = WaveMaker(lift.vessel, basis, *station_keeping(lift), simulation.start_up_s, simulation.duration_s)
    if prepared.static_clearance is not None:
        box, distance = reach_of(lift, path, site.wrappings), vessel_clearance(lift)
        site = site._replace(hull=HullDistance.around(box, draught_of(lift), distance, hull_height(lift.case)))
    return replace(prepared, waves=maker, site=site)


def sharing_waves(cases: list[PreparedLift], progress: Progress = silent) -> list[PreparedLift]:
    """Payloads on nearly the same path, in the first one's waves. The hull's sources are left behind."""
    first = with_waves(cases[0], progress)
    assert first.waves is not None
    whole = first.lift.vessel
    vessel = VesselDatabase(whole.dataset.drop_vars([*FIELD, "shielding"], errors="ignore"), whole.source)
    waves = replace(first.waves, vessel=vessel)
    return [
        replace(
            case, lift=replace(case.lift, vessel=vessel), waves=waves, site=case.site._replace(hull=first.site.hull)
        )
        for case in cases
    ]


def prepare(lift: Lift, *, waves: bool = True, progress: Progress = silent) -> PreparedLift:
    """Hang the load, plan the winch and, with `waves` or in a pure swell, make the wave round the path ready."""
    prepared, sea = prepare_at_rest(lift), lift.case.sea
    return with_waves(prepared, progress) if waves or sea.hs_m == 0 < sea.total_hs else prepared


def _times(lift: Lift, splits: int) -> tuple[Floats, int]:
    """Of the solver's steps, with each of the user's split in so many, and how many come before time 0."""
    simulation = lift.case.simulation
    step = simulation.step_s / splits
    before, after = math.ceil(simulation.start_up_s / step - 1e-9), round(simulation.duration_s / simulation.step_s)
    if before + splits * after > MOST_STEPS:
        cause = f"its drag or buoyancy is so large for its mass that it needs steps of {step:.1e} s"
        raise lift.refusal("payload", f"{cause}. Check mass_t and radii_of_gyration_m")
    return step * np.arange(-before, splits * after + 1), before


def prepare_at_rest(lift: Lift) -> PreparedLift:
    hanging, case, user_step = Hanging(lift), lift.case, lift.case.simulation.step_s
    plan, user_times = plan_phase(hanging), _times(lift, 1)[0]
    model, start = hanging.model, plan.start
    wrappings = {name: wrapping_points(body.outline) for name, body in model.bodies.items()}
    boxes = case.deck.boxes if case.simulation.phase in OVER_THE_DECK else ()
    site = Site(wrappings, seabed_depth(case, lift.vessel.water.depth), boxes)
    path = along_the_way(plan, user_times, site)
    hanging.memo.keep()
    check_path(lift, path)
    splits = math.ceil(user_step / longest_step(model.system, path.trajectory.position) - 1e-9)
    ringing = ringing_step(model.system.with_lengths(start.lengths), start.state.position)
    splits = max(splits, min(math.ceil(user_step / ringing - 1e-9), MOST_STEPS // len(user_times)))
    (times, before), in_air = _times(lift, splits), Run.at_rest(hanging.short, [hanging.in_air])
    clearance, lengths = static_clearance(lift, path), plan.lengths_at(times)
    prepared = PreparedLift(lift, model, start, lengths, user_step / splits, before, in_air, path, site, clearance)
    if (substeps := prepared.integrator.steps.substeps) > _MOST_SUBSTEPS:
        quickest = quickest_line(model.system.with_lengths(prepared.lengths.min(axis=0)))
        line = lift.rigging.lines[quickest if quickest < len(lift.rigging.lines) else 0]
        cause = f"is so stiff for the mass at its ends that each step needs {substeps:,} substeps"
        raise lift.refusal(line.key, f"{cause}. Check its length, stiffness and damping, and that mass")
    return prepared
