"""Least squares on the logarithm of the rate, and the covariance of its answer."""

from typing import NamedTuple

import numpy as np

from striation.core.arrays import Floats
from striation.errors import InputError
from striation.fitting.rates import Rates
from striation.fitting.unknowns import Unknowns
from striation.laws.base import Law

_FAR_OFF = 100.0  # the residual of a point at which a trial law gives no growth, or is no law at all
_LEAST_SPECIMENS = 5


class Solution(NamedTuple):
    x: Floats
    residuals: Floats  # ln(measured / fitted)
    jacobian: Floats
    on_a_bound: list[str]
    settled: bool


def log_misfit(law: Law, rates: Rates) -> Floats:
    fitted = law.rate(rates.delta_k, rates.ratio, **({} if rates.a is None else {"a": rates.a}))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(rates.rate) - np.log(fitted)


def best_of(unknowns: Unknowns, rates: Rates) -> Solution:
    """The best end of the searches from each first guess, however little it determines."""
    from scipy.optimize import least_squares

    if len(rates) <= len(unknowns.names):
        raise InputError(f"rates: {len(rates)} points are too few to fit {', '.join(unknowns.names)}")
    low, high = unknowns.bounds(rates)

    def residuals(x: Floats) -> Floats:
        try:
            misfit = log_misfit(unknowns.law(unknowns.values(x)), rates)
        except (InputError, OverflowError):
            return np.full(len(rates), _FAR_OFF)
        return np.nan_to_num(misfit, nan=_FAR_OFF, posinf=_FAR_OFF, neginf=-_FAR_OFF)

    options = {"jac": "3-point", "x_scale": "jac", "ftol": 1e-12, "xtol": 1e-12, "gtol": 1e-10}
    found = []
    for start in unknowns.starts(rates):
        log_misfit(unknowns.law(start), rates)  # lets out whatever is wrong with the fixed keys or the compiler
        x = np.clip(unknowns.point(start), low, high)
        if "C" in unknowns.names:
            x[unknowns.names.index("C")] += np.median(residuals(x))
        found.append(least_squares(residuals, np.clip(x, low, high), bounds=(low, high), **options))
    best = min(found, key=lambda each: each.cost)
    if stalled := np.count_nonzero(abs(best.fun) == _FAR_OFF):
        raise InputError(
            f"law: gives no growth at {stalled} of the {len(rates)} points; is a fixed threshold too high?"
        )
    touches = np.isclose(best.x, low, rtol=0, atol=1e-6) | np.isclose(best.x, high, rtol=0, atol=1e-6)
    on_a_bound = [name for name, does in zip(unknowns.names, touches, strict=True) if does]
    return Solution(best.x, best.fun, best.jac, on_a_bound, best.success)


def solve(unknowns: Unknowns, rates: Rates) -> Solution:
    """The best fit. Refuses one that leaves a constant open."""
    solution = best_of(unknowns, rates)
    _require_determined(unknowns.names, solution.jacobian)
    if not solution.settled:
        raise InputError("law: the fit does not settle; fix some constants, or choose a simpler law")
    return solution


def _require_determined(names: tuple[str, ...], jacobian: Floats) -> None:
    """Refuse constants that change no rate, or only in a way that others can undo."""
    effects = np.sqrt(np.mean(jacobian**2, axis=0))
    lost = effects < 1e-7
    if not lost.any():
        _, strengths, directions = np.linalg.svd(jacobian / effects, full_matrices=False)
        lost = abs(directions[strengths < 1e-6 * strengths[0]]).sum(axis=0) > 0.05
    if lost.any():
        listed = ", ".join(name for name, is_lost in zip(names, lost, strict=True) if is_lost)
        one = "it" if lost.sum() == 1 else "one of them"
        raise InputError(f"law: these rates do not determine {listed}; fix {one}, or add rates at other R or dK")


def covariance(solution: Solution, rates: Rates) -> tuple[Floats, bool]:
    """The covariance of the search's point, and whether it counts specimens rather than points.

    The points of one specimen share its luck. With enough specimens this is the linearised jackknife that
    leaves out one at a time; otherwise it is the usual s^2 (J'J)^-1.
    """
    sizes = np.linalg.norm(solution.jacobian, axis=0)
    jacobian, residuals = solution.jacobian / sizes, solution.residuals
    normal, unscale = jacobian.T @ jacobian, np.outer(sizes, sizes)
    names, groups = np.unique(rates.specimen or [""] * len(rates), return_inverse=True)
    if len(names) >= _LEAST_SPECIMENS:
        parts = [(jacobian[groups == n], residuals[groups == n]) for n in range(len(names))]
        without = [normal - rows.T @ rows for rows, _ in parts]
        if max(map(np.linalg.cond, without)) < 1e12:  # else one specimen alone determines a constant
            shifts = np.array([np.linalg.solve(m, rows.T @ r) for m, (rows, r) in zip(without, parts, strict=True)])
            return shifts.T @ shifts * (len(names) - 1) / len(names) / unscale, True
    variance = residuals @ residuals / (len(residuals) - len(sizes))
    return variance * np.linalg.inv(normal) / unscale, False


def runs_in_streaks(residuals: Floats, rates: Rates) -> bool:
    """Whether neighbours on a curve err alike, far more than chance allows."""
    along = residuals[np.lexsort((rates.delta_k, rates.ratio.round(2), np.array(rates.specimen or [""] * len(rates))))]
    power = along @ along
    return bool(power > 1e-12 and along[1:] @ along[:-1] / power > max(0.4, 3 / np.sqrt(len(along))))
