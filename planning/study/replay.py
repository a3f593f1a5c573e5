"""Going back to a table of limits: its worst seed in time, and its limit under fresh seeds."""

import math
from dataclasses import replace

import numpy as np
import xarray as xr

from leeside.coupling.lift import Lift, load_lift
from leeside.coupling.series import SERIES_FORMAT, run_seeds
from leeside.dict_cases import Case
from leeside.errors import InputError
from leeside.hydro_db.netcdf import Variable, labelled
from leeside.planning.limits import check_found_for
from leeside.planning.limits_file import select_cell
from leeside.planning.study.rig import Rig
from leeside.planning.study.runners import local_runner
from leeside.planning.study.seeds import Task
from leeside.planning.study.stages import stage_study
from leeside.progress import Progress, silent

_FIRST_FRESH_SEED = 1_000_001  # beyond those of any study
_BROKEN = {
    "check": Variable(("check",), "1", "Criterion"),
    "broken": Variable(("check",), "1", "Share of the seeds that break the criterion in its worst case"),
    "governing": Variable((), "1", "Share that break the governing criterion in the governing case"),
    "joint": Variable((), "1", "Share that break any criterion in any case, or have no result"),
    "failed": Variable((), "1", "Share without a result. They count as breaking every criterion"),
}


def _governing(lift: Lift, limits: xr.Dataset, tp_s: float, heading_deg: float) -> Lift:
    """Of an operation, the stage that allows least in that cell."""
    if limits.attrs.get("leeside_format") == "limits":
        check_found_for(lift, limits)
    if "governing_stage" not in limits:
        return lift.phase()
    stage = limits["governing_stage"].sel(tp=tp_s, heading=math.radians(heading_deg), method="nearest")
    return stage_study(lift, limits, stage.item())[0]


def replay_worst_seed(
    lift: Lift | Case, limits: xr.Dataset, tp_s: float, heading_deg: float, *, progress: Progress = silent
) -> xr.Dataset:
    """Run a cell's worst seed again, in its governing case and at its `sample_hs`.

    Parameters
    ----------
    lift : Lift, path or dict
        A lift, or what `load_lift` takes.
    limits : xarray.Dataset
        A result of `find_limits`.
    tp_s : float
        The cell's peak period in s.
    heading_deg : float
        The cell's heading in degrees.
    progress : callable
        Called as the work goes on, with the task's name, the steps done and the steps in all.

    Returns
    -------
    xarray.Dataset
        The histories of that seed, as from `simulate`.
    """
    lift = load_lift(lift, progress=progress)
    cell = select_cell(limits, tp_s, heading_deg)
    lift = _governing(lift, limits, tp_s, heading_deg)
    rig, seed = Rig.at_rest(lift).in_waves(progress), int(cell["worst_seed"])
    case = rig.cases[rig.case_names.index(cell["case"].item())]
    keys = lift.case.model_copy(update={"sea": rig.sea(float(cell["sample_hs"]), tp_s, heading_deg)})
    case = replace(case, lift=replace(case.lift, case=keys))
    series = run_seeds(case, range(seed, seed + 1), series=True, workers=1).dataset()
    return series.assign_attrs(SERIES_FORMAT.attributes(case.lift.inputs()), mass_case=cell["case"].item())


def broken_shares(
    lift: Lift | Case,
    limits: xr.Dataset,
    tp_s: float,
    heading_deg: float,
    *,
    seeds: int = 1000,
    workers: int | None = None,
    progress: Progress = silent,
) -> xr.Dataset:
    """Count how often seeds that the study never saw break the criteria, at a cell's allowable Hs.

    Parameters
    ----------
    lift : Lift, path or dict
        A lift, or what `load_lift` takes.
    limits : xarray.Dataset
        A result of `find_limits`.
    tp_s : float
        The cell's peak period in s.
    heading_deg : float
        The cell's heading in degrees.
    seeds : int
        The number of fresh seeds.
    workers : int, optional
        The number of seeds to run at once. The default is one for each core.
    progress : callable
        Called as the work goes on, with the task's name, the steps done and the steps in all.

    Returns
    -------
    xarray.Dataset
        Shares from 0 to 1: `broken` for each criterion, `governing` for the one that governs, `joint` for any, and
        `failed` for runs without a result.
    """
    lift = load_lift(lift, progress=progress)
    cell = select_cell(limits, tp_s, heading_deg)
    if seeds < 1:
        raise InputError(f"seeds: should be 1 or more (found {seeds})")
    rig = Rig.at_rest(_governing(lift, limits, tp_s, heading_deg)).in_waves(progress)
    signs, bounds = np.array([(bound.sign, bound.limit) for bound in rig.bounds]).T
    broken, joint, failed = np.zeros(len(signs)), 0, 0
    with local_runner(rig, workers) as runner:
        fresh = (Task(float(cell["hs"]), _FIRST_FRESH_SEED + number) for number in range(seeds))
        for done, values in enumerate(runner.outcomes(tp_s, heading_deg, fresh), 1):
            beyond = np.ones(len(signs), bool) if isinstance(values, str) else signs * (values - bounds) > 0
            broken, joint, failed = broken + beyond, joint + bool(beyond.any()), failed + isinstance(values, str)
            progress("Fresh seeds", done, seeds)
    names, shares = [bound.name for bound, _ in rig.criteria[0]], broken.reshape(len(rig.cases), -1) / seeds
    name, case = cell["criterion"].item(), rig.case_names.index(cell["case"].item())
    governing = shares[case, names.index(name)] if name in names else failed / seeds
    totals = {"governing": governing, "joint": joint / seeds, "failed": failed / seeds}
    return labelled({"check": names, "broken": shares.max(axis=0), **totals}, _BROKEN)
