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
from striation.studies.execution.outcomes import RUN_OUT, STATUSES

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from generated import KINDS, MAP_TOLERANCE, TOLERANCE, make_case, mapped_case, random_load, random_study

MODELS = "none", "wheeler", "willenborg", "unigrow", "strip-yield"
# No life may be further out than this, unless a warning gives the cause.
OUTER_BOUND = {"none": 0.01, "wheeler": 0.01, "willenborg": 0.01, "unigrow": 0.02, "strip-yield": 0.03}
LONGEST = 1e6  # cycles that are worth stepping
LONGEST_UNIGROW = 2e5  # whose cycles cost several times as much
# A study's runs are compared with `cycles`, which is far quicker. Any that is more than half its bound from that is
# compared with `exact`, and so is the first if its life is under QUICK_LIFE cycles.
QUICK_LIFE = 2e5
TYPICAL_RUNS = 24
SECONDS_A_STUDY = 0.3  # of processor time, after which no more of its runs are compared


class Comparison(NamedTuple):
    """One life against `exact`."""

    error: float
    method: str
    about: str
    is_typical: bool  # whether it counts in a share: it was not picked for being extreme, and the part did fail


def error_of(life: float, exact: float) -> float:
    """As a share of the exact life, beyond the one cycle that any method may be out. Endless lives count as LONGEST."""
    life = min(life, LONGEST)
    exact = min(exact, LONGEST)
    return float(np.sign(life - exact) * max(abs(life - exact) - 1, 0) / max(exact, 1))


def by_method(case: st.Case, method: str) -> st.Case:
    longest = LONGEST_UNIGROW if isinstance(case.law, st.UniGrow) else LONGEST
    stop = case.stop.model_copy(update={"cycles": min(case.stop.cycles or longest, longest)})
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
    about = f"{case.law.type}, {exact.stop} after {exact.blocks or np.inf:.1f} blocks"
    yield Comparison(error, fast.method, about, exact.stop not in ("cycle-limit", "no-growth"))


def life_of(plan: Plan, values: np.ndarray, method: str) -> float:
    rows = replace(plan, case=by_method(plan.case, method)).of_rows(values)
    return solve_lives(rows, 0, 1, CancelToken()).cycles[0]


def study_runs(seed: int, model: str) -> Iterator[Comparison]:
    """Some of a study's runs: the first, the far ends of each input, and then the next ones while there is time.

    A life does not depend on its chunk, so the study's other runs need not be solved.
    """
    _, case, random, samples = random_study(seed, model)
    plan = make_plan(by_method(case, "auto"), {"random": random, "samples": samples, "seed": seed})
    values = np.array(plan.values(0, samples))
    tails = np.argsort(values, axis=1)[:, [1, -2]].ravel().tolist()  # the study's own check has seen the very ends
    spent = 0.0
    for run in dict.fromkeys([0, *tails, *range(1, TYPICAL_RUNS)]):
        outcomes = solve_lives(plan, run, run + 1, CancelToken())
        life = outcomes.cycles[0]
        if np.isnan(life):
            continue
        began = time.process_time()
        true = life_of(plan, values[:, [run]], "cycles")
        if (run == 0 and true < QUICK_LIFE) or abs(error_of(life, true)) > MAP_TOLERANCE[model] / 2:
            true = life_of(plan, values[:, [run]], "exact")
        about = f"{case.law.type}, run {run} of {samples} over {', '.join(random)}: {STATUSES[outcomes.status[0]]}"
        is_typical = run < TYPICAL_RUNS and outcomes.status[0] < RUN_OUT
        yield Comparison(error_of(life, true), outcomes.method, f"{about} at {true:.0f}", is_typical)
        spent += time.process_time() - began
        if spent > SECONDS_A_STUDY:
            return


def report(model: str, comparisons: list[Comparison], bound: float) -> str:
    typical = np.abs([found.error for found in comparisons if found.is_typical])
    errors = np.array([found.error for found in comparisons])
    mapped = sum(found.method.startswith("block map") for found in comparisons)
    return (
        f"{model}: {np.sum(typical > bound)} of {len(typical)} typical lives beyond {bound:.1%}. Of all {len(errors)}, "
        f"{mapped} mapped and {np.sum(np.abs(errors) > OUTER_BOUND[model])} beyond {OUTER_BOUND[model]:.0%}; "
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
    print(f"{cases} seeds from {given.seed}", flush=True)
    for seed in range(given.seed, given.seed + cases):
        model = given.models[seed % len(given.models)]
        for comparison in study_runs(seed, model) if given.kind == "studies" else single_run(seed, model, given.kind):
            found.setdefault(model, []).append(comparison)
            if abs(comparison.error) > bounds[model]:
                print(
                    f"seed {seed}: {comparison.error:+.2%}, {model}, {comparison.method}, {comparison.about}",
                    flush=True,
                )
    print(f"{time.process_time():.0f} s of processor time")
    for model, comparisons in found.items():
        print(report(model, comparisons, bounds[model]))


if __name__ == "__main__":
    main()
