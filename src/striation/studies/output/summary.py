"""A study in brief: as JSON, as rows for people, and its warnings."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from striation.core.arrays import Floats
from striation.core.warning import gravest_first, warning, with_remark
from striation.diagnostics.shared import unchecked_fracture
from striation.loading.clock import FLIGHT_UNITS
from striation.output.display import count
from striation.studies.design.plan import Plan
from striation.studies.execution.lives import Estimate, Lives, figures, finite
from striation.studies.execution.outcomes import INVALID, MAP_BOUND, NO_GROWTH, RUN_OUT, STATUSES, UNCHECKED_K, Outcomes

_QUANTILES = (0.001, 0.01, 0.1, 0.5, 0.9)
_CONFIDENCE = 0.95
_MOST_JSON_POINTS, _MOST_SHOWN_POINTS = 1000, 40


def status_counts(status: np.ndarray) -> list[int]:
    return [int(np.count_nonzero(status == code)) for code in range(len(STATUSES))]


def lives_by_point(plan: Plan, outcomes: Outcomes) -> Iterator[Lives]:
    return map(Lives, outcomes.cycles.reshape(-1, plan.samples), outcomes.status.reshape(-1, plan.samples))


def _share(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,} runs"


def input_warnings(plan: Plan, outcomes: Outcomes) -> list[str]:
    found = sorted({*plan.warnings, *outcomes.warnings})
    if (reached := outcomes.highest.get(UNCHECKED_K)) is not None:
        found.append(unchecked_fracture(plan.case, reached))
    return found


def run_warnings(outcomes: Outcomes) -> list[str]:
    return [with_remark(text, _share(runs, len(outcomes.cycles))) for text, runs in outcomes.counted_notes().items()]


def warnings(plan: Plan, outcomes: Outcomes) -> list[str]:
    counts, runs = status_counts(outcomes.status), plan.runs
    found = input_warnings(plan, outcomes)
    if counts[INVALID]:
        text = (
            f"{_share(counts[INVALID], runs)} are invalid and have no life, so the figures leave them out. If they "
            "stand for parts that would fail at once, the figures are too long"
        )
        found.append(warning("invalid-runs", text, "long", None))
    if counts[RUN_OUT]:
        text = (
            f"{_share(counts[RUN_OUT], runs)} reached the cycle limit without failing. They enter the figures at "
            "that limit, so the true mean is longer and the scatter wider"
        )
        found.append(warning("run-outs", text, "short", None))
    if counts[NO_GROWTH]:
        text = (
            f"in {_share(counts[NO_GROWTH], runs)} the crack does not grow. They count as endless lives, so there "
            "is no mean; this is a model's prediction, not proof of an unlimited life"
        )
        found.append(warning("no-growth", text, "long"))
    # Only a folder that release 0.2.0 stored has this bound. Its map was checked, but the lives were not mended.
    if (worst := max(outcomes.map_checks(), default=0.0)) > outcomes.highest.get(MAP_BOUND, math.inf):
        text = f"the block map was {worst:.2%} from the cycle loop in one of the checked runs; run the study again"
        found.append(warning("map-check", text, "either way", None))
    return gravest_first(found + run_warnings(outcomes))


def idle_inputs(plan: Plan, outcomes: Outcomes) -> list[str]:
    ends = [*map(outcomes.lives, plan.life_units), outcomes.a, outcomes.c]
    return [
        warning("no-effect", f"{paths}: no value changes a life or a final size", None, None)
        for paths in idle_paths(plan, ends)
    ]


def idle_paths(plan: Plan, results: Iterable[Floats]) -> Iterator[str]:
    """The inputs of each axis along which no result changes; and the random ones, if together they change none."""
    grids = [values.reshape(*plan.shape, plan.samples) for values in results]
    for place, inputs in enumerate([*(axis.inputs for axis in plan.axes), tuple(plan.random)]):
        if grids[0].shape[place] > 1 and all(_is_level(grid, place) for grid in grids):
            yield ", ".join(varied.path for varied in inputs)


def _is_level(grid: Floats, axis: int) -> bool:
    return np.array_equal(grid, np.broadcast_to(grid.take([0], axis), grid.shape), equal_nan=True)


def method_rows(method: str | None) -> list[tuple[str, str]]:
    return [] if method is None else [("method", method)]


def _figures(lives: Lives, status: np.ndarray) -> dict[str, Any]:
    counts = status_counts(status)
    return {
        "runs": lives.runs,
        "cycles": lives.figures(),
        "lower_bounds": lives.lower_bounds(),
        "failed": sum(counts[:RUN_OUT]),
        "censored": counts[RUN_OUT] + counts[NO_GROWTH],
        "invalid": counts[INVALID],
        "status": {name: number for name, number in zip(STATUSES, counts, strict=True) if number},
    }


def _point_values(plan: Plan) -> list[dict[str, float]]:
    grid = Plan(plan.case, plan.axes)
    paths = [varied.path for varied in grid.inputs]
    return [dict(zip(paths, point, strict=True)) for point in np.transpose(grid.values(0, grid.runs)).tolist()]


def _points(plan: Plan, outcomes: Outcomes) -> list[dict[str, Any]]:
    if plan.random:
        statuses = outcomes.status.reshape(-1, plan.samples)
        found = list(map(_figures, lives_by_point(plan, outcomes), statuses))
    else:
        pairs = zip(outcomes.cycles, outcomes.status, strict=True)
        found = [{"cycles": finite(cycles), "status": STATUSES[code]} for cycles, code in pairs]
    return [{"inputs": values, **point} for values, point in zip(_point_values(plan), found, strict=True)]


def _quantiles(lives: Lives) -> dict[float, Estimate]:
    """Those that have a run on either side."""
    return {p: lives.quantile(p, _CONFIDENCE) for p in _QUANTILES if min(p, 1 - p) * lives.runs >= 0.999}


def _fields_of_lives(plan: Plan, outcomes: Outcomes, lives: Lives) -> dict[str, Any]:
    found = _figures(lives, outcomes.status)
    failures = lives.failures()
    found["cycles_of_failed"] = dict(found["cycles"]) if len(failures) == lives.valid else figures(failures)
    found["varied"] = [varied.path for varied in plan.inputs]
    checks = outcomes.map_checks()
    found["map_check"] = {"runs": len(checks), "worst": max(checks)} if checks else None
    if plan.random:
        found |= {"samples": plan.samples, "sampling": plan.sampling, "seed": plan.seed}
    if not plan.axes:
        found["quantiles"] = [
            {"probability": p, "cycles": finite(x.value), "low": finite(x.low), "high": finite(x.high)}
            for p, x in _quantiles(lives).items()
        ]
    elif math.prod(plan.shape) <= _MOST_JSON_POINTS:
        found["points"] = _points(plan, outcomes)
    return found


def fields(plan: Plan, outcomes: Outcomes, lives: Lives) -> dict[str, Any]:
    """Beside the cycles of the whole, of each quantile and of each point stand the flights and the hours."""
    found: dict[str, Any] = _fields_of_lives(plan, outcomes, lives) | dict.fromkeys(FLIGHT_UNITS)
    found["method"] = outcomes.method
    for unit in plan.life_units[1:]:
        told = _fields_of_lives(plan, outcomes.told_in(unit), Lives(outcomes.lives(unit), outcomes.status))
        found[unit] = told["cycles"]
        for point, same in zip(found.get("points", ()), told.get("points", ()), strict=True):
            point[unit] = same["cycles"]
        for quantile, same in zip(found.get("quantiles", ()), told.get("quantiles", ()), strict=True):
            quantile |= {unit: same["cycles"], f"{unit}_low": same["low"], f"{unit}_high": same["high"]}
    return found


def _life(cycles: float | None, at_least: bool = False) -> str:
    if cycles is None or math.isinf(cycles):
        return "endless"
    return "beyond the cycle limit" if math.isnan(cycles) else "at least " * at_least + count(cycles)


def _point_row(plan: Plan, point: dict[str, Any]) -> tuple[str, str]:
    pairs = zip(plan.inputs, point["inputs"].values(), strict=False)
    label = "at " + ", ".join(varied.shown(plan.case).show(value).strip() for varied, value in pairs)
    if not plan.random:
        life = "" if point["cycles"] is None else f"{count(point['cycles'])} {plan.life_units[-1]}: "
        return label, life + point["status"]
    if point["invalid"] == point["runs"]:
        return label, "invalid"
    parts = [f"{name} {_life(point['cycles'][name], name in point['lower_bounds'])}" for name in ("median", "min")]
    return label, ", ".join(parts + [f"{point[name]:,} {name}" for name in ("censored", "invalid") if point[name]])


def rows(plan: Plan, outcomes: Outcomes, lives: Lives) -> list[tuple[str, str]]:
    """What varied, and the summary for people, in the case's own units."""
    *others, unit = plan.life_units
    medians = [(f"median {x}", Lives(outcomes.lives(x), outcomes.status)) for x in others]
    if others:
        outcomes, lives = outcomes.told_in(unit), Lives(outcomes.lives(unit), outcomes.status)
    whole = _figures(lives, outcomes.status)
    statuses = ", ".join(f"{n:,} {name}" for name, n in whole["status"].items())
    found = [*plan.describe(), ("runs", f"{plan.runs:,}: {statuses}")]
    for name, value in whole["cycles"].items():
        if name != "std":
            found.append((f"{name} {unit}", _life(value, name in whole["lower_bounds"])))
        elif value is not None:
            found.append((f"std of {unit}", count(value) + ", with run-outs at their limit" * bool(whole["censored"])))
    found += [(name, _life(x.figures()["median"], "median" in x.lower_bounds())) for name, x in medians]
    found += method_rows(outcomes.method)
    if checks := outcomes.map_checks():
        found.append(("block map", f"at worst {max(checks):.3%} from the cycle loop, in {len(checks)} checked"))
    if not plan.axes:
        for p, life in _quantiles(lives).items():
            limits = f"{_CONFIDENCE:.0%} confidence: {_life(float(life.low))} to {_life(float(life.high))}"
            named = f" {unit}" * bool(others and math.isfinite(life.value))
            found.append((f"{100 * p:g}% fail by", f"{_life(float(life.value))}{named} ({limits})"))
    elif math.prod(plan.shape) <= _MOST_SHOWN_POINTS:
        found += [_point_row(plan, point) for point in _points(plan, outcomes)]
    return found
