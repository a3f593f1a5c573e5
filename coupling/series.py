"""One sea state in time, as a labelled dataset."""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np
import xarray as xr

from leeside.conventions import DOFS, Floats
from leeside.coupling.case.lift import MOST_SEEDS
from leeside.coupling.checks.attitude import warn_of_attitude
from leeside.coupling.lift import Lift, load_lift
from leeside.coupling.operation.prepared import PreparedLift, prepare
from leeside.coupling.operation.run import Channel, Run, can_parts
from leeside.coupling.operation.sea_checks import check_sea
from leeside.coupling.rigging.graph import PAYLOAD, VESSEL
from leeside.coupling.rigging.wires import CELL, beads_for_a_snap
from leeside.coupling.seaway.synthesis import incident_elevation
from leeside.coupling.series_channels import channel_extremes, channel_histories, channel_variables
from leeside.dict_cases import Case
from leeside.errors import InputError, collected_warnings, warn
from leeside.hydro_db.contents import Contents
from leeside.hydro_db.netcdf import FileFormat, Variable, labelled_contents
from leeside.progress import Progress, silent
from leeside.threads import local_workers

SERIES_FORMAT = FileFormat("series", 1)
_MOST_VALUES = 1e9  # 4 GB of series

_VARIABLES = {
    "seed": Variable(("seed",), "1", "Seed of the sea"),
    "max_wire_tension": Variable(("seed",), "N", "Greatest tension in the wire"),
    "min_wire_tension": Variable(("seed",), "N", "Least tension in the wire"),
    "min_sling_tension": Variable(("seed",), "N", "Least tension in any sling"),
    "line": Variable(("line",), "1", "Wire, sling or tugger"),
    "max_line_tension": Variable(("seed", "line"), "N", "Greatest tension in each line"),
    "min_line_tension": Variable(("seed", "line"), "N", "Least tension in each line"),
    "static_line_tension": Variable(("line",), "N", "Greatest tension in each line at rest, along the way"),
    "spreader": Variable(("spreader",), "1", "Spreader bar or frame"),
    "max_compression": Variable(("seed", "spreader"), "N", "Greatest compression in each spreader"),
    "part": Variable(("part",), "1", "Part of the payload, or spreader"),
    "slamming_force": Variable(("seed", "part"), "N", "Greatest slamming force on each part, smoothed over 0.1 s"),
    "slamming_impulse": Variable(("seed", "part"), "N s", "Greatest impulse of one impact on each part"),
    "anchor": Variable(("anchor",), "1", "Anchor whose water and air are followed"),
    "max_roof_pressure": Variable(("seed", "anchor"), "Pa", "Greatest pressure under each roof, less that on it"),
    "max_roof_suction": Variable(("seed", "anchor"), "Pa", "Greatest pressure on each roof, less that under it"),
    "roof_pressure": Variable(("seed", "time", "anchor"), "Pa", "Pressure under each roof, less that on it"),
    "impact_speed": Variable(("seed", "part"), "m/s", "Greatest relative speed at which each part met the water"),
    "time": Variable(("time",), "s", "Time from the end of the start-up"),
    "dof": Variable(("dof",), "1", "Degree of freedom"),
    "sling": Variable(("sling",), "1", "Sling, counted from 1 as in the lift file"),
    "wire_length": Variable(("time",), "m", "Unstretched length of the wire"),
    "wire_tension": Variable(("seed", "time"), "N", "Tension in the wire"),
    "sling_tension": Variable(("seed", "time", "sling"), "N", "Tension in each sling"),
    "line_tension": Variable(("seed", "time", "line"), "N", "Tension in each line"),
    "compression": Variable(("seed", "time", "spreader"), "N", "Compression in the middle of a spreader's tubes"),
    "hoist": Variable(("hoist",), "1", "Hoist, by the name of its wire"),
    "hoist_length": Variable(("time", "hoist"), "m", "Unstretched length of each hoist's wire"),
    "vessel_motion": Variable(("seed", "time", "dof"), "m or rad", "Motion of the vessel about its origin"),
    "payload_motion": Variable(
        ("seed", "time", "dof"), "m or rad", "Travel of the centre of gravity from rest, and roll, pitch and yaw"
    ),
    "axis": Variable(("axis",), "1", "Axis of the earth"),
    "tip_motion": Variable(("seed", "time", "hoist", "axis"), "m", "Travel of each crane's tip from rest"),
    "hook_motion": Variable(("seed", "time", "hoist", "axis"), "m", "Travel of each hook from rest"),
    "part_force": Variable(
        ("seed", "time", "part", "axis"), "N", "The water's force on each part, with buoyancy, over the step before"
    ),
    "spreader_motion": Variable(("seed", "time", "spreader", "dof"), "m or rad", "The same for each spreader"),
    "payload_tilt": Variable(("seed", "time"), "rad", "Angle of the payload's z axis from the vertical"),
    "submergence": Variable(("seed", "time"), "m", "Depth of the payload's lowest point below still water"),
    "incident_elevation": Variable(("seed", "time"), "m", "Undisturbed wave at the origin"),
    "body": Variable(("body",), "1", "Payload or spreader"),
    **dict(channel_variables()),
}


