"""Rate curves at several stress ratios, as `table` and `unigrow` read and check them."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from pydantic import ValidationInfo

from striation.core.arrays import Floats, Mask
from striation.core.quantities import unit_factor
from striation.core.warning import Errs, warning
from striation.fields import Extremes, KeyProblem, in_file
from striation.files import RateData, read_rates
from striation.model import Problem
from striation.table_keys import has_table, read_table, settle_unit

# A warning needs this share of the life to come from cycles beyond the data.
NOTABLE_SHARE = 0.01


def with_points(keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
    """A law's keys with its table's rows as `points`, and the units that the table states."""
    if not has_table(keys, "points", ("sheet", "columns")):
        return keys
    if "file" in keys and "points" in keys:
        raise KeyProblem("file", "give one of file and points")

    def read(source: object, columns: Any) -> RateData:
        return read_rates(source, sheet=keys.get("sheet"), columns=columns)

    data, origin = read_table(keys, info, "points", ("ratio", "delta_k", "rate"), read)
    origin.account, origin.notes = data.account, data.notes
    keys = {**keys, "file": origin, "points": np.column_stack([data.ratio, data.delta_k, data.rate])}
    settle_unit(keys, "rate_unit", data.rate_unit, "length", origin)
    settle_unit(keys, "k_unit", data.k_unit, "K", origin)
    for key in ("rate_unit", "k_unit"):
        if key not in keys and in_file(info):
            raise KeyProblem(key, f"this key is required, since {origin.name} does not state the unit")
    origin.extremes = (
        Extremes.of("dK", data.delta_k, keys.get("k_unit", "MPa*m^0.5")),
        Extremes.of("da/dN", data.rate, keys.get("rate_unit", "m/cycle"), "rate_factor"),
    )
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
