"""`update` and `run_update`: the inputs and the remaining life of one part, given what inspections have shown."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from striation.arguments import number
from striation.case import Case, Stop, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import gravest_first, warning, with_remark
from striation.errors import InputError, within_memory
from striation.fields import Number
from striation.output.display import count
from striation.solver.spectrum import clock_of
from striation.studies.analysis.tracks import tip_column
from striation.studies.design.case_tables import read_case_tables
from striation.studies.design.ledger import reports_tables
from striation.studies.design.plan import Plan
from striation.studies.design.planning import known_keys, sample_count
from striation.studies.execution.chunks import CancelToken
from striation.studies.execution.outcomes import INVALID
from striation.studies.execution.rounds import Batch, Rounds, rounds
from striation.studies.output import summary
from striation.studies.reliability.evidence import Evidence, read_evidence
from striation.studies.reliability.failure import lives_at
from striation.studies.reliability.population import (
    limit_load_warnings,
    limited,
    lives_of,
    note_the_ends,
    population,
    unused_input_warnings,
)
from striation.studies.reliability.posterior import Posterior
from striation.studies.reliability.rare_loads import find_rare_loads, fixed_time_warning
from striation.studies.reliability.tempering import Particles, effective_samples
from striation.studies.reliability.traces import ROOM, trace

if TYPE_CHECKING:
    from distributed import Client

UPDATE_KEYS = (
    "readings",
    "std",
    "nothing_found",
    "detection",
    "ceiling",
    "tip",
    "now",
    "unit",
    "model_error",
    "model_factor",
    "samples",
)
_SAMPLES, _LEAST_SAMPLES, _FEW = 8192, 1024, 200
_SURPRISE = 1e-3  # a chance below which the readings are said not to fit
_ENDLESS = 1e15  # flights; it stands for a life without end
_DRAWN_PATHS, _DRAWN_TIMES = 600, 80


def _sizes(times: Floats, evidence: Evidence, plan: Plan, start: int, stop: int, token: CancelToken) -> Batch:
    """Infinite once the part has failed."""
    outcomes, (traces,) = trace(plan, start, stop, token, evidence.unit, [tip_column(plan, evidence.tip)])
    return Batch(np.where(traces.lives < times[:, None], np.inf, traces.sizes(times)), outcomes)


def _paths(plan: Plan, evidence: Evidence, scores: Floats, remaining: Floats, runner: Rounds) -> tuple[Floats, Floats]:
    """Times, and the sizes that 5, 50 and 95% of the cracks are within by then, for the plot."""
    ending = remaining[np.isfinite(remaining)]
    times = np.linspace(
        0, evidence.now + (np.quantile(ending, 0.95) if len(ending) else evidence.now + 1), _DRAWN_TIMES
    )
    some = plan.at_scores(scores[:, :: max(1, scores.shape[1] // _DRAWN_PATHS)])
    sizes = runner.run(
        limited(plan, times[-1], evidence.unit).of_rows(some), functools.partial(_sizes, times, evidence), ROOM
    )
    return times, np.quantile(sizes.values, [0.05, 0.5, 0.95], axis=1, method="nearest")


def _doubts(plan: Plan, evidence: Evidence, particles: Particles, squares: Floats, effective: float) -> Iterator[str]:
    if particles.power < 1 or effective < _FEW:
        text = f"the posterior has not converged: it is worth {effective:.0f} samples; raise samples or std"
        yield warning("not-converged", text, "long", None)
    if evidence.readings and special.chdtrc(len(evidence.readings), np.median(squares)) < _SURPRISE:
        text = (
            f"the readings lie {np.sqrt(np.median(squares) / len(evidence.readings)):.1f} standard deviations from the "
            "curves that fit them best, so the posterior is too narrow; raise std, or let more inputs vary"
        )
        yield warning("readings-do-not-fit", text, "long", None)
    centre = particles.scores.mean(axis=1)
    if special.chdtrc(len(centre), centre @ centre) < _SURPRISE:
        scores = plan.mixing @ centre
        path, score = list(plan.random)[np.abs(scores).argmax()].path, np.abs(scores).max()
        text = (
            f"the inspections are far from the prior, with {path} {score:.1f} standard deviations from its "
            "median, and the prior still pulls the answer back; check the units and the model, or widen the prior"
        )
        yield warning("prior-conflict", text, "long", None)


def _rare_load_warnings(plan: Plan, evidence: Evidence, remaining: Floats) -> Iterator[str]:
    flights = float(clock_of(describe(plan.case)).convert(np.median(remaining), evidence.unit, "flights"))
    if rare := find_rare_loads(plan, min(flights, _ENDLESS), _ENDLESS):
        yield fixed_time_warning(plan.case, rare, "residual_strength gives the size at which one would break the part")


class UpdateInputs(NamedTuple):
    """An `[update]` table, read and checked."""

    plan: Plan
    evidence: Evidence
    samples: int
    model_factor: float
    model_error: float
    warnings: list[str]


def read_update(
    case: Case, study: Mapping[str, Any], keys: Mapping[str, Any], folder: Path | None, may_solve: bool = False
) -> UpdateInputs:
    """From the keys of `[study]` and `[update]`. With `folder`, by the rules of a case file that lies there."""
    known_keys(keys, UPDATE_KEYS, "update")
    prefix = "update." if folder else ""
    plan = population(case, study, "update", folder)
    if not any(x.steps[0] == "stop" or x.steps[-1] == "toughness" for x in plan.random):
        case.replace(stop=Stop(a=case.stop.a, c=case.stop.c))  # refuses a case that only a time limit ends
    evidence = read_evidence(plan, keys, folder, may_solve)
    samples = sample_count(keys.get("samples", _SAMPLES), f"{prefix}samples", _LEAST_SAMPLES)
    factor = number(keys.get("model_factor", 1.0), Number(above=0), f"{prefix}model_factor")
    warnings = [*plan.warnings, *evidence.warnings, *unused_input_warnings(plan), *limit_load_warnings(case)]
    model_error = 0.0
    if keys.get("model_error") is not None:
        model_error = number(keys["model_error"], Number(least=0, most=3), f"{prefix}model_error")
    elif evidence.readings:
        text = "model_error: not given, so the crack keeps to its curve; real ones wander, so the spread is too small"
        warnings.append(warning("no-model-error", text, "long", None))
    return UpdateInputs(plan, evidence, samples, factor, model_error, warnings)


@reports_tables
def update_of(
    case: Case, study: Mapping[str, Any], keys: Mapping[str, Any], folder: Path | None, runner: Rounds
) -> Posterior:
    """From the keys of `[study]` and `[update]`. With `folder`, by the rules of a case file that lies there."""
    plan, evidence, samples, factor, model_error, warnings = read_update(case, study, keys, folder, may_solve=True)
    prefix = "update." if folder else ""
    generator = np.random.default_rng(plan.seed)
    so_far = limited(plan, 1.001 * evidence.now or 1.0, evidence.unit)

    def judged(scores: Floats) -> Floats:
        values, outcomes = runner.run(
            so_far.of_rows(plan.at_scores(scores)), evidence.judge, ROOM + len(evidence.readings)
        )
        if np.all(outcomes.status == INVALID):
            raise InputError(f"update: every run is {outcomes.commonest_note()}")
        return values

    particles = Particles(lambda scores: judged(scores)[0], len(plan.random), samples, generator)
    _, possible, squares = judged(particles.scores)
    if possible.mean() < 0.5:
        raise InputError(
            f"{prefix}readings: a part that fits them would have failed or been found by "
            f"{count(evidence.now)} {evidence.unit}; "
            "check them against the case's stops and the detection curve, or widen the prior"
        )
    outcomes = lives_at(runner, limited(plan, None, evidence.unit), particles.scores)
    note_the_ends(outcomes)
    lives, kept = lives_of(outcomes.told_in(evidence.unit)), possible > 0
    effective = effective_samples(np.vstack([lives, particles.scores]))
    errors = special.ndtri((generator.permutation(len(lives)) + 0.5) / len(lives))
    remaining = (np.maximum(lives - evidence.now, 0) * factor * np.exp(model_error * errors))[kept]
    warnings += summary.input_warnings(plan, outcomes)
    warnings += _doubts(plan, evidence, particles, squares, effective)
    warnings += _rare_load_warnings(plan, evidence, remaining)
    warnings += [
        with_remark(text, f"{runs:,} of {len(lives):,} samples") for text, runs in outcomes.counted_notes().items()
    ]
    scores = particles.scores[:, kept]
    inputs = dict(zip((x.path for x in plan.random), plan.at_scores(scores), strict=True))
    paths = _paths(plan, evidence, scores, remaining, runner)
    return Posterior(
        case=case,
        now=evidence.now,
        unit=evidence.unit,
        remaining=remaining,
        inputs=inputs,
        effective_samples=effective,
        runs=runner.runs,
        method=outcomes.method,
        warnings=gravest_first(warnings),
        _plan=plan,
        _evidence=evidence,
        _model=(factor, model_error),
        _paths=paths,
    )


@within_memory
def update(
    case: Case,
    random: Mapping[str, object],
    readings: object = (),
    *,
    std: float | str | None = None,
    nothing_found: ArrayLike | None = None,
    detection: object = None,
    ceiling: float | Sequence[float] = 1.0,
    tip: str | None = None,
    now: float | str | None = None,
    unit: str | None = None,
    model_error: float | None = None,
    model_factor: float = 1.0,
    samples: int = _SAMPLES,
    seed: int = 0,
    correlation: Mapping[tuple[str, str], float] | None = None,
    workers: int | None = None,
    client: "Client | str | None" = None,
    progress: bool | None = None,
) -> Posterior:
    """The inputs and the remaining life of one part, given its measured sizes and the inspections that found nothing.

    The case's own time limits are ignored. A seed gives the same answer whatever the `workers` and `client`.

    Parameters
    ----------
    case : Case
        The part as it was at time 0.
    random : mapping
        The prior: the distribution of each random input, by its dotted path, as for `monte_carlo`.
    readings : sequence of mapping, DataFrame or path-like, optional
        The measurements. Each has the time `at`, the size `a` or `c` or both, and perhaps a `std` of its own. A table
        or a file has a row for each. Any time may have its unit, as in "8000 hours".
    std : float or str, optional
        The standard deviation of a reading. The errors are taken as normal and independent.
    nothing_found : array-like, optional
        The times of the inspections that found no crack.
    detection : distribution, callable, float or str, optional
        Their probability of detection against crack size, as for `risk`. A list has one for each of `nothing_found`.
    ceiling : float or sequence of float, default 1.0
        A factor on the probability of detection, for cracks that are missed whatever their size. It may be a list too.
    tip : {"a", "c"}, optional
        The tip whose size is detected. If the crack has two, c is taken by default, with a warning.
    now : float or str, optional
        A time at which the part was still whole. By default it is that of the last inspection.
    unit : {"cycles", "flights", "hours"}, optional
        The unit of bare times, and of the answer. By default bare times are in cycles, and the answer is in the unit of
        the first time. Flights and hours need a load with missions.
    model_error : float, optional
        The standard deviation of ln(real remaining life / predicted), for what the random inputs leave out.
    model_factor : float, default 1.0
        The median of that ratio, where the model is known to be biased.
    samples : int, default 8192
        The number of samples of the posterior, at least 1,024. Each takes some tens of lives.
    seed : int, default 0
        The seed of the draws.
    correlation : mapping of (str, str) to float, optional
        For pairs of random inputs, the correlation coefficient of their underlying normal variables.
    workers : int, optional
        The number of threads. By default, every core is used.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, to run on instead of threads.
    progress : bool, optional
        Whether to show progress. By default a long job shows it on a terminal.

    Returns
    -------
    Posterior
        Samples of the inputs and of the remaining life.

    Raises
    ------
    InputError
        If an argument is not valid, no part that is still whole fits the inspections, or the cluster is lost.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-10, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     stop=st.Stop(a="20 mm"),
    ... )
    >>> rate = {"type": "lognormal", "median": 1e-10, "sigma": 0.4}
    >>> found = st.update(case, {"law.C": rate}, [{"at": 40_000, "a": "4 mm"}], std="0.1 mm", samples=1024)
    >>> round(found.quantile(0.5).value / 1000)
    22
    """
    keys = {
        "readings": readings,
        "std": std,
        "nothing_found": nothing_found,
        "detection": detection,
        "ceiling": ceiling,
    }
    keys |= {
        "tip": tip,
        "now": now,
        "unit": unit,
        "model_error": model_error,
        "model_factor": model_factor,
        "samples": samples,
    }
    with rounds("updating", workers, client, progress) as runner:
        return update_of(case, {"random": random, "seed": seed, "correlation": correlation}, keys, None, runner)


@within_memory
def run_update(
    path: PathLike, *, workers: int | None = None, client: "Client | str | None" = None, progress: bool | None = None
) -> Posterior:
    """Run the `[update]` table of a case file, with the prior in its `[study]` table, as `striation update` does.

    Parameters
    ----------
    path : path-like
        The case file.
    workers : int, optional
        The number of threads. By default, every core is used.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, to run on instead of threads.
    progress : bool, optional
        Whether to show progress. By default a long job shows it on a terminal.

    Returns
    -------
    Posterior
        Samples of the inputs and of the remaining life.

    Raises
    ------
    InputError
        If the file is not a valid case with an `[update]` table, and as for `update`.
    """
    file = read_case_tables(path)
    with rounds("updating", workers, client, progress) as runner:
        return update_of(file.case, file.optional("study"), file.required("update"), file.folder, runner)
