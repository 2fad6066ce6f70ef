"""From what a user wrote, in Python or in a `[study]` table, to a checked Plan."""

import itertools
import math
import numbers
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from striation.case import Case, Crack, describe
from striation.core.arrays import Floats
from striation.core.warning import warning
from striation.errors import InputError, nearest
from striation.fields import Number, labelled
from striation.laws.library_units import unit_warnings
from striation.loading.times import read_time
from striation.model import displaced_keys
from striation.solver.spectrum import clock_of
from striation.studies.design.bare_numbers import unit_clashes
from striation.studies.design.distributions import read_distribution
from striation.studies.design.flaws import one_tip_warnings
from striation.studies.design.inputs import FLAW, Input, find_input, law_keys, with_values
from striation.studies.design.ledger import open_ledger
from striation.studies.design.plan import ROW, Axis, Plan
from striation.studies.design.row_files import is_table, read_rows, record_frame
from striation.studies.design.sampling import SAMPLINGS

MOST_RUNS = 10**9
FAILURE_SAMPLES = 100_000
_BYTES_A_RUN = 60  # its outcome, and the copies that statistics make
_STUDY_KEYS = ("sweep", "rows", "random", "correlation", "samples", "sampling", "seed", "failure_by")
_RANGE_KEYS = ("start", "stop", "count", "log")