def _extremes(run: Run) -> dict[str, Any]:
    rigging = run.model.rigging
    least, greatest = (
        np.array([extreme(Channel("tension", line)) for line in rigging.line_names])
        for extreme in (run.least, run.greatest)
    )
    extremes = {
        "max_wire_tension": greatest[0],
        "min_wire_tension": least[0],
        "min_sling_tension": least[rigging.indices("sling")].min(),
        "max_line_tension": greatest,
        "min_line_tension": least,
        "slamming_force": run.trajectory.slamming_force,
        "impact_speed": run.trajectory.impact_speed,
        "slamming_impulse": run.trajectory.slamming_impulse,
        **channel_extremes(run),
    }
    if cans := can_parts(run.model):
        extremes["max_roof_pressure"], extremes["max_roof_suction"] = run.trajectory.roof_peaks[:, cans]
    compressions = [run.greatest(Channel("compression", bar.name)) for bar in rigging.spreaders]
    return extremes | ({"max_compression": compressions} if compressions else {})


def _warn_of_coarse_snap(prepared: PreparedLift, run: Run) -> None:
    """A payload that stands has its slings slack by design."""
    model, slings = run.model, run.model.rigging.indices("sling")
    if len(model.system.feet) or run.trajectory.least_tension[:, slings].min() > 0:
        return
    for hoist, length in zip(model.rigging.hoists, prepared.lengths.max(axis=0), strict=True):
        if (count := len(model.beads(hoist.wire))) and length > CELL * count:
            warn(
                f"A sling goes slack under a {hoist.wire} that is cut into pieces of {length / count:.0f} m, so a "
                f"snap's peak can err by a quarter or more. Give {hoist.key}wire {beads_for_a_snap(length)} segments."
            )


def _motion(prepared: PreparedLift, run: Run, body: str) -> Floats:
    centre, orientation = run.pose(body)
    travel = centre - prepared.model.origin(body, prepared.start.state.position)
    return np.hstack([travel, np.unwrap(orientation.as_euler("xyz"), axis=0)])


def _hoist_motions(prepared: PreparedLift, run: Run) -> dict[str, Floats]:
    rest, hoists = prepared.path.rows(slice(1)), run.model.rigging.hoists
    return {
        "tip_motion": np.stack([run.tip(each.wire) - rest.tip(each.wire) for each in hoists], axis=1),
        "hook_motion": np.stack([run.pose(each.hook)[0] - rest.pose(each.hook)[0] for each in hoists], axis=1),
    }


def _histories(prepared: PreparedLift, run: Run, seed: int, times: Floats) -> dict[str, Any]:
    rigging, (travel, turn) = run.model.rigging, run.pose(VESSEL)
    elevation: Floats = np.zeros(len(times))
    if prepared.waves is not None:
        elevation = incident_elevation(prepared.waves.components(prepared.lift.case.sea, seed), times)
    histories = {
        "wire_tension": run.tension("wire"),
        "sling_tension": run.trajectory.tension[:, rigging.indices("sling")],
        "line_tension": run.trajectory.tension,
        "vessel_motion": np.hstack([travel, turn.as_rotvec()]),
        "payload_motion": _motion(prepared, run, PAYLOAD),
        "payload_tilt": run.model.tilt(PAYLOAD, run.trajectory.position),
        "submergence": run.submergence(),
        "incident_elevation": elevation,
        **_hoist_motions(prepared, run),
        **channel_histories(run),
    }
    if run.trajectory.part_force.size:
        histories["part_force"] = run.trajectory.part_force
    if can_parts(run.model):
        histories["roof_pressure"] = run.trajectory.roof_pressure
    if bars := [bar.name for bar in rigging.spreaders]:
        histories["compression"] = np.stack([run.compression(bar) for bar in bars], axis=1)
        histories["spreader_motion"] = np.stack([_motion(prepared, run, bar) for bar in bars], axis=1)
    return {name: values.astype(np.float32) for name, values in histories.items()}


def series_size(lift: Lift, seeds: int | None, part_forces: bool) -> tuple[int, int]:
    """The rows of all the seeds' histories, and about how many values each row has."""
    simulation, rigging = lift.case.simulation, lift.rigging
    cans = int(np.count_nonzero(lift.payload.arrays.strips["column_length"]))
    count = 18 + cans + len(lift.case.slings) + len(rigging.lines) + 10 * (len(rigging.spreaders) + len(rigging.hoists))
    count += 3 * (lift.case.compensator is not None) + 7 * (simulation.phase in ("lift-off", "landing"))
    count += 3 * (len(lift.payload.part_names) + len(rigging.spreaders)) * part_forces
    steps = round(simulation.duration_s / simulation.step_s)
    return (simulation.seeds if seeds is None else seeds) * (steps + 1), count


