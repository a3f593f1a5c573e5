"""A first job compiles its later kernels on a spare core while it solves the vessel."""

import gc
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from leeside.jit import compiled_apart
from leeside.progress import silent
from leeside.solver.advance import advance
from leeside.solver.model import FIXED_VESSEL, LINE, NODE, POINT, STRIP, Ambient, Body, LiftSystem
from leeside.solver.static_loads import StaticLoads
from leeside.threads import usable_cores


def head_start(workers: int | None) -> AbstractContextManager[None]:
    return compiled_apart(advance, __name__) if min(workers or 2, usable_cores()) > 1 else nullcontext()


def call_late_kernels() -> None:
    """Those of a payload's database and of the solver, on the least input that has their types."""
    from leeside.bem.payload.group import Group
    from leeside.bem.payload.shapes import Can

    Group([Can(np.zeros(3), 0.5, 1.0, 1.0)], np.zeros(1)).solve([1.0], False, [0.1], "", silent)
    body, line = Body(1.0, np.eye(3), np.zeros(0, STRIP)), np.array([((0, 1), 1, 1, 0, 0, 0)], LINE)
    points, water = np.array([(0, (0, 0, 1)), (1, (0, 0, 0))], POINT), Ambient(1.0, 1.0, np.inf)
    loads = StaticLoads(
        LiftSystem(FIXED_VESSEL, np.zeros(0, NODE), (body,), points, line, np.array([0]), water), np.zeros(0)
    )
    loads.forces(loads.layout.upright()[None])


if __name__ == "__main__":
    gc.set_threshold(50_000)
    call_late_kernels()
