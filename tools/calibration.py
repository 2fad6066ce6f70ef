"""Print the table in docs/fitting.md of how calibrations predict measured lives: python tools/calibration.py

It needs the outside data in ../shared/data.
"""

import sys
from pathlib import Path

import numpy as np

import striation as st
from striation.fitting import fit_interaction

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from measured import MODELS, TESTS, case_of

LIVES = np.array([test.blocks for test in TESTS.values()])


def missed_by(ratios: list[float]) -> str:
    """The geometric mean of the factors by which lives are missed, and the longest prediction over its life."""
    return f"{np.exp(np.abs(np.log(ratios)).mean()):.2f} ({max(ratios):.2f})"


def from_one_test(cases: list[st.Case], free: list[str]) -> str:
    ratios: list[float] = []
    unfitted = 0
    for place, case in enumerate(cases):
        try:
            fit = fit_interaction(case, blocks=LIVES[place], free=free)
        except st.InputError:
            unfitted += 1
            continue
        for other in set(range(len(cases))) - {place}:
            life = st.grow(cases[other].replace(law=fit.law, interaction=fit.interaction)).blocks
            ratios.append((life or np.inf) / LIVES[other])
    if not ratios:
        return "no fit"
    return missed_by(ratios) + (f"; no fit to {unfitted}" if unfitted else "")


def from_two_tests(cases: list[st.Case], free: list[str]) -> str:
    try:
        fit = fit_interaction(cases, blocks=LIVES, free=free)
    except st.InputError:
        return "no fit"
    assert fit.predicted_from_others is not None
    print(fit, file=sys.stderr)
    ratios = fit.predicted_from_others / LIVES
    return "no fit" if np.isnan(ratios).any() else missed_by(ratios.tolist())


def main() -> None:
    print("| model | not calibrated | factor, 1 test | constant, 1 test | factor, 2 tests | constant, 2 | both, 2 |")
    print("|---|---|---|---|---|---|---|")
    for name in sys.argv[1:] or MODELS:
        cases = [case_of(test, name) for test in TESTS]
        has_constant = not isinstance(cases[0].interaction, st.NoInteraction)
        cells = [missed_by([st.grow(case).blocks / life for case, life in zip(cases, LIVES, strict=True)])]
        for calibrated, free in (
            (from_one_test, ["rate_factor"]),
            (from_one_test, ["constant"]),
            (from_two_tests, ["rate_factor"]),
            (from_two_tests, ["constant"]),
            (from_two_tests, ["constant", "rate_factor"]),
        ):
            cells.append(calibrated(cases, free) if has_constant or "constant" not in free else "")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
