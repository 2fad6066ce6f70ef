"""Rate curves at several stress ratios, and the look-up between them that `table` and `unigrow` share."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from striation.fields import Floats, KeyProblem, in_file, resolve
from striation.files import read_rates
from striation.kernels.jit import inline, inner
from striation.kernels.maths import larger, smaller
from striation.kernels.pointers import Doubles, shifted
from striation.model import Problem
from striation.quantities import Dimension, unit_factor

# A warning needs this share of the life to come from cycles beyond the data.
NOTABLE_SHARE = 0.01


def with_points(keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """A law's keys with its file's rows as `points`, and the units that the file states."""
    if "file" not in keys:
        if "sheet" in keys:
            raise KeyProblem("sheet", "has no meaning without file")
        return keys
    if "points" in keys:
        raise KeyProblem("file", "give one of file and points")
    path = resolve(keys["file"], info)
    data = read_rates(path, sheet=keys.get("sheet"))
    keys = {**keys, "file": str(path), "points": np.column_stack([data.ratio, data.delta_k, data.rate])}
    stated: tuple[tuple[str, str | None, Dimension], ...]
    stated = (("rate_unit", data.rate_unit, "length"), ("k_unit", data.k_unit, "K"))
    for key, unit, dimension in stated:
        if unit is None and key not in keys and in_file(info):
            raise KeyProblem(key, f"this key is required, since {path.name} does not state the unit")
        if unit is not None:
            try:
                given = unit_factor(str(keys.setdefault(key, unit)), dimension)
                if not np.isclose(given, unit_factor(unit, dimension), rtol=1e-9, atol=0):
                    raise ValueError(f"is '{keys[key]}', but {path.name} says '{unit}'")
            except ValueError as error:
                raise KeyProblem(key, str(error)) from None
    return keys


def point_problems(points: Floats, key: str) -> Iterable[Problem]:
    yield Problem(len(points) < 2, key, "needs at least two points of R, dK and da/dN")
    yield Problem((points[:, 0] >= 1).any(), key, "every R must be below 1")
    yield Problem((points[:, 1:] <= 0).any(), key, "every dK and da/dN must be above 0")


def in_base_units(points: Floats, rate_unit: str, k_unit: str) -> Floats:
    return points * [1.0, unit_factor(k_unit, "K"), unit_factor(rate_unit, "length")]


def by_ratio(points: Floats) -> dict[float, Floats]:
    """For each R, rising: ln K and ln rate as two rows, in the order of the rates."""
    curves = {}
    for ratio in np.unique(points[:, 0]):
        own = np.unique(points[points[:, 0] == ratio, 1:], axis=0)
        curves[float(ratio)] = np.log(own[np.argsort(own[:, 1], kind="stable")]).T
    return curves


def rises(curve: Floats) -> bool:
    return curve.shape[1] >= 2 and bool((np.diff(curve) > 0).all())


def extended(x: Floats, known_x: Floats, known_y: Floats) -> Floats:
    """Linear interpolation, carried on beyond each end at that end's slope."""
    piece = np.clip(np.searchsorted(known_x, x) - 1, 0, len(known_x) - 2)
    return known_y[piece] + (x - known_x[piece]) * (np.diff(known_y) / np.diff(known_x))[piece]


def flatten(ratios: Iterable[float], log_rates: Floats, log_k: Floats) -> Floats:
    """The table that `look_up` reads. `log_k` has one rising row for each R, over the same `log_rates`."""
    listed = list(ratios)
    if len(listed) == 1:
        listed, log_k = [listed[0], listed[0] + 1], np.repeat(log_k, 2, axis=0)
    return np.concatenate([[len(listed), len(log_rates)], listed, log_rates, log_k.ravel()])


@inline
def _ratio_below(ratios: Doubles, count: int, ratio: float) -> int:
    column = 0
    for k in range(1, count - 1):
        column += ratios[k] <= ratio
    return column


@inner
def look_up(table: Doubles, cycles: int, ratio: Doubles, values: Doubles) -> None:
    """Turns each ln K in `values` into ln rate.

    Between two ratios, ln K is interpolated at equal rate. Beyond the outer ratios the nearest curve holds;
    beyond a curve's ends its last slope does.
    """
    ratio_count, levels = int(table[0]), int(table[1])
    ratios = shifted(table, 2)
    log_rates = shifted(ratios, ratio_count)
    for cycle in range(cycles):
        column = _ratio_below(ratios, ratio_count, ratio[cycle])
        blend = (ratio[cycle] - ratios[column]) / (ratios[column + 1] - ratios[column])
        blend = smaller(larger(blend, 0.0), 1.0)
        lower = shifted(log_rates, levels * (column + 1))
        upper = shifted(lower, levels)
        log_k, piece, span = values[cycle], 0, levels - 1
        while span > 1:
            half = span >> 1
            probe = piece + half
            piece += half * (lower[probe] + blend * (upper[probe] - lower[probe]) <= log_k)
            span -= half
        left = lower[piece] + blend * (upper[piece] - lower[piece])
        right = lower[piece + 1] + blend * (upper[piece + 1] - lower[piece + 1])
        values[cycle] = log_rates[piece] + (log_k - left) / (right - left) * (log_rates[piece + 1] - log_rates[piece])


def outside_data(points: Floats, k_max: Floats, k_min: Floats) -> dict[str, Any]:
    """For each edge of the data, which cycles lie past it."""
    curves = by_ratio(points)
    ratios = np.array(list(curves))
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio, log_range = k_min / k_max, np.log(k_max - k_min)
    least, most = (np.interp(ratio, ratios, [end(c[0]) for c in curves.values()]) for end in (np.min, np.max))
    return {
        f"R is above the highest in the data, {ratios[-1]:g}": ratio > ratios[-1] + 0.005,
        f"R is below the lowest in the data, {ratios[0]:g}": ratio < ratios[0] - 0.005,
        "dK is above the data": log_range > most + 1e-9,
        "dK is below the data": log_range < least - 1e-9,
    }


def beyond_data(points: Floats, k_max: Floats, k_min: Floats, growth: Floats) -> dict[str, float]:
    """The share of life spent on cycles past each edge of the data, where it is notable."""
    shares = {edge: float(growth[where].sum()) for edge, where in outside_data(points, k_max, k_min).items()}
    # A rate above the data is too low, if anything, so any use of that edge is reported.
    return {edge: share for edge, share in shares.items() if share > (0 if "above" in edge else NOTABLE_SHARE)}


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"
