"""From the keys of a `[risk]` table to the places where a crack may grow, each with its scatter and its inspection."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from striation.arguments import number
from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.warning import warning
from striation.errors import InputError, blaming
from striation.fields import Number, labelled
from striation.studies.design.case_tables import located, read_case_tables
from striation.studies.design.detection import Detection, read_detections
from striation.studies.design.distributions import Distribution, read_amount
from striation.studies.design.flaws import flaw_sizes, one_tip_warnings
from striation.studies.design.inputs import FLAW, Input, find_input, problems_in, tables_around, with_values
from striation.studies.design.plan import Plan
from striation.studies.design.planning import entries, known_keys, make_plan, whole_number
from striation.studies.reliability import peaks
from striation.studies.reliability.peaks import TOUGHNESSES, PeakLoad
from striation.studies.reliability.population import (
    checked,
    inspected_tip,
    says,
    unused_input_warnings,
    unused_key_warnings,
)
from striation.studies.reliability.rare_loads import RareLoads, rare_loads_of

OWN_KEYS = ("peak_load", "peak_follows_load", "detection", "ceiling", "tip", "repair")
_LOCATION_KEYS = ("name", "case", "set", "random", "correlation", "count", "probability", *OWN_KEYS)
PERFECT = "perfect"


class Programme(NamedTuple):
    """What all locations share: the flights that are asked about, and the inspections that were given."""

    flights: Floats
    inspections: Floats
    adds_inspections: bool
    may_solve: bool
    """Whether a case may be grown to word a warning."""

    @property
    def is_inspected(self) -> bool:
        return self.adds_inspections or len(self.inspections) > 0


@dataclass(frozen=True, eq=False)
class Location:
    """`count` alike places, each of which has a flaw with this `probability`.

    The plan's inputs are in the order in which a repair renews them: those that it keeps, toughnesses, the flaw.
    """

    plan: Plan
    tip: str
    peak: PeakLoad | None
    rare: RareLoads | None
    detections: dict[float, Detection]
    """For each inspection that was given, by its flight."""
    added_detection: Detection | None
    """For those that `keep_below` adds."""
    repair: Distribution | None
    warnings: tuple[str, ...]
    name: str = ""
    count: int = 1
    probability: float = 1.0

    @property
    def flaw(self) -> tuple[Input, ...]:
        return flaw_sizes(self.plan.case)

    def detections_at(self, inspections: Floats) -> tuple[Detection, ...]:
        if self.added_detection is None:
            return tuple(self.detections[flight] for flight in inspections)
        return tuple(self.detections.get(flight, self.added_detection) for flight in inspections)

    @property
    def inputs(self) -> tuple[Input, ...]:
        """The random ones, but with the whole flaw last, whether that is random or not."""
        return *(varied for varied in self.plan.random if not varied.is_flaw), *self.flaw

    @property
    def ranks(self) -> list[int]:
        """For each random input: 0 if a repair keeps it, 1 for a toughness, and 2 for the flaw."""
        return list(map(_rank, self.plan.random))

    @property
    def renewed(self) -> int:
        """How many scores a repair draws: one for each random toughness, and one for its flaw."""
        return 1 + self.ranks.count(1)

    def new_parts(self, scores: Floats) -> Floats:
        """The values of `inputs`."""
        drawn = self.plan.at_scores(scores[: len(self.plan.random)])
        by_path = {varied.path: row for varied, row in zip(self.plan.random, drawn, strict=True)}
        if FLAW in by_path:
            crack = with_values(self.plan.case, [find_input(self.plan.case, FLAW, FLAW)], [by_path[FLAW]]).crack
            by_path |= {"crack.a": crack.a, "crack.c": crack.c}
        return np.array([by_path.get(x.path, np.full(scores.shape[1], x.base)) for x in self.inputs], dtype=float)

    def repairs(self, scores: Floats, fresh: Floats) -> Floats:
        """The same parts, repaired: their loads, sizes and growth rates are those that got them found."""
        assert self.repair is not None
        scores, kept, crack = scores.copy(), self.ranks.count(0), self.plan.case.crack
        scores[kept : kept + len(fresh) - 1] = fresh[:-1]
        values, shape = self.new_parts(scores), [1.0] if crack.c is None else [1.0, crack.c / crack.a]
        values[-len(shape) :] = np.outer(shape, self.repair.at_score(fresh[-1]))
        return values


def _rank(varied: Input) -> int:
    return 2 if varied.is_flaw else int(varied.steps[-1] in TOUGHNESSES)


def _detections(
    case: Case, keys: Mapping[str, Any], label: str, folder: Path | None, programme: Programme
) -> list[Detection]:
    """One for each inspection that was given, and then one for all those that `keep_below` adds."""
    if keys.get("detection") is None:
        if programme.is_inspected:
            raise InputError(f"{label}detection: this key is required for inspections")
        return []
    needed = len(programme.inspections) + programme.adds_inspections
    for key in ("detection", "ceiling"):
        if programme.adds_inspections and isinstance(keys.get(key), list | tuple) and len(keys[key]) != needed:
            raise InputError(
                f"{label}{key}: a list needs {needed} entries: one for each inspection that is given, "
                "and a last one for those that keep_below adds"
            )
    return read_detections(case, keys["detection"], keys.get("ceiling", 1.0), needed, label, folder)


def _inspection_warnings(keys: Mapping[str, Any], label: str, programme: Programme) -> Iterator[str]:
    if not programme.is_inspected:
        names = "detection", "ceiling", "tip", "repair"
        yield from unused_key_warnings(keys, names, label, "there are no inspections, and no keep_below")
    elif keys.get("repair") is None:
        text = f'repair: not given, so a part that is found never cracks again; give its flaw, or say "{PERFECT}"'
        yield warning("no-repair", text, "long", None)


def _location(
    plan: Plan, given_for: Case, keys: Mapping[str, Any], label: str, folder: Path | None, programme: Programme
) -> Location:
    """`given_for` is the case whose load goes with `peak_load`."""
    plan = replace(plan, random=dict(sorted(plan.random.items(), key=lambda pair: _rank(pair[0]))))
    case = plan.case
    warnings = [*_inspection_warnings(keys, label, programme), *unused_input_warnings(plan)]
    if not plan.random:
        text = "random: no input is random, so every part has the case's own flaw, toughness and growth rate"
        warnings.append(warning("no-scatter", text, "long", None))

    detections = _detections(case, keys, label, folder, programme)
    tip, tip_warnings = inspected_tip(case, keys.get("tip"), detections, label, programme.may_solve)
    warnings += tip_warnings
    repair = None
    if keys.get("repair") is not None and not says(keys["repair"], PERFECT):
        repair = read_amount(keys["repair"], find_input(case, "crack.a", "repair"), f"{label}repair", folder)

    rare, rare_warnings = rare_loads_of(plan, programme.flights.min(), programme.flights.max())
    warnings += rare_warnings
    peak = peaks.read_peak(plan, given_for, keys, label, folder)
    if peak is None:
        warnings += peaks.missing_peak_warnings(plan, keys, label)
    else:
        warnings += peaks.fixed_peak_warnings(plan, given_for, keys, label)
        warnings += peaks.low_peak_warnings(case, peak, rare.usual if rare else 1.0, programme.flights.max(), label)
    return Location(
        plan=plan,
        tip=tip,
        peak=peak,
        rare=rare,
        detections=dict(zip(programme.inspections.tolist(), detections, strict=False)),
        added_detection=detections[-1] if programme.adds_inspections else None,
        repair=repair,
        warnings=tuple(warnings),
    )


def _plan(case: Case, study: Mapping[str, Any], folder: Path | None) -> Plan:
    """A part with no scatter still has a risk, from the largest loads of its flights."""
    if not isinstance(study, Mapping):
        raise InputError("study: must be a table of keys")
    if study.keys() <= {"random", "seed", "correlation"} and not study.get("random"):
        return Plan(describe(case).case, seed=whole_number(study.get("seed", 0), "seed", 0))
    return checked(make_plan(case, {**study, "samples": 1} if study.get("random") else study, folder), "risk")


def _with_set(case: Case, given: object, label: str, from_file: bool) -> tuple[Case, list[Input]]:
    inputs, values = [], []
    for name, value in entries(given, label):
        inputs.append(varied := find_input(case, name, label, from_file))
        with blaming(f'{label}."{name}"'):
            values.append(varied.value(value))
            if not varied.number.allows(values[-1]):
                raise ValueError(f"must be {varied.number.bounds()}")
    case = with_values(case, inputs, [x.typed(value) for x, value in zip(inputs, values, strict=True)])
    for steps in tables_around(inputs):
        for problem in problems_in(case, steps):
            if problem.bad:
                raise InputError(f"{label}: with these values, {problem.key}: {problem.text}")
    return case, inputs


def _random_inputs(case: Case, random: object, folder: Path | None) -> dict[Input, tuple[object, object]]:
    """Each random input's name as it was typed, and its distribution."""
    pairs = entries({} if random is None else random, "random")
    return {find_input(case, name, "random"): (name, located(table, folder)) for name, table in pairs}


