"""Where seeds run: on the local cores, or on a Dask cluster."""

import pickle
import threading
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from leeside import __version__
from leeside.conventions import Floats
from leeside.errors import InputError, LeesideError, SimulationError, missing_extra
from leeside.planning.study.rig import Rig
from leeside.planning.study.seeds import Task
from leeside.planning.study.store import study_digest
from leeside.threads import local_workers, usable_cores

_PATIENCE = 20  # s, for a scheduler to answer, and again for its first worker
_opening = threading.Lock()


@dataclass(frozen=True)
class Runner:
    """`submit` takes the arguments of `Rig.realise`, and gives a future of it."""

    submit: Callable[..., Any]
    threads: int

    def outcomes(self, tp: float, heading_deg: float, tasks: Iterable[Task]) -> Generator[Floats | str, None, None]:
        """In the tasks' order. Only a few wait at a time, however many there are."""
        futures = (self.submit(task.hs, tp, heading_deg, *task[1:]) for task in tasks)
        waiting = deque(islice(futures, 2 * self.threads + 8))
        try:
            while waiting:
                yield waiting.popleft().result()
                waiting.extend(islice(futures, 1))
        except GeneratorExit:
            for future in waiting:
                future.cancel()
            raise

    def responses(self, tp: float, heading_deg: float, hs: float, seeds: range) -> Floats:
        """(row, seed). The failure that is raised is the first in the seeds' order, whichever came first in time."""
        columns = []
        with closing(self.outcomes(tp, heading_deg, (Task(hs, seed) for seed in seeds))) as outcomes:
            for values in outcomes:
                if isinstance(values, str):
                    raise SimulationError(values)
                columns.append(values)
        return np.column_stack(columns)


@contextmanager
def local_runner(rig: Rig, workers: int | None) -> Iterator[Runner]:
    threads = usable_cores() + 1 if workers is None else workers  # the spare one runs while another waits for Python
    with local_workers(threads) as pool:
        yield Runner(lambda *task: pool.submit(rig.realise, *task), threads)


class _Parcel:
    """A rig as bytes. It moves between workers unopened, and each worker opens it once."""

    def __init__(self, content: bytes, digest: str) -> None:
        self.content, self.digest = content, digest
        self.rig: Rig | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parcel, (self.content, self.digest)

    def opened(self) -> Rig:
        with _opening:
            if self.rig is None:
                if self.digest != study_digest():
                    raise LeesideError(f"a worker's copy of Leeside {__version__} differs from this one")
                threadpool_limits(1)  # as local workers have, so that sums are rounded alike
                self.rig = pickle.loads(self.content)
            return self.rig


def _realise(parcel: _Parcel, *task: Any) -> Floats | str:
    return parcel.opened().realise(*task)


def _has_leeside(client: Any, address: str) -> None:
    try:
        digests = client.run(study_digest)
    except Exception as error:  # whatever the worker raised on importing
        raise InputError(f"`scheduler` {address}: a worker cannot import Leeside ({error})") from None
    if others := [worker for worker, digest in digests.items() if digest != study_digest()]:
        raise InputError(f"`scheduler` {address}: install Leeside {__version__}, as here, on the worker {others[0]}")


@contextmanager
def cluster_client(address: str) -> Iterator[Any]:
    """A client of a scheduler that has a worker, with the same Leeside as this one."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("`scheduler` needs Dask", "cluster") from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError, AssertionError) as error:
        raise InputError(f"`scheduler` {address}: no Dask scheduler answers there ({error})") from None
    with client:
        try:
            client.wait_for_workers(1, _PATIENCE)
        except TimeoutError:
            raise InputError(f"`scheduler` {address}: has no workers. Start one: dask worker {address}") from None
        _has_leeside(client, address)
        yield client


@contextmanager
def cluster_runner(rig: Rig, client: Any) -> Iterator[Runner]:
    """The rig goes to the scheduler as a task, not as scattered data, so it outlives every worker that held it."""
    from distributed import KilledWorker

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        parcel = client.submit(_Parcel, pickle.dumps(rig), study_digest(), key=f"leeside-lift-{uuid.uuid4().hex}")
    try:
        yield Runner(lambda *task: client.submit(_realise, parcel, *task, pure=False), sum(client.nthreads().values()))
    except (KilledWorker, CancelledError, OSError) as error:
        raise LeesideError(f"the cluster failed ({error}). Run the same command again to resume") from error
    finally:
        if client.status == "running":
            parcel.cancel()  # and with it every seed that waits
