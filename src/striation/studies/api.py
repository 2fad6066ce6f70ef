"""`sweep`, `monte_carlo`, `run_study` and `load_study`."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from striation.case import Case
from striation.core.paths import PathLike
from striation.errors import InputError, within_memory
from striation.studies.design.case_tables import read_case_tables
from striation.studies.design.plan import Plan
from striation.studies.design.planning import make_plan, whole_number
from striation.studies.execution.chunks import solve_chunk, try_out
from striation.studies.execution.cluster import cluster
from striation.studies.execution.folder import Folder
from striation.studies.execution.outcomes import INVALID, Outcomes
from striation.studies.execution.rounds import rounds
from striation.studies.execution.running import Pace, check_place, finished_chunks, threads, worker_count
from striation.studies.reliability.failure import LEAST_SAMPLES, failure_document, failure_of, stored_failure
from striation.studies.reliability.importance import CONFIDENCE
from striation.studies.result import StudyResult

if TYPE_CHECKING:
    from distributed import Client


def run_plan(
    plan: Plan,
    workers: int | None = None,
    out: PathLike | None = None,
    client: "Client | str | None" = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> Outcomes:
    check_place(workers, client)
    workers, size = worker_count(workers), None if chunk_size is None else whole_number(chunk_size, "chunk_size", 1)
    trial, outcomes = try_out(plan, compile_kernels=client is None), Outcomes.blank(0, plan.runs)
    outcomes.warnings.update(trial.warnings)
    with threads(plan, solve_chunk, workers) if client is None else cluster(plan, client, solve_chunk) as pool:
        folder = None if out is None else Folder.claim(out, plan, [*plan.warnings, *trial.warnings])
        spans = folder.read_into(outcomes) if folder else [(0, plan.runs)]
        for chunk in finished_chunks(pool, spans, Pace.of(plan, trial.packing_seconds, size), plan.runs, progress):
            if folder:
                folder.write(chunk)
            outcomes.insert(chunk)
    if np.all(outcomes.status == INVALID):
        raise InputError(f"study: every run is {outcomes.commonest_note()}")
    return outcomes


def study_of(
    plan: Plan,
    workers: int | None = None,
    out: PathLike | None = None,
    client: "Client | str | None" = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """The plan's runs, and as many again for its `failure_by`."""
    outcomes = run_plan(plan, workers, out, client, chunk_size, progress)
    if plan.failure_by is None:
        return StudyResult(plan, outcomes)
    with rounds("searching", workers, client, progress) as runner:
        samples = max(plan.samples, LEAST_SAMPLES)
        failure = failure_of(plan, plan.failure_by, plan.failure_unit, samples, CONFIDENCE, runner)
    if out is not None:
        Folder(out).write_failure(failure_document(failure))
    return StudyResult(plan, outcomes, failure)


