"""What a study varies, and the values of any of its runs."""

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.errors import InputError
from striation.loading.clock import TimeUnit
from striation.studies.design.distributions import Distribution
from striation.studies.design.flaws import with_deep_flaws_through
from striation.studies.design.inputs import FLAW, Input, with_values
from striation.studies.design.sampling import probabilities

ROW = "row"  # the name of the axis of paired rows


@dataclass(frozen=True, eq=False)
class Axis:
    """One direction of a grid: one input, or several that change together. `values` has a row for each."""

    name: str
    inputs: tuple[Input, ...]
    values: Floats

    def __len__(self) -> int:
        return self.values.shape[1]

    @property
    def labels(self) -> Floats:
        return np.arange(len(self)) if self.name == ROW else self.values[0]  # type: ignore[return-value]


@dataclass(frozen=True, eq=False)
class Plan:
    """Runs are numbered through the grid, last axis fastest, and within each of its points through the samples.

    Every point has the same samples, so that points differ by their inputs and not by chance.
    """

    case: Case
    axes: tuple[Axis, ...] = ()
    random: dict[Input, Distribution] = field(default_factory=dict)
    correlation: dict[tuple[str, str], float] = field(default_factory=dict)
    samples: int = 1
    sampling: str = "random"
    seed: int = 0
    warnings: tuple[str, ...] = ()
    failure_by: float | None = None
    failure_unit: TimeUnit = "cycles"
    read: tuple[str, ...] = ()
    """How each of the study's own tables was read."""
    rows_are_draws: bool = False
    """Whether the axes hold draws of random inputs, and not values that a user has chosen."""

    @property
    def inputs(self) -> tuple[Input, ...]:
        return (*(varied for axis in self.axes for varied in axis.inputs), *self.random)

    @property
    def shape(self) -> tuple[int, ...]:
        """The grid's, without the samples."""
        return tuple(map(len, self.axes))

    @property
    def runs(self) -> int:
        return math.prod(self.shape) * self.samples

    @functools.cached_property
    def life_units(self) -> tuple[TimeUnit, ...]:
        """Cycles, and those of flights and hours that the load has. People are told the last."""
        return "cycles", *describe(self.case).load.flight_units

    def life_unit(self, unit: object) -> TimeUnit:
        """A user's choice of one of `life_units`."""
        for known in self.life_units:
            if unit == known:
                return known
        raise InputError(f"unit: must be {' or '.join(map(repr, self.life_units))} under this load, not {unit!r}")

    @functools.cached_property
    def mixing(self) -> Floats:
        """Turns independent normal scores into correlated ones. Raises LinAlgError if none are so correlated."""
        paths, matrix = [varied.path for varied in self.random], np.eye(len(self.random))
        for pair, coefficient in self.correlation.items():
            first, second = map(paths.index, pair)
            matrix[first, second] = matrix[second, first] = coefficient
        # Cholesky's method, written out because LAPACK's refuses a coefficient of exactly 1.
        lower = np.zeros_like(matrix)
        for k in range(len(matrix)):
            column = matrix[k:, k] - (lower[k:, :k] * lower[k, :k]).sum(axis=1)
            lower[k:, k] = column / math.sqrt(column[0]) if column[0] > 1e-12 else 0.0
        if not np.allclose(lower @ lower.T, matrix, rtol=0, atol=1e-9):
            raise np.linalg.LinAlgError
        return lower

    def _drawn(self, start: int, stop: int) -> Floats:
        """Samples `start` to `stop`, with a row for each random input."""
        paths = [varied.path for varied in self.random]
        rows = probabilities(self.sampling, self.seed, paths, start, stop, self.samples)
        scores = {}
        if self.correlation:
            from scipy.special import ndtri

            linked = {path for pair in self.correlation for path in pair}
            scores = {place: ndtri(rows[place]) for place, path in enumerate(paths) if path in linked}
        with np.errstate(all="ignore"):
            for place, distribution in enumerate(self.random.values()):
                if place in scores:
                    # Not a matrix product, whose rounding depends on the length of the rows.
                    mixed = np.add.reduce([self.mixing[place, k] * scores[k] for k in scores if k <= place])
                    rows[place] = distribution.at_score(mixed)
                else:
                    rows[place] = distribution.quantile(rows[place])
        return rows

    def at_scores(self, scores: Floats) -> Floats:
        """The random inputs' values at independent standard normal scores. Both have a row for each input."""
        with np.errstate(all="ignore"):
            pairs = zip(self.random.values(), self.mixing @ scores, strict=True)
            return np.array([distribution.at_score(row) for distribution, row in pairs]).reshape(scores.shape)

    def of_rows(self, values: Floats, inputs: tuple[Input, ...] | None = None) -> "Plan":
        """A run for each column of values: of these inputs, or else of the random ones."""
        rows = Axis(ROW, tuple(self.random) if inputs is None else inputs, values)
        return replace(self, axes=(rows,), random={}, correlation={}, samples=1, rows_are_draws=True)

    def case_at(self, values: Iterable[object]) -> Case:
        """The case with these values of `inputs`, which may be arrays. Nothing is validated.

        The tail of a distribution may hold flaws deeper than the plate, which are through cracks. In a plain sweep
        such a flaw is a slip, and stays invalid.
        """
        case = with_values(self.case, self.inputs, values)
        if self.random or self.rows_are_draws:
            return with_deep_flaws_through(case)
        return case

    def _random_values(self, start: int, stop: int) -> Floats:
        first, wanted = start % self.samples, stop - start
        if first + wanted <= self.samples:
            return self._drawn(first, first + wanted)
        if wanted >= self.samples:
            return self._drawn(0, self.samples).take(np.arange(start, stop) % self.samples, axis=1)
        return np.hstack([self._drawn(first, self.samples), self._drawn(0, first + wanted - self.samples)])

    def values(self, start: int, stop: int) -> list[Floats]:
        """For each of `inputs`, its values in runs `start` to `stop`."""
        rows: list[Floats] = []
        if self.axes:
            places = np.unravel_index(np.arange(start, stop) // self.samples, self.shape)
            for axis, place in zip(self.axes, places, strict=True):
                rows.extend(axis.values.take(place, axis=1))
        return [*rows, *(self._random_values(start, stop) if self.random else ())]

    def describe(self, samples: bool = True) -> list[tuple[str, str]]:
        """What varies, for people."""
        rows = []
        for axis in self.axes:
            for varied, values in zip(axis.inputs, axis.values, strict=True):
                unit = varied.shown(self.case)
                if axis.name != ROW and len(values) <= 6:
                    text = f"{', '.join(f'{value / unit.factor:.5g}' for value in values)} {unit.name}"
                else:
                    span = f"from {values.min() / unit.factor:.5g} to {unit.show(values.max())}"
                    text = f"{len(values):,} {'paired rows' if axis.name == ROW else 'values'} {span}"
                rows.append((varied.path, text.strip()))
        rows += [(varied.path, found.describe(varied.shown(self.case))) for varied, found in self.random.items()]
        if self.case.crack.c is not None and any(varied.path == FLAW for varied in self.inputs):
            rows.append(("flaw shape", f"{FLAW} is the size a; a/c stays {self.case.crack.a / self.case.crack.c:.4g}"))
        rows += [("correlation", f"{value:g} between {a} and {b}") for (a, b), value in self.correlation.items()]
        if self.random and samples:
            rows.append(("samples", f"{self.samples:,}, {self.sampling}, seed {self.seed}"))
        return rows
