"""A first job has its later kernels compiled in other processes while it solves the vessel.

numba compiles on one core, under a lock. Each helper calls some kernels on the least input that has their types.
"""

import gc
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from leeside.jit import is_compiled, wait_before_loading
from leeside.progress import silent
from leeside.solver.advance import advance
from leeside.solver.model import FIXED_VESSEL, LINE, NODE, POINT, STRIP, Ambient, Body, LiftSystem
from leeside.solver.static_loads import StaticLoads
from leeside.threads import usable_cores


def _start(helpers: ExitStack, job: str) -> subprocess.Popen[bytes]:
    command, nowhere = [sys.executable, "-P", "-m", __name__, job], subprocess.DEVNULL
    helper = helpers.enter_context(subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere))
    helpers.callback(helper.kill)
    return helper


@contextmanager
def head_start(workers: int | None) -> Iterator[None]:
    """No helper outlives the block."""
    with ExitStack() as helpers:
        if min(workers or 2, usable_cores()) > 1 and not is_compiled(advance):
            with suppress(OSError):
                wait_before_loading(advance, _start(helpers, "solver").wait)
                _start(helpers, "payload")
        yield


def _call_the_solver() -> None:
    body, line = Body(1.0, np.eye(3), np.zeros(0, STRIP)), np.array([((0, 1), 1, 1, 0, 0, 0)], LINE)
    points, water = np.array([(0, (0, 0, 1)), (1, (0, 0, 0))], POINT), Ambient(1.0, 1.0, np.inf)
    system = LiftSystem(FIXED_VESSEL, np.zeros(0, NODE), (body,), points, line, np.array([0]), water)
    loads = StaticLoads(system, np.zeros(0))
    loads.forces(loads.layout.upright()[None])


def _call_those_of_a_payload() -> None:
    from leeside.bem.geometry.raster import projected_area
    from leeside.bem.payload.group import Group
    from leeside.bem.payload.shapes import Can
    from leeside.coupling.hull.clearance import HullDistance, seen_from_vessel
    from leeside.solver.strips.shares import level_shares

    can = Can(np.zeros(3), 0.5, 1.0, 1.0)
    Group([can], np.zeros(1)).solve([1.0], False, [0.1], "", silent)
    projected_area(can.skin, 2)
    level_shares(Body(1.0, np.eye(3), np.zeros(1, STRIP)), np.zeros((1, 1)))
    poses = seen_from_vessel(np.eye(13)[-1:], 6)
    HullDistance(np.zeros(2), np.zeros((2, 2, 2))).least(np.zeros((1, 3)), *poses, np.zeros(1, int))


JOBS = {"solver": _call_the_solver, "payload": _call_those_of_a_payload}

if __name__ == "__main__":
    gc.set_threshold(50_000)
    JOBS[sys.argv[1]]()
