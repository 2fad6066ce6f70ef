"""The probability of failure by a number of cycles, however small."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import special

from striation.arguments import PROBABILITY, number
from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import detail, gravest_first, warning
from striation.errors import InputError, within_memory
from striation.loading.clock import TimeUnit
from striation.loading.times import ABOVE_ZERO, only_time
from striation.output.answer import Answer, Rows
from striation.output.display import count
from striation.solver.layout import FRACTURE, POINT
from striation.solver.spectrum import clock_of
from striation.studies.analysis.study_times import study_times
from striation.studies.design.plan import Plan
from striation.studies.design.planning import FAILURE_SAMPLES, sample_count
from striation.studies.execution.chunks import CancelToken, solve_lives
from striation.studies.execution.lives import Estimate, with_range
from striation.studies.execution.outcomes import INVALID, NO_GROWTH, RUN_OUT, Outcomes
from striation.studies.execution.rounds import Batch, Rounds, rounds
from striation.studies.output import summary
from striation.studies.output.risk_plots import plot_failure
from striation.studies.reliability.importance import CONFIDENCE, REPLICATES, Integral, Mixture, adapt, with_limits
from striation.studies.reliability.population import (
    checked,
    limit_load_warnings,
    limited,
    lives_of,
    note_the_ends,
    population,
    unused_input_warnings,
    weighed,
)
from striation.studies.reliability.rare_loads import RareLoads, rare_loads_of
from striation.studies.reliability.traces import ROOM, trace

if TYPE_CHECKING:
    from distributed import Client
    from matplotlib.figure import Figure

LEAST_SAMPLES = 10_000  # with fewer, a round can miss a way to fail and never know
_MULTIPLES = 2.0 ** (np.arange(-8, 9) / 8)  # of the cycles, for the plot; runs end at the last
_ASKED = 8
_ROUNDS, _ROUND_SHARE, _LARGEST_ROUND = (3, 10), 0.06, 20_000
_LEADS = 20  # the shortest lives lead the search until so many have failed
_FIELDS = "cycles", "unit", "value", "low", "high", "effective_samples", "runs", "most_likely"
_RAY_POINTS = 100
_FEW, _WIDE = 100, 1.25  # effective samples, and the upper limit over the value


class Search(NamedTuple):
    integral: Integral
    curve: Estimate
    """The probability at each of `_MULTIPLES`."""
    likeliest: Floats | None
    """Independent scores."""
    settled: bool

    @property
    def estimate(self) -> Estimate:
        return Estimate(*(float(np.asarray(part)[_ASKED]) for part in self.curve))


def _likeliest(solve: Callable[[Floats], Outcomes], cycles: float, failing: Floats, mixture: Mixture) -> Floats:
    """The failing point nearest the origin: on the ray through the mean of those that fail as the nearest does."""
    nearest = failing[:, (failing**2).sum(axis=0).argmin()]
    reach = np.linalg.norm(nearest)
    alike = failing[:, nearest @ failing >= 0.6 * reach * np.linalg.norm(failing, axis=0)]
    mean = alike @ mixture.weights(alike)
    mean /= np.abs(mean).max() or 1.0
    ray = np.outer(mean * reach / (np.linalg.norm(mean) or 1.0), 1 - np.linspace(1, 0, _RAY_POINTS) ** 3)
    failed = lives_of(solve(ray)) <= cycles
    return ray[:, failed.argmax()] if failed.any() else nearest


def search(
    solve: Callable[[Floats], Outcomes], dimensions: int, cycles: float, samples: int, seed: int, confidence: float
) -> Search:
    """Calls `solve` with no more than `samples` columns of scores in all."""
    generator, spent, kept = np.random.default_rng(seed), [_RAY_POINTS], [np.empty((dimensions, 0))]

    def need(scores: Floats, _weights: Floats) -> tuple[Floats, bool]:
        lives = lives_of(solve(scores))
        spent.append(len(lives))
        level = max(cycles, min(np.sort(lives)[_LEADS], _MULTIPLES[-1] * cycles))
        return (lives <= level).astype(float), level == cycles

    def failed(scores: Floats) -> Batch:
        outcomes = solve(scores)
        note_the_ends(outcomes)
        values = lives_of(outcomes) <= cycles * _MULTIPLES[:, None]
        if not kept[0].size:
            kept[0] = scores[:, values[_ASKED]]
        return Batch(values.astype(float), outcomes)

    mixture, settled = adapt(need, dimensions, min(int(_ROUND_SHARE * samples), _LARGEST_ROUND), _ROUNDS, generator)
    integral = Integral(failed, len(_MULTIPLES), mixture, generator)
    integral.extend((samples - sum(spent)) // REPLICATES)
    errors = integral.replicates.std(axis=1, ddof=1) / math.sqrt(REPLICATES)
    curve = with_limits(integral.replicates.mean(axis=1), errors, integral.samples, confidence)
    return Search(integral, curve, _likeliest(solve, cycles, kept[0], mixture) if kept[0].size else None, settled)


@dataclass(frozen=True, eq=False, repr=False)
class Failure(Answer):
    """The probability that a part has failed by some cycles. Its plot has the cycles around, and the likeliest inputs.

    Attributes
    ----------
    case : Case
        The case whose inputs were varied.
    cycles : float
        The life that was asked about, in `unit`.
    unit : {"cycles", "flights", "hours"}
        The unit of that life.
    value, low, high : float
        The probability, and its confidence limits. They cover the sampling error alone.
    effective_samples : float
        How many failures of equal weight the estimate is worth.
    runs : int
        The number of lives that it took.
    method : str or None
        The solvers that gave them. None if release 0.2.0 stored the answer.
    most_likely : dict of str to float, or None
        The likeliest inputs that fail, by their dotted paths, in m, MPa and MN. None if no run failed.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    """

    case: Case = field()
    cycles: float
    unit: str
    value: float
    low: float
    high: float
    effective_samples: float
    runs: int
    most_likely: dict[str, float] | None
    warnings: list[str] = field()
    _plan: Plan
    _scores: dict[str, float]
    _curve: Estimate
    _confidence: float
    method: str | None = None
    _rare_loads: str | None = None  # for people

    _kind = "probability of failure"

    def _json(self) -> dict[str, Any]:
        return failure_fields(self)

    def _other_accounts(self) -> Iterable[str]:
        return self._plan.read

    def _rows(self) -> Rows:
        chance, runs = with_range(Estimate(self.value, self.low, self.high)), f"{self.runs:,} runs"
        rows = [
            *self._plan.describe(samples=False),
            (
                f"failed by {count(self.cycles)} {self.unit}",
                f"{chance}: cumulative, with {self._confidence:.0%} confidence",
            ),
            ("importance sampling", f"{runs}, worth {self.effective_samples:,.0f} failures; seed {self._plan.seed}"),
        ]
        if self.method:
            rows.append(("method", self.method))
        if self._rare_loads:
            rows.append(("rare loads", f"{self._rare_loads}; each part meets them at a time of its own"))
        for varied, value in zip(self._plan.random, (self.most_likely or {}).values(), strict=False):
            text = f"{varied.shown(self.case).show(value).strip()}, a normal score of {self._scores[varied.path]:+.2f}"
            rows.append((f"likeliest failing {varied.path}", text))
        return rows

    def _draw(self, path: PathLike | None) -> "Figure":
        return plot_failure(
            self.cycles, self.unit, self.cycles * _MULTIPLES, self._curve, self._confidence, self._scores, path
        )


def failure_fields(found: Failure) -> dict[str, Any]:
    return {name: getattr(found, name) for name in _FIELDS} | {"method": found.method}


def failure_document(found: Failure) -> dict[str, Any]:
    """What a study's folder keeps."""
    own = {name: getattr(found, f"_{name}") for name in ("scores", "curve", "confidence", "rare_loads")}
    return failure_fields(found) | {"warnings": found.warnings} | own


