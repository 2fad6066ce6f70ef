"""What is known of one part after its inspections."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from striation.arguments import PROBABILITY, number, numbers
from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.loading.times import read_times
from striation.output.answer import Answer, Rows
from striation.output.display import count, shown_units
from striation.solver.spectrum import clock_of
from striation.studies.design.inputs import Input
from striation.studies.design.plan import Plan
from striation.studies.execution.lives import Estimate, finite, interpolated, proportion_limits
from striation.studies.output.risk_plots import plot_posterior
from striation.studies.reliability.evidence import Evidence
from striation.studies.reliability.population import detection_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_QUANTILES, _SPREAD = (0.01, 0.05, 0.5, 0.95), np.array([0.05, 0.5, 0.95])
_MOST_SHOWN = 10


@dataclass(frozen=True, eq=False, repr=False)
class Posterior(Answer):
    """Samples of the parts that fit the inspections, all of equal weight. Sizes are in m, and loads in MPa or MN.

    Attributes
    ----------
    case : Case
        The case whose inputs were varied.
    now : float
        The last time at which the part was known to be whole.
    unit : {"cycles", "flights", "hours"}
        The unit of all times.
    remaining : ndarray
        Each sample's life from then on, with the model's error. It is infinite where the crack does not grow.
    inputs : dict of str to ndarray
        The samples' values of each random input, by its dotted path.
    effective_samples : float
        How many independent samples they are worth.
    runs : int
        The number of lives that it took.
    method : str or None
        The solvers that gave them.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    """

    case: Case = field()
    now: float
    unit: str
    remaining: Floats
    inputs: dict[str, Floats]
    effective_samples: float
    runs: int
    method: str | None
    warnings: list[str] = field()
    _plan: Plan
    _evidence: Evidence
    _model: tuple[float, float]  # its factor and its error
    _paths: tuple[Floats, Floats]

    _kind = "update"

    def quantile(self, probability: ArrayLike, confidence: float = 0.95) -> Estimate:
        """The remaining life that is not reached with a given probability.

        Parameters
        ----------
        probability : float or array-like
            One or more probabilities.
        confidence : float, default 0.95
            The two-sided confidence level of the limits, which cover the sampling error.

        Returns
        -------
        Estimate
            The life from `now` on, with confidence limits.

        Raises
        ------
        InputError
            If a probability or the confidence is not between 0 and 1.
        """
        wanted, lives = numbers(probability, PROBABILITY, "probability"), np.sort(self.remaining)
        found = np.vectorize(lambda share: interpolated(lives, share))([wanted, *self._limits(wanted, confidence)])
        # Beyond the samples, their ends bound nothing.
        low = np.where(wanted * self.effective_samples < 3, 0.0, found[1])
        return Estimate(found[0], low[()], np.where((1 - wanted) * self.effective_samples < 3, math.inf, found[2])[()])

    def probability_of_failure(self, life: ArrayLike, confidence: float = 0.95) -> Estimate:
        """The probability that the part fails within some further life.

        Parameters
        ----------
        life : float, str or array-like
            One or more lives from `now` on, such as "500 hours". Bare numbers are in the answer's `unit`.
        confidence : float, default 0.95
            The two-sided confidence level of the limits, which cover the sampling error.

        Returns
        -------
        Estimate
            The probability, with confidence limits.

        Raises
        ------
        InputError
            If a life is negative, or the confidence is not between 0 and 1.
        """
        share = np.searchsorted(np.sort(self.remaining), self._further(life), "right") / len(self.remaining)
        return Estimate(share, *(limit[()] for limit in self._limits(np.asarray(share), confidence)))

    def _further(self, life: object) -> Floats:
        """A span from `now` on, in `unit`. Flights differ, so it is converted from where it starts."""
        unit = self._evidence.unit
        clock = clock_of(describe(self.case))
        spans = read_times(life, clock, "life", bare=unit)
        if not self._evidence.is_unit_chosen:
            for text in spans.warnings:
                warnings.warn(text, stacklevel=3)
        if spans.unit == unit:
            return spans.values
        end = clock.convert(self.now, unit, spans.unit) + spans.values
        return clock.convert(end, spans.unit, unit) - self.now

    def _limits(self, shares: Floats, confidence: float) -> tuple[Floats, Floats]:
        trials = max(int(self.effective_samples), 1)
        return proportion_limits(shares * trials, trials, number(confidence, PROBABILITY, "confidence"))

    def _spreads(self) -> Iterator[tuple[Input, Floats, Floats]]:
        for varied, prior in self._plan.random.items():
            yield varied, prior.quantile(_SPREAD), np.quantile(self.inputs[varied.path], _SPREAD)

    def _json(self) -> dict[str, Any]:
        lives = [dict(zip(("life", "low", "high"), map(finite, self.quantile(p)), strict=True)) for p in _QUANTILES]
        return {
            "now": self.now,
            "unit": self.unit,
            "remaining": [{"probability": p, **life} for p, life in zip(_QUANTILES, lives, strict=True)],
            "inputs": {x.path: {"prior": old.tolist(), "posterior": new.tolist()} for x, old, new in self._spreads()},
            "model_factor": self._model[0],
            "model_error": self._model[1],
            "effective_samples": self.effective_samples,
            "runs": self.runs,
            "method": self.method,
            "seed": self._plan.seed,
        }

    def _rows(self) -> Rows:
        evidence, length, rows = self._evidence, shown_units(self.case).length, self._plan.describe(samples=False)
        for at, tip, size, std in evidence.readings[-_MOST_SHOWN:]:
            rows.append((f"read at {count(at)} {self.unit}", f"{tip} = {length.show(size)}, std {length.show(std)}"))
        if len(evidence.nothing_found):
            rows.append(("nothing found at", f"{'; '.join(map(count, evidence.nothing_found))} {self.unit}"))
            rows += detection_rows(evidence.detections, evidence.tip, length)
        rows.append(
            ("model error", f"a factor of {self._model[0]:g} on the remaining life, with sigma {self._model[1]:g}")
        )
        rows.append(
            ("sampling", f"{self.runs:,} runs, worth {self.effective_samples:,.0f} samples; seed {self._plan.seed}")
        )
        if self.method:
            rows.append(("method", self.method))
        for varied, _, (low, median, high) in self._spreads():
            low, median, high = (varied.shown(self.case).show(x).strip() for x in (low, median, high))
            rows.append((f"updated {varied.path}", f"median {median}; 5% to 95%: {low} to {high}"))
        rows.append(("whole at", f"{count(self.now)} {self.unit}"))
        for p in _QUANTILES:
            life, low, high = (count(x) if x < math.inf else "endless" for x in map(float, self.quantile(p)))
            rows.append((f"{100 * p:g}% fail within", f"{life} more {self.unit} (95% confidence: {low} to {high})"))
        return rows

    def _draw(self, path: PathLike | None) -> "Figure":
        evidence = self._evidence
        read = np.array([(x.at, x.size, x.std) for x in evidence.readings if x.tip == evidence.tip]).reshape(-1, 3).T
        seen = read, evidence.nothing_found, evidence.tip
        return plot_posterior(self._paths, *seen, self.remaining, self.unit, shown_units(self.case).length, path)
