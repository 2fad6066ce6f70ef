"""Wheeler's exponent, Willenborg's shut-off ratio or strip yield's constraint, from measured lives under a spectrum."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from striation.case import Case
from striation.core.arrays import Floats
from striation.core.warning import gravest_first, warning
from striation.errors import InputError, nearest
from striation.fitting.pasting import Fit, table_lines
from striation.fitting.rates import checked_array
from striation.growth import grow
from striation.interaction.base import Interaction
from striation.interaction.wheeler import Wheeler
from striation.interaction.willenborg import Willenborg
from striation.loading.clock import TIME_UNITS
from striation.model import type_name
from striation.output.display import count
from striation.result import Result
from striation.strip_yield.model import StripYield

_LONGEST = 100  # times the measured life: a trial run is cut off there
_SCANNED = 5


class _Knob(NamedTuple):
    """A model's constant, as a function of a strength from 0 up.

    If it `only_retards`, a strength of 0 is no retardation, and life rises with it. Otherwise life may go either way.
    """

    kind: type[Interaction]
    key: str
    value: Callable[[float], float]
    strongest: float
    only_retards: bool = True


_KNOBS = {
    "wheeler": _Knob(Wheeler, "exponent", lambda strength: strength, 20.0),
    "willenborg": _Knob(Willenborg, "shutoff_ratio", lambda strength: 1 + 1 / max(strength, 1e-6), 100.0),
    "strip-yield": _Knob(StripYield, "constraint", lambda strength: 3 - strength, 2.0, only_retards=False),
}


@dataclass(frozen=True, eq=False, repr=False)
class InteractionFit(Fit):
    """A retardation model that was fitted to measured lives.

    Attributes
    ----------
    interaction : Interaction
        The fitted model, ready for a case.
    key : str
        The key that was fitted: "exponent", "shutoff_ratio" or "constraint".
    value : float
        Its value.
    error : float or None
        Its standard error, which is None from a single life.
    measured, predicted : ndarray
        The lives of the tests, and those that the fitted model gives.
    unit : str
        The unit of the lives: "cycles" or "blocks".
    warnings : list of str
        The doubts about the runs and the fit.
    """

    interaction: Interaction
    key: str
    value: float
    error: float | None
    measured: Floats
    predicted: Floats
    unit: str
    warnings: list[str]

    def toml(self) -> str:
        """The `[interaction]` table of a case file, with the lives as comments.

        Returns
        -------
        str
            TOML text to paste into a case file.
        """
        pairs = enumerate(zip(self.measured, self.predicted, strict=True), 1)
        lines = [f"# Test {n}: measured {count(test)} {self.unit}, predicted {count(fit)}" for n, (test, fit) in pairs]
        remarks = {} if self.error is None else {self.key: f"standard error {self.error:.2g}"}
        return "\n".join(lines + table_lines(self.interaction, [self.key], remarks)) + "\n"

    def summary(self) -> dict[str, object]:
        """The fields that `striation fit interaction --json` prints.

        Returns
        -------
        dict
            Plain numbers, text and lists, ready for `json.dumps`.
        """
        return {
            "type": type_name(self.interaction),
            "constants": {self.key: self.value},
            "errors": {self.key: self.error},
            "measured": self.measured.tolist(),
            "predicted": self.predicted.tolist(),
            "unit": self.unit,
            "toml": self.toml(),
            "warnings": self.warnings,
        }


def fit_interaction(
    cases: Case | Sequence[Case],
    *,
    cycles: ArrayLike | None = None,
    blocks: ArrayLike | None = None,
    model: str | None = None,
) -> InteractionFit:
    """Find the retardation for which predicted over measured life has a geometric mean of 1.

    Parameters
    ----------
    cases : Case or list of Case
        The tests. Their interaction keys other than the fitted one are kept.
    cycles, blocks : array_like, optional
        The measured lives, in one of these two units: one for each case, or several for a single case.
    model : {"wheeler", "willenborg", "strip-yield"}, optional
        The model to fit, if it is not the cases' own.

    Returns
    -------
    InteractionFit
        Wheeler's exponent, Willenborg's shut-off ratio or strip yield's constraint, with the lives that it gives.

    Raises
    ------
    InputError
        If the lives do not match the cases in number, or no value of the constant gives them.

    Examples
    --------
    >>> import striation as st
    >>> from striation.fitting import fit_interaction
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(), crack=st.Crack(a=0.002), stop=st.Stop(a=0.01), law=st.Paris(C=1e-10, m=3),
    ...     load=st.Spectrum(rows=[[1.5, 0, 1], [1, 0, 99]], scale=100), material=st.Material(yield_strength=450),
    ... )
    >>> life = st.grow(case.replace(interaction=st.Wheeler(exponent=1.5))).cycles
    >>> round(fit_interaction(case, cycles=life, model="wheeler").value, 1)
    1.5
    """
    from scipy.optimize import brentq

    unit, measured = _lives(cycles, blocks)
    tests = _cases(cases, unit, len(measured))
    knob, held = _knob(tests, model)

    def interaction(strength: float) -> Interaction:
        return knob.kind(**held, **{knob.key: knob.value(strength)})

    @functools.cache
    def run(strength: float) -> list[Result]:
        limit = dict.fromkeys(TIME_UNITS) | {unit: _LONGEST * float(measured.max())}
        trials = [t.replace(interaction=interaction(strength), stop=t.stop.model_copy(update=limit)) for t in tests]
        return [grow(trial, progress=False) for trial in trials]

    def misfit(strength: float) -> Floats:
        lives = [getattr(result, unit) for result in run(strength)]
        lives = [_LONGEST * measured.max() if life is None else max(life, 1e-9) for life in lives]
        return np.log(lives / measured)

    low, high = (_bracket if knob.only_retards else _scan)(lambda strength: misfit(strength).mean(), knob)
    closeness = 1e-7 if knob.only_retards else 1e-3
    best = brentq(lambda strength: misfit(strength).mean(), low, high, rtol=1e-5, xtol=closeness)
    residuals, results = misfit(best), run(best)
    if any(result.stop in ("no-growth", "cycle-limit") for result in results):
        raise InputError(f"interaction: near {knob.key} = {knob.value(best):.4g} a crack stops growing; no value fits")
    warnings = [*(text for result in results for text in result.warnings), *_misfit_warnings(residuals, knob)]
    error = None
    if len(measured) > 1:
        # A step of 2%, because a life moves in small jumps: the crack ends at an overload.
        step = 0.02 * (best if knob.only_retards else knob.value(best))
        below, above = max(best - step, 0.0), min(best + step, knob.strongest)
        slope = (misfit(above) - misfit(below)).mean() / (knob.value(above) - knob.value(below))
        error = float(residuals.std(ddof=1) / math.sqrt(len(measured)) / abs(slope)) if slope else None
    predicted = measured * np.exp(residuals)
    return InteractionFit(
        interaction(best), knob.key, knob.value(best), error, measured, predicted, unit, gravest_first(warnings)
    )


def _misfit_warnings(residuals: Floats, knob: _Knob) -> Iterator[str]:
    if abs(residuals.mean()) > 0.02:
        text = f"the life jumps at this {knob.key}, so no value gives the measured lives"
        yield warning("life-jumps", text, "either way")
    if np.ptp(residuals) > math.log(2):
        text = f"predicted over measured life differs {math.exp(np.ptp(residuals)):.2g} times between tests"
        yield warning("tests-disagree", text, "either way")


def _bracket(mean_misfit: Callable[[float], float], knob: _Knob) -> tuple[float, float]:
    if mean_misfit(0.0) >= 0:
        raise InputError(
            f"interaction: with no retardation the predicted lives are already {math.exp(mean_misfit(0.0)):.3g} "
            "times the measured ones; check the law, the load and the stop"
        )
    low, high = 0.0, 0.5
    while mean_misfit(high) < 0:
        if high == knob.strongest:
            raise InputError(
                f"interaction: even {knob.key} = {knob.value(high):g} gives only "
                f"{math.exp(mean_misfit(high)):.3g} times the measured lives; does the load have overloads?"
            )
        low, high = high, min(2 * high, knob.strongest)
    return low, high


def _scan(mean_misfit: Callable[[float], float], knob: _Knob) -> tuple[float, float]:
    """The weakest of a few stretches of the whole range in which the misfit changes sign."""
    strengths = np.linspace(0, knob.strongest, _SCANNED).tolist()
    for low, high in itertools.pairwise(strengths):
        if mean_misfit(low) * mean_misfit(high) <= 0:
            return low, high
    ratios = np.exp([mean_misfit(strength) for strength in strengths])
    raise InputError(
        f"interaction: every {knob.key} from {knob.value(knob.strongest):g} to {knob.value(0):g} gives "
        f"{ratios.min():.3g} to {ratios.max():.3g} times the measured lives; check the law, the load and the stop"
    )


def _lives(cycles: ArrayLike | None, blocks: ArrayLike | None) -> tuple[str, Floats]:
    unit, given = ("cycles", cycles) if blocks is None else ("blocks", blocks)
    if given is None or (cycles is not None and blocks is not None):
        raise InputError("cycles: give the measured lives as cycles or as blocks")
    lives = checked_array(unit, given)
    if not (len(lives) and np.all((lives > 0) & (lives < 1e15))):
        raise InputError(f"{unit}: needs one or more lives, each above 0 and below 1e15")
    return unit, lives


def _cases(cases: Case | Sequence[Case], unit: str, lives: int) -> list[Case]:
    given = cases if isinstance(cases, list | tuple) else [cases]
    if len(tests := [test for test in given if isinstance(test, Case)]) != len(given):
        raise InputError("cases: must be a Case, or a list of them; load_case reads one from a file")
    if len(tests) not in (1, lives):
        raise InputError(f"{unit}: there are {lives} lives for {len(tests)} cases; give one for each")
    return tests


def _knob(tests: list[Case], model: str | None) -> tuple[_Knob, dict[str, object]]:
    """The model to fit, and its other keys."""
    name = model or type_name(tests[0].interaction)
    if name not in _KNOBS:
        hint = nearest(str(name), _KNOBS) if model else "give model, or an [interaction] table in the case"
        raise InputError(f"model: only wheeler, willenborg and strip-yield have a constant to fit; {hint}")
    knob = _KNOBS[name]
    own = [test.interaction for test in tests if isinstance(test.interaction, knob.kind)]
    others = [{key: value for key, value in each if key != knob.key} for each in own]
    if any(keys != others[0] for keys in others):
        raise InputError(f"interaction: apart from {knob.key}, the cases must have the same keys")
    held = others[0] if others else {}
    if (least := held.get("slant_constraint")) is not None:
        knob = knob._replace(strongest=math.nextafter(knob.value(0) - least, 0))
    return knob, held
