"""A `[risk]` table, read and checked. No sample is solved here."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from striation.arguments import PROBABILITY, number
from striation.case import Case
from striation.core.warning import detail, warning, with_remark
from striation.errors import InputError, nearest
from striation.studies.design.planning import known_keys, sample_count, whole_number
from striation.studies.reliability.locations import OWN_KEYS, Location, Programme, read_locations
from striation.studies.reliability.population import not_used
from striation.studies.reliability.service_times import ServiceTimes, clock_warnings, read_limit, read_service_times

RISK_KEYS = ("flights", "unit", "form", "inspections", "keep_below", "locations", "accuracy", "samples", *OWN_KEYS)
FORMS = {
    "freudenthal": "Freudenthal's: of the parts that have survived until then",
    "lincoln": "Lincoln's: of all the parts, as if none had failed before",
}
SAMPLES = 300_000
_ACCURACY = 0.03
_CURVE_ACCURACY = 0.05  # for more than a few flights, whose worst error is larger by chance alone
_FEW_FLIGHTS = 10


class RiskInputs(NamedTuple):
    times: ServiceTimes
    form: str
    limit: float | None
    """The risk in one flight that inspections are added to keep."""
    accuracy: float
    samples: int
    seed: int
    locations: list[Location]
    warnings: list[str]


def _warnings(keys: Mapping[str, Any], times: ServiceTimes, folder: Path | None) -> Iterator[str]:
    listed = keys.get("locations") or ()
    if folder and listed and all("case" in entry for entry in listed):
        text = (
            "risk.locations: each has a case of its own, so this file's part is not in the sum; list it without `case`"
        )
        yield warning("part-left-out", text, "long", None)
    late = times.inspections[times.inspections > times.flights.max()]
    if len(late):
        key = "risk.inspections" if folder else "inspections"
        yield not_used(f"{key} from {times.show(late[0])}", "the risk is asked for before them; only `found` has them")


def _once_for_all(locations: list[Location]) -> Iterator[str]:
    """The first location's warning stands for the others' of the same key and kind."""
    alike: dict[tuple[object, ...], list[str]] = {}
    for text in dict.fromkeys(text for location in locations for text in location.warnings):
        key = re.sub(r"\[\d+\]", "", text.partition(":")[0])
        alike.setdefault((key, detail(text).code, detail(text).errs), []).append(text)
    for first, *others in alike.values():
        yield with_remark(first, f"and so at {len(others)} more of the locations") if others else first


def read_risk(
    case: Case, study: Mapping[str, Any], keys: Mapping[str, Any], folder: Path | None, may_solve: bool = False
) -> RiskInputs:
    """From the keys of `[study]` and `[risk]`. With `folder`, by the rules of a case file that lies there."""
    known_keys(keys, RISK_KEYS, "risk")
    prefix = "risk." if folder else ""
    times = read_service_times(case, keys, prefix)
    form = keys.get("form", "freudenthal")
    if not isinstance(form, str) or form not in FORMS:
        raise InputError(f"{prefix}form: {form!r} is not known; {nearest(str(form), FORMS)}")
    limit = read_limit(keys.get("keep_below"), times, f"{prefix}keep_below")
    accuracy = _ACCURACY if len(times.flights) <= _FEW_FLIGHTS else _CURVE_ACCURACY
    if keys.get("accuracy") is not None:
        accuracy = number(keys["accuracy"], PROBABILITY, f"{prefix}accuracy")
    samples = sample_count(keys.get("samples", SAMPLES), f"{prefix}samples", 1)
    programme = Programme(times.flights, times.inspections, limit is not None, may_solve)
    locations = read_locations(case, study, keys, folder, programme)
    seed = whole_number(study.get("seed", 0), "study.seed" if folder else "seed", 0)
    warnings = [*times.warnings, *_warnings(keys, times, folder), *_once_for_all(locations)]
    for location in locations:
        warnings += [*location.plan.warnings, *clock_warnings(location.plan, times)]
    return RiskInputs(times, form, limit, accuracy, samples, seed, locations, warnings)
