"""The outcome of a study, and the questions that it answers."""

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from striation.arguments import PROBABILITY, number, numbers
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import detail, gravest_first
from striation.errors import InputError, nearest, within_memory
from striation.loading.clock import FLIGHT_UNITS
from striation.output.answer import Answer, Rows, rows_of
from striation.studies.analysis.bands import Bands, scatter_bands
from striation.studies.analysis.inspection import Inspection, inspect, read_schedule
from striation.studies.analysis.sensitivity import Sensitivity, sobol_indices
from striation.studies.analysis.study_times import study_times, warn_in_python
from striation.studies.design.ledger import reports_tables
from striation.studies.design.plan import Plan
from striation.studies.execution.lives import Estimate, Lives
from striation.studies.execution.outcomes import ARRAYS, STATUSES, Outcomes
from striation.studies.output import export, summary
from striation.studies.reliability.failure import Failure, failure_fields

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Grid(NamedTuple):
    """An array with a name and values for each axis: the arguments of `xarray.DataArray`.

    Attributes
    ----------
    values : ndarray
        The results, with one axis for each of `dims`.
    coords : dict of str to ndarray
        The values along each axis.
    dims : tuple of str
        The names of the axes, in order.
    """

    values: np.ndarray
    coords: dict[str, np.ndarray]
    dims: tuple[str, ...]


