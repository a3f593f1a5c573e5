"""How many seeds a cell gets, and how its quantile is found."""

import math
from typing import Literal, NamedTuple, Self

from leeside.coupling.case.lift import LiftFile
from leeside.planning.study.ranks import fewest_seeds

Method = Literal["count", "gumbel", "gev"]

_USUAL_PRECISION = 5.0  # per cent
_BEYOND_AT_USUAL_PRECISION = 16  # seeds beyond the limit. Nine times in ten, their share is then right within 40%
_FINEST = 0.04  # m: an interval's ends are rounded to centimetres


class Sampling(NamedTuple):
    method: Method
    seeds: int  # at least
    most_seeds: int
    probability: float = 0.95
    precision: float = math.inf  # half the interval over the limit
    width: float = math.inf  # of the interval, m
    is_joint: bool = False

    @classmethod
    def of(cls, case: LiftFile) -> Self:
        """A count, unless a fit is asked for or the seeds are too few for it."""
        keys, has_seeds = case.limits, "seeds" in case.simulation.model_fields_set
        percent = keys.precision_percent or (None if has_seeds or keys.interval_width_m else _USUAL_PRECISION)
        seeds, fewest = case.simulation.seeds, fewest_seeds(keys.probability)
        most = max(seeds, keys.max_seeds) if percent or keys.interval_width_m else seeds
        method: Method = keys.distribution or ("count" if most >= fewest or keys.joint else "gumbel")
        if method == "count":
            seeds = min(max(seeds, fewest), most)
        wanted = (percent or math.inf) / 100, keys.interval_width_m or math.inf
        return cls(method, seeds, most, keys.probability, *wanted, keys.joint)

    def seeds_for_precision(self, hs: float) -> int:
        """Few seeds can lie close together by chance, and give a narrow interval round a limit that is too high."""
        per_precision = max(1 / self.precision, 2 * hs / self.width)
        beyond = _BEYOND_AT_USUAL_PRECISION * (_USUAL_PRECISION / 100 * per_precision) ** 2
        return min(round(beyond / (1 - self.probability)), self.most_seeds)

    def excess(self, hs: float, low: float, high: float) -> float:
        """The interval's width over the greatest that will do."""
        relative = max(2 * self.precision * hs, _FINEST) if math.isfinite(self.precision) else math.inf
        return (high - low - 1e-9) / min(relative, self.width)

    def shortfall(self, hs: float, low: float, high: float, seeds: int) -> list[str]:
        if self.excess(hs, low, high) <= 1:
            return []
        return [f"the interval is still {high - low:.2f} m wide at limits.max_seeds = {seeds}"]
