"""NASGRO's constants from rates that may not reach the threshold or fracture.

Few tests determine all eight. Those that the rates leave open are held, one at a time, and the rest fitted again.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from striation.core.warning import Errs
from striation.fitting import search
from striation.fitting.rates import Rates
from striation.fitting.unknowns import Unknowns, highest_k


class _Shape(NamedTuple):
    """A constant that shapes a knee: its customary value, and the span of most published sets."""

    customary: float
    least: float
    most: float


class Held(NamedTuple):
    value: float
    why: str
    errs: Errs


# In the order in which they are given up. The knees' own places, which matter more to a life, come after them.
_SHAPES = {
    "p": _Shape(0.5, 0.25, 1.0),
    "q": _Shape(0.5, 0.25, 1.0),
    "cth_minus": _Shape(0.1, 0.0, 0.5),
    "cth_plus": _Shape(1.5, 0.0, 3.0),
}
# Past these, the threshold's range would rise with R, or its Kmax with compression, or it would fall implausibly fast.
_LIMITS = {"cth_plus": (0.0, 4.0), "cth_minus": (-0.2, 1.0)}
_MOST_DOUBT = 1 / 3  # the standard error of a threshold or toughness, as a share of it
_REACH = 1.5  # a toughness more than this many times the highest Kmax is an extrapolation, not a measurement
_HELD_TOUGHNESS = 1.2  # times the highest Kmax: the specimens bore that, and q needs room to bend the curve
_ON_A_BOUND = "ended on a bound, so these rates do not determine it"
_IN_DOUBT = "is hardly determined by these rates"


def _errors(unknowns: Unknowns, solution: search.Solution) -> dict[str, float]:
    """Standard errors at the search's point, which are huge, not undefined, for a constant without effect."""
    jacobian, residuals = solution.jacobian, solution.residuals
    _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
    deviation = max(math.sqrt(np.mean(residuals**2)), 1e-3)  # exact data must not hide an idle constant
    errors = deviation * np.linalg.norm(directions / np.maximum(strengths, 1e-12)[:, None], axis=0)
    return dict(zip(unknowns.names, errors.tolist(), strict=True))


def _shape_to_hold(name: str, value: float, error: float, on_a_bound: bool, guess: float | None) -> Held | None:
    shape = _SHAPES[name]
    in_doubt = error > shape.most - shape.least
    if not (in_doubt or on_a_bound):
        return None
    why = _ON_A_BOUND if on_a_bound else _IN_DOUBT
    usual = shape.customary if guess is None else guess
    if abs(value - usual) < 2 * error:
        return Held(usual, why, "either way")
    # The rates do tell on which side it lies, and 0 is a meaningful value of each.
    nearest = 0.0 if abs(value) < 1e-3 else min(max(value, shape.least), shape.most)
    return Held(round(nearest, 2), why, "either way")


def _next_to_hold(unknowns: Unknowns, solution: search.Solution, rates: Rates) -> dict[str, Held]:
    values, errors, guesses = unknowns.values(solution.x), _errors(unknowns, solution), unknowns.given_start
    for name in _SHAPES:
        on_a_bound = name in solution.on_a_bound
        if name in values and (held := _shape_to_hold(name, values[name], errors[name], on_a_bound, guesses.get(name))):
            return {name: held}
    if "threshold" in values and errors["threshold"] > _MOST_DOUBT * values["threshold"]:
        # A guess may stand if it lets every point grow; no threshold at all is the cautious choice.
        guess = guesses.get("threshold", 0.0)
        if guess and np.isfinite(search.log_misfit(unknowns.law(values | {"threshold": guess}), rates)).all():
            return {"threshold": Held(guess, _IN_DOUBT, "either way")}
        return {"threshold": Held(0.0, "does not show in these rates", "short")}
    highest = highest_k(rates)
    # With a knee that may not be there at all, the toughness only chases the last point's luck.
    has_no_knee = "q" in values and values["q"] < 2 * errors["q"]
    if "toughness" in values and (
        has_no_knee or errors["toughness"] > _MOST_DOUBT or values["toughness"] > _REACH * highest
    ):
        if guesses.get("toughness", 0.0) > highest:
            return {"toughness": Held(guesses["toughness"], _IN_DOUBT, "either way")}
        why = f"does not show in these rates, whose highest Kmax is {highest:.3g} MPa*m^0.5"
        return {"toughness": Held(_HELD_TOUGHNESS * highest, why, "short")}
    return {}


def _holding(unknowns: Unknowns, held: dict[str, Held]) -> Unknowns:
    names = tuple(name for name in unknowns.names if name not in held)
    values = {name: each.value for name, each in held.items()}
    return replace(unknowns, names=names, held=unknowns.held | values, limits=_LIMITS)


def hold_the_undetermined(unknowns: Unknowns, rates: Rates) -> tuple[Unknowns, dict[str, Held]]:
    """The unknowns that these rates determine, and what the others are held at."""
    held: dict[str, Held] = {}
    while (remaining := _holding(unknowns, held)).names:
        more = _next_to_hold(remaining, search.best_of(remaining, rates), rates)
        if not more:
            return remaining, held
        if "toughness" in more and "q" in held:
            del held["q"]  # with the knee's place settled, the rates may tell its strength
        if "threshold" in more and more["threshold"].value == 0 and "p" in held:
            # Without a threshold p changes no rate, so whatever the search made of it was rounding.
            held["p"] = Held(unknowns.given_start.get("p", _SHAPES["p"].customary), _IN_DOUBT, "either way")
        held |= more
    return unknowns, {}
