"""How far a limit moves with each modelling choice, from the same seeds with and without it."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import xarray as xr

from leeside.coupling.lift import Lift
from leeside.coupling.operation.choices import CHOICES, choices_that_matter
from leeside.errors import LeesideError, held_warnings
from leeside.hydro_db.netcdf import Variable, labelled
from leeside.planning.study.compute import Work, highest_hs
from leeside.planning.study.count import CountedCell
from leeside.planning.study.result import CellResult
from leeside.planning.study.rig import Rig
from leeside.planning.study.sampling import Sampling
from leeside.planning.study.stages import stage_study
from leeside.planning.study.store import CellStore
from leeside.progress import Progress

_TURNS = {"heading 15 degrees less": -15.0, "heading 15 degrees more": 15.0}
_AS_IT_IS = "as it is"
_SEEDS, _PROBABILITY = 60, 0.85  # the ninth worst of sixty moves far more steadily than the third
_MILDER = 1.2  # about how much higher its critical Hs is
_VARIABLES = {
    "choice": Variable(("choice",), "1", "A modelling choice other than the lift's own"),
    "sensitivity": Variable(("phase", "choice"), "m", "How far it moves the lowest limit; NaN where it has no part"),
    "sensitivity_tp": Variable(("phase",), "s", "Tp of that limit"),
    "sensitivity_heading": Variable(("phase",), "rad", "Its heading"),
}


def _rough_limit(rig: Rig, cell: xr.Dataset, turn: float, work: Work) -> CellResult:
    tp, heading = float(cell["tp"]), round(math.degrees(cell["heading"]) + turn, 6)
    sampling = Sampling("count", _SEEDS, _SEEDS, _PROBABILITY, is_joint=bool(cell["is_joint"]))
    with work.runner(rig) as runner:
        outcomes, start = partial(runner.outcomes, tp, heading), _MILDER * float(cell["hs"])
        counted = CountedCell(
            rig.bounds,
            outcomes,
            sampling,
            2 * highest_hs(rig, tp),
            start,
            share=float(cell["run_share"]),
            may_screen=rig.may_screen,
        )
        return replace(CellResult.without_trial(len(rig.bounds), 0, ""), hs=counted.rough_limit())


def _shifts(lift: Lift, cell: xr.Dataset, work: Work, progress: Progress) -> dict[str, float]:
    """In the cell's governing case. A choice with which the lift cannot be run has no figure."""
    whole, store = Rig.at_rest(lift), CellStore.of(lift)
    index = whole.case_names.index(cell["case"].item())
    alone = Rig(*(each[index : index + 1] for each in (whole.case_names, whole.cases, whole.criteria)))  # type: ignore[arg-type]
    in_waves: Callable[[], Rig] = cache(lambda: replace(alone, cases=[whole.in_waves(progress).cases[index]]))
    names, found = [_AS_IT_IS, *choices_that_matter(alone.cases[0]), *_TURNS], {}
    for done, name in enumerate(names):
        progress("Sensitivity", done, len(names))
        key = float(cell["tp"]), math.degrees(cell["heading"]), name
        if not work.resume or (result := store.read(*key)) is None:
            try:
                rig = replace(in_waves(), cases=[CHOICES[name](in_waves().cases[0])]) if name in CHOICES else in_waves()
            except LeesideError:
                continue
            result = _rough_limit(rig, cell, _TURNS.get(name, 0.0), work)
            store.write(*key[:2], result, name)
        found[name] = result.hs
    progress("Sensitivity", len(names), len(names))
    own = found.pop(_AS_IT_IS)
    limit, highest = float(cell["hs"]), highest_hs(whole, float(cell["tp"]))
    return {name: round(min(limit * hs / own, highest) - limit, 2) for name, hs in found.items() if own}


def _lowest_cell(table: xr.Dataset) -> xr.Dataset | None:
    hs = table["hs"].where((table["status"] == "limit") & (table["distribution"] == "count"))
    return table.isel(hs.argmin(...)) if hs.notnull().any() else None


def with_sensitivity(lift: Lift, limits: xr.Dataset, work: Work, progress: Progress) -> xr.Dataset:
    """For the lowest counted limit of each phase. A lift without phases has no such dimension."""
    names, rows = [*CHOICES, *_TURNS], list[Any]()
    for phase in [each.phase_name for each in lift.phases] or [""]:
        studies = [(lift, limits)]
        if phase:
            studies = [
                stage_study(lift, limits, str(own))
                for own in limits["stage"][limits["stage_phase"] == phase].to_numpy()
            ]
        cells = [(own, cell) for own, table in studies if (cell := _lowest_cell(table)) is not None]
        if not cells:
            rows.append(([np.nan] * len(names), np.nan, np.nan))
            continue
        own, cell = min(cells, key=lambda pair: float(pair[1]["hs"]))
        with held_warnings():  # the study has given the lift's own, and a choice's are not about this lift
            shifts = _shifts(own, cell, work, progress)
        rows.append(([shifts.get(name, np.nan) for name in names], float(cell["tp"]), float(cell["heading"])))
    if all(np.isnan(tp) for _, tp, _ in rows):
        return limits
    found = labelled(dict(zip(_VARIABLES, [names, *map(list, zip(*rows, strict=True))], strict=True)), _VARIABLES)
    return limits.assign(found if lift.phases else found.isel(phase=0))
