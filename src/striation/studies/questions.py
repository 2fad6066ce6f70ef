"""Sensitivity, inspections and allowables, as a case file asks for them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from striation.core.warning import gravest_first, warning
from striation.errors import InputError, blaming
from striation.loading.times import ABOVE_ZERO
from striation.studies.analysis.inspection import Inspection, inspect, read_schedule
from striation.studies.analysis.sensitivity import Sensitivity, sobol_indices
from striation.studies.analysis.study_times import study_times
from striation.studies.analysis.target_life import Allowable, allowable, scaled_together
from striation.studies.api import run_plan
from striation.studies.design.case_tables import CaseTables, located
from striation.studies.design.ledger import reports_tables
from striation.studies.design.plan import Plan
from striation.studies.design.planning import entries, known_keys, make_plan
from striation.studies.reliability.importance import CONFIDENCE
from striation.studies.reliability.population import population
from striation.studies.reliability.risk_inputs import RISK_KEYS

ALLOWABLE_KEYS = ("path", "life", "unit", "between", "probability", "confidence", "limit_load")
_SAMPLES = 10_000  # where [study] gives none
# Keys of [risk] that `inspect` cannot allow for, each with the value that asks for nothing.
_ONLY_FOR_RISK = {"peak_load": "none", "repair": "perfect", "locations": None}


def _sampled(file: CaseTables, answer: str) -> Plan:
    study = file.required("study", "; add [study.random]")
    population(file.case, study, answer, file.folder)
    return make_plan(file.case, {"samples": _SAMPLES, **study}, file.folder)


@reports_tables
def sensitivity_of(file: CaseTables, samples: int, workers: int | None) -> Sensitivity:
    return sobol_indices(_sampled(file, "sensitivity"), samples, CONFIDENCE, workers)


@reports_tables
def inspection_of(
    file: CaseTables, at: Sequence[float | str] | None, by: Sequence[float | str] | None, workers: int | None
) -> Inspection:
    """`at` and `by` replace the times under `[risk]`, where a bare one is in `risk.unit`, or else flights.

    The answer is in `risk.unit`, or else in the unit of the first inspection. Without missions, it is in cycles.
    """
    plan = _sampled(file, "inspect")
    keys = file.required("risk", "; give the detection curve there")
    known_keys(keys, RISK_KEYS, "risk")
    if "detection" not in keys or not (at or keys.get("inspections")):
        raise InputError(f"risk.{'inspections' if 'detection' in keys else 'detection'}: this key is required")
    unit = keys.get("unit")
    if not plan.life_units[1:] and unit == "flights":  # without missions, that is how a bare time is read anyway
        unit = None
    times = study_times(plan, at or keys["inspections"], "--at" if at else "risk.inspections", unit, bare="flights")
    curves = {"detection": keys["detection"], "ceiling": keys.get("ceiling", 1.0)}
    for key, given in curves.items():
        if "keep_below" in keys and isinstance(given, list) and len(given) == times.values.size + 1:
            curves[key] = given[:-1]  # the last is for the inspections that `risk` adds
    schedule = read_schedule(
        plan,
        times,
        curves["detection"],
        ceiling=curves["ceiling"],
        tip=keys.get("tip"),
        default_tip="c",
        prefix="risk.",
        folder=file.folder,
    )
    asked = schedule.times
    warnings: list[str] = []
    if by:
        asked = study_times(plan, by, "--by", unit, bare="flights")
        warnings += asked.warnings
    elif "flights" in keys:  # its name says what a bare number is, so there is no warning
        asked = study_times(plan, keys["flights"], "risk.flights", unit, bare="flights")
    if unused := [key for key, nothing in _ONLY_FOR_RISK.items() if keys.get(key, nothing) != nothing]:
        text = f"risk.{', risk.'.join(unused)}: left out here; `striation risk` allows for them"
        warnings.append(warning("keys-not-used", text, "long", None))
    if "keep_below" in keys:
        text = "risk.keep_below: is not used here, so no inspection is added; `striation risk` does that"
        warnings.append(warning("input-not-used", text, None, None))
    found = inspect(plan, run_plan(plan, workers), schedule, workers)
    by_times = np.atleast_1d(asked.told_in(times.unit))
    return replace(found, warnings=gravest_first([*warnings, *found.warnings]), _by=by_times)


@reports_tables
def allowable_of(file: CaseTables, keys: Mapping[str, Any], workers: int | None) -> Allowable:
    """With the scatter under `[study]`, if there is any."""
    known_keys(keys, ALLOWABLE_KEYS, "allowable")
    for key, option in (("path", "INPUT"), ("life", "--life")):
        if key not in keys:
            raise InputError(f"allowable.{key}: this key is required, or else {option}")
    study_times(Plan(file.case), keys["life"], "allowable.life", keys.get("unit"), kind=ABOVE_ZERO)  # for its errors
    if "between" in keys:  # here a bare number cannot stand for a dimension
        with blaming("allowable.between"):
            replace(scaled_together(file.case, keys["path"])[0], from_file=True).values(keys["between"])
    options = {key: keys[key] for key in ALLOWABLE_KEYS[2:] if key in keys}
    if "random" in (study := file.optional("study")):
        plan = _sampled(file, "allowable")
        random = {name: located(table, file.folder) for name, table in entries(study["random"], "study.random")}
        options |= {"random": random, "samples": plan.samples, "seed": plan.seed, "correlation": plan.correlation}
    elif unused := options.keys() & {"probability", "confidence"}:
        raise InputError(f"allowable.{min(unused)}: needs the scatter of a [study.random] table")
    return allowable(file.case, keys["path"], keys["life"], workers=workers, **options)
