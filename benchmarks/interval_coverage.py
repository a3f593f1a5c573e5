"""How often the 90% interval holds the true limit, for invented responses whose limit is known.

Each study is a whole search, with its own seeds. A response is its static value plus a power of Hs times a variate.
"""

import argparse
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special, stats

from leeside.conventions import Floats
from leeside.planning.study.bounds import Bound
from leeside.planning.study.cell import Cell
from leeside.planning.study.count import CountedCell
from leeside.planning.study.result import CellResult
from leeside.planning.study.sampling import Sampling
from leeside.planning.study.seeds import Task

TRUE_HS = 2.705  # m, between the centimetres to which results are rounded
MOST_UNSAFE = 0.08
FRESH_SEEDS = 100_000
USUAL = Sampling("count", 59, 1000, precision=0.05)
GUMBEL = stats.gumbel_r(4.0)


class FloorWithTail:
    """Four seeds in five meet no slam. The others' slams are lognormal."""

    @staticmethod
    def ppf(share: Any) -> Floats:
        return 1 + 0.1 * share + stats.lognorm(0.9).ppf(np.maximum(5 * share - 4, 0))


class Scenario(NamedTuple):
    limits: tuple[float, ...] = (1.0,)  # of each criterion, over TRUE_HS
    correlation: float = 0.0
    law: Any = GUMBEL
    sampling: Sampling = USUAL
    powers: float = 0.0  # the scatter between seeds of the logarithm of the power of Hs
    is_event: bool = False  # under its limit a response is none, and over it twice the margin
    roughness: float = 0.0  # the scatter of the logarithm of a rough run's usage, if the seeds are screened


SCENARIOS = {
    "one criterion": Scenario(),
    "100 seeds": Scenario(sampling=Sampling("count", 100, 100)),
    "probability 0.99": Scenario(sampling=Sampling("count", 299, 1000, 0.99, 0.05)),
    "four tied, independent": Scenario((1.0,) * 4),
    "four close, correlated": Scenario((1.0, 1.02, 1.05, 1.1), 0.8),
    "seeds added to 0.3 m": Scenario(sampling=Sampling("count", 59, 1000, width=0.3)),
    "bounded tail": Scenario(law=stats.genextreme(0.2, loc=4.0)),
    "heavy tail": Scenario(law=stats.genextreme(-0.15, loc=4.0)),
    "very heavy tail": Scenario(law=stats.genextreme(-0.5, loc=4.0)),
    "floor with a long tail": Scenario(law=FloorWithTail),
    "seeds that change rank": Scenario(law=stats.genextreme(-0.15, loc=4.0), powers=0.5),
    "an event": Scenario(is_event=True),
    "rough runs 7% off": Scenario(law=stats.genextreme(-0.15, loc=4.0), roughness=0.07),
    "rough runs 30% off": Scenario(roughness=0.3),
    "Gumbel's fit, 20 seeds": Scenario(sampling=Sampling("gumbel", 20, 20)),
    "Gumbel's fit, four tied": Scenario((1.0,) * 4, sampling=Sampling("gumbel", 50, 50)),
    "GEV's fit, heavy tail": Scenario(law=stats.genextreme(-0.15, loc=4.0), sampling=Sampling("gev", 50, 50)),
}


def responses_of(scenario: Scenario, number: int, seeds: int) -> Callable[..., Floats]:
    """A function of Hs and some of the seeds, which gives (criterion, seed)."""
    count, random = len(scenario.limits), np.random.default_rng(number)
    normal = random.standard_normal((seeds + 1, count + 2)).T
    mixed = np.sqrt(scenario.correlation) * normal[0] + np.sqrt(1 - scenario.correlation) * normal[2:]
    variates = scenario.law.ppf(special.ndtr(mixed)) / scenario.law.ppf(scenario.sampling.probability)
    powers = np.resize([1.3, 1.0, 1.8], count)[:, None] * np.exp(scenario.powers * normal[1])
    errors = np.exp(scenario.roughness * random.standard_normal(variates.shape))

    def responses(hs: float, seeds: Sequence[int], is_rough: bool = False) -> Floats:
        usages = (hs / (TRUE_HS * np.array(scenario.limits)[:, None])) ** powers[:, seeds] * variates[:, seeds]
        return 10 + (2.0 * (usages > 1) if scenario.is_event else usages * errors[:, seeds] ** is_rough)

    return responses


def study(scenario: Scenario, number: int) -> CellResult:
    responses, sampling = responses_of(scenario, number, scenario.sampling.most_seeds), scenario.sampling

    def outcomes(tasks: list[Task]) -> list[Floats]:
        return [responses(task.hs, [task.seed], task.is_rough)[:, 0] for task in tasks]

    bounds = [Bound(f"load {row}", "N", True, 11.0, 10.0) for row in range(len(scenario.limits))]
    if sampling.method == "count":
        return CountedCell(bounds, outcomes, sampling, 6.0, may_screen=scenario.roughness > 0).result()
    return Cell(bounds, responses, sampling, 6.0).result()


def broken_shares(scenario: Scenario, cells: list[CellResult]) -> Floats:
    """Of fresh seeds, at each study's limit, for its governing criterion."""
    fresh = responses_of(scenario, len(cells), FRESH_SEEDS)
    return np.array([np.mean(fresh(cell.hs, slice(None))[cell.governing] > 11) for cell in cells])


def misses(cells: list[CellResult]) -> tuple[float, float]:
    """The shares of intervals that lie wholly above the true limit, which is unsafe, and wholly below it."""
    ends = np.array([(cell.hs_low, cell.hs_high) for cell in cells])
    return float(np.mean(ends[:, 0] > TRUE_HS)), float(np.mean(ends[:, 1] < TRUE_HS))


def main(arguments: Sequence[str] | None = None) -> float:
    """Print the shares, and return the greatest unsafe one of a count."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=300)
    studies, worst = parser.parse_args(arguments).studies, 0.0
    for name, scenario in SCENARIOS.items():
        cells = [study(scenario, number) for number in range(studies)]
        above, below = misses(cells)
        seeds, runs, hs = np.mean([(cell.samples.shape[1], cell.realisations, cell.hs) for cell in cells], axis=0)
        work = f"{seeds:.0f} seeds in {runs:.0f} runs; mean limit {hs / TRUE_HS - 1:+.1%}"
        shares = broken_shares(scenario, cells)
        work += f"; broken in {shares.mean():.1%}, and in over 7% at {np.mean(shares > 0.07):.1%} of limits"
        print(f"{name:24} too high {above:.1%}, too low {below:.1%}; {work}", flush=True)
        worst = max(worst, above * (scenario.sampling.method == "count"))
    return worst


if __name__ == "__main__":
    raise SystemExit(bool(main() > MOST_UNSAFE))
