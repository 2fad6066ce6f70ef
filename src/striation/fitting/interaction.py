"""A retardation model's constant, a factor on the growth rate, or both, from measured lives under a spectrum."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.warning import gravest_first
from striation.errors import InputError, nearest
from striation.fields import Number
from striation.fitting import calibration, calibration_warnings
from striation.fitting.calibration import Free, Tests
from striation.fitting.constants import CONSTANTS, Constant, constant_of
from striation.fitting.pasting import Fit, table_lines
from striation.fitting.rate_factor import law_lines, with_rates_times
from striation.interaction.base import Interaction
from striation.interaction.none import NoInteraction
from striation.laws.base import Law
from striation.loading.clock import TimeUnit
from striation.loading.times import read_time
from striation.model import file_accounts, type_name
from striation.output.display import count
from striation.solver.methods import listed
from striation.solver.spectrum import clock_of
from striation.studies.execution.lives import finite

_FACTOR = "rate_factor"
_LIFE = Number(above=0, below=1e15)


@dataclass(frozen=True, eq=False, repr=False)
class InteractionFit(Fit):
    """A retardation model and a law that were calibrated to measured lives.

    Attributes
    ----------
    interaction : Interaction
        The model, ready for a case.
    law : Law
        The first case's law with its rates multiplied by `rate_factor`, ready for a case.
    free : tuple of str
        What was fitted: `key`, "rate_factor" or both.
    key : str or None
        The model's constant: "exponent", "shutoff_ratio" or "constraint". None if there is no model.
    value : float or None
        Its value.
    rate_factor : float
        The factor on the growth rates of the cases' law. It is 1 if it was not fitted.
    error, rate_factor_error : float or None
        The standard errors of those two. Each is None if it was not fitted, or there is no life to spare.
    measured, predicted : ndarray
        The lives of the tests, and those that the calibration gives.
    predicted_from_others : ndarray or None
        Each life as the same calibration to the other tests predicts it. It is NaN where that finds no value, and
        infinite where the crack then stops. None for a single life.
    unit : str
        The unit of the lives: "cycles", "blocks", "flights" or "hours".
    method : str or None
        The solvers that gave the predicted lives.
    read : list of str
        How each file of the cases was read.
    warnings : list of str
        The doubts about the runs and the fit.
    """

    interaction: Interaction
    law: Law
    free: tuple[str, ...]
    key: str | None
    value: float | None
    rate_factor: float
    error: float | None
    rate_factor_error: float | None
    measured: Floats
    predicted: Floats
    predicted_from_others: Floats | None
    unit: str
    method: str | None
    warnings: list[str]
    read: Sequence[str] = ()

    @property
    def prediction_error(self) -> float | None:
        """The geometric mean of the factors by which `predicted_from_others` miss, either way; None without them."""
        if self.predicted_from_others is None:
            return None
        return float(np.exp(np.abs(np.log(self.predicted_from_others / self.measured)).mean()))

    def toml(self) -> str:
        """The `[interaction]` table of a case file, and its `[law]` if the rate was fitted. The lives are comments.

        Returns
        -------
        str
            TOML text to paste into a case file, in place of those tables.
        """
        lines = list(self._life_lines())
        if self.key is not None:
            remarks = {}
            if self.key not in self.free:
                remarks[self.key] = "held, not fitted"
            elif self.error is not None:
                remarks[self.key] = f"standard error {self.error:.2g}"
            lines += table_lines(self.interaction, [self.key], remarks)
        else:
            lines.append("# No [interaction] table: the factor holds only without one.")
        if _FACTOR in self.free:
            remark = f"the given law's rates times {self.rate_factor:.4g}"
            if self.rate_factor_error is not None:
                remark += f", standard error {self.rate_factor_error:.2g}"
            lines += ["", *law_lines(self.law, remark)]
        return "\n".join(lines) + "\n"

    def _life_lines(self) -> Iterator[str]:
        for place, (measured, predicted) in enumerate(zip(self.measured, self.predicted, strict=True)):
            line = f"# Test {place + 1}: measured {count(measured)} {self.unit}, predicted {count(predicted)}"
            if self.predicted_from_others is not None:
                line += f"; from the other tests, {_left_out_life(self.predicted_from_others[place])}"
            yield line
        if self.prediction_error is not None and math.isfinite(self.prediction_error):
            yield f"# Predicted from the other tests, a life is out by {self.prediction_error:.3g} times on average."

    def summary(self) -> dict[str, object]:
        """The fields that `striation fit interaction --json` prints.

        Returns
        -------
        dict
            Plain numbers, text and lists, ready for `json.dumps`.
        """
        values = {self.key: self.value, _FACTOR: self.rate_factor}
        errors = {self.key: self.error, _FACTOR: self.rate_factor_error}
        left_out = self.predicted_from_others
        return {
            "type": type_name(self.interaction),
            "constants": {name: values[name] for name in self.free},
            "errors": {name: errors[name] for name in self.free},
            "measured": self.measured.tolist(),
            "predicted": self.predicted.tolist(),
            "predicted_from_others": None if left_out is None else list(map(finite, left_out)),
            "prediction_error": None if self.prediction_error is None else finite(self.prediction_error),
            "unit": self.unit,
            "method": self.method,
            "toml": self.toml(),
            "read": list(self.read),
            "warnings": self.warnings,
        }


def _left_out_life(life: float) -> str:
    if math.isnan(life):
        return "no fit"
    return count(life) if math.isfinite(life) else "no end"


def fit_interaction(
    cases: Case | Sequence[Case],
    *,
    cycles: ArrayLike | None = None,
    blocks: ArrayLike | None = None,
    lives: ArrayLike | None = None,
    model: str | None = None,
    free: str | Sequence[str] | None = None,
) -> InteractionFit:
    """Calibrate retardation, the growth rate or both, so that predicted over measured life has a geometric mean of 1.

    Parameters
    ----------
    cases : Case or list of Case
        The tests. Their interaction keys other than the fitted one are kept.
    cycles, blocks, lives : array_like, optional
        The measured lives, under one of these names: one for each case, or several for a single case. `lives` are
        times with units, such as "3000 flights".
    model : {"wheeler", "willenborg", "strip-yield", "none"}, optional
        The retardation model, if it is not the cases' own.
    free : list of str, optional
        What to fit: "constant" (or its key, such as "exponent"), "rate_factor", or both. By default it is the
        model's constant, or the factor for the model "none". Where both are asked for and the tests cannot tell
        them apart, the constant is held, with a warning.

    Returns
    -------
    InteractionFit
        The model and the law, with the lives that they give, and each life as the other tests predict it.

    Raises
    ------
    InputError
        If the lives do not match the cases in number, or no value gives them.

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
    >>> round(fit_interaction(case, cycles=2 * life, model="wheeler", free=["rate_factor"]).rate_factor, 1)
    0.5
    """
    name, entries = _given_lives(cycles=cycles, blocks=blocks, lives=lives)
    each_case = _case_for_each(cases, name, len(entries))
    measured, unit, warnings = _measured(entries, each_case, name)
    constant = _constant(each_case, model, has_free=free is not None)
    asked = _free(free, constant)
    law = each_case[0].law
    if asked.factor and any(case.law != law for case in each_case):
        raise InputError(f"law: to fit {_FACTOR}, the cases must have the same law")
    tests = Tests.of(each_case, measured, unit, constant)
    best, fitted = calibration.calibrate(tests, asked)
    if not tests.all_end(best):
        if constant is not None and fitted.constant:
            near = f"{constant.key} = {constant.value(best.strength):.4g}"
            raise InputError(f"interaction: near {near} a crack stops growing; no value fits")
        raise InputError(f"law: with the best {_FACTOR}, a crack stops growing or far outlasts its test; none fits")

    results = tests.results(best)
    left_out = calibration.predicted_from_others(tests, asked)
    warnings += [text for result in results for text in result.warnings]
    warnings += calibration_warnings.about_the_misfit(tests, best, left_out)
    warnings += calibration_warnings.about_the_factor(best)
    if constant is not None:
        warnings += calibration_warnings.about_the_constant(constant, best, asked, fitted)
        if free is None:
            warnings += calibration_warnings.about_the_trusted_law(tests, constant, best)
    interaction = NoInteraction() if constant is None else constant.interaction(best.strength)
    names = {_FACTOR: fitted.factor} if constant is None else {constant.key: fitted.constant, _FACTOR: fitted.factor}
    error, factor_error = calibration.standard_errors(tests, best, fitted)
    return InteractionFit(
        interaction=interaction,
        law=with_rates_times(law, math.exp(best.log_factor)),
        free=tuple(name for name, was_fitted in names.items() if was_fitted),
        key=None if constant is None else constant.key,
        value=None if constant is None else getattr(interaction, constant.key),
        rate_factor=math.exp(best.log_factor),
        error=error,
        rate_factor_error=factor_error,
        measured=measured,
        predicted=measured * np.exp(tests.misfit(best)),
        predicted_from_others=left_out,
        unit=unit,
        method=listed(result.method for result in results),
        read=list(dict.fromkeys(account for case in each_case for account in file_accounts(case))),
        warnings=gravest_first(warnings),
    )


def _given_lives(**named: Any) -> tuple[str, list[object]]:
    """The one argument that holds the lives, and its entries."""
    given = [name for name, lives in named.items() if lives is not None]
    if len(given) != 1:
        raise InputError("cycles: give the measured lives as cycles or as blocks, or as lives with their units")
    lives = named[given[0]]
    is_one = isinstance(lives, str) or not hasattr(lives, "__len__") or getattr(lives, "ndim", None) == 0
    entries = [lives] if is_one else list(lives)
    if not entries:
        raise InputError(f"{given[0]}: needs one or more lives")
    return given[0], entries


def _case_for_each(cases: Case | Sequence[Case], name: str, lives: int) -> list[Case]:
    given = cases if isinstance(cases, list | tuple) else [cases]
    if len(tests := [test for test in given if isinstance(test, Case)]) != len(given):
        raise InputError("cases: must be a Case, or a list of them; load_case reads one from a file")
    if len(tests) not in (1, lives):
        raise InputError(f"{name}: there are {lives} lives for {len(tests)} cases; give one for each")
    return tests * lives if len(tests) == 1 else tests


def _measured(entries: list[object], cases: list[Case], name: str) -> tuple[Floats, TimeUnit, list[str]]:
    """The lives, each read by its own case's clock; their unit; and the warning for a bare one."""
    named_units: dict[str, TimeUnit] = {"cycles": "cycles", "blocks": "blocks"}
    times = [
        read_time(entry, clock_of(describe(case)), name, bare="cycles", unit=named_units.get(name), kind=_LIFE)
        for entry, case in zip(entries, cases, strict=True)
    ]
    unit = times[0].unit
    if any(time.unit != unit for time in times):
        unit = "cycles"
    warnings = [text for time in times for text in time.warnings]
    return np.array([time.told_in(unit) for time in times]), unit, warnings[:1]


