"""A first job compiles the solver on a spare core while it builds its databases."""

import gc
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from leeside.jit import compiled_apart
from leeside.solver.advance import advance
from leeside.solver.model import FIXED_VESSEL, LINE, NODE, POINT, STRIP, Ambient, Body, LiftSystem
from leeside.solver.static_loads import StaticLoads
from leeside.threads import usable_cores


def head_start(workers: int | None) -> AbstractContextManager[None]:
    return compiled_apart(advance, __name__) if min(workers or 2, usable_cores()) > 1 else nullcontext()


def call_the_solver() -> None:
    """On a mass under a line. Every other system has the same types."""
    body, points = Body(1.0, np.eye(3), np.zeros(0, STRIP)), np.array([(0, (0, 0, 1)), (1, (0, 0, 0))], POINT)
    line = np.array([((0, 1), 1, 1, 0, 0, 0)], LINE)
    system = LiftSystem(
        FIXED_VESSEL, np.zeros(0, NODE), (body,), points, line, np.array([0]), Ambient(1.0, 1.0, np.inf)
    )
    loads = StaticLoads(system, np.zeros(0))
    loads.forces(loads.layout.upright()[None])


if __name__ == "__main__":
    gc.set_threshold(50_000)
    call_the_solver()
