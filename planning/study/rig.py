"""A lift's cases and criteria: all that a worker needs to turn a seed into responses."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from leeside.conventions import Floats
from leeside.coupling.case.sea import Sea
from leeside.coupling.lift import Lift
from leeside.coupling.operation.cases import NOMINAL, lift_cases
from leeside.coupling.operation.prepared import PreparedLift, prepare_at_rest, run_label, sharing_waves
from leeside.errors import InputError, SimulationError
from leeside.planning.study.bounds import Bound
from leeside.planning.study.criteria import Criterion, lift_criteria
from leeside.progress import Progress, silent


@dataclass(frozen=True)
class Rig:
    """A row is one criterion of one case. The nominal case's rows come first."""

    case_names: tuple[str, ...]
    cases: list[PreparedLift]
    criteria: list[list[Criterion]]

    @classmethod
    def at_rest(cls, lift: Lift) -> Self:
        """This is quick, and refuses what is wrong with any case."""
        lifts, cases = lift_cases(lift), []
        for name, each in lifts.items():
            try:
                cases.append(prepare_at_rest(each))
            except InputError as error:
                raise (error if name == NOMINAL else InputError(f"{error} (in the case '{name}')")) from None
        return cls(tuple(lifts), cases, [lift_criteria(case, cases[0]) for case in cases])

    def in_waves(self, progress: Progress = silent) -> Self:
        return replace(self, cases=sharing_waves(self.cases, progress))

    @property
    def bounds(self) -> list[Bound]:
        return [bound for criteria in self.criteria for bound, _ in criteria]

    def sea(self, hs: float, tp: float, heading_deg: float) -> Sea:
        return self.cases[0].lift.case.sea.model_copy(update={"hs_m": hs, "tp_s": tp, "heading_deg": heading_deg})

    @property
    def earliest_cut(self) -> float:
        """The share of the duration after which a payload that is lowered through the surface has no face to slam."""
        case = self.cases[0].lift.case
        if case.simulation.phase != "splash zone" or case.simulation.mode != "transient" or case.winch.speed_m_s <= 0:
            return 1.0
        return max(each.share_until_submerged() for each in self.cases)

    @property
    def may_screen(self) -> bool:
        return all(case.rough_stride > 1 for case in self.cases)

    @cached_property
    def _variants(self) -> dict[tuple[float, bool], list[PreparedLift]]:
        return {(1.0, False): self.cases}

    def _cases_for(self, share: float, is_rough: bool) -> list[PreparedLift]:
        def variant(case: PreparedLift) -> PreparedLift:
            end = case.start_up_steps + math.ceil(share * (len(case.lengths) - case.start_up_steps))
            return replace(case, lengths=case.lengths[: end + 1], stride=case.rough_stride if is_rough else 1)

        if (share, is_rough) not in self._variants:
            self._variants[share, is_rough] = list(map(variant, self.cases))
        return self._variants[share, is_rough]

    def realise(
        self,
        hs: float,
        tp: float,
        heading_deg: float,
        seed: int,
        share: float = 1.0,
        cuts: tuple[float, ...] = (),
        is_rough: bool = False,
    ) -> Floats | str:
        """Each row's response in one seed's waves, over a share of the duration, or why there is none.

        With `cuts`, which are such shares too, it is (1 + cut, row): the run's own, and that of its rest after each.
        """
        sea, shares = self.sea(hs, tp, heading_deg), np.minimum(np.array([0.0, *cuts]) / share, 1 - 1e-9)
        water, values = self.cases[0].water(sea, seed), list[Floats]()
        for name, case, criteria in zip(self.case_names, self._cases_for(share, is_rough), self.criteria, strict=True):
            try:
                run = case.run_in(water)
                values.append(np.transpose([measure.after(run, shares) for _, measure in criteria]))
                if not np.isfinite(values[-1]).all():
                    raise SimulationError("the simulation diverged")
            except SimulationError as error:
                return f"{run_label(sea, seed)}{'' if name == NOMINAL else f', {name}'}: {error}"
        return np.hstack(values) if cuts else np.hstack(values)[0]
