"""A study's chunks on a Dask cluster."""

import contextlib
import functools
import math
import operator
import pkgutil
import sys
import time
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from typing import TYPE_CHECKING, Generic, TypeVar

from striation._version import __version__
from striation.errors import InputError, import_extra
from striation.studies.design.plan import Plan
from striation.studies.execution import worker
from striation.studies.execution.running import Pool, Work

if TYPE_CHECKING:
    from distributed import Client


_Chunk = TypeVar("_Chunk")
_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1.0
_REMINDER_SECONDS = 60.0
_PATIENCE_SETTING, _PATIENCE = "distributed.scheduler.no-workers-timeout", "30s"
_RESUMES = "a study with an output folder resumes when it is run again"


def _has_workers_on_order(manager: object) -> bool:
    """Whether a cluster is scaling itself, or has jobs in a queue. A client made from an address has no manager."""
    adapts = getattr(getattr(manager, "_adaptive", None), "periodic_callback", None) is not None
    return adapts or bool(getattr(manager, "requested", ()))


class _Wait:
    """A spell without workers. It is never silent, and it has an end unless the cluster has workers on order."""

    def __init__(self, client: "Client") -> None:
        setting = import_extra("dask", "dask").config.get(_PATIENCE_SETTING, None)
        self.client, self.patience = client, import_extra("dask.utils", "dask").parse_timedelta(setting or _PATIENCE)
        self.began = self.last_hope = time.monotonic()
        self.spoke = -math.inf

    def go_on(self) -> None:
        now, address = time.monotonic(), self.client.scheduler.address
        on_order = _has_workers_on_order(self.client.cluster)
        if on_order:
            self.last_hope = now
        elif now - self.last_hope > self.patience:
            raise InputError(
                f"scheduler: {address} has had no workers for {now - self.began:.0f} s; start some with "
                f"'dask worker {address}', or wait longer by Dask's setting {_PATIENCE_SETTING}; {_RESUMES}"
            )
        if now - self.spoke >= _REMINDER_SECONDS:
            how = "for those that the cluster is starting" if on_order else f"up to {self.patience:g} s for one"
            print(f"striation: {address} has no workers; waiting {how}. Ctrl-C stops", file=sys.stderr, flush=True)
            self.spoke = now


class _Cluster(Generic[_Chunk]):
    def __init__(self, client: "Client", plan: Plan, work: Work[_Chunk]) -> None:
        self.client, self.executor = client, client.get_executor(pure=False)
        self.name = uuid.uuid4().hex
        # A task, not scattered data: the scheduler can make it again even if every worker that had it is lost.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self.payload = client.submit(bytes, worker.payload_of(plan, work), key=f"striation-plan-{self.name}")
        self._threads, self._counted = 0, -math.inf
        self._wait: _Wait | None = None

    def _recount(self) -> None:
        try:
            self._threads = sum(self.client.nthreads().values())
        except (OSError, AttributeError) as error:  # a client that has lost its scheduler holds None in its place
            raise ConnectionError from error
        if self._threads:
            self._wait = None
        elif self._wait is None:
            self._wait = _Wait(self.client)  # it speaks from the next count on: a finished study needs no workers
        else:
            self._wait.go_on()

    def width(self) -> int:
        """At least 1, because only waiting chunks make an adaptive cluster start workers."""
        if time.monotonic() - self._counted >= _RECOUNT_SECONDS:
            self._recount()
            self._counted = time.monotonic()
        return max(1, self._threads)

    def submit(self, start: int, stop: int) -> "Future[tuple[_Chunk, float]]":
        # This is resolve_name("...:solve")(request), in the standard library's functions alone. Dask hangs, or loses
        # the worker, if it cannot unpickle a task; but an import that fails inside one comes back as an error.
        steps = [f"{worker.__name__}:solve", (self.payload, self.name, __version__, start, stop)]
        key = f"striation-chunk-{uuid.uuid4().hex}"
        return self.executor.submit(functools.reduce, operator.call, steps, pkgutil.resolve_name, key=key)

    def abandon(self) -> None:
        """Cancels the payload, and with it every chunk. The workers then stop their kernels."""
        if self.client.status == "running":
            with contextlib.suppress(OSError, AttributeError):  # the scheduler is gone, as above
                self.client.cancel([self.payload])


def _import_failure(client: "Client", error: ImportError) -> InputError:
    versions = {}
    with contextlib.suppress(OSError):
        asked = pkgutil.resolve_name, "striation:__version__"
        versions = client.run(*asked, on_error="return", callback_timeout=_CONNECT_SECONDS)
    lacking = sorted(address for address, version in versions.items() if version != __version__)
    return InputError(
        f"worker{f' {lacking[0]}' if lacking else ''}: cannot import what the study needs ({error}); "
        f"every worker needs striation {__version__}, and the module of any function in the case"
    )


@contextlib.contextmanager
def connected(client: "Client | str") -> Iterator["Client"]:
    distributed = import_extra("distributed", "dask")
    if isinstance(client, distributed.Client):
        if client.asynchronous:
            raise InputError(
                "client: is asynchronous, but a study blocks until its runs are done; "
                "give a client and a cluster made without asynchronous=True"
            )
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


def _is_lost(client: "Client", error: Exception) -> bool:
    distributed = import_extra("distributed", "dask")
    lost = CancelledError, ConnectionError, distributed.KilledWorker, distributed.comm.CommClosedError
    if isinstance(error, lost):
        return True
    # What a closed client raises depends on Dask's version; in older ones it is a bare Exception.
    return client.status != "running" and not isinstance(error, InputError)


@contextlib.contextmanager
def cluster(plan: Plan, client: "Client | str", work: Work[_Chunk]) -> Iterator[Pool[_Chunk]]:
    """`client` is a Dask client, which stays open, or the address of a scheduler."""
    distributed = import_extra("distributed", "dask")
    with connected(client) as own:
        pool = _Cluster(own, plan, work)
        try:
            yield pool
        except distributed.scheduler.NoWorkerError as error:  # the scheduler's own patience ran out first
            raise InputError(f"scheduler: has had no workers for {error.timeout:g} s; {_RESUMES}") from None
        except ImportError as error:
            raise _import_failure(own, error) from None
        except Exception as error:
            if not _is_lost(own, error):
                raise
            raise InputError(
                f"scheduler: the cluster is gone, or gave up on a chunk ({type(error).__name__}); {_RESUMES}"
            ) from error
        finally:
            pool.abandon()
