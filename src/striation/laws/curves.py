"""Rate curves at several stress ratios, and the look-up between them that `table` and `unigrow` share."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from striation.core.arrays import Floats, Mask
from striation.core.quantities import Dimension, unit_factor
from striation.core.warning import Errs, warning
from striation.fields import KeyProblem, ReadFile, blaming, in_file, require_same_unit, resolve
from striation.files import read_rates
from striation.kernels.float32x8 import count_at_most, load, spread
from striation.kernels.jit import inline, inner
from striation.kernels.maths import fma, larger, smaller
from striation.kernels.pointers import Doubles, as_singles, shifted, stack_doubles
from striation.model import Problem

# A warning needs this share of the life to come from cycles beyond the data.
NOTABLE_SHARE = 0.01
RUN = 64  # the most cycles that `look_up` takes at once
_WINDOW = 16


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
    file = ReadFile.of(path, data.account, data.notes)
    keys = {**keys, "file": file, "points": np.column_stack([data.ratio, data.delta_k, data.rate])}
    stated: tuple[tuple[str, str | None, Dimension], ...]
    stated = (("rate_unit", data.rate_unit, "length"), ("k_unit", data.k_unit, "K"))
    for key, unit, dimension in stated:
        if unit is None and key not in keys and in_file(info):
            raise KeyProblem(key, f"this key is required, since {path.name} does not state the unit")
        if unit is not None:
            with blaming(key):
                require_same_unit(str(keys.setdefault(key, unit)), unit, dimension, path.name)
    return keys


def point_problems(points: Floats, key: str) -> Iterable[Problem]:
    yield Problem(len(points) < 2, key, "needs at least two points of R, dK and da/dN")
    yield Problem((points[:, 0] >= 1).any(), key, "every R must be below 1")
    yield Problem((points[:, 1:] <= 0).any(), key, "every dK and da/dN must be above 0")


def in_base_units(points: Floats, rate_unit: str, k_unit: str) -> Floats:
    return points * [1.0, unit_factor(k_unit, "K"), unit_factor(rate_unit, "length")]


def by_ratio(points: Floats) -> dict[float, Floats]:
    """For each R, rising: ln K and ln rate as two rows, in the order of the rates."""
    return _by_ratio(points.tobytes())


@functools.lru_cache(maxsize=8)
def _by_ratio(packed: bytes) -> dict[float, Floats]:
    points, curves = np.frombuffer(packed).reshape(-1, 3), {}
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
    """The table that `look_up` reads. `log_k` has one rising row for each R, over the same `log_rates`.

    It holds the two counts, the ratios, the rates and the rows; then, to search in, float32 copies of the ratios
    and rows with their ends cut off and padding after each.
    """
    listed = list(ratios)
    if len(listed) == 1:
        listed, log_k = [listed[0], listed[0] + 1], np.repeat(log_k, 2, axis=0)
    padding = np.full(_WINDOW + 2, 1e30)
    inner_knots = np.concatenate([np.r_[row[1:-1], padding] for row in (np.array(listed), *log_k)] + [padding])
    searched = inner_knots[: len(inner_knots) // 2 * 2].astype(np.float32).view(np.float64)
    return np.concatenate([[len(listed), len(log_rates)], listed, log_rates, log_k.ravel(), searched])


@inline
def _piece_of(lower: Any, upper: Any, blend: float, pieces: int, value: float) -> int:
    """How many knots of a blend of two rows are at most `value`: by halving, then a whole window at once."""
    first = 0
    while pieces > _WINDOW + 1:
        half = pieces >> 1
        probe = first + half - 1
        first += half * (lower[probe] + blend * (upper[probe] - lower[probe]) <= value)
        pieces -= half
    weight, limit = spread(blend), spread(smaller(value, 1e20))
    near, far = load(lower, first), load(lower, first + 8)
    near, far = near + weight * (load(upper, first) - near), far + weight * (load(upper, first + 8) - far)
    return first + count_at_most(near, limit) + count_at_most(far, limit)


@inner
def look_up(table: Doubles, cycles: int, ratio: Doubles, values: Doubles) -> None:
    """Turns each ln K in `values` into ln rate, and spoils `ratio`.

    Between two ratios, ln K is interpolated at equal rate. Beyond the outer ratios the nearest curve holds;
    beyond a curve's ends its last slope does.
    """
    ratio_count, levels = int(table[0]), int(table[1])
    ratios = shifted(table, 2)
    log_rates = shifted(ratios, ratio_count)
    ratio_knots = as_singles(shifted(log_rates, levels * (ratio_count + 1)))
    k_knots, knots_apart = shifted(ratio_knots, ratio_count + _WINDOW), levels + _WINDOW
    columns = stack_doubles(RUN)
    # Two short loops overlap their cycles better than one long one.
    for cycle in range(cycles):
        column = _piece_of(ratio_knots, ratio_knots, 0.0, ratio_count - 1, ratio[cycle])
        blend = (ratio[cycle] - ratios[column]) / (ratios[column + 1] - ratios[column])
        columns[cycle], ratio[cycle] = column, smaller(larger(blend, 0.0), 1.0)
    for cycle in range(cycles):
        column, blend, log_k = int(columns[cycle]), ratio[cycle], values[cycle]
        knots = shifted(k_knots, column * knots_apart)
        piece = _piece_of(knots, shifted(knots, knots_apart), blend, levels - 1, log_k)
        lower = shifted(log_rates, levels * (column + 1) + piece)
        left = fma(blend, lower[levels] - lower[0], lower[0])
        right = fma(blend, lower[levels + 1] - lower[1], lower[1])
        values[cycle] = fma((log_k - left) / (right - left), log_rates[piece + 1] - log_rates[piece], log_rates[piece])


def outside_data(points: Floats, k_max: Floats, k_min: Floats) -> dict[str, Mask]:
    """For each edge of the data, which cycles lie past it."""
    curves = by_ratio(points)
    ratios = np.array(list(curves))
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio, log_range = k_min / k_max, np.log(k_max - k_min)
    ends = np.interp(ratio, ratios, [complex(min(log_k := curve[0].tolist()), max(log_k)) for curve in curves.values()])
    least, most = ends.real, ends.imag  # one search for both
    return {
        f"R is above the highest in the data, {ratios[-1]:g}": ratio > ratios[-1] + 0.005,
        f"R is below the lowest in the data, {ratios[0]:g}": ratio < ratios[0] - 0.005,
        "dK is above the data": log_range > most + 1e-9,
        "dK is below the data": log_range < least - 1e-9,
    }


def range_warnings(
    points: Floats, k_max: Floats, k_min: Floats, growth: Floats, past_ratio: str, past_k: str
) -> Iterator[str]:
    """A warning for each edge of the data past which a notable share of life lies, with what the law does there."""
    for edge, where in outside_data(points, k_max, k_min).items():
        # A rate above the data is too low, if anything, so any use of that edge is reported.
        if (share := float(growth[where].sum())) > (0 if "above" in edge else NOTABLE_SHARE):
            text = f"law: {edge} for {percent(share)} of the life; {past_ratio if edge.startswith('R') else past_k}"
            yield warning("beyond-rate-data", text, errs_beyond(edge), share)


def errs_beyond(edge: str) -> Errs:
    """How a life errs past an edge of `outside_data`. Real rates rise with R, and steepen at both ends of a curve."""
    return "long" if "above" in edge else "short"


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"
