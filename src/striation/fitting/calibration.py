"""The searches for a model's constant and for a factor on the rate that give measured lives."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from striation.case import Case
from striation.core.arrays import Floats, Integers
from striation.errors import InputError
from striation.fitting.constants import Constant
from striation.fitting.rate_factor import with_rates_times
from striation.growth import grow
from striation.interaction.none import NoInteraction
from striation.loading.clock import TIME_UNITS, TimeUnit
from striation.result import Result

_LONGEST = 100  # times the longest measured life: a trial run is cut off there
_SCANNED = 5  # strengths, for a model whose life may go either way
_MATCHED = 1e-4  # in ln(life); the solvers are no closer than this
_WIDEST_FACTOR = 1e3  # rates that are further out than this are in a wrong unit
_STEP = 0.02  # for slopes. It is large because a life moves in small jumps: the crack ends at an overload
_MOST_JOINT_TRIALS = 25
# The standard deviation of ln(life) between like tests is at least about this. Virkler's 68 panels, from one
# laboratory and one lot, have 0.07.
LEAST_SCATTER = 0.1
# Tests tell the constant from the factor if two standard errors either way span no more than its customary range.
_ERRORS_IN_RANGE = 4
_TRY_A_FACTOR = 'or fit a factor on the rate, with free=["rate_factor"]'


class Setting(NamedTuple):
    """What a calibration varies."""

    strength: float
    log_factor: float = 0.0


class Free(NamedTuple):
    """What is fitted."""

    constant: bool
    factor: bool


@dataclass(frozen=True)
class Tests:
    """Measured lives. Life `n` is one of `cases[case_of[n]]`, and no two of the cases are alike."""

    cases: Sequence[Case]
    case_of: Integers
    measured: Floats
    unit: TimeUnit
    constant: Constant | None  # None without a retardation model
    time_limit: float
    _runs: dict[tuple[int, Setting], Result] = field(default_factory=dict)  # shared with every subset

    @classmethod
    def of(cls, cases: Sequence[Case], measured: Floats, unit: TimeUnit, constant: Constant | None) -> "Tests":
        """From a case for each life."""
        distinct: list[Case] = []
        places = []
        for case in cases:
            alike = case.model_copy(update={"title": None, "description": None, "interaction": NoInteraction()})
            if alike not in distinct:
                distinct.append(alike)
            places.append(distinct.index(alike))
        return cls(distinct, np.array(places), measured, unit, constant, _LONGEST * float(measured.max()))

    def only(self, lives: np.ndarray) -> "Tests":
        return replace(self, case_of=self.case_of[lives], measured=self.measured[lives])

    @property
    def start(self) -> Setting:
        """The cases as they were given."""
        return Setting(self.constant.held_strength if self.constant else 0.0)

    def results(self, setting: Setting) -> list[Result]:
        """One for each measured life."""
        for place in set(self.case_of.tolist()):
            if (place, setting) not in self._runs:
                self._runs[place, setting] = grow(self._trial(self.cases[place], setting), progress=False)
        return [self._runs[place, setting] for place in self.case_of.tolist()]

    def _trial(self, case: Case, setting: Setting) -> Case:
        limits: dict[str, float | None] = dict.fromkeys(TIME_UNITS)
        limits[self.unit] = self.time_limit
        return case.replace(
            law=with_rates_times(case.law, math.exp(setting.log_factor)),
            interaction=self.constant.interaction(setting.strength) if self.constant else None,
            stop=case.stop.model_copy(update=limits),
        )

    def misfit(self, setting: Setting) -> Floats:
        """ln(predicted / measured) of each life. A crack that stops counts as one that ran to the time limit."""
        lives = [getattr(result, self.unit) for result in self.results(setting)]
        bounded = [self.time_limit if life is None else max(life, 1e-9) for life in lives]
        return np.asarray(np.log(bounded / self.measured))

    def all_end(self, setting: Setting) -> bool:
        return all(result.stop not in ("no-growth", "cycle-limit") for result in self.results(setting))


def calibrate(tests: Tests, free: Free) -> tuple[Setting, Free]:
    """The best setting, and what was fitted: not the constant, if the tests cannot tell it from the factor."""
    if not free.factor:
        return _fit_constant(tests), free
    factor_alone = fit_factor(tests, tests.start)
    if free.constant and tells_apart(tests, factor_alone, LEAST_SCATTER):
        both = _fit_both(tests, factor_alone)
        if tells_apart(tests, factor_alone, _scatter(tests.misfit(both), 2) or 0.0):
            return both, free
    return factor_alone, Free(constant=False, factor=True)


def tells_apart(tests: Tests, setting: Setting, scatter: float) -> bool:
    """Whether tests with this scatter in ln(life) fix the constant, although the factor is not known.

    A factor moves all lives alike. So only the way in which the constant moves some more than others can fix it.
    """
    if tests.constant is None or len(set(tests.case_of.tolist())) < 2:
        return False
    weak, strong = (setting._replace(strength=strength) for strength in tests.constant.customary_strengths)
    effects = tests.misfit(strong) - tests.misfit(weak)
    return bool(np.linalg.norm(effects - effects.mean()) >= _ERRORS_IN_RANGE * scatter)


def fit_factor(tests: Tests, start: Setting) -> Setting:
    """The factor for which the mean misfit is 0. Life is nearly inverse to it, so the first step nearly gets there."""
    from scipy.optimize import brentq

    def mean_misfit(log_factor: float) -> float:
        mean = float(tests.misfit(start._replace(log_factor=log_factor)).mean())
        return 0.0 if abs(mean) < _MATCHED else mean

    last = start.log_factor
    step = mean_misfit(last)
    while mean_misfit(last) * mean_misfit(last + step) > 0:
        last += step
        step = 2 * mean_misfit(last)  # beyond the answer, so as to enclose it
        if abs(last) > math.log(_WIDEST_FACTOR):
            raise InputError(
                f"law: no factor on the rate within {_WIDEST_FACTOR:,.0f} times gives the measured lives; a crack "
                "may not grow, or may fail at once; check the law and its units, the load and the stop"
            )
    if step != 0:
        last = brentq(mean_misfit, last, last + step, xtol=_MATCHED)
    return start._replace(log_factor=last)


def _fit_constant(tests: Tests) -> Setting:
    from scipy.optimize import brentq

    constant = tests.constant
    assert constant is not None

    def mean_misfit(strength: float) -> float:
        return float(tests.misfit(Setting(strength)).mean())

    if constant.only_retards:
        return Setting(brentq(mean_misfit, *_bracket(mean_misfit, constant), rtol=1e-5, xtol=1e-7))
    return Setting(brentq(mean_misfit, *_scan(mean_misfit, constant), rtol=1e-5, xtol=1e-3))


def _bracket(mean_misfit: Callable[[float], float], constant: Constant) -> tuple[float, float]:
    if mean_misfit(0.0) >= 0:
        raise InputError(
            f"interaction: with no retardation the predicted lives are already {math.exp(mean_misfit(0.0)):.3g} "
            f"times the measured ones; check the law, the load and the stop, {_TRY_A_FACTOR}"
        )
    low = 0.0
    high = 0.5
    while mean_misfit(high) < 0:
        if high == constant.strongest:
            raise InputError(
                f"interaction: even {constant.key} = {constant.value(high):g} gives only "
                f"{math.exp(mean_misfit(high)):.3g} times the measured lives; check that the load has overloads, "
                f"{_TRY_A_FACTOR}"
            )
        low = high
        high = min(2 * high, constant.strongest)
    return low, high


def _scan(mean_misfit: Callable[[float], float], constant: Constant) -> tuple[float, float]:
    """The weakest of a few stretches of the whole range in which the misfit changes sign."""
    strengths = np.linspace(0, constant.strongest, _SCANNED).tolist()
    for low, high in itertools.pairwise(strengths):
        if mean_misfit(low) * mean_misfit(high) <= 0:
            return low, high
    ratios = np.exp([mean_misfit(strength) for strength in strengths])
    raise InputError(
        f"interaction: every {constant.key} from {constant.value(constant.strongest):g} to {constant.value(0):g} "
        f"gives {ratios.min():.3g} to {ratios.max():.3g} times the measured lives; check the law, the load and the "
        f"stop, {_TRY_A_FACTOR}"
    )


def _fit_both(tests: Tests, start: Setting) -> Setting:
    """Least squares on ln(life)."""
    from scipy.optimize import least_squares

    assert tests.constant is not None
    widest = math.log(_WIDEST_FACTOR)
    low = [0.0, -widest]
    high = [tests.constant.strongest, widest]
    found = least_squares(
        lambda x: tests.misfit(Setting(*x.tolist())),
        np.clip(start, low, high),
        jac=lambda x: _slopes(tests, Setting(*x.tolist()), Free(constant=True, factor=True)),
        bounds=(low, high),
        method="dogbox",
        x_scale="jac",
        ftol=1e-3,
        xtol=1e-3,
        max_nfev=_MOST_JOINT_TRIALS,
    )
    return fit_factor(tests, Setting(*found.x.tolist()))


def _slopes(tests: Tests, setting: Setting, free: Free) -> Floats:
    """Of each life's misfit: a column for the strength, and one for the factor's logarithm, if they are free."""
    columns = []
    if free.constant:
        assert tests.constant is not None
        step = _STEP * max(setting.strength, tests.constant.strength(tests.constant.usual))
        below = max(setting.strength - step, 0.0)
        above = min(setting.strength + step, tests.constant.strongest)
        rise = tests.misfit(setting._replace(strength=above)) - tests.misfit(setting._replace(strength=below))
        columns.append(rise / (above - below))
    if free.factor:
        columns.append(np.full(len(tests.measured), -1.0))  # life is inverse to the rate, but for its jumps
    return np.column_stack(columns)


def _scatter(misfit: Floats, fitted: int) -> float | None:
    """The standard deviation of ln(life) about the fit; None if the fit has used up every life."""
    if len(misfit) <= fitted:
        return None
    return float(misfit.std(ddof=fitted))


def standard_errors(tests: Tests, setting: Setting, free: Free) -> tuple[float | None, float | None]:
    """Of the constant's value, and of the factor. Each is None if it was not fitted, or the lives are too few."""
    scatter = _scatter(tests.misfit(setting), sum(free))
    if scatter is None:
        return None, None
    slopes = _slopes(tests, setting, free)
    if not all(free):  # one unknown is set by the mean misfit, not by least squares
        slopes = np.broadcast_to(slopes.mean(), slopes.shape)
    if np.linalg.matrix_rank(slopes) < sum(free):
        return None, None
    errors = scatter * np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes)))
    of_constant = of_factor = None
    if free.constant:
        assert tests.constant is not None
        tiny = 1e-6
        per_strength = (tests.constant.value(setting.strength + tiny) - tests.constant.value(setting.strength)) / tiny
        of_constant = float(errors[0] * abs(per_strength))
    if free.factor:
        of_factor = float(errors[-1] * math.exp(setting.log_factor))
    return of_constant, of_factor


def predicted_from_others(tests: Tests, free: Free) -> Floats | None:
    """Each life as a calibration without it predicts it; NaN where that finds no value. None for a single life.

    The lives of one case are left out together, since one predicts its twins too well. If there is only one case,
    any calibration gives the geometric mean of the other lives.
    """
    lives = len(tests.measured)
    if lives == 1:
        return None
    if len(tests.cases) == 1:
        logs = np.log(tests.measured)
        return np.asarray(np.exp((logs.sum() - logs) / (lives - 1)))
    predicted = np.full(lives, math.nan)
    for place in range(len(tests.cases)):
        own = tests.case_of == place
        try:
            setting, _ = calibrate(tests.only(~own), free)
        except InputError:
            continue
        left_out = tests.only(own)
        ends = left_out.all_end(setting)
        predicted[own] = left_out.measured * np.exp(left_out.misfit(setting)) if ends else math.inf
    return predicted
