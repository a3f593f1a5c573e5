"""The limit as a counted quantile of the seeds' critical Hs.

Each seed is run once, just above the interval, and roughly where the lift allows that. Only those that come near a
criterion there are run again, to find where they break it. The interval's ends are ranks among those seeds, so it holds
for any tail.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats, Integers
from leeside.planning.study.bounds import Bound
from leeside.planning.study.critical import Criticals, criticals
from leeside.planning.study.cuts import AUDIT, CUTS, PILOT, WATCHED, quiet_cuts
from leeside.planning.study.interval import shared_tail
from leeside.planning.study.ranks import at_rank, ranks
from leeside.planning.study.result import FAILED_RUN, CellResult, rounded, rounded_down
from leeside.planning.study.sampling import Sampling
from leeside.planning.study.screening import USELESS_DOUBT, rough_doubt
from leeside.planning.study.search import FIRST_TRIAL, LOWEST_HS
from leeside.planning.study.seeds import Outcomes, SeedRuns, Task

_FOR_A_LEVEL, _FOR_A_GUIDE = 0.2, 0.08  # in log Hs: how near a seed's trial must be, where no interval is asked for
_ROUGHLY_CLOSE = 0.05  # and for a rough seed that lies outside the interval
_HEADROOM = 0.01  # in log Hs, so that a small move of the interval asks for no further trial


class _Zone(NamedTuple):
    """Logarithms of the limit and of its interval."""

    low: float
    middle: float
    high: float
    found: Criticals
    rows: Integers  # the criteria that may govern
    governing: int


@dataclass
class CountedCell:
    bounds: Sequence[Bound]
    outcomes: Outcomes
    sampling: Sampling
    cap: float
    start: float = FIRST_TRIAL
    earliest_cut: float = 1.0  # the share of the duration from which the rest of a run can be quiet for good
    share: float = 1.0  # of the duration, at which new seeds are stopped
    may_screen: bool = False  # whether rough runs can rank the seeds

    @cached_property
    def runs(self) -> SeedRuns:
        return SeedRuns(self.bounds, self.outcomes)

    def _hs(self, level: float) -> float:
        return min(max(round(math.exp(min(level, 10.0)), 3), LOWEST_HS), self.cap)

    def _zone(self) -> _Zone:
        found, probability = criticals(self.runs.trials), self.sampling.probability
        own = found.level.min(axis=1, keepdims=True) if self.sampling.is_joint else found.level
        ordered, places = np.sort(own, axis=0), ranks(len(own), probability)
        lows, middles = ordered[max(places.severe, 1) - 1], at_rank(ordered, places.middle)
        # The least of several upper ends is none for the least limit, so each is widened until they hold together.
        close = np.flatnonzero(lows <= middles.min())
        tail = shared_tail(np.minimum(own[:, close], math.log(self.cap) + 1).T)
        high = float(at_rank(ordered, ranks(len(own), probability, tail).mild).min())
        rows = np.arange(len(self.bounds)) if self.sampling.is_joint else np.flatnonzero(lows <= high + 0.1)
        governing = int(at_rank(np.sort(found.level, axis=0), places.middle).argmin())
        return _Zone(float(lows.min()), float(middles.min()), high, found, rows, governing)

    def _tasks(self, zone: _Zone, nearness: float | None, doubt: Floats | float = 0.0) -> list[Task]:
        """A rough seed gets a true run if any criterion would lie in the interval with `doubt` more log usage."""
        found, is_rough = zone.found, self.runs.is_rough
        low, middle, high = np.clip(zone[:3], math.log(LOWEST_HS), math.log(self.cap))
        unsettled = found.vague(zone.low, zone.high, nearness) if nearness else found.unsettled(low, middle, high)
        unsettled &= np.isin(np.arange(len(self.bounds)), zone.rows)
        if not nearness:
            unsettled &= ~(is_rough[:, None] & (found.miss < _ROUGHLY_CLOSE))
            is_near = is_rough[:, None] & (found.level - doubt / found.exponents <= high)
            unsettled, is_rough = unsettled | is_near, is_rough & ~is_near.any(axis=1)
        levels = np.where(unsettled, found.next_levels(low - _HEADROOM, high + _HEADROOM), np.inf).min(axis=1)
        wanted = (
            Task(self._hs(levels[seed]), int(seed) + 1, self.share, is_rough=bool(is_rough[seed]))
            for seed in np.flatnonzero(unsettled.any(axis=1))
        )
        return [task for task in wanted if self.runs.is_new(task)]

    def _checks(self, zone: _Zone) -> list[Task]:
        """A true run of each criterion's worst seed, so that none seems far from its limit by rough runs alone."""
        worst = [(int(seed) + 1, self.runs.trials[seed][-1]) for seed in np.unique(zone.found.level.argmin(axis=0))]
        return [Task(self._hs(last.level), seed, self.share) for seed, last in worst if last.is_rough]

    def _settle(self, nearness: float | None) -> _Zone:
        """Run seeds again until each is known to lie outside the interval, or is known closely from true runs.

        With a `nearness`, it is enough that a seed seems to lie outside, and rough runs will do.
        """
        while True:
            zone = self._zone()
            doubt = rough_doubt(self.runs.pairs, zone.found.exponents)
            tasks = self._tasks(zone, nearness)
            if not nearness:
                tasks = tasks or self._checks(zone) or self._tasks(zone, None, doubt)
            if not tasks:
                self.may_screen &= doubt[zone.governing] < USELESS_DOUBT
                return zone
            self.runs.run(tasks)

    def _quiet_share(self, hs: float) -> float:
        if self.earliest_cut == 1:
            return self.share
        return min(cut for cut in quiet_cuts(self.runs.rests, hs) if cut >= self.earliest_cut)

    def _first_task(self, hs: float, seed: int) -> Task:
        is_audit = seed % AUDIT == 0
        is_watched = self.earliest_cut < 1 and (seed <= WATCHED or (is_audit and self.share < 1))
        return Task(hs, seed, 1.0 if is_watched and is_audit else self.share, CUTS * is_watched, self.may_screen)

    def _add_seeds(self, count: int, hs: float, nearness: float | None = None) -> _Zone:
        known, self.share = len(self.runs.trials), self._quiet_share(hs)
        self.runs.trials += [[] for _ in range(known, count)]
        self.runs.run([self._first_task(hs, seed) for seed in range(known + 1, count + 1)])
        self.share = self._quiet_share(hs)
        while True:
            zone = self._settle(_FOR_A_LEVEL if count < self.sampling.seeds else nearness)
            self.share = self._quiet_share(self._hs(zone.high))
            short = [n for n, own in enumerate(self.runs.trials, 1) if min(each.share for each in own) < self.share]
            if not short:
                return zone
            above, is_rough = self._hs(zone.high + _HEADROOM), self.runs.is_rough
            again = [Task(above, seed, self.share, is_rough=bool(is_rough[seed - 1])) for seed in short]
            for seed in short:  # a whole run has shown that these were stopped too soon
                self.runs.trials[seed - 1] = [each for each in self.runs.trials[seed - 1] if each.share >= self.share]
            self.runs.run(again)

    def _ends(self, zone: _Zone) -> tuple[float, float, float]:
        """The limit and its interval, in metres."""
        hs, low, high = (min(math.exp(min(level, 10.0)), self.cap) for level in (zone.middle, zone.low, zone.high))
        has_low = ranks(len(self.runs.trials), self.sampling.probability).severe > 0
        return hs * (hs >= LOWEST_HS), low * (has_low and low >= LOWEST_HS), high * (high >= LOWEST_HS)

    def _next_count(self, zone: _Zone) -> int:
        count, sampling = len(self.runs.trials), self.sampling
        if count < sampling.seeds:
            return min(WATCHED if count < WATCHED else 3 * count, sampling.seeds)
        hs, low, high = rounded(*self._ends(zone), self.cap)
        if low < high and count < (enough := sampling.seeds_for_precision(hs)):
            return enough
        if (excess := sampling.excess(hs, low, high)) <= 1:
            return count
        growth = min(max(0.8 * excess**2, 1.1), 1.6)  # the width falls as 1/sqrt(seeds)
        return min(math.ceil(growth * count), sampling.most_seeds)

    def rough_limit(self) -> float:
        """From the least number of seeds, all run at `start`, and with no interval."""
        return self._ends(self._add_seeds(self.sampling.seeds, self._hs(math.log(self.start)), _FOR_A_GUIDE))[0]

    def result(self) -> CellResult:
        zone = self._add_seeds(min(PILOT, self.sampling.seeds), self._hs(math.log(self.start)))
        while (count := self._next_count(zone)) > len(self.runs.trials):
            zone = self._add_seeds(count, self._hs(zone.high + _HEADROOM))
        hs, low, high = self._ends(zone)
        sample_hs, failures, governing = (
            max(rounded_down(hs), LOWEST_HS),
            self.runs.failures(zone.middle),
            zone.governing,
        )
        caveats = self.sampling.shortfall(*rounded(hs, low, high, self.cap), count)
        if hs < self.cap and 2 * len(failures) >= ranks(count, self.sampling.probability).middle:
            governing, caveats = (
                FAILED_RUN,
                [f"the limit is where the simulation stops holding: {failures[0]}", *caveats],
            )
        elif failures:
            caveats.append(
                f"{len(failures)} of {count} seeds have no result near the limit, and count as broken: {failures[0]}"
            )
        samples = self.runs.samples(sample_hs, zone.governing, zone.found.exponents)
        trials = len({each.level for own in self.runs.trials for each in own})
        if samples is None:
            cause = f"the simulation does not hold: {self.runs.failures(math.inf)[0]}"
            return CellResult.without_trial(len(self.bounds), FAILED_RUN, cause, trials, self.runs.realisations)
        return CellResult(
            *rounded(hs, low, high, self.cap),
            "capped" if hs >= self.cap else "limit" if hs else "none",
            governing,
            trials,
            self.runs.realisations,
            sample_hs,
            samples,
            self.runs.extremes(samples, sample_hs, zone.found.exponents, self.sampling.probability, self.share),
            tuple(caveats),
            float(np.mean(zone.found.level.min(axis=1) < math.log(sample_hs))),
            self.share,
        )
