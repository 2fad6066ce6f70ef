"""`sweep`, `monte_carlo`, `run_study` and `load_study`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np

from striation.case import Case
from striation.case_file import case_from_tables, read_tables
from striation.errors import InputError, within_memory
from striation.studies.design.plan import Plan
from striation.studies.design.planning import make_plan, whole_number
from striation.studies.execution.chunks import solve_chunk, try_out
from striation.studies.execution.cluster import cluster
from striation.studies.execution.folder import Folder
from striation.studies.execution.outcomes import INVALID, Outcomes
from striation.studies.execution.running import Pace, finished_chunks, threads, worker_count
from striation.studies.result import StudyResult

PathLike = str | os.PathLike[str]


def run_plan(
    plan: Plan,
    workers: int | None = None,
    out: PathLike | None = None,
    client: Any = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> StudyResult:
    if workers is not None and client is not None:
        raise InputError("workers: counts this machine's threads, but a cluster has its own; give one of the two")
    workers, size = worker_count(workers), None if chunk_size is None else whole_number(chunk_size, "chunk_size", 1)
    trial, outcomes = try_out(plan, compile_kernels=client is None), Outcomes.blank(0, plan.runs)
    outcomes.warnings.update(trial.warnings)
    with threads(plan, solve_chunk, workers) if client is None else cluster(plan, client) as pool:
        folder = None if out is None else Folder.claim(out, plan, [*plan.notes, *trial.warnings])
        spans = folder.read_into(outcomes) if folder else [(0, plan.runs)]
        for chunk in finished_chunks(pool, spans, Pace.of(plan, trial.packing_seconds, size), plan.runs, progress):
            if folder:
                folder.write(chunk)
            outcomes.insert(chunk)
    if np.all(outcomes.status == INVALID):
        raise InputError(f"study: every run is {outcomes.commonest_note()}")
    return StudyResult(plan, outcomes)


@within_memory
def sweep(
    case: Case,
    grid: Mapping[str, Any] | None = None,
    *,
    rows: Any = None,
    workers: int | None = None,
    out: PathLike | None = None,
    client: Any = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """A life for every combination of `grid`'s values, as in `{"load.ratio": [0.1, 0.5]}`, and each of `rows`.

    `rows` are values that change together: arrays by path, a pandas table, or a file's path. Bare numbers are in
    m and MPa. `workers` counts threads (all cores by default); `out` is a folder that makes the study resumable;
    `client` is a Dask client or a scheduler's address.
    """
    return run_plan(make_plan(case, {"sweep": grid, "rows": rows}), workers, out, client, chunk_size, progress)


@within_memory
def monte_carlo(
    case: Case,
    random: Mapping[str, Any],
    samples: int,
    *,
    seed: int = 0,
    sampling: Literal["random", "latin-hypercube", "sobol"] = "random",
    correlation: Mapping[tuple[str, str], float] | None = None,
    grid: Mapping[str, Any] | None = None,
    rows: Any = None,
    workers: int | None = None,
    out: PathLike | None = None,
    client: Any = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """Lives for `samples` draws of the `random` inputs, at every point of `grid` and `rows` if they are given.

    A distribution is a scipy one, or a table such as `{"type": "normal", "mean": 3.0, "std": 0.1}`. `correlation`
    gives pairs of paths the coefficient of their underlying normals. The other arguments are those of `sweep`;
    none of them changes what a seed gives.
    """
    keys = {"random": random, "samples": samples, "seed": seed, "sampling": sampling, "correlation": correlation}
    plan = make_plan(case, keys | {"sweep": grid, "rows": rows})
    return run_plan(plan, workers, out, client, chunk_size, progress)


def read_plan(path: PathLike) -> tuple[Plan, list[Path]]:
    """The study in a case file, and the files that it reads."""
    (tables, text), folder = read_tables(path), Path(path).parent
    case = case_from_tables(tables, folder, text)
    if "study" not in tables:
        raise InputError(f"study: {path} has no [study] table; add [study.sweep] or [study.random]")
    plan, rows = make_plan(case, tables["study"], folder), tables["study"].get("rows")
    rows = rows.get("file") if isinstance(rows, dict) else rows
    return plan, [Path(path), *map(Path, case._files()), *([folder / Path(rows).expanduser()] if rows else [])]


@within_memory
def run_study(
    path: PathLike,
    *,
    workers: int | None = None,
    out: PathLike | None = None,
    client: Any = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """Run the `[study]` table of a case file, as `striation study` does. The options are those of `sweep`."""
    return run_plan(read_plan(path)[0], workers, out, client, chunk_size, progress)


@within_memory
def load_study(folder: PathLike) -> StudyResult:
    """The finished study that `out` wrote to this folder. Nothing is run, and nothing is written."""
    stored = Folder(folder)
    plan = stored.plan()
    outcomes = Outcomes.blank(0, plan.runs)
    if missing := sum(stop - start for start, stop in stored.read_into(outcomes)):
        raise InputError(f"{folder}: {missing:,} of {plan.runs:,} runs are missing; run the study again to resume it")
    return StudyResult(plan, outcomes)
