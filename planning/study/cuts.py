"""Where the runs of a lowering may be stopped, judged by runs that went further."""

from typing import NamedTuple

import numpy as np

from leeside.conventions import Floats

CUTS = 0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7, 0.8  # shares of the duration
PILOT = 12  # seeds that are run whole, and find the level for the others
WATCHED = 48  # seeds whose rests are all kept
AUDIT = 10  # one seed in so many is run whole

_QUIET = 0.75  # of a margin. By Rayleigh's law, what passes it in 1 of 48 runs passes the whole in 1 of 1,000
_VERY_QUIET = 0.5  # and what passes this in 1 of 12 does so in 1 of 20,000


class Rest(NamedTuple):
    """What a run did after each cut."""

    hs: float
    share: float  # at which it was itself stopped
    usages: Floats  # (cut, criterion)


def quiet_cuts(rests: list[Rest], hs: float) -> list[float]:
    """Those after which many runs are quiet at this Hs, or a few are very quiet from the cut before. The last is 1."""
    told = [rest for rest in rests if rest.hs > 0.8 * hs]
    loudest = [rest.usages.max(axis=1) * max(hs / rest.hs, 1.0) ** 2 * min(hs / rest.hs, 1.0) for rest in told]
    after = np.max([np.zeros(len(CUTS)), *loudest], axis=0)
    passing = np.sum(np.array([rest.share for rest in told])[:, None] > CUTS, axis=0)
    by_many = (passing >= WATCHED - PILOT) & (after < _QUIET)
    by_few = (passing >= PILOT) & (np.r_[np.inf, after[:-1]] < _VERY_QUIET)
    return [*np.array(CUTS)[by_many | by_few].tolist(), 1.0]