class _Source(NamedTuple):
    """What a location takes from a case file, or from the arguments of `risk`."""

    case: Case
    study: Mapping[str, Any]
    keys: Mapping[str, Any]
    folder: Path | None
    peak_case: Case
    """The one whose load goes with the `peak_load` among the keys."""


def _source(entry: Mapping[str, Any], label: str, main: _Source) -> _Source:
    """An entry takes what it leaves out from its own case file, and then from the main one."""
    own = entry.get("case")
    if own is None:
        return main
    if not isinstance(own, str | Path):
        return main._replace(case=describe(own).case)
    with labelled(f"{label}.case", InputError):
        file = read_case_tables((main.folder or Path()) / Path(own).expanduser())
        study = file.optional("study")
        risk = file.optional("risk")
        if "random" not in study and "random" not in entry:
            raise InputError(f"{file.path} has no [study.random]; give its scatter there, or in `random` here")
    keys = {**main.keys, **{key: located(risk[key], file.folder) for key in OWN_KEYS if key in risk}}
    return _Source(file.case, study, keys, file.folder, file.case if "peak_load" in risk else main.peak_case)


def _scatter(entry: Mapping[str, Any], source: _Source, fixed: list[Input], folder: Path | None) -> dict[str, object]:
    """The `random` and `correlation` of a location: its own, and its source's for what it neither sets nor names."""
    own = _random_inputs(source.case, entry.get("random"), folder)
    for varied in own:
        if any(map(varied.overlaps, fixed)):
            raise InputError(f"{varied.path} is both set and random")
    random: dict[Input, tuple[object, object]] = {}
    for varied, pair in _random_inputs(source.case, source.study.get("random"), source.folder).items():
        # An input that is named again keeps its place, since the places decide the draws.
        named = [other for other in own if varied.overlaps(other)]
        if named:
            random |= {other: own[other] for other in named}
        elif not any(map(varied.overlaps, fixed)):
            random[varied] = pair
    correlation = entry.get("correlation", source.study.get("correlation"))
    return {"random": dict((random | own).values()), "correlation": correlation}


