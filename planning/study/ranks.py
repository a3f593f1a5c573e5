"""A quantile by counting. Whatever the distribution, the number of seeds beyond a quantile is binomial."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr

from leeside.conventions import Floats

TAIL = 0.05  # the chance that the true value lies beyond either end of an interval


class Ranks(NamedTuple):
    """Places among the seeds, from 1 for the worst."""

    severe: int  # 0 if there are too few seeds for that end
    middle: float  # a fresh seed is worse than this one with the stated chance
    mild: float  # between two seeds, as the chance lies between theirs


def fewest_seeds(probability: float) -> int:
    """With which the worst one is the severe end."""
    return math.ceil(math.log(TAIL) / math.log(probability))


def ranks(count: int, probability: float, mild_tail: float = TAIL) -> Ranks:
    at_most = bdtr(np.arange(count), count, 1 - probability)
    mild = float(np.interp(1 - mild_tail, at_most, np.arange(1, count + 1)))
    return Ranks(int(np.sum(at_most <= TAIL)), min(max((count + 1) * (1 - probability), 1.0), count), mild)


def at_rank(ordered: Floats, rank: float) -> Floats:
    """Along the first axis, which has the worst first."""
    whole = int(rank + 1e-9)
    share = rank - whole
    return ordered[whole - 1] if share < 1e-9 else (1 - share) * ordered[whole - 1] + share * ordered[whole]
