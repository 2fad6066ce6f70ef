"""From the keys of a `[risk]` table to the places where a crack may grow, each with its scatter and its inspection."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from striation.arguments import number
from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.warning import warning
from striation.errors import InputError, blaming
from striation.fields import Number, labelled
from striation.solver.spectrum import peak_stress
from striation.studies.design.case_tables import located, read_case_tables
from striation.studies.design.detection import Detection, read_detection
from striation.studies.design.distributions import Distribution, read_amount
from striation.studies.design.inputs import Input, find_input, load_input, problems_in, tables_around, with_values
from striation.studies.design.plan import Plan
from striation.studies.design.planning import entries, known_keys, make_plan, whole_number
from striation.studies.reliability.population import checked, seen_tip
from striation.studies.reliability.traces import PeakLoad

OWN_KEYS = ("peak_load", "peak_follows_load", "detection", "ceiling", "tip", "repair")
_LOCATION_KEYS = ("name", "case", "set", "random", "correlation", "count", "probability", *OWN_KEYS)
_TOUGHNESSES, _FLAW = ("toughness", "k1c", "k1e"), "crack"
PERFECT = "perfect"


@dataclass(frozen=True, eq=False)
class Location:
    """`count` alike places, each of which has a flaw with this `probability`.

    The plan's inputs are in the order in which a repair renews them: those that it keeps, toughnesses, the flaw.
    """

    plan: Plan
    tip: str
    peak: PeakLoad | None
    detection: Detection | None
    repair: Distribution | None
    warnings: tuple[str, ...]
    name: str = ""
    count: int = 1
    probability: float = 1.0

    @property
    def flaw(self) -> tuple[Input, ...]:
        case = self.plan.case
        return tuple(find_input(case, f"crack.{tip}", "risk") for tip in "ac"[: 1 + (case.crack.c is not None)])

    @property
    def inputs(self) -> tuple[Input, ...]:
        """The random ones, but with the whole flaw last, whether that is random or not."""
        return *(varied for varied in self.plan.random if varied.steps[0] != _FLAW), *self.flaw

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
        if _FLAW in by_path:
            by_path |= {size.path: by_path[_FLAW] * (size.base / self.plan.case.crack.a) for size in self.flaw}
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
    return 2 if varied.steps[0] == _FLAW else int(varied.steps[-1] in _TOUGHNESSES)


def highest_load(case: Case) -> float:
    setup = describe(case)
    return abs(peak_stress(setup) / float(setup.stress_per_load))


def _peak(plan: Plan, given_for: Case, keys: Mapping[str, Any], label: str, folder: Path | None) -> PeakLoad | None:
    if keys.get("peak_load") is None:
        return None
    setup, follows = describe(plan.case), keys.get("peak_follows_load")
    limits = {"yield_strength", *_TOUGHNESSES}
    unlimited = np.isinf(setup.toughness[0]) and plan.case.material.yield_strength is None
    if unlimited and not any(varied.steps[-1] in limits for varied in plan.random):
        raise InputError(f"{label}peak_load: can break nothing without a material.toughness or a yield_strength")
    if not isinstance(follows, bool | None):
        raise InputError(f"{label}peak_follows_load: must be true or false")
    found = read_amount(keys["peak_load"], load_input(plan.case), f"{label}peak_load", folder)
    return PeakLoad(found, highest_load(given_for) if follows else None)


def _warnings(plan: Plan, given_for: Case, keys: Mapping[str, Any], inspected: bool) -> Iterator[str]:
    if not plan.random:
        text = "random: no input is random, so every part has the case's own flaw, toughness and growth rate"
        yield warning("no-scatter", text, "long", None)
    if inspected and keys.get("repair") is None:
        text = f'repair: not given, so a part that is found never cracks again; give its flaw, or say "{PERFECT}"'
        yield warning("no-repair", text, "long", None)
    loads = [varied.path for varied in plan.random if varied.steps[0] == "load"]
    loads += ["the load"] * (highest_load(plan.case) != highest_load(given_for))
    if loads and keys.get("peak_load") is not None and keys.get("peak_follows_load") is None:
        text = (
            f"peak_load: is the same for every part, though {loads[0]} varies; "
            "set peak_follows_load to true if a harder-used part meets higher peaks too, or else to false"
        )
        yield warning("peak-load-fixed", text, "long", None)


def _location(
    plan: Plan, given_for: Case, keys: Mapping[str, Any], label: str, folder: Path | None, inspected: bool
) -> Location:
    """`given_for` is the case whose load goes with `peak_load`."""
    plan = replace(plan, random=dict(sorted(plan.random.items(), key=lambda pair: _rank(pair[0]))))
    case, detection, repair = plan.case, None, None
    tip = seen_tip(plan, keys.get("tip"), label)
    if inspected and keys.get("detection") is None:
        raise InputError(f"{label}detection: this key is required for inspections")
    if keys.get("detection") is not None:
        detection = read_detection(case, keys["detection"], keys.get("ceiling", 1.0), label, folder)
    if keys.get("repair") is not None and not (isinstance(keys["repair"], str) and keys["repair"].lower() == PERFECT):
        repair = read_amount(keys["repair"], find_input(case, "crack.a", "repair"), f"{label}repair", folder)
    peak, warnings = _peak(plan, given_for, keys, label, folder), _warnings(plan, given_for, keys, inspected)
    return Location(plan, tip, peak, detection, repair, tuple(warnings))


def _plan(case: Case, study: Mapping[str, Any], folder: Path | None) -> Plan:
    """A part with no scatter still has a risk, from the largest loads of its flights."""
    if not isinstance(study, Mapping):
        raise InputError("study: must be a table of keys")
    if study.keys() <= {"random", "seed", "correlation"} and not study.get("random"):
        return Plan(describe(case).case, seed=whole_number(study.get("seed", 0), "seed", 0))
    return checked(make_plan(case, {**study, "samples": 1} if study.get("random") else study, folder), "risk")


def _with_set(case: Case, given: object, label: str, from_file: bool) -> tuple[Case, list[str]]:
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
    return case, [varied.path for varied in inputs]


def _by_path(case: Case, random: object, folder: Path | None) -> dict[str, tuple[object, object]]:
    """Each random input's name as it was typed, and its distribution."""
    pairs = entries({} if random is None else random, "random")
    return {find_input(case, name, "random").path: (name, located(table, folder)) for name, table in pairs}