def _constant(cases: list[Case], model: str | None, has_free: bool) -> Constant | None:
    """None for no retardation. That must be asked for, since it is also what a case has by default."""
    own = {type_name(case.interaction) for case in cases} - {"none"}
    if model is None and len(own) > 1:
        raise InputError(f"model: the cases have {' and '.join(sorted(own))}; name the one to calibrate")
    if model is None and not own and not has_free:
        raise InputError(
            "model: the case has no retardation model; give model, or an [interaction] table in the case; "
            'the model "none" fits a factor on the rate'
        )
    name = model or min(own, default="none")
    if name == "none":
        return None
    if not isinstance(name, str) or name not in CONSTANTS:
        raise InputError(f"model: {name!r} cannot be calibrated; {nearest(str(name), [*CONSTANTS, 'none'])}")
    return constant_of(cases, name)


def _free(given: str | Sequence[str] | None, constant: Constant | None) -> Free:
    if given is None:
        return Free(constant=constant is not None, factor=constant is None)
    names = list(given) if isinstance(given, list | tuple) else [given]
    known = [_FACTOR] if constant is None else [_FACTOR, "constant", constant.key]
    for name in names or [""]:
        if name not in known:
            raise InputError(f"free: {name!r} cannot be fitted with this model; choose from {', '.join(known)}")
    return Free(constant=any(name != _FACTOR for name in names), factor=_FACTOR in names)