def stored_failure(plan: Plan, document: Mapping[str, Any]) -> Failure:
    public = {name: document[name] for name in (*_FIELDS, "warnings")}
    own = {"_scores": document["scores"], "_curve": Estimate(*document["curve"]), "_confidence": document["confidence"]}
    # Release 0.2.0 stored neither of these.
    later: dict[str, Any] = {"method": document.get("method"), "_rare_loads": document.get("rare_loads")}
    return Failure(case=plan.case, **public, _plan=plan, **own, **later)


def _warnings(found: Search) -> Iterator[str]:
    (value, _, high), effective = found.estimate, found.integral.effective_sizes[_ASKED]
    if value == 0:
        text = "no run failed, though the search went far into the tails; only the upper limit is known"
        yield warning("no-failure-found", text, "long", None)
    elif not found.settled or effective < _FEW or high > _WIDE * value:
        text = (
            f"the probability has not converged: it rests on {effective:.0f} effective samples, and may be "
            f"{high / value:.2f} times as high, or more; raise samples"
        )
        yield warning("not-converged", text, "long", None)
    for text, (added, of_parts) in found.integral.noted().items():
        yield from weighed(text, added[_ASKED] / (value or 1.0), of_parts)


def _lives(plan: Plan, start: int, stop: int, token: CancelToken) -> Batch:
    return Batch(np.empty((0, stop - start)), solve_lives(plan, start, stop, token))


