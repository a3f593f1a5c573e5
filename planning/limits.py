"""The allowable Hs for each Tp and heading."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import product

import numpy as np
import xarray as xr

from leeside.coupling.lift import Lift, by_phase, load_lift
from leeside.coupling.operation.sea_checks import check_sea
from leeside.coupling.operation.system import footprint
from leeside.dict_cases import Case
from leeside.errors import InputError, collected_warnings, held_warnings, warn
from leeside.hydro_db.netcdf import content_hash, input_hash
from leeside.planning.limits_file import LIMITS_FORMAT
from leeside.planning.study.compute import Work, computed
from leeside.planning.study.extremes import FEWEST_SEEDS
from leeside.planning.study.ranks import fewest_seeds
from leeside.planning.study.rig import Rig
from leeside.planning.study.sampling import Sampling
from leeside.planning.study.search import LOWEST_HS
from leeside.planning.study.sensitivity import with_sensitivity
from leeside.planning.study.stages import Stage, operation_dataset, stages_of
from leeside.planning.study.store import CellStore, databases_hash
from leeside.planning.study.table import limits_dataset
from leeside.progress import Progress, silent

_MOST_RESPONSES = 1e8  # 800 MB


def _check_sampling(lift: Lift, sampling: Sampling) -> None:
    fewest, seeds = fewest_seeds(sampling.probability), sampling.most_seeds
    key = "simulation.seeds" if seeds == lift.case.simulation.seeds else "limits.max_seeds"
    if sampling.method == "count":
        if seeds < fewest:
            raise lift.refusal(key, f"a count needs {fewest} or more at a probability of {sampling.probability:g}")
        return
    if sampling.is_joint:
        raise lift.refusal("limits.joint", 'needs distribution = "count"')
    if sampling.seeds < FEWEST_SEEDS:
        raise lift.refusal("simulation.seeds", f"an extreme needs at least {FEWEST_SEEDS} seeds")
    how_many = f"{seeds} seeds" if seeds == sampling.seeds else "the seeds"
    advice = "Leave out limits.distribution" if seeds >= fewest else f"Use {fewest} seeds or more"
    warn(
        f"The limits rest on {how_many} and a fitted tail, and their intervals hold only if the extremes follow that "
        f"fit. {advice} for a real lift, so that the limit is counted."
    )


def checked_rig(lift: Lift) -> Rig:
    """Refuse, before any long work, a study that cannot be done."""
    case, (periods, headings) = lift.case, lift.case.table_axes
    sampling = Sampling.of(case)
    if case.sea.kind == "regular":
        raise lift.refusal("sea.kind", "limits need an irregular sea")
    _check_sampling(lift, sampling)
    if case.sea.swell is not None and case.sea.swell.hs_m > 0:
        warn(f"The limits are on the wind sea's Hs, on top of a swell of {case.sea.swell.hs_m:g} m.")
    for tp in periods:  # at a small Hs, since gamma is then least and the spectrum widest
        if caveat := check_sea(lift, case.sea.model_copy(update={"tp_s": tp, "hs_m": LOWEST_HS})):
            warn(caveat)
    rig = Rig.at_rest(lift)
    if len(periods) * len(headings) * len(rig.criteria[0]) * sampling.most_seeds > _MOST_RESPONSES:
        raise lift.refusal(
            "limits", f"its cells, criteria and seeds make over {_MOST_RESPONSES:.0e} extremes. Split it"
        )
    return rig


def checked_stages(lift: Lift) -> dict[Stage, Rig]:
    """The same for every stage of an operation, whose names then stand before their warnings."""
    with held_warnings() as of_depths:
        stages = stages_of(lift)
    rigs, caveats = {}, {}
    for stage in stages:
        with held_warnings() as caveats[stage]:
            rigs[stage] = checked_rig(stage.lift)
    for caveat in (*of_depths, *_by_stage(caveats)):
        warn(caveat)
    return rigs


def _by_stage(caveats: Mapping[Stage, Sequence[str]]) -> list[str]:
    """What all holds of a lowering have in common is said of the lowering."""
    phases: dict[str, dict[str, Sequence[str]]] = {}
    for stage, own in caveats.items():
        phases.setdefault(stage.lift.phase_name, {})[stage.name] = own
    common = {
        phase: [text for text in next(iter(own.values())) if all(text in each for each in own.values())]
        for phase, own in phases.items()
    }
    others = (text for phase, own in phases.items() for text in by_phase(own) if text not in common[phase])
    return [*by_phase(common), *others]


def find_limits(
    lift: Lift | Case,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = True,
    sensitivity: bool = False,
    progress: Progress = silent,
) -> xr.Dataset:
    """Find the allowable Hs at each Tp and heading of a lift's `[limits]`.

    Parameters
    ----------
    lift : Lift, path or dict
        A lift, or what `load_lift` takes.
    workers : int, optional
        The number of seeds to run at once. The default is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, whose cluster then runs the seeds in place of `workers`.
    resume : bool
        Whether to reuse the finished cells that are kept beside the lift file.
    sensitivity : bool
        Whether to find how far other modelling choices move each phase's lowest counted limit.
    progress : callable
        Called as the work goes on, with the task's name, the steps done and the steps in all.

    Returns
    -------
    xarray.Dataset
        Over `tp` in s and `heading` in rad, which `heading_deg` selects in degrees: `hs` in m, its 90% interval from
        `hs_low` to `hs_high`, the governing `criterion` and the `status`. With phases these are the whole operation's,
        and `phase_hs` and the like are each phase's.
    """
    lift = load_lift(lift, for_limits=True, progress=progress)
    if scheduler is not None and (workers is not None or not scheduler.strip()):
        raise InputError(
            "`scheduler` takes an address, and leaves the number of workers to the cluster: drop `workers`"
        )
    work = Work(workers, scheduler, resume)
    with collected_warnings() as caveats:
        if not lift.phases:
            limits = rig_limits(checked_rig(lift), work, progress)
        else:
            rigs, tables, by_stage = checked_stages(lift), [], {}
            for stage, rig in rigs.items():
                with held_warnings() as by_stage[stage]:
                    tables.append(rig_limits(rig, work, partial(_named, progress, stage.name)))
            for caveat in (caveat for caveat in _by_stage(by_stage) if caveat not in caveats):
                warn(caveat)
            limits = operation_dataset(list(rigs), tables)
    attributes = LIMITS_FORMAT.attributes(lift.inputs(), [*lift.warnings, *caveats])
    limits = with_sensitivity(lift, limits, work, progress) if sensitivity else limits
    attributes |= {"databases_hash": databases_hash(lift), "vessel_hash": content_hash(lift.vessel.dataset)}
    return limits.assign(lift.vessel_variables()).assign_attrs(attributes, footprint_m=np.array(footprint(lift)))


def _named(progress: Progress, stage: str, task: str, done: int, total: int) -> None:
    progress(f"{task}, {stage}", done, total)


def rig_limits(rig: Rig, work: Work, progress: Progress = silent) -> xr.Dataset:
    """The table of one stage, without the attributes of a file."""
    lift = rig.cases[0].lift
    periods, headings = lift.case.table_axes
    places, store = list(product(periods, headings)), CellStore.of(lift)
    cells = {place: cell for place in places if work.resume and (cell := store.read(*place))}
    # Heading by heading, since the cells of one share their seeds' transfer functions.
    if missing := sorted((place for place in places if place not in cells), key=lambda place: place[1]):
        progress("Sea states", len(cells), len(places))
        with closing(computed(rig, missing, work, progress)) as finished:
            for place, cell in finished:
                store.write(*place, cell)
                cells[place] = cell
                progress("Sea states", len(cells), len(places))
    where: dict[str, list[str]] = {}
    for tp, heading in places:
        for caveat in cells[tp, heading].caveats:
            where.setdefault(caveat, []).append(f"Tp {tp:g} s and {heading:g} degrees")
    for caveat, named in where.items():
        warn(f"{'In every cell' if 1 < len(named) == len(places) else 'At ' + ', '.join(named)}: {caveat}.")
    return limits_dataset(rig, periods, headings, cells)


def check_found_for(lift: Lift, limits: xr.Dataset) -> None:
    """Other databases of the same inputs only warn, since a build on another machine may round differently."""
    if limits.attrs.get("leeside_format") != "limits" or limits.attrs["input_hash"] != input_hash(lift.inputs()):
        raise InputError(f"{lift.path}: these limits were found for other inputs, or by another version of Leeside")
    if limits.attrs.get("databases_hash") not in (None, databases_hash(lift)):
        warn(
            f"{lift.path}: the vessel's or the payload's database has changed since these limits were found. "
            "Find them again."
        )
