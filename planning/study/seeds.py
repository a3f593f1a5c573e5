"""The runs of one cell's seeds, each at its own heights, and what they say of one Hs."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from leeside.conventions import Booleans, Floats
from leeside.planning.study.bounds import Bound
from leeside.planning.study.critical import Trial
from leeside.planning.study.cuts import CUTS, Rest
from leeside.planning.study.screening import Pair, usual_shortfall

_SLACK_USAGE, _FAILED_USAGE = 1.5, 10.0  # in place of usages that hide how far they would have gone
_MOST_TRIALS = 12  # of one seed
_WORST_FEW = 3


class Task(NamedTuple):
    hs: float
    seed: int
    share: float = 1.0
    cuts: tuple[float, ...] = ()  # with these, the answer has a further row for the rest of the run after each
    is_rough: bool = False


Outcomes = Callable[[list[Task]], Iterable[Floats | str]]
"""For each task its responses, or why it has none."""


@dataclass
class SeedRuns:
    bounds: Sequence[Bound]
    outcomes: Outcomes
    trials: list[list[Trial]] = field(default_factory=list)  # of each seed
    pairs: list[Pair] = field(default_factory=list)
    rests: list[Rest] = field(default_factory=list)
    realisations: int = 0

    def _usages(self, values: Floats) -> Floats:
        static, limit = np.array([(bound.static, bound.limit) for bound in self.bounds]).T
        return (values - static) / (limit - static)

    def run(self, tasks: list[Task]) -> None:
        slack = np.array([bound.slack for bound in self.bounds])
        for task, outcome in zip(tasks, self.outcomes(tasks), strict=True):
            if isinstance(outcome, str):
                usages = np.full(len(self.bounds), _FAILED_USAGE)
            else:
                if task.cuts:
                    self.rests.append(Rest(task.hs, task.share, self._usages(outcome[1:])))
                    outcome = outcome[0]
                usages = self._usages(outcome)
                usages = np.where(outcome <= slack, np.maximum(usages, _SLACK_USAGE), usages)
            self._keep(self.trials[task.seed - 1], Trial(math.log(task.hs), task.share, usages, outcome, task.is_rough))
        self.realisations += len(tasks)

    def _keep(self, own: list[Trial], trial: Trial) -> None:
        """A seed's trials are all rough, or all true."""
        if own and own[0].is_rough and not trial.is_rough:
            self.pairs.append((min(own, key=lambda each: abs(each.level - trial.level)), trial))
            own.clear()
        own.append(trial)

    @property
    def is_rough(self) -> Booleans:
        """For each seed."""
        return np.array([own[0].is_rough for own in self.trials])

    def is_new(self, task: Task) -> bool:
        own = self.trials[task.seed - 1]
        return sum(each.is_rough == task.is_rough for each in own) < _MOST_TRIALS and all(
            each.level != math.log(task.hs) or each.share < task.share or each.is_rough > task.is_rough for each in own
        )

    def carried(self, hs: float, exponents: Floats) -> Floats:
        """(criterion, seed): the responses of each seed's nearest trial that has any, brought to this Hs.

        Rough ones are corrected by the usual difference between this cell's rough and true runs.
        """
        shortfall = usual_shortfall(self.pairs, exponents)
        static, slack = np.array([(bound.static, bound.slack) for bound in self.bounds]).T
        columns = []
        for own in self.trials:
            sound = [(abs(each.level - math.log(hs)), -each.share, each.level, each.values) for each in own]
            sound = [each for each in sound if not isinstance(each[3], str)] or [(0, 0, math.log(hs), static)]
            *_, level, values = min(sound, key=lambda each: each[:2])
            growth = np.exp((math.log(hs) - level) * exponents + own[0].is_rough * shortfall)
            columns.append(np.maximum(static + (values - static) * growth, slack))
        return np.transpose(columns)

    def samples(self, hs: float, row: int, exponents: Floats) -> Floats | None:
        """The worst of the governing criterion is one that was run to its end at this very Hs."""
        sign = self.bounds[row].sign
        fails = [any(isinstance(each.values, str) and each.level < math.log(hs) for each in own) for own in self.trials]
        worst = np.lexsort([-sign * self.carried(hs, exponents)[row], fails])
        for few in np.array_split(worst, math.ceil(len(worst) / _WORST_FEW))[:_WORST_FEW]:
            self.run([Task(hs, int(seed) + 1) for seed in few])
            if sound := [seed for seed in few if not isinstance(self.trials[seed][-1].values, str)]:
                samples = self.carried(hs, exponents)
                severe = sign * samples[row]
                below = np.nextafter(severe[sound].max(), -np.inf)
                samples[row] = sign * np.where(
                    np.isin(np.arange(len(severe)), sound), severe, np.minimum(severe, below)
                )
                return samples
        return None

    def extremes(self, samples: Floats, hs: float, exponents: Floats, probability: float, share: float) -> Floats:
        """No milder than those of the part that was cut off, which only the whole runs have."""
        values = np.array(
            [bound.extreme(own, probability, "count").value for bound, own in zip(self.bounds, samples, strict=True)]
        )
        whole = [rest for rest in self.rests if rest.share == 1]
        if share == 1 or not whole:
            return values
        rests = [rest.usages[CUTS.index(share)] * (hs / rest.hs) ** exponents for rest in whole]
        usages = np.maximum(self._usages(values), np.quantile(rests, probability, axis=0, method="weibull"))
        return np.array([b.static + usage * (b.limit - b.static) for b, usage in zip(self.bounds, usages, strict=True)])

    def failures(self, level: float) -> list[str]:
        """Of the seeds whose first break is a run without a result, at or near this level."""
        firsts = (
            min((each for each in own if each.usages.max() > 1), default=None, key=lambda each: each.level)
            for own in self.trials
        )
        return [each.values for each in firsts if each and isinstance(each.values, str) and each.level < level + 0.1]
