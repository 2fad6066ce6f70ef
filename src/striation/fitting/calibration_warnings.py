"""The doubts about a calibration to spectrum lives."""

import math
from collections.abc import Iterator

import numpy as np

from striation.core.arrays import Floats
from striation.core.warning import Errs, warning
from striation.errors import InputError
from striation.fitting import calibration
from striation.fitting.calibration import Free, Setting, Tests
from striation.fitting.constants import Constant

_JUMP = 0.02  # a mean misfit in ln(life) beyond this is no rounding: the search has ended on a jump
_USUAL_MISFIT = 2.0  # predicted lives, and the rates of different lots, are commonly within this factor


def about_the_misfit(tests: Tests, best: Setting, left_out: Floats | None) -> Iterator[str]:
    misfit = tests.misfit(best)
    if abs(misfit.mean()) > _JUMP:
        yield warning(
            "life-jumps", "the life jumps at the fitted value, so none gives the measured lives", "either way"
        )
    if np.ptp(misfit) > math.log(_USUAL_MISFIT):
        text = f"predicted over measured life differs {math.exp(np.ptp(misfit)):.2g} times between tests"
        yield warning("tests-disagree", text, "either way")
    if left_out is None:
        return
    ratios = np.nan_to_num(left_out / tests.measured, nan=1.0, posinf=math.inf)
    if ratios.max() > _USUAL_MISFIT:
        life = f"{ratios.max():.3g} times its life" if np.isfinite(ratios.max()) else "a life without end"
        text = (
            f"calibrated to the other tests, the model gives test {ratios.argmax() + 1} {life}; "
            "a new spectrum may be as far out"
        )
        yield warning("poor-prediction", text, "long", None)


def about_the_factor(best: Setting) -> Iterator[str]:
    if abs(best.log_factor) > math.log(_USUAL_MISFIT):
        errs: Errs = "long" if best.log_factor < 0 else "short"
        text = (
            f"rate_factor: {math.exp(best.log_factor):.3g} is more than the scatter of rates explains, so it also "
            "stands for an error of the model or of a unit; use it only for spectra like those of the tests"
        )
        yield warning("unusual-rate-factor", text, errs, None)


def about_the_constant(constant: Constant, best: Setting, asked: Free, fitted: Free) -> Iterator[str]:
    value = constant.value(best.strength)
    if asked.constant and not fitted.constant:
        text = (
            f"interaction.{constant.key}: is held at {value:.4g}, since these tests cannot tell it from a factor on "
            "the rate; add a test with much more or much less retardation, such as one at constant amplitude"
        )
        yield warning("not-separable", text, "either way", None)
    low, high = constant.customary
    if low <= round(value, 2) <= high:
        return
    text = f"interaction.{constant.key}: {value:.4g} is outside the customary range, {low:g} to {high:g}"
    if not fitted.factor:
        text += '; it may stand for an error in the rates, which free=["rate_factor"] fits'
    if best.strength > constant.customary_strengths[1]:
        yield warning(
            "unusual-constant", f"{text}. Lives under rarer or higher overloads may be far too long", "long", None
        )
    else:
        yield warning("unusual-constant", text, "either way", None)


def about_the_trusted_law(tests: Tests, constant: Constant, best: Setting) -> Iterator[str]:
    """For a fit of the constant alone that the user has not asked for by name."""
    if calibration.tells_apart(tests, best, calibration.LEAST_SCATTER):
        return
    text = (
        f"free: is left out, so the law's rates are taken as exact, but these tests cannot tell {constant.key} from "
        "an error in them"
    )
    errs: Errs = "either way"
    try:
        rival = calibration.fit_factor(tests, Setting(constant.strength(constant.usual)))
    except InputError:
        pass  # with the usual constant no factor fits, so there is no rival to quote
    else:
        text += f": {constant.key} = {constant.usual:g} with the rates times {math.exp(rival.log_factor):.3g} fits too"
        if best.strength > rival.strength and rival.log_factor < -_JUMP:
            errs = "long"
    yield warning("not-separable", f'{text}; give free=["rate_factor"] or free=["constant"]', errs, None)