def whole_number(value: Any, label: str, least: int) -> int:
    """An integer, which may be written as 1e6."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not least <= value < 2**128 or value != int(value):
        raise InputError(f"{label}: must be a whole number of at least {least}, not {value!r:.60}")
    return int(value)


def known_keys(table: object, keys: Sequence[str], label: str) -> None:
    if not isinstance(table, Mapping):
        raise InputError(f"{label}: must be a table of keys")
    for key in table:
        if key not in keys:
            raise InputError(f"{label}.{key}: unknown key; {nearest(str(key), keys)}")


def _most_runs() -> int:
    try:
        return min(MOST_RUNS, os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // _BYTES_A_RUN)
    except (AttributeError, ValueError, OSError):
        return MOST_RUNS


def check_size(lengths: Sequence[int], label: str) -> None:
    if (runs := math.prod(lengths)) > _most_runs():
        product = " x ".join(f"{length:,}" for length in lengths) + " = " if len(lengths) > 1 else ""
        raise InputError(
            f"{label}: {product}{runs:,} runs are too many; this machine can hold the results of {_most_runs():,}"
        )


def sample_count(value: object, label: str, least: int) -> int:
    """A number of samples that this machine can take."""
    samples = whole_number(value, label, least)
    check_size([samples], label)
    return samples


def _holds_paths(path: object, value: object) -> bool:
    """Whether `value` is a table of further paths, and not the range or the distribution of this one."""
    if not isinstance(value, Mapping) or not value or "type" in value:
        return False
    if path == FLAW:
        return any(str(key).partition(" ")[0] in Crack.model_fields for key in value)
    return path in Case.model_fields or all(isinstance(inner, Mapping | list) for inner in value.values())


def entries(table: object, label: str, prefix: str = "") -> Iterator[tuple[object, object]]:
    """Paths with their values. TOML reads an unquoted `crack.a = ...` as a table within a table."""
    if not hasattr(table, "items"):
        raise InputError(f'{label}: must be a table whose keys are dotted paths, as in "crack.a"')
    for name, value in table.items():
        path = f"{prefix}{name}" if prefix else name
        if _holds_paths(path, value):
            yield from entries(value, label, f"{path}.")
        else:
            yield path, value


def _length(given: Any, label: str) -> int:
    if isinstance(given, Mapping):
        known_keys(given, _RANGE_KEYS, label)
        if absent := [key for key in _RANGE_KEYS[:3] if key not in given]:
            raise InputError(f"{label}.{absent[0]}: this key is required in a range")
        return whole_number(given["count"], f"{label}.count", 2)
    try:
        return len(given)
    except (TypeError, OverflowError):
        raise InputError(f"{label}: must be a list of values, or a table of start, stop and count") from None


def _values(given: object, varied: Input, label: str) -> Floats:
    with labelled(label):
        if not isinstance(given, Mapping):
            return varied.values(given)
        start, stop, log = varied.value(given["start"]), varied.value(given["stop"]), given.get("log", False)
        if not isinstance(log, bool) or (log and min(start, stop) <= 0):
            raise ValueError("log is true or false, and true needs start and stop above 0")
        count = int(given["count"])
        return np.geomspace(start, stop, count) if log else np.linspace(start, stop, count)


class _Reader:
    """Reads the parts of one study. `labels` are what the user calls them; `folder` is a case file's."""

    def __init__(self, case: Case, labels: Mapping[str, str], folder: Path | None) -> None:
        self.case, self.labels, self.folder = case, labels, folder
        self.seen: dict[Input, str] = {}

    def inputs(self, table: object, label: str, from_file: bool = False) -> list[tuple[Input, object, str]]:
        found = []
        for name, given in entries({} if table is None else table, label):
            varied = find_input(self.case, name, label, from_file or self.folder is not None)
            for earlier, place in self.seen.items():
                if varied.path == earlier.path:
                    raise InputError(f'{label}."{name}": varies already, in {place}')
                if varied.overlaps(earlier):
                    raise InputError(
                        f'{label}."{name}": {earlier.path} varies already, in {place}; "{FLAW}" sets both a and c'
                    )
            self.seen[varied] = label
            found.append((varied, given, f'{label}."{name}"'))
        return found

    def rows(self, given: object) -> list[tuple[Input, object, str]]:
        if not is_table(given):
            record_frame(given, self.labels["rows"])
            return self.inputs(given, self.labels["rows"])
        columns, label = read_rows(given, self.folder, self.labels["rows"])
        return self.inputs(columns, label, from_file=True)

    def correlation(self, given: object, random: Sequence[Input]) -> dict[tuple[str, str], float]:
        label, paths = self.labels["correlation"], [varied.path for varied in random]
        if isinstance(given, Mapping) and given.keys() & {"between", "coefficient"}:
            given = [given]
        if isinstance(given, Mapping):
            given = [{"between": pair, "coefficient": value} for pair, value in given.items()]
        if not isinstance(given, list | tuple):
            raise InputError(f"{label}: must give a coefficient for each pair of paths")
        found: dict[tuple[str, str], float] = {}
        for place, entry in enumerate(given):
            where = f"{label}[{place}]"
            known_keys(entry, ("between", "coefficient"), where)
            if not isinstance(entry.get("between"), list | tuple) or len(entry["between"]) != 2:
                raise InputError(f'{where}.between: must be two paths, as in ["law.C", "law.m"]')
            first, second = sorted(find_input(self.case, name, f"{where}.between").path for name in entry["between"])
            for path in (first, second):
                if path not in paths:
                    raise InputError(f"{where}.between: {path} is not one of the random inputs")
            if first == second or (first, second) in found:
                raise InputError(f"{where}.between: needs two different inputs, and each pair only once")
            with labelled(f"{where}.coefficient"):
                found[first, second] = Number(least=-1, most=1).parse(entry.get("coefficient"), False)
        return found

    def samples(self, given: object, any_random: bool) -> int:
        label = self.labels["samples"]
        if any_random and given is None:
            raise InputError(f"{label}: this key is required where inputs are random")
        if not any_random and given is not None:
            raise InputError(f"{label}: no input is random; leave it out for a pure sweep")
        return whole_number(given, label, 1) if any_random else 1


def _law_tip_warnings(case: Case, inputs: Sequence[Input]) -> Iterator[str]:
    varied_at_c_tip = law_keys(inputs, "c_tip")
    fixed = (case.law.c_tip or {}).keys() - {*varied_at_c_tip, *displaced_keys(case.law, varied_at_c_tip)}
    for key, other in itertools.product(law_keys(inputs), sorted(fixed)):
        if key == other or key in displaced_keys(case.law, [other]):
            text = (
                f"law.{key}: varies at the a tip only, because law.c_tip.{other} is given and stays fixed; "
                "vary that too, or leave it out of the case"
            )
            yield warning("varies-at-one-tip", text, "either way")


def _tip_warnings(plan: Plan) -> Iterator[str]:
    yield from _law_tip_warnings(plan.case, plan.inputs)
    # The largest flaws set the risk, and they come out too small. A sweep may be meant as one of the shape.
    is_drawn = any(varied.is_flaw for varied in plan.random)
    yield from one_tip_warnings(plan.case, plan.inputs, "long" if is_drawn else "either way")