@within_memory
def sweep(
    case: Case,
    grid: Mapping[str, object] | None = None,
    *,
    rows: object = None,
    workers: int | None = None,
    out: PathLike | None = None,
    client: "Client | str | None" = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """Grow the crack for every combination of some inputs' values. Bare numbers are in m and MPa.

    Parameters
    ----------
    case : Case
        The case whose inputs are varied.
    grid : mapping of str to array-like, optional
        The values of each swept input, by its dotted path. Every combination is run. The path "crack" sets the flaw's
        size a, and keeps its a/c.
    rows : mapping, DataFrame or path-like, optional
        Values that change together: arrays by dotted path, a table, or a file that holds one.
    workers : int, optional
        The number of threads. By default, every core is used.
    out : path-like, optional
        A folder in which to keep the runs as they finish, so that the same call resumes the study.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, to run on instead of threads.
    chunk_size : int, optional
        The number of runs in each piece of work. By default it follows how long the runs take.
    progress : bool, optional
        Whether to show a progress bar. By default a long study shows one on a terminal.

    Returns
    -------
    StudyResult
        A life for each run.

    Raises
    ------
    InputError
        If an argument is not valid, every run is invalid, `out` holds another study, or the cluster is lost.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(width="100 mm"),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-11, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     stop=st.Stop(a="10 mm"),
    ... )
    >>> study = st.sweep(case, {"load.max": ["100 MPa", "200 MPa"]})
    >>> round(float(study.cycles[0] / study.cycles[1]), 2)
    8.0
    """
    plan = make_plan(case, {"sweep": grid, "rows": rows})
    return StudyResult(plan, run_plan(plan, workers, out, client, chunk_size, progress))


@within_memory
def monte_carlo(
    case: Case,
    random: Mapping[str, object],
    samples: int,
    *,
    seed: int = 0,
    sampling: Literal["random", "latin-hypercube", "sobol"] = "random",
    correlation: Mapping[tuple[str, str], float] | None = None,
    grid: Mapping[str, object] | None = None,
    rows: object = None,
    workers: int | None = None,
    out: PathLike | None = None,
    client: "Client | str | None" = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """Grow the crack for random draws of some inputs, at every point of `grid` and `rows` if they are given.

    A seed gives the same lives whatever the `workers`, `client` and `chunk_size`.

    Parameters
    ----------
    case : Case
        The case whose inputs are varied.
    random : mapping
        The distribution of each random input, by its dotted path: one from scipy, or a table such as
        `{"type": "normal", "mean": 3.0, "std": 0.1}`. The path "crack" scatters the flaw's size a, and keeps its a/c.
    samples : int
        The number of draws.
    seed : int, default 0
        The seed of the draws.
    sampling : {"random", "latin-hypercube", "sobol"}, default "random"
        How the draws are spread.
    correlation : mapping of (str, str) to float, optional
        For pairs of random inputs, the correlation coefficient of their underlying normal variables.
    grid : mapping of str to array-like, optional
        The values of each swept input, by its dotted path. Every combination is run.
    rows : mapping, DataFrame or path-like, optional
        Values that change together: arrays by dotted path, a table, or a file that holds one.
    workers : int, optional
        The number of threads. By default, every core is used.
    out : path-like, optional
        A folder in which to keep the runs as they finish, so that the same call resumes the study.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, to run on instead of threads.
    chunk_size : int, optional
        The number of runs in each piece of work. By default it follows how long the runs take.
    progress : bool, optional
        Whether to show a progress bar. By default a long study shows one on a terminal.

    Returns
    -------
    StudyResult
        A life for each run.

    Raises
    ------
    InputError
        If an argument is not valid, every run is invalid, `out` holds another study, or the cluster is lost.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(width="100 mm"),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-11, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     stop=st.Stop(a="10 mm"),
    ... )
    >>> flaw = {"type": "lognormal", "median": "1 mm", "sigma": 0.2}
    >>> study = st.monte_carlo(case, {"crack": flaw}, 1000)
    >>> life = study.quantile(0.01)
    >>> bool(life.low < life.value < life.high)
    True
    """
    keys = {"random": random, "samples": samples, "seed": seed, "sampling": sampling, "correlation": correlation}
    plan = make_plan(case, keys | {"sweep": grid, "rows": rows})
    return StudyResult(plan, run_plan(plan, workers, out, client, chunk_size, progress))


def read_plan(path: PathLike, assessing: bool = False) -> tuple[Plan, list[Path]]:
    """The study in a case file, and the files that it reads."""
    file = read_case_tables(path)
    keys = file.required("study", "; add [study.sweep] or [study.random]")
    return make_plan(file.case, keys, file.folder, assessing), file.files


@within_memory
def run_study(
    path: PathLike,
    *,
    workers: int | None = None,
    out: PathLike | None = None,
    client: "Client | str | None" = None,
    chunk_size: int | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """Run the `[study]` table of a case file, as `striation study` does.

    Parameters
    ----------
    path : path-like
        The case file.
    workers : int, optional
        The number of threads. By default, every core is used.
    out : path-like, optional
        A folder in which to keep the runs as they finish, so that the same call resumes the study.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, to run on instead of threads.
    chunk_size : int, optional
        The number of runs in each piece of work. By default it follows how long the runs take.
    progress : bool, optional
        Whether to show a progress bar. By default a long study shows one on a terminal.

    Returns
    -------
    StudyResult
        A life for each run.

    Raises
    ------
    InputError
        If the file is not a valid case with a `[study]` table, and as for `sweep`.
    """
    return study_of(read_plan(path)[0], workers, out, client, chunk_size, progress)


@within_memory
def load_study(folder: PathLike) -> StudyResult:
    """The finished study that `out` wrote to this folder. Nothing is run, and nothing is written.

    Parameters
    ----------
    folder : path-like
        The study's folder.

    Returns
    -------
    StudyResult
        A life for each run.

    Raises
    ------
    InputError
        If the folder holds no study, the study is unfinished, or an input came from a Python object.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(width="100 mm"),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-11, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     stop=st.Stop(a="10 mm"),
    ... )
    >>> _ = st.sweep(case, {"load.ratio": [0.0, 0.5]}, out="ratios")
    >>> st.load_study("ratios").runs
    2
    """
    stored = Folder(folder)
    plan = stored.plan()
    outcomes = Outcomes.blank(0, plan.runs)
    if missing := sum(stop - start for start, stop in stored.read_into(outcomes)):
        raise InputError(f"{folder}: {missing:,} of {plan.runs:,} runs are missing; run the study again to resume it")
    return StudyResult(plan, outcomes, None if (found := stored.failure()) is None else stored_failure(plan, found))
