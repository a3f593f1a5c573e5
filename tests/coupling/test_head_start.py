import subprocess

import pytest

from leeside import jit
from leeside.coupling import head_start
from leeside.coupling.hull.clearance import _least_distances
from leeside.coupling.lift import load_lift
from leeside.coupling.operation.prepared import prepare
from leeside.solver.advance import advance
from lifts import simple_lift


def test_the_helper_compiles_the_very_kernels_that_a_lift_calls(tmp_path, small_vessel):
    lift = load_lift(simple_lift(tmp_path, small_vessel))
    prepare(lift).run(lift.case.sea, 1)
    before = [set(kernel.signatures) for kernel in (advance, _least_distances)]
    head_start.call_the_solver()
    head_start.call_the_rest()
    assert [set(kernel.signatures) for kernel in (advance, _least_distances)] == before


@pytest.mark.parametrize(("is_kept", "workers", "count"), [(False, None, 1), (True, None, 0), (False, 1, 0)])
def test_it_starts_only_for_a_first_job_on_several_cores_and_ends_with_it(monkeypatch, is_kept, workers, count):
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *given, **more: started.append(popen(*given, **more)) or started[-1]
    )
    monkeypatch.setattr(head_start, "is_compiled", lambda kernel: is_kept)
    monkeypatch.setattr(head_start, "usable_cores", lambda: 2)
    with pytest.raises(KeyboardInterrupt), head_start.head_start(workers):
        raise KeyboardInterrupt
    assert len(started) == count
    assert all(each.returncode is not None for each in started)


def halved(x):
    return x / 2


def test_a_kernel_waits_for_its_helper_and_is_compiled_if_that_failed(tmp_path, monkeypatch):
    monkeypatch.setenv("LEESIDE_CACHE", str(tmp_path))
    compiled, waits = jit.kernel(halved), []
    jit.wait_before_loading(compiled, lambda: waits.append(jit.is_compiled(compiled)))
    assert (compiled(3.0), waits, jit.is_compiled(compiled)) == (1.5, [False], True)
