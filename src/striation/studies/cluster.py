"""A study's chunks on a Dask cluster."""

import contextlib
import threading
import time
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from dataclasses import replace
from typing import Any

from striation import storage
from striation._version import __version__
from striation.errors import InputError, import_extra
from striation.studies.chunks import Brake, solve_chunk, try_out
from striation.studies.plan import Plan
from striation.studies.running import Pool, timed

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1.0
_KEPT_PLANS = 4

# On a worker: the plans that it has opened, so that a spectrum is counted once and not once a chunk.
_opened: dict[str, Plan] = {}
_opening = threading.Lock()


def _parcel(plan: Plan) -> bytes:
    pickler = import_extra("cloudpickle", "dask")
    try:
        stored: Any = storage.case_to_bytes(plan.case)
    except InputError:  # it holds a Python function
        stored = plan.case
    nothing: Any = None
    return bytes(pickler.dumps((stored, replace(plan, case=nothing))))


def _open(parcel: bytes, name: str) -> Plan:
    with _opening:
        if name not in _opened:
            stored, plan = import_extra("cloudpickle", "dask").loads(parcel)
            plan = replace(plan, case=storage.case_from_bytes(stored) if isinstance(stored, bytes) else stored)
            try_out(plan, compile_kernels=True)
            if len(_opened) == _KEPT_PLANS:
                del _opened[next(iter(_opened))]
            _opened[name] = plan
        return _opened[name]


def _on_worker(parcel: bytes, name: str, version: str, start: int, stop: int) -> tuple[Any, float]:
    if version != __version__:
        raise InputError(f"client: a worker has striation {__version__}, but this machine has {version}")
    return timed(solve_chunk, _open(parcel, name), start, stop, Brake())


class _Cluster:
    def __init__(self, client: Any, plan: Plan) -> None:
        self.client, self.executor = client, client.get_executor(pure=False)
        self.name = f"striation-plan-{uuid.uuid4().hex}"
        # A task, not scattered data: the scheduler can make it again even if every worker that had it is lost.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self.parcel = client.submit(bytes, _parcel(plan), key=self.name)
        self._width, self._counted = 1, -_RECOUNT_SECONDS

    def width(self) -> int:
        if time.monotonic() - self._counted >= _RECOUNT_SECONDS:
            self._width, self._counted = max(1, sum(self.client.nthreads().values())), time.monotonic()
        return self._width

    def submit(self, start: int, stop: int) -> "Future[tuple[Any, float]]":
        # Dask would take a bare key for the parcel itself, so the name is cut short of being one.
        return self.executor.submit(_on_worker, self.parcel, self.name[-32:], __version__, start, stop)


@contextlib.contextmanager
def _connected(client: Any) -> Iterator[Any]:
    distributed = import_extra("distributed", "dask")
    if isinstance(client, distributed.Client):
        if client.status != "running":
            raise InputError(f"client: is {client.status}, not running")
        yield client
        return
    if not isinstance(client, str) or not client.strip():
        raise InputError("client: must be a dask.distributed.Client, or a scheduler's address")
    try:
        distributed.comm.get_address_host_port(client)  # a client half made from a bad address hangs at exit
        own = distributed.Client(client, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, NotImplementedError) as error:
        raise InputError(f"scheduler: cannot connect to {client}: {error}") from None
    with own:
        yield own


@contextlib.contextmanager
def cluster(plan: Plan, client: Any) -> Iterator[Pool]:
    """`client` is a Dask client, which stays open, or the address of a scheduler."""
    distributed = import_extra("distributed", "dask")
    lost = ConnectionError, distributed.comm.CommClosedError, distributed.client.ClosedClientError
    with _connected(client) as connected:
        pool = _Cluster(connected, plan)
        try:
            yield pool
        except (CancelledError, distributed.KilledWorker, *lost) as error:
            raise InputError(
                f"scheduler: the cluster is gone, or gave up on a chunk ({type(error).__name__}); "
                "a study with an output folder resumes when it is run again"
            ) from error
        finally:
            if connected.status == "running":
                pool.executor.shutdown(wait=False)
