"""How far a cell's rough runs can be trusted, from the seeds that were run both ways."""

import math

import numpy as np

from leeside.conventions import Floats
from leeside.planning.study.critical import Trial
from leeside.planning.study.search import LEAST_USAGE

Pair = tuple[Trial, Trial]  # a seed's rough trial, and the true one that took its place

USELESS_DOUBT = 0.7  # with more, nearly every seed would be run both ways
_NEAREST = 0.15  # in log Hs. Trials that lie further apart are not compared
_SEVERE = math.log(0.5)  # the true usage from which a pair tells of the limit
_SAFETY = 1.5  # on the worst shortfall
_LEAST_DOUBT, _UNTRIED_DOUBT, _ENOUGH_PAIRS = 0.06, 0.2, 8


def _log_usages(pairs: list[Pair], exponents: Floats) -> Floats:
    """(2, pair, criterion): the rough ones, brought to the Hs of the true ones, and those."""
    near = [
        (np.maximum(rough.usages, LEAST_USAGE) * np.exp(apart * exponents), np.maximum(true.usages, LEAST_USAGE))
        for rough, true in pairs
        if abs(apart := true.level - rough.level) < _NEAREST
    ]
    return np.log(np.reshape(near, (-1, 2, len(exponents)))).swapaxes(0, 1)


def rough_doubt(pairs: list[Pair], exponents: Floats) -> Floats:
    """For each criterion, the most by which a rough run's log usage is taken to fall short. Beyond 1, none matters."""
    rough, true = np.minimum(_log_usages(pairs, exponents), 0)
    worst = np.max(true - rough, axis=0, initial=0, where=true > _SEVERE)
    is_tried = np.sum(true > _SEVERE, axis=0) >= _ENOUGH_PAIRS
    return np.maximum(_SAFETY * worst, np.where(is_tried, _LEAST_DOUBT, _UNTRIED_DOUBT))


def usual_shortfall(pairs: list[Pair], exponents: Floats) -> Floats:
    """The median. It is negative where rough runs overshoot."""
    rough, true = _log_usages(pairs, exponents)
    return np.median(true - rough, axis=0) if len(true) else np.zeros(len(exponents))
