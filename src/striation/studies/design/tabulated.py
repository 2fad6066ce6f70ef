"""A distribution or a detection curve that is given as a table, in keys or in a file."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.fields import KeyProblem, blaming, finite_array
from striation.studies.design.curve_file import FILE_KEYS, read_curve
from striation.studies.design.inputs import Input

_KEYS = ("values", "probabilities", "exceedances", *FILE_KEYS)
_COLUMNS = _KEYS[1:3]


def _along(x: Floats, xs: Floats, ys: Floats) -> Floats:
    """Straight lines between the points, and on from the last two."""
    return np.interp(x, xs, ys) + np.maximum(x - xs[-1], 0) * (ys[-1] - ys[-2]) / (xs[-1] - xs[-2])


class Cumulative(NamedTuple):
    """Straight lines between probabilities. Its methods are named as scipy's are."""

    values: Floats
    probabilities: Floats

    def cdf(self, values: Floats) -> Floats:
        return np.interp(values, self.values, self.probabilities, left=0.0)

    def sf(self, values: Floats) -> Floats:
        return np.interp(values, self.values, 1 - self.probabilities, left=1.0)

    def ppf(self, probability: Floats) -> Floats:
        return np.interp(probability, self.probabilities, self.values)

    def isf(self, probability: Floats) -> Floats:
        return np.interp(probability, 1 - self.probabilities[::-1], self.values[::-1])


class Exceedance(NamedTuple):
    """Straight lines on logarithmic axes, which go on past the last point, as in FAA AC 33.14-1."""

    values: Floats
    exceedances: Floats

    def times(self, values: Floats) -> Floats:
        """How often these values are exceeded; below the table, as often as its first."""
        return np.exp(_along(np.log(np.maximum(values, self.values[0])), np.log(self.values), np.log(self.exceedances)))

    def sf(self, values: Floats) -> Floats:
        return np.asarray(self.times(values) / self.exceedances[0])

    def cdf(self, values: Floats) -> Floats:
        return 1 - self.sf(values)

    def isf(self, probability: Floats) -> Floats:
        return np.exp(
            _along(-np.log(probability * self.exceedances[0]), -np.log(self.exceedances), np.log(self.values))
        )

    def ppf(self, probability: Floats) -> Floats:
        return self.isf(1 - probability)


def curve_of(keys: Mapping[str, list[float]]) -> Cumulative | Exceedance:
    if "exceedances" in keys:
        return Exceedance(np.array(keys["values"]), np.array(keys["exceedances"]))
    return Cumulative(np.array(keys["values"]), np.array(keys["probabilities"]))


def read_table(given: Mapping[str, object], varied: Input, folder: Path | None, whole: bool) -> dict[str, Any]:
    """The checked keys, in base units.

    Unless it is `whole` it is a detection curve, whose probabilities need not run from 0 to 1. Its key `size_is` is
    then "depth" or "length", if the file's heading says so.
    """
    for key in given:
        if key not in _KEYS:
            raise KeyProblem(str(key), f"unknown key for table, which takes {', '.join(_KEYS)}")
    if "file" in given:
        given = read_curve(given, varied, folder, is_detection=not whole)
        varied = replace(varied, stated_unit=1.0)
    elif stray := given.keys() & set(FILE_KEYS):
        raise KeyProblem(min(stray), "has no meaning without file")
    names = [name for name in _COLUMNS if name in given]
    if "values" not in given or len(names) != 1:
        raise KeyProblem("values", "a table needs values with probabilities or with exceedances, or else a file")
    with blaming("values"):
        values = varied.values(given["values"])
        if len(values) < 2 or np.any(np.diff(values) <= 0):
            raise ValueError("must be two or more, each above the last")
    with blaming(names[0]):
        column = finite_array(given[names[0]])
        if len(column) != len(values):
            raise ValueError(f"needs one for each of the {len(values)} values")
        if names[0] == "exceedances":
            _check_exceedances(values, column, whole)
        else:
            _check_probabilities(column, whole)
    heading = {"size_is": given["size_is"]} if "size_is" in given else {}
    return {"values": values.tolist(), names[0]: column.tolist(), **heading}


def _check_exceedances(values: Floats, column: Floats, whole: bool) -> None:
    if not whole:
        raise ValueError("a detection curve takes probabilities")
    if values[0] <= 0 or column[-1] <= 0 or np.any(np.diff(column) > 0) or column[-1] == column[-2]:
        raise ValueError("must fall as the values rise, and both must be above 0")


def _check_probabilities(column: Floats, whole: bool) -> None:
    if column[0] < 0 or column[-1] > 1 or np.any(np.diff(column) < 0):
        raise ValueError("must be from 0 to 1, and must not fall as the values rise")
    if whole and (column[0], column[-1]) != (0, 1):
        raise ValueError("must start at 0 and end at 1, or a tail would be lost; for an open tail, give exceedances")
