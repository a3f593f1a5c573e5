"""A first job has the solver compiled by another process, while it builds its databases. numba uses one core."""

import gc
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from leeside.coupling.hull.clearance import HullDistance, seen_from_vessel
from leeside.jit import is_compiled, wait_before_loading
from leeside.solver.advance import advance
from leeside.solver.model import FIXED_VESSEL, LINE, NODE, POINT, STRIP, Ambient, Body, LiftSystem
from leeside.solver.static_loads import StaticLoads
from leeside.solver.strips.shares import level_shares
from leeside.threads import usable_cores


@contextmanager
def head_start(workers: int | None) -> Iterator[None]:
    """The helper does not outlive the block."""
    with ExitStack() as stack:
        if min(workers or 2, usable_cores()) > 1 and not is_compiled(advance):
            command, nowhere = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
            with suppress(OSError):
                helper = stack.enter_context(subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere))
                stack.callback(helper.kill)
                wait_before_loading(advance, helper.wait)
        yield


def call_the_solver() -> None:
    """On a mass under a line. Every other system has the same types."""
    body, line = Body(1.0, np.eye(3), np.zeros(0, STRIP)), np.array([((0, 1), 1, 1, 0, 0, 0)], LINE)
    points, water = np.array([(0, (0, 0, 1)), (1, (0, 0, 0))], POINT), Ambient(1.0, 1.0, np.inf)
    system = LiftSystem(FIXED_VESSEL, np.zeros(0, NODE), (body,), points, line, np.array([0]), water)
    loads = StaticLoads(system, np.zeros(0))
    loads.forces(loads.layout.upright()[None])


def call_the_rest() -> None:
    """Small kernels that a lift needs later still."""
    level_shares(Body(1.0, np.eye(3), np.zeros(1, STRIP)), np.zeros((1, 1)))
    poses = seen_from_vessel(np.eye(13)[-1:], 6)
    HullDistance(np.zeros(2), np.zeros((2, 2, 2))).least(np.zeros((1, 3)), *poses, np.zeros(1, int))


if __name__ == "__main__":
    gc.set_threshold(50_000)
    call_the_solver()
    call_the_rest()