def _listed(
    entry: Mapping[str, Any],
    label: str,
    case: Case,
    study: Mapping[str, Any],
    keys: Mapping[str, Any],
    folder: Path | None,
    inspected: bool,
) -> Location:
    """An entry takes what it leaves out from its own case file, and then from the main one."""
    study_folder, keys = folder, {key: located(keys.get(key), folder) for key in OWN_KEYS if key in keys}
    if isinstance(own := entry.get("case"), str | Path):
        with labelled(f"{label}.case", InputError):
            file = read_case_tables((folder or Path()) / Path(own).expanduser())
            case, study, study_folder, risk = file.case, file.optional("study"), file.folder, file.optional("risk")
            if "random" not in study and "random" not in entry:
                raise InputError(f"{file.path} has no [study.random]; give its scatter there, or in `random` here")
        keys |= {key: located(risk[key], file.folder) for key in OWN_KEYS if key in risk}
    elif own is not None:
        case = describe(own).case
    changed, fixed = _with_set(case, entry.get("set", {}), f"{label}.set", folder is not None)
    with labelled(label, InputError):
        random = {path: x for path, x in _by_path(case, study.get("random"), study_folder).items() if path not in fixed}
        random |= _by_path(case, entry.get("random"), folder)
        if clash := random.keys() & fixed:
            raise InputError(f"{min(clash)} is both set and random")
        scatter = {"random": dict(random.values()), "correlation": entry.get("correlation", study.get("correlation"))}
        plan = _plan(changed, {**study, **scatter}, study_folder)
    given_for = changed if "peak_load" in entry else case
    found = _location(plan, given_for, {**keys, **entry}, f"{label}.", folder, inspected)
    return replace(
        found,
        name=str(entry["name"]),
        count=whole_number(entry.get("count", 1), f"{label}.count", 1),
        probability=number(entry.get("probability", 1.0), Number(above=0, most=1), f"{label}.probability"),
    )


def read_locations(
    case: Case, study: Mapping[str, Any], keys: Mapping[str, Any], folder: Path | None, inspected: bool
) -> list[Location]:
    """The case itself, unless `locations` lists others. With `folder`, by the rules of a case file that lies there."""
    prefix, listed = "risk." * bool(folder), keys.get("locations")
    if listed is None:
        return [_location(_plan(case, study, folder), case, keys, prefix, folder, inspected)]
    if not isinstance(listed, list | tuple) or not listed:
        raise InputError(f"{prefix}locations: must be a list of one or more tables")
    found = []
    for place, entry in enumerate(listed):
        known_keys(entry, _LOCATION_KEYS, label := f"{prefix}locations[{place}]")
        found.append(_listed({"name": f"location {place + 1}", **entry}, label, case, study, keys, folder, inspected))
        if found[-1].name in (other.name for other in found[:-1]):
            raise InputError(f"{label}.name: '{found[-1].name}' is taken")
    return found
