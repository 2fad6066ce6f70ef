"""The largest load of one flight: how it is read, and what is said where it is missing or cannot matter."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.warning import warning
from striation.errors import InputError
from striation.output.display import load_unit
from striation.solver.spectrum import peak_stress
from striation.studies.design.distributions import Distribution, read_amount
from striation.studies.design.inputs import load_input
from striation.studies.design.plan import Plan
from striation.studies.design.tabulated import Exceedance
from striation.studies.reliability.population import not_used, says

TOUGHNESSES = ("toughness", "k1c", "k1e")
NO_PEAK = "none"
_LOG_RATES = -700.0, 200.0  # within these, a rate and its sums stay finite and above 0


class PeakLoad(NamedTuple):
    """The largest load of one flight. If it follows the part's own load, `usual` is the one that it was given for."""

    distribution: Distribution
    usual: float | None = None

    @property
    def is_gumbel(self) -> bool:
        return self.distribution.type == "gumbel" and not self.distribution.truncated

    def log_rates(self, strength: Floats) -> Floats:
        """ln(-ln G), where G is the chance that one flight stays below the strength."""
        keys = self.distribution.keys
        with np.errstate(divide="ignore"):
            if self.is_gumbel:
                logs = (keys["loc"] - strength) / keys["scale"]
            elif "exceedances" in keys:  # they come at random, so many times a flight
                curve = Exceedance(np.array(keys["values"]), np.array(keys["exceedances"]))
                logs = np.where(strength < curve.values[0], np.inf, np.log(curve.times(strength)))
            else:
                logs = np.log(-np.log1p(-np.minimum(self.distribution.sf(strength), 1.0)))
        return np.asarray(np.clip(logs, *_LOG_RATES))

    def rate_above(self, case: Case, share: float = 1.0) -> float:
        """How often, per flight, it passes this share of the case's own highest load."""
        load = share * (self.usual or highest_load(case))
        return float(np.exp(self.log_rates(np.array([load]))[0]))


def highest_load(case: Case) -> float:
    setup = describe(case)
    return abs(peak_stress(setup) / float(setup.stress_per_load))


def can_break(plan: Plan) -> bool:
    """Whether the part has a toughness or a yield strength, of its own or drawn."""
    if any(varied.steps[-1] in ("yield_strength", *TOUGHNESSES) for varied in plan.random):
        return True
    return plan.case.material.yield_strength is not None or bool(np.isfinite(describe(plan.case).toughness[0]))


def read_peak(plan: Plan, given_for: Case, keys: Mapping[str, Any], label: str, folder: Path | None) -> PeakLoad | None:
    """`given_for` is the case whose load goes with `peak_load`."""
    given = keys.get("peak_load")
    follows = keys.get("peak_follows_load")
    if not isinstance(follows, bool | None):
        raise InputError(f"{label}peak_follows_load: must be true or false")
    if given is None or says(given, NO_PEAK):
        return None
    if not can_break(plan):
        raise InputError(f"{label}peak_load: can break nothing without a material.toughness or a yield_strength")
    if describe(given_for).load.is_force != describe(plan.case).load.is_force:
        raise InputError(
            f"{label}peak_load: one of the two cases is loaded by a force and the other by a stress; "
            "give this location a peak_load of its own"
        )
    distribution = read_amount(given, load_input(plan.case), f"{label}peak_load", folder)
    return PeakLoad(distribution, highest_load(given_for) if follows else None)


def missing_peak_warnings(plan: Plan, keys: Mapping[str, Any], label: str) -> Iterator[str]:
    if keys.get("peak_follows_load"):
        yield not_used(f"{label}peak_follows_load", "there is no peak_load")
    if keys.get("peak_load") is not None or not can_break(plan):
        return
    case = plan.case
    unit = load_unit(case)
    text = f"{label}peak_load: not given, so no flight passes the load's own highest, {unit.show(highest_load(case))}"
    if case.inspection is not None:
        text += f", and inspection.limit_load, {unit.show(case.inspection.limit_load)}, is not used"
    text += f'; give the distribution of a flight\'s largest load, or say "{NO_PEAK}"'
    yield warning("no-peak-load", text, "long", None)


def fixed_peak_warnings(plan: Plan, given_for: Case, keys: Mapping[str, Any], label: str) -> Iterator[str]:
    """Where the parts' loads differ, and nothing says whether their peaks do."""
    if keys.get("peak_follows_load") is not None:
        return
    own = highest_load(plan.case)
    usual = highest_load(given_for)
    unit = load_unit(plan.case)
    if random := [varied.path for varied in plan.random if varied.steps[0] == "load"]:
        cause = f"is the same for every part, though {random[0]} varies"
    elif not np.isclose(own, usual):
        cause = f"was given for a highest load of {unit.show(usual)}, and is not scaled to the {unit.show(own)} here"
    else:
        return
    text = (
        f"{label}peak_load: {cause}; "
        "set peak_follows_load to true if a harder-used part meets higher peaks too, or else to false"
    )
    yield warning("peak-load-fixed", text, "long" if random or own > usual else "short", None)


def low_peak_warnings(case: Case, peak: PeakLoad, usual_share: float, flights: float, label: str) -> Iterator[str]:
    """Where the peak is mostly below the load's usual highest, and is not expected to pass it in all these flights."""
    rate = peak.rate_above(case, usual_share)
    if rate * flights >= 1 or rate >= np.log(2):
        return
    unit = load_unit(case)
    own = usual_share * (peak.usual or highest_load(case))
    median = float(peak.distribution.quantile(np.array([0.5]))[0])
    text = (
        f"{label}peak_load: has a median of {unit.show(median)}, and is not expected to pass the load's own "
        f"{unit.show(own)} once in {flights:,.0f} flights, so it adds next to nothing; check its unit. "
        "It is the whole load, and a bare number is in MPa"
    )
    yield warning("peak-load-too-low", text, "long", None)
