"""Sensitivity, inspections and allowables, as a case file asks for them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from striation.arguments import CYCLES, numbers
from striation.case import describe
from striation.core.warning import gravest_first, warning
from striation.errors import InputError, blaming
from striation.solver.spectrum import clock_of
from striation.studies.analysis.inspection import Inspection, inspect
from striation.studies.analysis.sensitivity import Sensitivity, sobol_indices
from striation.studies.analysis.target_life import Allowable, allowable, scaled_together
from striation.studies.api import run_plan
from striation.studies.design.case_tables import CaseTables, located
from striation.studies.design.detection import read_detection
from striation.studies.design.plan import Plan
from striation.studies.design.planning import entries, known_keys, make_plan
from striation.studies.reliability.importance import CONFIDENCE
from striation.studies.reliability.population import population, seen_tip
from striation.studies.reliability.risk_api import RISK_KEYS, read_inspections, whole_flights

ALLOWABLE_KEYS = ("path", "life", "unit", "between", "probability", "confidence")
_SAMPLES = 10_000  # where [study] gives none


def _sampled(file: CaseTables, answer: str) -> Plan:
    study = file.required("study", "; add [study.random]")
    population(file.case, study, answer, file.folder)
    return make_plan(file.case, {"samples": _SAMPLES, **study}, file.folder)


def sensitivity_of(file: CaseTables, samples: int, workers: int | None) -> Sensitivity:
    return sobol_indices(_sampled(file, "sensitivity"), samples, CONFIDENCE, workers)


def inspection_of(
    file: CaseTables, at: Sequence[float] | None, by: Sequence[float] | None, workers: int | None
) -> Inspection:
    """`at` and `by` replace the flights under `[risk]`. Without missions, the answer is told in cycles."""
    plan, keys = _sampled(file, "inspect"), file.required("risk", "; give the detection curve there")
    known_keys(keys, RISK_KEYS, "risk")
    if "detection" not in keys or not (at or keys.get("inspections")):
        raise InputError(f"risk.{'inspections' if 'detection' in keys else 'detection'}: this key is required")
    clock, unit = clock_of(describe(file.case)), plan.life_units[:2][-1]
    flights = numbers(at, CYCLES, "--at") if at else read_inspections(keys["inspections"], "risk.inspections")
    asked = numbers(by, CYCLES, "--by") if by else flights
    if not by and "flights" in keys:
        asked = whole_flights(keys["flights"], 1, "risk.flights")
    times, lives = (clock.convert(x, "flights", unit) for x in (flights, asked))
    detection = read_detection(file.case, keys["detection"], keys.get("ceiling", 1.0), "risk.", file.folder)
    tip = seen_tip(plan, keys.get("tip"), "risk.")
    found = inspect(plan, run_plan(plan, workers), times, detection, tip, workers, unit)
    warnings = found.warnings
    if unused := [key for key in ("peak_load", "repair", "locations") if keys.get(key, "perfect") != "perfect"]:
        text = f"risk.{', risk.'.join(unused)}: left out here; `striation risk` allows for them"
        warnings = gravest_first([warning("keys-not-used", text, "long", None), *warnings])
    return replace(found, warnings=warnings, _by=lives)


def allowable_of(file: CaseTables, keys: Mapping[str, Any], workers: int | None) -> Allowable:
    """With the scatter under `[study]`, if there is any."""
    known_keys(keys, ALLOWABLE_KEYS, "allowable")
    for key, option in (("path", "INPUT"), ("life", "--life")):
        if key not in keys:
            raise InputError(f"allowable.{key}: this key is required, or else {option}")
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
