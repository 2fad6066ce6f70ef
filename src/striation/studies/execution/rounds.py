"""Many small studies in a row, each chosen from the last, on one set of threads or one cluster."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.core.progress import ProgressBar
from striation.studies.design.plan import Plan
from striation.studies.execution.chunks import CancelToken, try_out
from striation.studies.execution.cluster import cluster, connected
from striation.studies.execution.outcomes import Outcomes
from striation.studies.execution.running import Pace, Pool, Threads, Work, check_place, finished_chunks, worker_count

if TYPE_CHECKING:
    from distributed import Client

_LEAST_CHUNK = 64  # samples; a round is too short to work up from one


class Batch(NamedTuple):
    """Some figures, with a column for each sample, and how the run that decided each sample ended."""

    values: Floats
    outcomes: Outcomes


class Rounds:
    """`runs` counts the lives so far."""

    def __init__(
        self, pool: Callable[[Plan, Work[Batch]], AbstractContextManager[Pool[Batch]]], bar: ProgressBar, local: bool
    ) -> None:
        self._pool, self._bar, self._local, self.runs = pool, bar, local, 0

    def run(self, plan: Plan, work: Work[Batch], room: int = 0, each: int = 1) -> Batch:
        """`work` gets a span of samples, each of which is `each` runs of the plan and needs `room` points of memory."""
        samples, trial = plan.runs // each, try_out(plan, self._local)
        pace = Pace.of(plan, trial.packing_seconds, room=room)
        outcomes, values = Outcomes.blank(0, samples), np.empty((0, samples))
        outcomes.warnings.update(trial.warnings)
        pace = pace._replace(least=min(_LEAST_CHUNK, pace.most))
        with self._pool(plan, work) as pool:
            for chunk in finished_chunks(pool, [(0, samples)], pace, samples, False):
                if len(values) != len(chunk.values):
                    values = np.empty((len(chunk.values), samples))
                values[:, chunk.outcomes.start : chunk.outcomes.stop] = chunk.values
                outcomes.insert(chunk.outcomes)
                self.runs += each * len(chunk.outcomes.cycles)
                self._bar.update(None, f"{self.runs:,} runs")
        return Batch(values, outcomes)


@contextlib.contextmanager
def rounds(label: str, workers: int | None, client: "Client | str | None", progress: bool | None) -> Iterator[Rounds]:
    """The threads last through all the rounds, and so do the block maps that they have filled."""
    check_place(workers, client)
    with ProgressBar(label, progress) as bar:
        if client is not None:
            with connected(client) as own:
                yield Rounds(lambda plan, work: cluster(plan, own, work), bar, False)
            return
        count, token = worker_count(workers), CancelToken()
        with ThreadPoolExecutor(count, thread_name_prefix="striation") as executor:
            try:
                yield Rounds(
                    lambda plan, work: contextlib.nullcontext(Threads(executor, count, work, plan, token)), bar, True
                )
            finally:
                token.cancel()
                executor.shutdown(cancel_futures=True)
