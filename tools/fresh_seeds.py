"""Holds a method to its bounds against `exact` on new random cases: python tools/fresh_seeds.py METHOD [CASES [SEED]]

The tests are seeded, so they always draw the same cases. Run this for `cycles` and for `auto` after any change to the
cycle loop, the block map or a model.
"""

import collections
import secrets
import sys
from pathlib import Path

import numpy as np

import striation as st

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from generated import KINDS, MAP_TOLERANCE, POWER_LAWS, TOLERANCE, make_case, mapped_case, random_load

MODELS = "none", "wheeler", "willenborg", "unigrow", "strip-yield"
LONGEST = 2e6  # cycles that are worth stepping


def case_for_auto(seed: int) -> tuple[str, float, st.Case]:
    model, case = mapped_case(seed, MODELS[seed % len(MODELS)])
    return model, MAP_TOLERANCE[model], case


def case_for_cycles(seed: int) -> tuple[str, float, st.Case]:
    generator = np.random.default_rng(seed)
    model = MODELS[seed % len(MODELS)]
    law = str(generator.choice([law for kind, law in KINDS if kind == model]))
    load, life = random_load(generator), 10 ** generator.uniform(2, 5.3)
    case = make_case(model, law, generator.integers(1, 3), "cycles", generator, load, life)
    return model, 1e-4 if model == "none" and law in POWER_LAWS else TOLERANCE[model], case


def main(method: str, cases: int = 2000, first: int | None = None) -> None:
    first = secrets.randbelow(10**9) if first is None else first
    worst, run, missed = collections.Counter(), collections.Counter(), collections.Counter()
    for seed in range(first, first + cases):
        model, bound, case = {"auto": case_for_auto, "cycles": case_for_cycles}[method](seed)
        case = case.replace(stop=case.stop.model_copy(update={"cycles": case.stop.cycles or LONGEST}))
        fast, exact = st.grow(case), st.grow(case.replace(solver=st.Solver(method="exact")))
        lives = fast.cycles or LONGEST, exact.cycles or LONGEST
        error = max(abs(lives[0] - lives[1]) - 1, 0) / lives[1]
        run[model], worst[model] = run[model] + 1, max(worst[model], error)
        if error > bound:
            missed[model] += 1
            print(
                f"seed {seed}: {model}, {case.law.type}: {lives[0]:.0f} for {lives[1]:.0f}, {exact.blocks:.1f} blocks"
            )
    print(f"seeds from {first}")
    for model in MODELS:
        print(f"{model}: {missed[model]} of {run[model]} beyond the bound; the worst is {worst[model]:.3%}")


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