def _listed(entry: Mapping[str, Any], label: str, main: _Source, programme: Programme) -> Location:
    source = _source(entry, label, main)
    changed, fixed = _with_set(source.case, entry.get("set", {}), f"{label}.set", main.folder is not None)
    with labelled(label, InputError):
        plan = _plan(changed, {**source.study, **_scatter(entry, source, fixed, main.folder)}, source.folder)
    given_for = changed if "peak_load" in entry else source.peak_case
    found = _location(plan, given_for, {**source.keys, **entry}, f"{label}.", main.folder, programme)
    warnings = found.warnings
    if not any(varied.is_flaw for varied in plan.random):
        warnings += tuple(one_tip_warnings(changed, fixed, "either way"))
    return replace(
        found,
        warnings=warnings,
        name=str(entry["name"]),
        count=whole_number(entry.get("count", 1), f"{label}.count", 1),
        probability=number(entry.get("probability", 1.0), Number(above=0, most=1), f"{label}.probability"),
    )


def read_locations(
    case: Case, study: Mapping[str, Any], keys: Mapping[str, Any], folder: Path | None, programme: Programme
) -> list[Location]:
    """The case itself, unless `locations` lists others. With `folder`, by the rules of a case file that lies there."""
    prefix = "risk." if folder else ""
    listed = keys.get("locations")
    if listed is None:
        return [_location(_plan(case, study, folder), case, keys, prefix, folder, programme)]
    if not isinstance(listed, list | tuple) or not listed:
        raise InputError(f"{prefix}locations: must be a list of one or more tables")
    main = _Source(case, study, {key: located(keys[key], folder) for key in OWN_KEYS if key in keys}, folder, case)
    found = []
    for place, entry in enumerate(listed):
        known_keys(entry, _LOCATION_KEYS, label := f"{prefix}locations[{place}]")
        found.append(_listed({"name": f"location {place + 1}", **entry}, label, main, programme))
        if found[-1].name in (other.name for other in found[:-1]):
            raise InputError(f"{label}.name: '{found[-1].name}' is taken")
    return found