def lives_at(runner: Rounds, plan: Plan, scores: Floats) -> Outcomes:
    return runner.run(plan.of_rows(plan.at_scores(scores)), _lives).outcomes


def _lives_with_rare_loads(
    rare: RareLoads, waits: Floats, plan: Plan, start: int, stop: int, token: CancelToken
) -> Batch:
    """In flights. `waits` are those of all the plan's runs."""
    outcomes, (traces,) = trace(plan, start, stop, token, "flights", [POINT.a], rare=rare)
    return Batch(traces.lives_with_rare_loads(waits[start:stop])[None], outcomes)


def _outcomes_with_rare_loads(runner: Rounds, plan: Plan, scores: Floats, rare: RareLoads, unit: TimeUnit) -> Outcomes:
    """The last score of each run is its wait for a rare load. The outcomes' `cycles` are the lives in `unit`."""
    work = functools.partial(_lives_with_rare_loads, rare, special.ndtr(scores[-1]))
    (flights,), outcomes = runner.run(plan.of_rows(plan.at_scores(scores[:-1])), work, 2 * ROOM)
    is_broken = np.isfinite(flights) & np.isin(outcomes.status, (RUN_OUT, NO_GROWTH))
    status = np.where(is_broken, FRACTURE, outcomes.status)
    return replace(outcomes, cycles=clock_of(describe(plan.case)).convert(flights, "flights", unit), status=status)


def _rare_loads(plan: Plan, life: float, unit: TimeUnit) -> tuple[RareLoads | None, tuple[str, ...]]:
    flights = float(clock_of(describe(plan.case)).convert(life, unit, "flights"))
    return rare_loads_of(plan, flights, flights)


def failure_input_warnings(plan: Plan, life: float, unit: TimeUnit) -> list[str]:
    """Those that need no solving, beyond the plan's own."""
    return [*_rare_loads(plan, life, unit)[1], *limit_load_warnings(plan.case)]


