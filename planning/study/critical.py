"""Each seed's critical Hs: that at which it first breaks a criterion. All heights here are logarithms."""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Booleans, Floats
from leeside.planning.study.search import LEAST_USAGE, USUAL_EXPONENT

_EXPONENTS = 0.5, 4.0
_JUMP = 8.0  # a usage that grows as a higher power has jumped, somewhere in its bracket
_NEAR, _NARROW = 0.025, 0.05  # a trial so near the critical Hs, or a bracket so narrow, gives it to about 1%


class Trial(NamedTuple):
    level: float
    share: float  # of the duration that was run
    usages: Floats  # of each criterion's margin. A run without a result has broken them all
    values: Floats | str  # the responses, or why there are none
    is_rough: bool = False


class Criticals(NamedTuple):
    """(seed, criterion)."""

    level: Floats
    passed: Floats  # the highest trial under the first that broke it, or -inf
    broken: Floats  # that first, or inf
    miss: Floats  # how far the nearer of the two lies from it, by its usage
    exponents: Floats  # (criterion): the power of Hs that its usage grows as

    def unsettled(self, low: float, middle: float, high: float) -> Booleans:
        """Those that may lie between the low and the high level, and are not yet known closely."""
        level, passed, broken, miss, _ = self
        is_close = (miss < _NEAR) | (broken - passed < _NARROW)
        # Short of the upper level, its usage would have to grow thrice as fast as is usual.
        is_far = np.isinf(broken) & (level - passed > 3 * (high - passed) + _NEAR)
        is_clear = (passed >= high) | (is_far & (passed >= middle))
        return np.asarray(~(is_close | is_clear | (broken <= low)))

    def vague(self, low: float, high: float, nearness: float) -> Booleans:
        """Those that seem to lie between the two levels, and have no trial so near."""
        is_known = (self.miss < nearness) | (self.broken - self.passed < _NARROW)
        return np.asarray((low <= self.level) & (self.level <= high) & ~is_known)

    def next_levels(self, low: float, high: float) -> Floats:
        """Inside the bracket, so that a usage that jumps is bisected."""
        with np.errstate(invalid="ignore"):
            margin = np.nan_to_num(0.25 * (self.broken - self.passed), posinf=0.0)
        return np.clip(np.clip(self.level, self.passed + margin, self.broken - margin), low, high)


def criticals(trials: list[list[Trial]]) -> Criticals:
    """By straight lines of log usage against log Hs: between a seed's trials, or else at the seeds' median slope."""
    most, rows = max(map(len, trials)), len(trials[0][0].usages)
    levels, usages = np.full((len(trials), most, 1), np.nan), np.ones((len(trials), most, rows))
    for seed, own in enumerate(trials):
        for index, trial in enumerate(own):
            levels[seed, index], usages[seed, index] = trial.level, trial.usages
    logs = np.log(np.maximum(usages, LEAST_USAGE))
    breaks = np.where((logs > 0) & ~np.isnan(levels), levels, np.inf)
    broken = breaks.min(axis=1)
    passes = np.where((logs <= 0) & (levels < broken[:, None]), levels, -np.inf)
    passed = passes.max(axis=1)
    over, under = (np.take_along_axis(logs, at[:, None], 1)[:, 0] for at in (breaks.argmin(1), passes.argmax(1)))
    exponents = np.full(rows, USUAL_EXPONENT)
    if most > 1 and (apart := np.abs(levels[:, 1, 0] - levels[:, 0, 0]) > _NEAR).sum() > 2:
        slopes = (logs[apart, 1] - logs[apart, 0]) / (levels[apart, 1] - levels[apart, 0])
        exponents = np.clip(np.median(slopes, axis=0), *_EXPONENTS)
    with np.errstate(invalid="ignore", divide="ignore"):
        span = broken - passed
        between = passed + span * np.where(over - under > _JUMP * span, 0.5, under / (under - over))
    beyond = np.where(np.isinf(broken), passed - under / exponents, broken - over / exponents)
    miss = np.minimum(np.where(np.isinf(passed), np.inf, -under), np.where(np.isinf(broken), np.inf, over)) / exponents
    between = np.where(
        miss < _NEAR, np.clip(np.where(over < -under, broken - miss, passed + miss), passed, broken), between
    )
    return Criticals(np.where(np.isinf(span), beyond, between), passed, broken, miss, exponents)
