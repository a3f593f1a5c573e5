"""How far a cell's rough runs can be trusted, from the seeds that were run both ways."""

import math

import numpy as np

from leeside.conventions import Floats
from leeside.planning.study.critical import Trial
from leeside.planning.study.search import LEAST_USAGE

Pair = tuple[Trial, Trial]  # a seed's rough trial, and the true one that took its place

USELESS_DOUBT = 0.7  # with more, nearly every seed would be run both ways
_NEAREST = 0.15  # in log Hs. Trials that lie further apart are not compared
_SEVERE = math.log(0.5)  # the usage from which a pair tells of the limit
_SAFETY = 1.5  # on the worst shortfall
_DEVIATIONS = 5.0  # median ones, which are 3.4 standard ones of a normal law
_LEAST_DOUBT, _UNTRIED_DOUBT, _ENOUGH_PAIRS = 0.06, 0.2, 8


def _log_usages(pairs: list[Pair], exponents: Floats) -> Floats:
    """(2, pair, criterion): the rough ones, brought to the Hs of the true ones, and those."""
    near = [
        (np.maximum(rough.usages, LEAST_USAGE) * np.exp(apart * exponents), np.maximum(true.usages, LEAST_USAGE))
        for rough, true in pairs
        if abs(apart := true.level - rough.level) < _NEAREST
    ]
    return np.log(np.reshape(near, (-1, 2, len(exponents)))).swapaxes(0, 1)


def _doubt(shortfalls: Floats) -> float:
    """The pairs are the seeds that looked worst, and so tend to overshoot. Their scatter is judged to both sides."""
    worst = _SAFETY * shortfalls.max(initial=0)
    if len(shortfalls) < _ENOUGH_PAIRS:
        return float(max(worst, _UNTRIED_DOUBT))
    middle = np.median(shortfalls)
    return float(max(worst, max(middle, 0) + _DEVIATIONS * np.median(np.abs(shortfalls - middle)), _LEAST_DOUBT))


def rough_doubt(pairs: list[Pair], exponents: Floats) -> Floats:
    """For each criterion, the most by which a rough run's log usage is taken to fall short."""
    rough, true = _log_usages(pairs, exponents)
    columns = zip((true - rough).T, np.maximum(rough, true).T > _SEVERE, strict=True)
    return np.array([_doubt(shortfalls[is_severe]) for shortfalls, is_severe in columns])


def usual_shortfall(pairs: list[Pair], exponents: Floats) -> Floats:
    """The median. It is negative where rough runs overshoot."""
    rough, true = _log_usages(pairs, exponents)
    return np.median(true - rough, axis=0) if len(true) else np.zeros(len(exponents))
