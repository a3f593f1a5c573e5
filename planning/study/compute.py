"""Cells, from the store or from runs on workers."""

import math
from collections.abc import Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from leeside.coupling.seaway.components import breaking_hs
from leeside.planning.response.estimate import first_hs
from leeside.planning.study.cell import Cell
from leeside.planning.study.count import CountedCell
from leeside.planning.study.loads import LoadRecorder, with_loads
from leeside.planning.study.result import CellResult
from leeside.planning.study.rig import Rig
from leeside.planning.study.runners import Runner, cluster_client, cluster_runner, local_runner
from leeside.planning.study.sampling import Sampling
from leeside.planning.study.search import FIRST_TRIAL
from leeside.planning.study.table import Place, worst_cases
from leeside.progress import Progress

_BATCH = 12  # runs that a cell has waiting, as a rule, when it has fewest


class Work(NamedTuple):
    """Where runs are made."""

    workers: int | None
    scheduler: str | None = None
    resume: bool = True

    @contextmanager
    def runner(self, rig: Rig) -> Iterator[Runner]:
        with ExitStack() as stack:
            client = self.scheduler and stack.enter_context(cluster_client(self.scheduler))
            yield stack.enter_context(cluster_runner(rig, client) if client else local_runner(rig, self.workers))


def highest_hs(rig: Rig, tp: float) -> float:
    return min(breaking_hs(tp), rig.cases[0].lift.case.limits.max_hs_m)


def found_cell(rig: Rig, watched: Rig, shared: Runner, start: float, tp: float, heading: float) -> CellResult:
    runner = LoadRecorder(shared.submit, shared.threads, watched, len(rig.criteria[0]))
    sampling, cap = Sampling.of(rig.cases[0].lift.case), highest_hs(rig, tp)
    if sampling.method == "count":
        found = CountedCell(
            rig.bounds,
            partial(runner.outcomes, tp, heading),
            sampling,
            cap,
            start,
            rig.earliest_cut,
            may_screen=rig.may_screen,
        ).result()
    else:
        found = Cell(rig.bounds, partial(runner.responses, tp, heading), sampling, cap, start).result()
    return replace(worst_cases(found, rig), loads=runner.loads(found, sampling))


def computed(
    rig: Rig, places: list[Place], work: Work, progress: Progress
) -> Generator[tuple[Place, CellResult], None, None]:
    """Cells as they finish. Enough are under way to keep the workers busy while one is counted."""
    if work.scheduler:
        with cluster_client(work.scheduler):  # refused before any long work
            pass
    for row, bound in enumerate(rig.bounds):
        if bound.usage(bound.static) > 1:
            broken = CellResult.without_trial(len(rig.bounds), row, f"the criterion '{bound.name}' is broken at rest")
            yield from ((place, worst_cases(broken, rig)) for place in places)
            return
    lift = rig.cases[0].lift
    estimate = first_hs(lift) if lift.case.simulation.phase == "lowering" else None
    rig = rig.in_waves(progress)
    watched = with_loads(rig)
    with ExitStack() as cells, work.runner(watched) as runner:  # the cells' threads end when their seeds are dropped
        batch = min(_BATCH, lift.case.simulation.seeds)
        drivers = ThreadPoolExecutor(1 if runner.threads == 1 else 1 + math.ceil(runner.threads / batch))
        cells.callback(drivers.shutdown, cancel_futures=True)
        futures: dict[Future[CellResult], Place] = {
            drivers.submit(found_cell, rig, watched, runner, (estimate and estimate(*at)) or FIRST_TRIAL, *at): at
            for at in places
        }
        for future in as_completed(futures):
            yield futures[future], future.result()