def failure_of(plan: Plan, cycles: float, unit: TimeUnit, samples: int, confidence: float, runner: Rounds) -> Failure:
    ended = limited(checked(plan, "failure_by"), 1.01 * _MULTIPLES[-1] * cycles, unit)
    rare = _rare_loads(plan, cycles, unit)[0]

    def solve(scores: Floats) -> Outcomes:
        if rare is None:
            outcomes = lives_at(runner, ended, scores).told_in(unit)
        else:
            outcomes = _outcomes_with_rare_loads(runner, ended, scores, rare, unit)
        if len(scores.T) > _RAY_POINTS and np.all(outcomes.status == INVALID):
            raise InputError(f"study: every run is {outcomes.commonest_note()}")
        return outcomes

    found = search(solve, len(plan.random) + (rare is not None), cycles, samples, plan.seed, confidence)
    paths = [varied.path for varied in plan.random]
    inputs = None
    scores = {}
    if found.likeliest is not None:
        likeliest = found.likeliest[: len(paths)]
        inputs = dict(zip(paths, plan.at_scores(likeliest[:, None])[:, 0].tolist(), strict=True))
        scores = dict(zip(paths, (plan.mixing @ likeliest).tolist(), strict=True))
    warnings = [*summary.input_warnings(plan, found.integral.about_all), *failure_input_warnings(plan, cycles, unit)]
    warnings += [text for text in _warnings(found) if rare is None or detail(text).code != "late-peak"]
    value, low, high = map(float, found.estimate)
    return Failure(
        case=plan.case,
        cycles=cycles,
        unit=unit,
        value=value,
        low=low,
        high=high,
        effective_samples=float(found.integral.effective_sizes[_ASKED]),
        runs=runner.runs,
        most_likely=inputs,
        warnings=gravest_first(warnings),
        method=found.integral.about_all.method,
        _plan=plan,
        _scores=scores,
        _curve=found.curve,
        _confidence=confidence,
        _rare_loads=None if rare is None else rare.describe(plan.case),
    )


@within_memory
def failure_by(
    case: Case,
    random: Mapping[str, object],
    cycles: float | str,
    *,
    unit: str | None = None,
    samples: int = FAILURE_SAMPLES,
    seed: int = 0,
    correlation: Mapping[tuple[str, str], float] | None = None,
    confidence: float = CONFIDENCE,
    workers: int | None = None,
    client: "Client | str | None" = None,
    progress: bool | None = None,
) -> Failure:
    """The probability of failure by some time, however small, by adaptive importance sampling.

    The case's own time limits are ignored. A run whose inputs are invalid, such as a flaw too large for the part,
    counts as failed. Each part meets the load's rare peaks at a time of its own. A seed gives the same answer whatever
    the `workers` and `client`.

    Parameters
    ----------
    case : Case
        The case whose inputs are varied.
    random : mapping
        The distribution of each random input, by its dotted path, as for `monte_carlo`.
    cycles : float or str
        The life to ask about, such as "3000 flights" or "8000 hours". A bare number is in cycles.
    unit : {"cycles", "flights", "hours"}, optional
        The unit of a bare number, and of the answer. Flights and hours need a load with missions.
    samples : int, default 100,000
        The number of lives to spend, the search included. At least 10,000.
    seed : int, default 0
        The seed of the draws.
    correlation : mapping of (str, str) to float, optional
        For pairs of random inputs, the correlation coefficient of their underlying normal variables.
    confidence : float, default 0.95
        The two-sided confidence level of the limits.
    workers : int, optional
        The number of threads. By default, every core is used.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, to run on instead of threads.
    progress : bool, optional
        Whether to show progress. By default a long search shows it on a terminal.

    Returns
    -------
    Failure
        The probability with its limits, and the likeliest inputs that fail.

    Raises
    ------
    InputError
        If an argument is not valid, every run is invalid, or the cluster is lost.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-10, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     stop=st.Stop(a="10 mm"),
    ... )
    >>> rate = {"type": "lognormal", "median": 1e-10, "sigma": 0.3}
    >>> f"{st.failure_by(case, {'law.C': rate}, 12_850, samples=10_000).value:.0e}"
    '1e-09'
    """
    plan = population(case, {"random": random, "seed": seed, "correlation": correlation}, "failure_by")
    life = study_times(plan, cycles, "cycles", unit, kind=ABOVE_ZERO)
    level = number(confidence, PROBABILITY, "confidence")
    samples = sample_count(samples, "samples", LEAST_SAMPLES)
    plan = replace(plan, warnings=(*plan.warnings, *life.warnings, *unused_input_warnings(plan)))
    with rounds("searching", workers, client, progress) as runner:
        return failure_of(plan, only_time(life.values, "cycles"), life.unit, samples, level, runner)