def chosen_seeds(lift: Lift, count: int | None, first: int, series: bool, part_forces: bool) -> range:
    count = lift.case.simulation.seeds if count is None else count
    if not 1 <= count <= MOST_SEEDS or not 0 <= first < 2**62:
        raise InputError(f"seeds: give 1 to {MOST_SEEDS:,} seeds from seed 0 or later (found {count} from {first})")
    values = math.prod(series_size(lift, count, part_forces))
    if series and values > _MOST_VALUES:
        raise InputError(f"seeds: the series of {count} seeds would take {values * 4e-9:.0f} GB. Ask for fewer")
    return range(first, first + count)


def simulate(
    lift: Lift | Case,
    *,
    phase: str | None = None,
    seeds: int | None = None,
    first_seed: int = 1,
    series: bool = True,
    part_forces: bool = False,
    workers: int | None = None,
    progress: Progress = silent,
) -> xr.Dataset:
    """Run a lift in time, in the sea state of its `[sea]`.

    Parameters
    ----------
    lift : Lift, path or dict
        A lift, or what `load_lift` takes.
    phase : str, optional
        The name or the number of a phase. A lift with phases needs one.
    seeds : int, optional
        The number of runs. The default is `simulation.seeds`.
    first_seed : int
        The first run's seed. A seed is the same sea at any step and on any number of workers.
    series : bool
        Whether to keep the histories, and not only each seed's extremes.
    part_forces : bool
        Whether to add the water's force on each part to the histories.
    workers : int, optional
        The number of seeds to run at once. The default is one for each core.
    progress : callable
        Called as the work goes on, with the task's name, the steps done and the steps in all.

    Returns
    -------
    xarray.Dataset
        Extremes over `seed`, such as `max_wire_tension` in N, and histories over `seed` and `time` in s, such as
        `wire_tension` and `sling_tension` in N and `payload_motion` in m and rad.
    """
    lift = load_lift(lift, progress=progress).phase(phase)
    chosen = chosen_seeds(lift, seeds, first_seed, series, part_forces)
    return simulated(lift, chosen, series, part_forces, workers, progress).dataset()


def simulated(
    lift: Lift, seeds: range, series: bool, part_forces: bool, workers: int | None, progress: Progress
) -> Contents:
    """As `simulate`, for a lift without phases or one phase."""
    with collected_warnings() as caveats:
        if caveat := check_sea(lift, lift.case.sea):
            warn(caveat)
        prepared = prepare(lift, waves=lift.case.sea.hs_m > 0, progress=progress)
    result = run_seeds(prepared, seeds, series=series, part_forces=part_forces, workers=workers, progress=progress)
    own = {"vessel": lift.vessel_in_words} | ({"phase": lift.phase_name} if lift.phase_name else {})
    caveats = [*lift.warnings, *caveats, *json.loads(result.attrs["warnings"])]
    return result.with_attrs(own | SERIES_FORMAT.attributes(lift.inputs(), caveats))


def run_seeds(
    prepared: PreparedLift,
    seeds: range,
    *,
    series: bool,
    part_forces: bool = False,
    workers: int | None = None,
    progress: Progress = silent,
) -> Contents:
    case, rigging = prepared.lift.case, prepared.lift.rigging
    stride = round(case.simulation.step_s / prepared.step)
    lengths = prepared.lengths[prepared.start_up_steps :: stride]
    times = case.simulation.step_s * np.arange(len(lengths))

    def realise(seed: int) -> tuple[dict[str, Any], list[str]]:
        with collected_warnings() as own:  # a worker's do not reach the caller's
            run = prepared.run(case.sea, seed, every_step=series, part_forces=series and part_forces)
            if case.sea.total_hs > 0:
                warn_of_attitude(run.model, run.motion, in_waves=True)
            _warn_of_coarse_snap(prepared, run)
        if not series:
            return _extremes(run), own
        rows = run.rows(slice(None, None, (len(run.time) - 1) // (len(times) - 1)))
        return _extremes(run) | _histories(prepared, rows, seed, times), own

    values: dict[str, Any] = {}
    caveats: list[str] = []
    with local_workers(workers) as pool:
        for index, (result, own) in enumerate(pool.map(realise, seeds)):
            caveats += [caveat for caveat in own if caveat not in caveats]
            for name, value in result.items():
                if name not in values:
                    values[name] = np.empty((len(seeds), *np.shape(value)), np.asarray(value).dtype)
                values[name][index] = value
            progress("Seeds", index + 1, len(seeds))
    values["static_line_tension"] = [prepared.path.greatest(Channel("tension", line)) for line in rigging.line_names]
    if rigging.spreaders:
        values["spreader"] = [bar.name for bar in rigging.spreaders]
    if cans := can_parts(prepared.model):
        values["anchor"] = [prepared.model.part_names[part] for part in cans]
    if series:
        values |= {
            "time": times,
            "dof": DOFS,
            "axis": ["x", "y", "z"],
            "sling": np.arange(1, len(case.slings) + 1),
            "wire_length": lengths[:, 0],
            "hoist_length": lengths,
        }
    names = {"seed": list(seeds), "line": rigging.line_names, "part": prepared.model.part_names}
    names |= {"hoist": [hoist.wire for hoist in rigging.hoists], "body": list(prepared.model.bodies)}
    return labelled_contents(names | values, _VARIABLES).with_attrs(warnings=json.dumps(caveats))
