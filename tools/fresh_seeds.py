"""Holds the solvers to their bounds against `exact`, on new random cases.

    python tools/fresh_seeds.py auto|cycles|studies [--cases N] [--seed FIRST] [--models none wheeler ...]

The tests are seeded, so they always draw the same cases. Run all three after any change to the cycle loop, the block
map or a model. `auto` and `cycles` try single runs by that method, and `studies` tries Monte Carlo studies by `auto`.
"""

import argparse
import secrets
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

import striation as st
from striation.studies.design.plan import Plan
from striation.studies.design.planning import make_plan
from striation.studies.execution.chunks import CancelToken, solve_lives
from striation.studies.execution.outcomes import STATUSES

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from generated import KINDS, MAP_TOLERANCE, TOLERANCE, make_case, mapped_case, random_load, random_study

MODELS = "none", "wheeler", "willenborg", "unigrow", "strip-yield"
# No life may be further out than this, unless a warning gives the cause.
OUTER_BOUND = {"none": 0.01, "wheeler": 0.01, "willenborg": 0.01, "unigrow": 0.02, "strip-yield": 0.03}
LONGEST = 1e6  # cycles that are worth stepping
# Of each study's runs, so many are compared with `exact`; and so many are screened by `cycles`, which is quicker.
COMPARED_RUNS, SCREENED_RUNS = 6, 24


class Comparison(NamedTuple):
    """One life against `exact`."""

    error: float
    about: str
    is_typical: bool = True  # False if it was picked for being suspect, so that it must not count in a share


def error_of(life: float, exact: float) -> float:
    """As a share of the exact life, beyond the one cycle that any method may be out. Endless lives count as LONGEST."""
    life, exact = min(life, LONGEST), min(exact, LONGEST)
    return float(np.sign(life - exact) * max(abs(life - exact) - 1, 0) / max(exact, 1))


def by_method(case: st.Case, method: str) -> st.Case:
    stop = case.stop.model_copy(update={"cycles": case.stop.cycles or LONGEST})
    return case.replace(stop=stop, solver=st.Solver(method=method))


def any_case(seed: int, model: str) -> st.Case:
    """Unlike those for the block map, it may have a constant amplitude or a single overload."""
    generator = np.random.default_rng(seed)
    law = str(generator.choice([law for kind, law in KINDS if kind == model]))
    load = random_load(generator)
    life = 10 ** generator.uniform(2, 5.3)
    return make_case(model, law, generator.integers(1, 3), "cycles", generator, load, life)


def single_run(seed: int, model: str, method: str) -> Iterator[Comparison]:
    is_for_the_map = method == "auto" and np.random.default_rng([seed, 2]).random() < 0.8
    case = mapped_case(seed, model)[1] if is_for_the_map else any_case(seed, model)
    fast = st.grow(by_method(case, method))
    exact = st.grow(by_method(case, "exact"))
    error = error_of(np.inf if fast.cycles is None else fast.cycles, np.inf if exact.cycles is None else exact.cycles)
    yield Comparison(error, f"{case.law.type}, {fast.method}, {exact.stop} after {exact.blocks or np.inf:.1f} blocks")


def lives_of(plan: Plan, values: np.ndarray, method: str) -> np.ndarray:
    rows = replace(plan, case=by_method(plan.case, method)).of_rows(values)
    return solve_lives(rows, 0, rows.runs, CancelToken()).cycles


def study_runs(seed: int, model: str) -> Iterator[Comparison]:
    """The first runs; and those of the next, and of the far ends of each input, that `cycles` makes suspect.

    A life does not depend on its chunk, so the study's other runs need not be solved.
    """
    _, case, random, samples = random_study(seed, model)
    plan = make_plan(by_method(case, "auto"), {"random": random, "samples": samples, "seed": seed})
    values = np.array(plan.values(0, samples))
    tails = np.argsort(values, axis=1)[:, [1, -2]]  # the study's own check has seen the very ends
    runs = np.union1d(np.arange(SCREENED_RUNS), tails)
    for run in runs.tolist():
        outcomes = solve_lives(plan, run, run + 1, CancelToken())
        life = outcomes.cycles[0]
        if np.isnan(life):
            continue
        is_typical = run < COMPARED_RUNS
        if not is_typical:
            looped = life if outcomes.method == "cycles" else lives_of(plan, values[:, [run]], "cycles")[0]
            if abs(error_of(life, looped)) < TOLERANCE[model]:
                continue
        exact = lives_of(plan, values[:, [run]], "exact")[0]
        about = f"{case.law.type}, run {run} of {samples} over {', '.join(random)}: {outcomes.method}"
        yield Comparison(error_of(life, exact), f"{about}, {STATUSES[outcomes.status[0]]} at {exact:.0f}", is_typical)


def report(model: str, comparisons: list[Comparison], bound: float) -> str:
    typical = np.abs([found.error for found in comparisons if found.is_typical])
    errors = np.array([found.error for found in comparisons])
    return (
        f"{model}: {np.sum(typical > bound)} of {len(typical)} lives beyond {bound:.1%}; "
        f"{np.sum(np.abs(errors) > OUTER_BOUND[model])} beyond {OUTER_BOUND[model]:.0%}; "
        f"errors from {errors.min():+.2%} to {errors.max():+.2%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kind", choices=["auto", "cycles", "studies"])
    parser.add_argument("--cases", type=int, help="2,000 single runs or 300 studies by default")
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**9))
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS)
    given = parser.parse_args()
    cases = given.cases or (300 if given.kind == "studies" else 2000)
    bounds = TOLERANCE if given.kind == "cycles" else MAP_TOLERANCE
    found: dict[str, list[Comparison]] = {}
    for seed in range(given.seed, given.seed + cases):
        model = given.models[seed % len(given.models)]
        for comparison in study_runs(seed, model) if given.kind == "studies" else single_run(seed, model, given.kind):
            found.setdefault(model, []).append(comparison)
            if abs(comparison.error) > bounds[model]:
                print(f"seed {seed}: {comparison.error:+.2%}, {model}, {comparison.about}", flush=True)
    print(f"{cases} seeds from {given.seed}, in {time.process_time():.0f} s of processor time")
    for model, comparisons in found.items():
        print(report(model, comparisons, bounds[model]))


if __name__ == "__main__":
    main()