class StudyResult(Answer):
    """Many lives, in m, MPa and MN. Read `warnings` before you rely on them.

    Attributes
    ----------
    case : Case
        The case whose inputs were varied.
    runs : int
        The number of runs. Each array has one entry for each.
    cycles : ndarray
        The lives: the limit for a run-out, infinite where the crack does not grow, and NaN for an invalid
        run.
    flights, hours : ndarray or None
        The same lives in flights and in hours, if the load's missions give them.
    a, c : ndarray
        The final size at each tip. `c` is None for a crack with one tip.
    status : ndarray of str
        Why each run ended: a `stop` of `grow`, or "invalid".
    inputs : dict of str to ndarray
        The values of each varied input, by its dotted path.
    failure : Failure or None
        The answer to a case file's `failure_by`, from runs of its own.
    method : str or None
        The solvers that gave the lives. None for a study folder of release 0.2.0.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    """

    def __init__(self, plan: Plan, outcomes: Outcomes, failure: Failure | None = None) -> None:
        for name in ARRAYS:
            getattr(outcomes, name).flags.writeable = False  # the statistics are cached
        for unit in plan.life_units:
            outcomes.lives(unit).flags.writeable = False
        self.flights, self.hours = (outcomes.lives(x) if x in plan.life_units else None for x in FLIGHT_UNITS)
        self._plan, self._outcomes = plan, outcomes
        self.case, self.runs = plan.case, plan.runs
        self.cycles, self.a, self.failure = outcomes.cycles, outcomes.a, failure
        self.method = outcomes.method
        self.c = None if plan.case.crack.c is None else outcomes.c

    @functools.cached_property
    def status(self) -> NDArray[np.object_]:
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
    def warnings(self) -> list[str]:  # type: ignore[override]
        """What may be wrong with the lives, the gravest first."""
        found = summary.warnings(self._plan, self._outcomes) + summary.idle_inputs(self._plan, self._outcomes)
        if self.failure is None:
            return found
        said = {detail(text).code for text in summary.input_warnings(self._plan, self._outcomes)}
        more = (f"failure_by: {text}" for text in self.failure.warnings if detail(text).code not in said)
        return gravest_first([*found, *more])

    @functools.cached_property
    def _lives(self) -> Lives:
        return Lives(self.cycles, self._outcomes.status)

    def _other_accounts(self) -> Iterable[str]:
        return self._plan.read

    def _json(self) -> dict[str, Any]:
        found = summary.fields(self._plan, self._outcomes, self._lives)
        return found | ({"probability_of_failure": failure_fields(self.failure)} if self.failure else {})

    def _rows(self) -> Rows:
        found = summary.rows(self._plan, self._outcomes, self._lives)
        return list(dict.fromkeys(found + rows_of(self.failure))) if self.failure else found

    def grid(self, name: str = "cycles") -> Grid:
        """One of the results, arranged by the values that were swept.

        Parameters
        ----------
        name : {"cycles", "flights", "hours", "a", "c", "status"}, default "cycles"
            The result to arrange.

        Returns
        -------
        Grid
            An axis for each swept input, then "row", then "sample".

        Raises
        ------
        InputError
            If this study has no such result.
        """
        known = [key for key in (*self._plan.life_units, "a", "c", "status") if key != "c" or self.c is not None]
        if name not in known:
            raise InputError(f"name: this study has no '{name}'; {nearest(str(name), known)}")
        coords: dict[str, np.ndarray] = {axis.name: axis.labels.copy() for axis in self._plan.axes}
        if self._plan.random:
            coords["sample"] = np.arange(self._plan.samples)
        return Grid(getattr(self, name).reshape([len(labels) for labels in coords.values()]), coords, tuple(coords))

    def _at_each_point(
        self, estimate: Callable[[Lives], Estimate | Floats], shape: tuple[int, ...], unit: str
    ) -> Estimate:
        outcomes = self._outcomes.told_in(self._plan.life_unit(unit))
        if not (self._plan.axes and self._plan.random):
            whole = self._lives if unit == "cycles" else Lives(outcomes.cycles, outcomes.status)
            return Estimate(*(np.reshape(part, shape)[()] for part in estimate(whole)))
        found = np.array([estimate(lives) for lives in summary.lives_by_point(self._plan, outcomes)])
        return Estimate(*np.moveaxis(found, 1, 0).reshape(3, *self._plan.shape, *shape))

    def quantile(self, probability: ArrayLike, confidence: float = 0.95, *, unit: str = "cycles") -> Estimate:
        """The life by which a share of the parts has failed.

        Parameters
        ----------
        probability : float or array-like
            One or more shares of the parts.
        confidence : float, default 0.95
            The two-sided confidence level of the limits.
        unit : {"cycles", "flights", "hours"}, default "cycles"
            The unit of the life. Flights and hours need a load with missions.

        Returns
        -------
        Estimate
            The life, with confidence limits. A sweep with samples adds a leading axis for each of its own.

        Raises
        ------
        InputError
            If a probability or the confidence is not between 0 and 1.
        """
        wanted, level = numbers(probability, PROBABILITY, "probability"), number(confidence, PROBABILITY, "confidence")
        return self._at_each_point(
            lambda lives: np.array([lives.quantile(p, level) for p in wanted.flat]).T, wanted.shape, unit
        )

    def probability_of_failure(
        self, cycles: ArrayLike, confidence: float = 0.95, *, unit: str | None = None
    ) -> Estimate:
        """The share of the parts that has failed by some time.

        Parameters
        ----------
        cycles : float, str or array-like
            One or more times, such as "8000 hours", "3000 flights" or "2e6 cycles".
        confidence : float, default 0.95
            The two-sided confidence level of the limits.
        unit : {"cycles", "flights", "hours"}, optional
            The unit of a bare number. Without it that is cycles, with a Python warning if the load has missions.

        Returns
        -------
        Estimate
            The share, with confidence limits. A sweep with samples adds a leading axis for each of its own.

        Raises
        ------
        InputError
            If a time is negative or not understood, or the confidence is not between 0 and 1.
        """
        times = study_times(self._plan, cycles, "cycles", unit)
        level = number(confidence, PROBABILITY, "confidence")
        warn_in_python(times)
        wanted = times.values
        return self._at_each_point(lambda lives: lives.failed_by(wanted.ravel(), level), wanted.shape, times.unit)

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
        unit: str | None = None,
    ) -> Bands:
        """Scatter bands of crack size against time. The first runs are grown again, with their histories.

        Parameters
        ----------
        probabilities : sequence of float, default (0.05, 0.5, 0.95)
            The share of the cracks for each band.
        tip : {"a", "c"}, default "a"
            The tip whose size is meant.
        runs : int, default 2000
            How many runs to use, at most 100,000. A sweep must use all of its own.
        workers : int, optional
            The number of threads. By default, every core is used.
        unit : {"cycles", "flights", "hours"}, optional
            The unit of the times. Without it they are in cycles, and are printed and plotted in the load's own unit.

        Returns
        -------
        Bands
            The time by which each share of the cracks reaches each size.

        Raises
        ------
        InputError
            If an argument is not valid, or the study is a sweep with samples.
        """
        return scatter_bands(self._one_population("bands"), probabilities, tip, runs, workers, unit, self.warnings)

    @within_memory
    @reports_tables
    def inspect(
        self,
        at: ArrayLike,
        detection: object,
        *,
        tip: str | None = None,
        ceiling: float | Sequence[float] = 1.0,
        workers: int | None = None,
        unit: str | None = None,
    ) -> Inspection:
        """The effect of inspections, where a part that is found cracked is retired. Every run is grown again.

        Parameters
        ----------
        at : array-like
            The times at which the parts are inspected, such as "8000 hours", "3000 flights" or "2e6 cycles".
        detection : distribution, callable or list
            The probability of detection against crack size: the distribution function of a distribution, given as
            a random input is, or a function of an array of sizes in m. A list has one for each inspection.
        tip : {"a", "c"}, optional
            The tip whose size is meant. Without it that is a, with a warning if the crack has two.
        ceiling : float or list, default 1.0
            A factor on the probability of detection, for cracks that are missed whatever their size. A list has one
            for each inspection.
        workers : int, optional
            The number of threads. By default, every core is used.
        unit : {"cycles", "flights", "hours"}, optional
            The unit of the answer, and of a bare number in `at`. Without it the answer is in the unit of the first
            time, and a bare number is in cycles, with a warning if the load has missions.

        Returns
        -------
        Inspection
            What each inspection finds, and the probability of failure that remains.

        Raises
        ------
        InputError
            If an argument is not valid, or the study is a sweep with samples.
        """
        plan = self._one_population("inspect")
        times = study_times(plan, at, "at", unit)
        schedule = read_schedule(plan, times, detection, ceiling=ceiling, tip=tip, default_tip="a")
        return inspect(plan, self._outcomes, schedule, workers)

    @within_memory
    def sensitivity(self, samples: int = 4096, *, confidence: float = 0.95, workers: int | None = None) -> Sensitivity:
        """Sobol indices of the logarithm of life, from new runs.

        Parameters
        ----------
        samples : int, default 4096
            A power of 2. So many runs are made for each random input, and twice as many besides.
        confidence : float, default 0.95
            The two-sided confidence level of the limits.
        workers : int, optional
            The number of threads. By default, every core is used.

        Returns
        -------
        Sensitivity
            Each random input's share of the variance.

        Raises
        ------
        InputError
            If the study has a sweep or a correlation, `samples` is no power of 2, or a run has no finite life
            above 0.
        """
        return sobol_indices(self._one_population("sensitivity"), samples, confidence, workers)

    @within_memory
    def to_pandas(self) -> "DataFrame":
        """The study as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each run, with its inputs, cycles, status, final sizes and notes.

        Raises
        ------
        InputError
            If the `tables` extra is not installed.
        """
        return export.data_frame(self._plan, self._outcomes)

    @within_memory
    def save_table(self, path: PathLike) -> None:
        """Write a table with a row for each run.

        Parameters
        ----------
        path : path-like
            The file: .csv, .tsv, .txt, .xlsx or, with the `tables` extra, .parquet.

        Raises
        ------
        InputError
            If the extension is not known, a worksheet cannot hold the runs, or the file cannot be written.
        """
        export.save(self._plan, self._outcomes, path)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw life against what was swept, or else the distribution of life and the input that drives it.

        With `failure_by`, it is the plot of `failure`.

        Parameters
        ----------
        path : path-like, optional
            Where to save the figure as well. The extension gives the format, such as .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which can still be changed.

        Raises
        ------
        InputError
            If the figure cannot be saved.
        """
        from striation.studies.output.overview import plot_study

        if self.failure is not None:
            return self.failure.plot(path)
        return plot_study(self._plan, self._outcomes, self._lives, path)
