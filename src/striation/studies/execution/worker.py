"""What a Dask worker does with a chunk of a study, and the payload in which the study reaches it."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from striation._version import __version__
from striation.case import Case
from striation.errors import InputError, import_extra
from striation.output import storage
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import Cancelled, CancelToken, try_out
from striation.studies.execution.running import Work, timed

if TYPE_CHECKING:
    from distributed import Worker


_KEPT_PLANS = 4
_WATCH_SECONDS = 0.1

# The plans that this worker has opened, so that a spectrum is counted once and not once a chunk.
_opened: dict[str, tuple[Plan, Work[object]]] = {}
_opening = threading.Lock()


def payload_of(plan: Plan, work: Work[object]) -> bytes:
    pickler = import_extra("cloudpickle", "dask")
    try:
        stored: bytes | Case = storage.case_to_bytes(plan.case)
    except InputError:  # it holds a Python function
        stored = plan.case
    nothing: Any = None
    return bytes(pickler.dumps((stored, replace(plan, case=nothing), work)))


def _open(payload: bytes, name: str) -> tuple[Plan, Work[object]]:
    with _opening:
        if name not in _opened:
            stored, plan, work = import_extra("cloudpickle", "dask").loads(payload)
            plan = replace(plan, case=storage.case_from_bytes(stored) if isinstance(stored, bytes) else stored)
            try_out(plan, compile_kernels=True)
            if len(_opened) == _KEPT_PLANS:
                del _opened[next(iter(_opened))]
            _opened[name] = plan, work
        return _opened[name]


@contextlib.contextmanager
def _cancelled_when(abandoned: Callable[[], bool]) -> Iterator[CancelToken]:
    token, over = CancelToken(), threading.Event()

    def watch() -> None:
        while not over.wait(_WATCH_SECONDS):
            if abandoned():
                token.cancel()

    threading.Thread(target=watch, name="striation-cancel", daemon=True).start()
    try:
        yield token
    finally:
        over.set()


def _solve_while_wanted(
    plan: Plan, work: Work[object], start: int, stop: int, worker: "Worker"
) -> tuple[object, float]:
    """Dask only marks a running task as cancelled, whether its client said so or died. This stops its kernel."""
    task = worker.state.tasks[worker.get_current_task()]

    def abandoned() -> bool:
        return bool(task.state == "cancelled")

    while True:
        try:
            with _cancelled_when(abandoned) as token:
                return timed(work, plan, start, stop, token)
        except Cancelled:
            if abandoned():  # otherwise the scheduler has asked for it again since
                raise


def solve(request: tuple[bytes, str, str, int, int]) -> tuple[object, float]:
    """Runs `start` to `stop` of the study in a payload, and the seconds that they took."""
    payload, name, version, start, stop = request
    worker = import_extra("distributed", "dask").get_worker()
    try:
        if version != __version__:
            raise InputError(f"has striation {__version__}, but the study was sent by {version}")
        return _solve_while_wanted(*_open(payload, name), start, stop, worker)
    except InputError as error:
        raise type(error)(f"worker {worker.address}: {error}") from None
