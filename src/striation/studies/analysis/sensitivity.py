"""Which random inputs the scatter of life comes from: Sobol indices, by scipy's estimator after Saltelli (2010)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from striation.arguments import PROBABILITY, number
from striation.case import Case
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import gravest_first, warning
from striation.errors import InputError
from striation.output.answer import Answer, Rows
from striation.studies.design.plan import Plan
from striation.studies.design.planning import check_size, whole_number
from striation.studies.design.sampling import probabilities
from striation.studies.execution.lives import Estimate, with_range
from striation.studies.execution.outcomes import RUN_OUT, STATUSES
from striation.studies.execution.running import solve_all
from striation.studies.output import summary
from striation.studies.output.plots import plot_sensitivity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_RESAMPLES = 200


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Answer):
    """Each random input's share of the variance of ln(life), by its dotted path. Its plot has them as bars.

    Attributes
    ----------
    first_order : dict of str to Estimate
        The share of the input alone.
    total : dict of str to Estimate
        Its share with all of its interactions.
    case : Case
        The case whose inputs were varied.
    method : str or None
        The solvers that gave the lives.
    warnings : list of str
        What may be wrong with the lives, the gravest first.
    """

    first_order: dict[str, Estimate]
    total: dict[str, Estimate]
    case: Case
    method: str | None
    warnings: list[str]
    _varied: Rows
    _read: tuple[str, ...]

    _kind = "sensitivity"

    def _other_accounts(self) -> Iterable[str]:
        return self._read

    def _json(self) -> dict[str, Any]:
        kinds = {"first_order": self.first_order, "total": self.total}
        found = {kind: {path: x._asdict() for path, x in indices.items()} for kind, indices in kinds.items()}
        return {**found, "method": self.method}

    def _rows(self) -> Rows:
        paths = sorted(self.total, key=lambda path: -float(self.total[path].value))
        shares = (f"alone {with_range(self.first_order[x])}, in all {with_range(self.total[x])}" for x in paths)
        rows = [(f"share of {path}", text) for path, text in zip(paths, shares, strict=True)]
        return [*self._varied, *rows, *summary.method_rows(self.method)]

    def _draw(self, path: PathLike | None) -> "Figure":
        return plot_sensitivity(self, path)


def _log_lives(plan: Plan, samples: int, workers: int | None) -> tuple[Floats, list[str], str | None]:
    """A row for sample A, one for B, and for each input one of A with that input taken from B.

    With them come the runs' warnings and method.
    """
    count = len(plan.random)
    drawn = probabilities("sobol", plan.seed, [""] * 2 * count, 0, samples, samples).reshape(2, count, samples)
    first, second = (
        np.array([x.quantile(row) for x, row in zip(plan.random.values(), half, strict=True)]) for half in drawn
    )
    mixed = [np.where(np.arange(count)[:, None] == place, second, first) for place in range(count)]
    rows = plan.of_rows(np.hstack([first, second, *mixed]))
    outcomes = solve_all(rows, workers, None)
    unusable = (outcomes.status >= RUN_OUT) | (outcomes.cycles == 0)
    if unusable.any():
        code = outcomes.status[unusable.argmax()]
        why = STATUSES[code] if code >= RUN_OUT else "failure in the first cycle"
        raise InputError(
            f"sensitivity: {np.count_nonzero(unusable):,} of {len(unusable):,} runs have no finite life above 0 "
            f"(the first: {why}), so its variance is undefined; truncate the inputs, or raise the cycle limit"
        )
    return np.log(outcomes.cycles).reshape(count + 2, samples), summary.warnings(rows, outcomes), outcomes.method


def _indices(lives: Floats) -> Floats:
    from scipy.stats import sobol_indices

    values = {"f_A": lives[:1].copy(), "f_B": lives[1:2].copy(), "f_AB": lives[2:, None].copy()}
    if len(lives) == 3:  # scipy squeezes a lone input's axis away, and then fails
        values["f_AB"] = np.repeat(values["f_AB"], 2, axis=0)
    found = sobol_indices(func=values, n=lives.shape[1])
    return np.array([found.first_order, found.total_order])[:, : len(lives) - 2]


def _idle_inputs(paths: list[str], lives: Floats) -> Iterator[str]:
    """An input has no effect if taking it from sample B leaves every life of sample A as it was."""
    for path, mixed in zip(paths, lives[2:], strict=True):
        if np.array_equal(mixed, lives[0]):
            yield warning("no-effect", f"{path}: changes the cycles of no run", None, None)


def sobol_indices(plan: Plan, samples: int, confidence: float, workers: int | None) -> Sensitivity:
    samples, risk = whole_number(samples, "samples", 16), (1 - number(confidence, PROBABILITY, "confidence")) / 2
    if samples & (samples - 1):
        raise InputError(f"samples: must be a power of 2, such as {2 ** samples.bit_length()}")
    if not plan.random:
        raise InputError("sensitivity: needs random inputs, and this study is a sweep")
    if any(plan.correlation.values()):
        raise InputError("sensitivity: Sobol indices need independent inputs, and this study has a correlation")
    check_size([len(plan.random) + 2, samples], "samples")
    lives, warnings, method = _log_lives(plan, samples, workers)
    generator = np.random.default_rng(plan.seed)
    # scipy's own bootstrap takes no seed, and memory that is quadratic in the samples.
    resampled = [_indices(lives[:, generator.integers(samples, size=samples)]) for _ in range(_RESAMPLES)]
    table = np.stack([_indices(lives), *np.quantile(resampled, [risk, 1 - risk], axis=0)], axis=-1).tolist()
    paths = [varied.path for varied in plan.random]
    first_order, total = ({path: Estimate(*x) for path, x in zip(paths, kind, strict=True)} for kind in table)
    sampled = "Sobol indices", f"of ln(life), from {lives.size:,} runs; {1 - 2 * risk:.0%} limits in brackets"
    warnings = gravest_first([*warnings, *_idle_inputs(paths, lives)])
    varied = [*plan.describe(samples=False), sampled]
    return Sensitivity(first_order, total, plan.case, method, warnings, varied, plan.read)
