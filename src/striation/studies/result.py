"""The outcome of a study, and the questions that it answers."""

import functools
import math
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from striation.core.warning import WarningDetail, detail
from striation.errors import InputError, nearest, within_memory
from striation.fields import Floats
from striation.files import write_atomically
from striation.studies.analysis.bands import Bands, scatter_bands
from striation.studies.analysis.inspection import Inspection, inspect
from striation.studies.analysis.sensitivity import Sensitivity, sobol_indices
from striation.studies.arguments import CYCLES, PROBABILITY, number, numbers
from striation.studies.design.plan import Plan
from striation.studies.execution.lives import Estimate, Lives
from striation.studies.execution.outcomes import ARRAYS, STATUSES, Outcomes
from striation.studies.output import export, summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Grid(NamedTuple):
    """An array with a name and values for each axis: the arguments of `xarray.DataArray`."""

    values: Any
    coords: dict[str, Any]
    dims: tuple[str, ...]


class StudyResult:
    """Many lives. Read `warnings` before you rely on them.

    `cycles`, `a`, `c`, `status` and each of `inputs` have one entry a run, in m, MPa and MN. `cycles` is the limit
    for a run-out, infinite where the crack does not grow, and NaN where the run is invalid.
    """

    def __init__(self, plan: Plan, outcomes: Outcomes) -> None:
        for name in ARRAYS:
            getattr(outcomes, name).flags.writeable = False  # the statistics are cached
        self._plan, self._outcomes = plan, outcomes
        self.case, self.runs = plan.case, plan.runs
        self.cycles, self.a = outcomes.cycles, outcomes.a
        self.c = None if plan.case.crack.c is None else outcomes.c

    @functools.cached_property
    def status(self) -> Any:
        """Why each run ended: a `stop` of `grow`, or "invalid"."""
        return np.array(STATUSES, dtype=object)[self._outcomes.status]

    @functools.cached_property
    def inputs(self) -> dict[str, Floats]:
        """The values of each varied input, by its path."""
        paths = (varied.path for varied in self._plan.inputs)
        return dict(zip(paths, self._plan.values(0, self.runs), strict=True))

    @property
    def varied(self) -> list[tuple[str, str]]:
        """What varied, as labels and texts for people."""
        return self._plan.describe()

    @functools.cached_property
    def warnings(self) -> list[str]:
        return summary.warnings(self._plan, self._outcomes)

    @property
    def warning_details(self) -> list[WarningDetail]:
        """Each warning's `code`, the way in which the lives `errs`, the `share` of a life, and its `text`."""
        return list(map(detail, self.warnings))

    @functools.cached_property
    def _lives(self) -> Lives:
        return Lives(self.cycles, self._outcomes.status)

    def summary(self) -> dict[str, Any]:
        """The fields that `striation study --json` prints."""
        warnings = {"warnings": list(self.warnings), "warning_details": [x._asdict() for x in self.warning_details]}
        return summary.fields(self._plan, self._outcomes, self._lives) | warnings

    def _rows(self) -> list[tuple[str, str]]:
        """The summary for people, in the case's own units."""
        return summary.rows(self._plan, self._outcomes, self._lives)

    def __repr__(self) -> str:
        rows = [*self.varied, *self._rows(), *(("warning", text) for text in self.warnings)]
        width = max(len(name) for name, _ in rows) + 2
        return "\n".join(f"{name:<{width}}{text}" for name, text in rows)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained HTML page: the inputs, a sketch, the plots, every warning and the sources."""
        from striation.output.report.pages import study_page

        write_atomically(Path(path), study_page(self))

    def _repr_html_(self) -> str:
        from striation.output.report.pages import study_fragment

        return study_fragment(self)

    def grid(self, name: str = "cycles") -> Grid:
        """One of "cycles", "a", "c" and "status", with an axis for each swept input, then "row", then "sample"."""
        known = [key for key in ("cycles", "a", "c", "status") if key != "c" or self.c is not None]
        if name not in known:
            raise InputError(f"name: this study has no '{name}'; {nearest(str(name), known)}")
        coords: dict[str, Any] = {axis.name: axis.labels.copy() for axis in self._plan.axes}
        if self._plan.random:
            coords["sample"] = np.arange(self._plan.samples)
        return Grid(getattr(self, name).reshape([len(labels) for labels in coords.values()]), coords, tuple(coords))

    def _at_each_point(self, estimate: Callable[[Lives], Any], shape: tuple[int, ...]) -> Estimate:
        if not (self._plan.axes and self._plan.random):
            return Estimate(*(np.reshape(part, shape)[()] for part in estimate(self._lives)))
        found = np.array([estimate(lives) for lives in summary.lives_by_point(self._plan, self._outcomes)])
        return Estimate(*np.moveaxis(found, 1, 0).reshape(3, *self._plan.shape, *shape))

    def quantile(self, probability: ArrayLike, confidence: float = 0.95) -> Estimate:
        """The cycles by which this share of parts has failed; at each point, where a sweep has samples."""
        wanted, level = numbers(probability, PROBABILITY, "probability"), number(confidence, PROBABILITY, "confidence")
        return self._at_each_point(
            lambda lives: np.array([lives.quantile(p, level) for p in wanted.flat]).T, wanted.shape
        )

    def probability_of_failure(self, cycles: ArrayLike, confidence: float = 0.95) -> Estimate:
        """The share of parts that has failed by these cycles; at each point, where a sweep has samples."""
        wanted, level = numbers(cycles, CYCLES, "cycles"), number(confidence, PROBABILITY, "confidence")
        return self._at_each_point(lambda lives: lives.failed_by(wanted.ravel(), level), wanted.shape)

    def _one_population(self, answer: str) -> Plan:
        if self._plan.axes and self._plan.random:
            points = math.prod(self._plan.shape)
            raise InputError(f"{answer}: needs one population, but this study has {points:,}; run one point alone")
        return self._plan

    @within_memory
    def bands(
        self,
        probabilities: Sequence[float] = (0.05, 0.5, 0.95),
        *,
        tip: str = "a",
        runs: int = 2000,
        workers: int | None = None,
    ) -> Bands:
        """Scatter bands of crack size against cycles. The first `runs` runs are grown again, with histories."""
        return scatter_bands(self._one_population("bands"), probabilities, tip, runs, workers)

    @within_memory
    def inspect(
        self, at: ArrayLike, detection: Any, *, tip: str = "a", ceiling: float = 1.0, workers: int | None = None
    ) -> Inspection:
        """The effect of inspections `at` these cycles. Every run is grown again, with its history.

        The probability of detection is `ceiling` times the distribution function of `detection`, which is given
        as a random input is, or `detection(sizes)` for a function of sizes in m. A part found cracked is retired.
        """
        return inspect(self._one_population("inspect"), self._outcomes, at, detection, tip, ceiling, workers)

    @within_memory
    def sensitivity(self, samples: int = 4096, *, confidence: float = 0.95, workers: int | None = None) -> Sensitivity:
        """Sobol indices of the logarithm of life. Takes `samples` new runs for each random input, and two more."""
        return sobol_indices(self._one_population("sensitivity"), samples, confidence, workers)

    @within_memory
    def to_pandas(self) -> Any:
        """A DataFrame with a row for each run. Needs the `tables` extra."""
        return export.data_frame(self._plan, self._outcomes)

    @within_memory
    def save_table(self, path: str | os.PathLike[str]) -> None:
        """Write a row for each run as .csv, .tsv, .xlsx or, with the `tables` extra, .parquet."""
        export.save(self._plan, self._outcomes, path)

    def plot(self, path: Any = None) -> "Figure":
        """Life against what was swept; or the distribution of life, and what drives it. Saved if `path` is given."""
        from striation.studies.output.overview import plot_study

        return plot_study(self._plan, self._outcomes, self._lives, path)
