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
    """An input's place among the plan's, its range, and a value in the midst of the study's."""

    place: int
    low: float
    high: float
    median: float

    @property
    def is_logarithmic(self) -> bool:
        """The range is cut evenly, in values or in their logarithms: whichever puts the median nearer its middle."""
        if not 0 < self.low < self.median:
            return False
        in_values = (self.median - self.low) / (self.high - self.low)
        in_logarithms = math.log(self.median / self.low) / math.log(self.high / self.low)
        return abs(in_logarithms - 0.5) < abs(in_values - 0.5)

    def values(self) -> Floats:
        if self.is_logarithmic:
            return np.geomspace(self.low, self.high, SHAPE_STEPS + 1)
        return np.linspace(self.low, self.high, SHAPE_STEPS + 1)

    def steps_to(self, values: Floats) -> Floats:
        if self.is_logarithmic:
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
    place = shaping[0]
    varied = plan.inputs[place]
    if varied in plan.random:
        values = plan.random[varied].quantile(np.array([_TAIL, 0.5, 1 - _TAIL]))
    else:
        values = [row for axis in plan.axes for row in axis.values][place]
    margin = _OFF_A_BOUND * np.ptp(values)
    low = max(values.min(), varied.number.least, varied.number.above + margin)
    high = min(values.max(), varied.number.most, varied.number.below - margin)
    if not 1e-9 * abs(high) < high - low < math.inf:
        return None
    return _Axis(place, float(low), float(high), float(np.median(values)))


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
