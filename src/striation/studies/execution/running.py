"""Hands a study's chunks to threads or a cluster, in sizes that follow how long they take."""

import contextlib
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Generic, NamedTuple, Protocol, TypeVar

from striation.core.progress import ProgressBar
from striation.errors import InputError
from striation.studies.design.plan import Plan
from striation.studies.design.planning import whole_number
from striation.studies.execution.chunks import CancelToken, largest_chunk, solve_lives, try_out
from striation.studies.execution.outcomes import Outcomes

Span = tuple[int, int]
_Chunk = TypeVar("_Chunk")  # what the work makes of some runs
Work = Callable[[Plan, int, int, CancelToken], _Chunk]
_CHUNK_SECONDS, _LONGEST_CHUNK_SECONDS = 0.25, 10.0
_GROWTH = 8  # a chunk is at most this many times the last, in case later runs are slower


class Pool(Protocol[_Chunk]):
    """Somewhere to run chunks."""

    def width(self) -> int:
        """How many chunks run at once."""

    def submit(self, start: int, stop: int) -> "Future[tuple[_Chunk, float]]":
        """A chunk's result, and the seconds that it took."""


def timed(work: Work[_Chunk], plan: Plan, start: int, stop: int, token: CancelToken) -> tuple[_Chunk, float]:
    began = time.perf_counter()
    return work(plan, start, stop, token), time.perf_counter() - began


class Threads(NamedTuple, Generic[_Chunk]):
    executor: ThreadPoolExecutor
    workers: int
    work: Work[_Chunk]
    plan: Plan
    token: CancelToken

    def width(self) -> int:
        return self.workers

    def submit(self, start: int, stop: int) -> "Future[tuple[_Chunk, float]]":
        return self.executor.submit(timed, self.work, self.plan, start, stop, self.token)


def worker_count(workers: object) -> int:
    """By default, every core that this process may use."""
    if workers is not None:
        return whole_number(workers, "workers", 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_place(workers: object, client: object) -> None:
    if workers is not None and client is not None:
        raise InputError("workers: counts this machine's threads, but a cluster has its own; give one of the two")


@contextlib.contextmanager
def threads(plan: Plan, work: Work[_Chunk], workers: int | None) -> Iterator[Pool[_Chunk]]:
    """The kernels release the GIL, so threads use all cores and share one copy of the spectrum."""
    count, token = worker_count(workers), CancelToken()
    with ThreadPoolExecutor(count, thread_name_prefix="striation") as executor:
        try:
            yield Threads(executor, count, work, plan, token)
        finally:
            token.cancel()
            executor.shutdown(cancel_futures=True)


class Pace(NamedTuple):
    """The bounds of a chunk's size, and the time that it should take."""

    least: int
    most: int
    seconds: float

    @classmethod
    def of(cls, plan: Plan, packing_seconds: float, chunk_size: int | None = None, room: int = 0) -> "Pace":
        most = largest_chunk(plan, room)
        if chunk_size is not None:
            return cls(min(chunk_size, most), min(chunk_size, most), 0.0)
        return cls(1, most, min(max(_CHUNK_SECONDS, 20 * packing_seconds), _LONGEST_CHUNK_SECONDS))


def finished_chunks(
    pool: Pool[_Chunk], spans: Iterable[Span], pace: Pace, runs: int, progress: bool | None
) -> Iterator[_Chunk]:
    """The results of chunks that cover the spans, as they finish."""
    waiting = deque(spans)
    total = unsent = left = sum(stop - start for start, stop in waiting)
    running: dict[Future[tuple[_Chunk, float]], int] = {}
    size, speed = pace.least, 0.0

    def send() -> None:
        nonlocal unsent
        width = pool.width()
        while waiting and len(running) < 2 * width - 1:
            start, end = waiting.popleft()
            # Chunks shrink towards the end, so that workers finish together; but not to a mere blink.
            share = unsent if width == 1 else max(unsent // (2 * width), int(speed * pace.seconds / 20))
            stop = min(end, start + max(pace.least, min(size, share)))
            if stop < end:
                waiting.appendleft((stop, end))
            running[pool.submit(start, stop)] = stop - start
            unsent -= stop - start

    with ProgressBar("study", progress, time_left=True) as bar:
        send()
        while running:
            results = []
            for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                done, (result, seconds) = running.pop(future), future.result()
                speed, left = done / max(seconds, 1e-6), left - done
                size = min(pace.most, max(size, _GROWTH * done), int(speed * pace.seconds))
                results.append(result)
            send()
            yield from results
            bar.update(1 - left / total, f"{runs - left:,} of {runs:,} runs")


def solve_all(plan: Plan, workers: int | None, progress: bool | None = False) -> Outcomes:
    """Every run of a plan, on this machine."""
    trial, outcomes = try_out(plan, True), Outcomes.blank(0, plan.runs)
    outcomes.warnings.update(trial.warnings)
    with threads(plan, solve_lives, workers) as pool:
        for chunk in finished_chunks(pool, [(0, plan.runs)], Pace.of(plan, trial.packing_seconds), plan.runs, progress):
            outcomes.insert(chunk)
    return outcomes
