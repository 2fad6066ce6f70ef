"""Lets samples share a block map although one input changes the shape of their law or model, as an exponent does."""

import math
import weakref
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from striation.case import describe
from striation.core.arrays import Floats, Integers, PerSample
from striation.laws.batch import LAW
from striation.solver.block_map.nodes import SHAPE_STEPS
from striation.solver.layout import SAMPLE
from striation.solver.packing import Packed, pack
from striation.studies.design.inputs import with_values
from striation.studies.design.plan import Plan

_TAIL = 1e-6  # of a distribution; a sample beyond that gets a map of its own
_OFF_A_BOUND = 1e-3  # of the range, where the bound itself is no valid value


class _Axis(NamedTuple):
    """An input's place among the plan's, and its range. That is cut evenly, in logarithms if it is above 0."""

    place: int
    low: float
    high: float

    def values(self) -> Floats:
        return (np.geomspace if self.low > 0 else np.linspace)(self.low, self.high, SHAPE_STEPS + 1)

    def steps_to(self, values: Floats) -> Floats:
        if self.low > 0:
            return np.log(values / self.low) / math.log(self.high / self.low) * SHAPE_STEPS
        return (values - self.low) / (self.high - self.low) * SHAPE_STEPS


_axes: "weakref.WeakKeyDictionary[Plan, _Axis | None]" = weakref.WeakKeyDictionary()


def _pack_along(plan: Plan, one_run: Sequence[float], place: int, values: Floats) -> Packed:
    picked: list[PerSample] = [values if k == place else value for k, value in enumerate(one_run)]
    return pack(describe(with_values(plan.case, plan.inputs, picked)), len(values))


def _find_axis(plan: Plan, one_run: Sequence[float]) -> _Axis | None:
    """None unless exactly one input changes the shape."""
    shaping = [
        place
        for place, varied in enumerate(plan.inputs)
        if not varied.structural and _pack_along(plan, one_run, place, np.array([one_run[place]])).damage_varies
    ]
    if len(shaping) != 1:
        return None
    varied, swept = plan.inputs[shaping[0]], [row for axis in plan.axes for row in axis.values]
    ends = plan.random[varied].quantile(np.array([_TAIL, 1 - _TAIL])) if varied in plan.random else swept[shaping[0]]
    number, margin = varied.number, _OFF_A_BOUND * np.ptp(ends)
    low = max(ends.min(), number.least, number.above + margin)
    high = min(ends.max(), number.most, number.below - margin)
    return _Axis(shaping[0], float(low), float(high)) if 1e-9 * abs(high) < high - low < math.inf else None


def with_shapes(plan: Plan, packed: Packed, values: list[Floats], runs: Integers) -> Packed:
    """The packed runs, with their places along that input. `values` has a row for each of the plan's inputs."""
    one_run = [float(row[runs[0]]) for row in values]
    if plan not in _axes:
        _axes[plan] = _find_axis(plan, one_run)
    if (axis := _axes[plan]) is None:
        return packed
    along = _pack_along(plan, one_run, axis.place, axis.values())
    nodes = np.tile(packed.base, (SHAPE_STEPS + 1, 1))
    nodes[:, along.columns] = along.values.T
    nodes[:, SAMPLE.laws + LAW.coefficient : SAMPLE.model : LAW.end] = 0.0  # the map sets its own
    return replace(
        packed,
        columns=np.append(packed.columns, SAMPLE.along_shape),
        values=np.vstack([packed.values, axis.steps_to(values[axis.place][runs])]),
        shapes=nodes[:, SAMPLE.laws : SAMPLE.overloads],
    )