def _unit_warnings(plan: Plan, entries: Sequence[tuple[Input, object, str]]) -> Iterator[str]:
    values = {varied: row for axis in plan.axes for varied, row in zip(axis.inputs, axis.values, strict=True)}
    values |= {varied: found.quantile(np.array([0.5])) for varied, found in plan.random.items()}
    for varied, given, _ in entries:
        yield from unit_clashes(plan.case, varied, given, values[varied])
    # A cluster's workers get the case with its units stated, so only the plan can tell of these.
    yield from unit_warnings(with_values(plan.case, list(values), list(values.values())).law)


def make_plan(case: Case, keys: Mapping[str, Any], folder: Path | None = None, assessing: bool = False) -> Plan:
    """A plan from the keys of a `[study]` table. With `folder`, by the rules of a case file that lies there."""
    with open_ledger() as tables:
        plan = _read_plan(case, keys, folder, assessing)
    return replace(plan, warnings=(*tables.warnings, *plan.warnings), read=tuple(tables.accounts))


def _with_failure_by(plan: Plan, given: object, label: str) -> Plan:
    time = read_time(given, clock_of(describe(plan.case)), label, bare="cycles")
    return replace(
        plan, failure_by=float(time.values), failure_unit=time.unit, warnings=(*plan.warnings, *time.warnings)
    )


def _read_plan(case: Case, keys: Mapping[str, Any], folder: Path | None, assessing: bool) -> Plan:
    labels = {key: f"study.{key}" if folder else key.replace("sweep", "grid") for key in _STUDY_KEYS}
    known_keys(keys, _STUDY_KEYS, "study")
    reader = _Reader(describe(case).case, labels, folder)
    swept, rows = reader.inputs(keys.get("sweep"), labels["sweep"]), reader.rows(keys.get("rows"))
    drawn = reader.inputs(keys.get("random"), labels["random"])
    if not (swept or rows or drawn):
        raise InputError(f"study: nothing varies; give {labels['sweep']}, {labels['rows']} or {labels['random']}")
    for varied, _, label in drawn if assessing else swept + rows + drawn:
        if varied.steps[0] == "inspection":
            raise InputError(f"{label}: changes no life; sweep it with `striation assess --sweep` or assess_sweep")
    asks_failure = "failure_by" in keys
    if asks_failure and (swept or rows):
        raise InputError(f"{labels['failure_by']}: needs random inputs and no sweep; run one point alone")
    samples = reader.samples(keys.get("samples", FAILURE_SAMPLES if asks_failure else None), bool(drawn))
    lengths = [_length(given, label) for _, given, label in swept + rows[:1]]
    check_size(lengths + [samples] * bool(drawn), "study")
    for _, given, label in rows:
        if _length(given, label) != lengths[-1]:
            raise InputError(f"{label}: has {_length(given, label)} values, but {rows[0][0].path} has {lengths[-1]}")
    axes = [Axis(varied.path, (varied,), _values(given, varied, label)[None]) for varied, given, label in swept]
    if rows:
        columns = np.array([_values(given, varied, label) for varied, given, label in rows])
        axes.append(Axis(ROW, tuple(varied for varied, _, _ in rows), columns))
    random = {varied: read_distribution(given, varied, label, folder) for varied, given, label in drawn}
    if (sampling := keys.get("sampling", "random")) not in SAMPLINGS:
        raise InputError(f"{labels['sampling']}: {sampling!r} is not known; {nearest(str(sampling), SAMPLINGS)}")
    plan = Plan(
        case=case,
        axes=tuple(axes),
        random=random,
        correlation=reader.correlation(() if keys.get("correlation") is None else keys["correlation"], list(random)),
        samples=samples,
        sampling=sampling,
        seed=whole_number(keys.get("seed", 0), labels["seed"], 0),
    )
    try:
        _ = plan.mixing
    except np.linalg.LinAlgError:
        raise InputError(f"{labels['correlation']}: these coefficients contradict each other") from None
    plan = replace(plan, warnings=(*_tip_warnings(plan), *_unit_warnings(plan, swept + rows + drawn)))
    if asks_failure:
        return _with_failure_by(plan, keys["failure_by"], labels["failure_by"])
    return plan
