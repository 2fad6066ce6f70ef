"""The numeric inputs of a case by their dotted paths, and copies of the case in which they hold arrays."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.quantities import BASE_UNIT, EXAMPLE, NOUN, parse_unit
from striation.errors import InputError, nearest
from striation.fields import Force, Number, labelled
from striation.laws.base import tip_constant
from striation.laws.growth_law import at_c_tip
from striation.loading import loads
from striation.model import (
    Model,
    Problem,
    displaced_keys,
    dotted,
    numeric_keys,
    parameters_of,
    problems_of,
    structural_keys,
)
from striation.output.display import ShownUnit, shown_units
from striation.units import deg
from striation.user_function import UserFunction

Step = str | int
FLAW = "crack"  # as a path, it stands for crack.a with the case's a/c kept
_WITH_UNIT = re.compile(r"(\S+)\s+[(\[](.+)[)\]]")


@dataclass(frozen=True)
class Input:
    """One number of a case. A load's `number` has the dimension of the case's own load: force or stress."""

    steps: tuple[Step, ...]
    number: Number
    base: float | None  # its value in the case
    structural: bool  # it shapes a data table, so runs are packed in groups of one value
    stated_unit: float | None  # the size of a unit that came with the path, as in "crack.a (mm)"
    from_file: bool

    @property
    def path(self) -> str:
        return dotted(self.steps)

    @property
    def is_flaw(self) -> bool:
        """Whether it is the initial flaw, or one of its sizes."""
        return self.steps[0] == FLAW

    def overlaps(self, other: "Input") -> bool:
        """Whether both set one number of the case, as "crack" and "crack.a" do."""
        return self.steps == other.steps or (self.is_flaw and other.is_flaw and FLAW in (self.path, other.path))

    @property
    def unit(self) -> str:
        return BASE_UNIT.get(self.number.dimension, "")

    @property
    def heading(self) -> str:
        return f"{self.path} ({self.unit})" if self.unit else self.path

    def shown(self, case: Case) -> ShownUnit:
        units = shown_units(case)
        known = {"length": units.length, "stress": units.stress, "K": units.k, "force": units.force}
        return (known | {"angle": ShownUnit("deg", deg)}).get(self.number.dimension, ShownUnit(self.unit, 1.0))

    def bare_factor(self) -> float:
        """What a bare number is multiplied by. Raises ValueError where it would have to be guessed."""
        if self.stated_unit is not None:
            return self.stated_unit
        # A bare float is a stress, and 35 * kN looks the same.
        if self.number.dimension == "force" or (self.from_file and self.unit):
            example = EXAMPLE[self.number.dimension]
            raise ValueError(
                f'needs a unit: on each value, as in "{example}", '
                f'or after the path, as in "{self.path} ({example.partition(" ")[2]})"'
            )
        return 1.0

    def value(self, given: object) -> float:
        """One value in base units, whatever its bounds. Raises ValueError."""
        if isinstance(given, Force) and self.number.dimension != "force":
            raise ValueError(f"{given} MN is a force, but {NOUN[self.number.dimension]} is needed")
        number = float(self.number.convert(given, needs_unit=False))
        has_unit = isinstance(given, str | Force) or hasattr(given, "units")
        return number if has_unit or number == 0 else number * self.bare_factor()

    def typed(self, value: float) -> float:
        """A value in base units as a case holds it, which tells a force from a stress."""
        return Force(value) if self.number.dimension == "force" else value

    def values(self, given: Any) -> Floats:
        """A list or array of values in base units. Raises ValueError."""
        if hasattr(given, "magnitude") and hasattr(given, "units"):
            plain = Input(self.steps, Number(), None, False, 1.0, False)
            return plain.values(given.magnitude) * self.value(1.0 * given.units)
        if isinstance(given, str | bytes | Mapping | set) or not hasattr(given, "__len__"):
            raise ValueError("must be a list of values")
        try:
            array = np.asarray(given)
        except (ValueError, TypeError):
            array = np.empty(len(given), dtype=object)
        if array.ndim != 1 or not len(array):
            raise ValueError("must be a flat list of at least one value")
        if np.ma.is_masked(given):
            raise ValueError("has masked values")
        if array.dtype.kind not in "iuf" or (isinstance(given, list) and set(map(type, given)) & {bool, Force}):
            return np.array([self.value(entry) for entry in given])
        if not np.isfinite(array).all():
            place = int(np.isfinite(array).argmin())
            raise ValueError(f"the value at position {place} (counting from 0) is {array[place]}")
        return array.astype(np.float64) * self.bare_factor()


def unit_size(text: str, number: Number) -> float:
    if number.dimension == "number":
        raise ValueError(f"takes bare numbers, with no unit such as '{text}'; a law's are in that law's own units")
    unit = parse_unit(text)
    if unit.dimension != number.dimension:
        raise ValueError(f"'{text}' is {NOUN[unit.dimension]}, but {NOUN[number.dimension]} is needed")
    return unit.factor


def _choices(table: Model) -> list[str]:
    """The keys that are numbers, or lead to some."""
    inner = [key for key, value in table if isinstance(value, Model | tuple) or key in ("c_tip", "parameters")]
    return [*numeric_keys(table), *inner]


def _walk(case: Case, steps: tuple[Step, ...]) -> tuple[Number, float | None, bool]:
    """The kind of number at a path, its value, and whether it is structural. Raises ValueError."""
    here: Any = case
    structural = False
    for depth, step in enumerate(steps):
        so_far, rest = dotted(steps[:depth]), steps[depth + 1 :]
        if isinstance(here, tuple):
            if not isinstance(step, int) or step >= len(here):
                raise ValueError(f"{so_far} has {len(here)} entries, which are picked as {so_far}[0] and so on")
            here = here[step]
            continue
        if not isinstance(here, Model):
            raise ValueError(f"{so_far} has no keys that can vary")
        if step not in type(here).model_fields:
            raise ValueError(f"{so_far or 'a case'} has no key '{step}'; {nearest(str(step), _choices(here))}")
        structural |= step in structural_keys(here)
        if step == "c_tip" and len(rest) == 1:
            return tip_constant(case.law, str(rest[0])), getattr(at_c_tip(case.law), str(rest[0])), False
        if step == "parameters" and len(rest) == 1 and isinstance(here, UserFunction):
            if rest[0] not in (known := parameters_of(here)):
                raise ValueError(f"not a parameter of the function; {nearest(str(rest[0]), known)}")
            return Number(), known[str(rest[0])], False
        if not rest and step in numeric_keys(here):
            return numeric_keys(here)[str(step)], getattr(here, str(step)), structural
        here = getattr(here, str(step))
    hint = f"; add one of its keys: {', '.join(_choices(here))}" if isinstance(here, Model) else ""
    raise ValueError(f"is not a number, so it cannot vary{hint}")


def find_input(case: Case, name: object, label: str, from_file: bool = False) -> Input:
    """The input that a name such as "load.blocks[2].max" or "crack.a (mm)" means. `label` starts an error."""
    if not isinstance(name, str):
        raise InputError(f'{label}: {name!r} must be a dotted path, as in "crack.a"')
    with_unit = _WITH_UNIT.fullmatch(name.strip())
    parts = re.sub(r"\[(\d+)\]", r".\1", with_unit[1] if with_unit else name.strip()).split(".")
    steps = tuple(int(part) if part.isdecimal() and len(part) < 10 else part for part in parts)
    with labelled(f'{label}."{name}"'):
        number, base, structural = _walk(case, (FLAW, "a") if steps == (FLAW,) else steps)
        if number.dimension == "load":
            is_force = isinstance(base, Force) if steps[0] == "geometry" else loads.describe(case.load).is_force
            number = replace(number, dimension="force" if is_force else "stress")
        unit = unit_size(with_unit[2], number) if with_unit else None
    return Input(steps, number, base, structural, unit, from_file)


def load_input(case: Case) -> Input:
    """Stands for a load of the same kind as the case's."""
    kind = Number("force" if describe(case).load.is_force else "stress")
    return Input(("peak_load",), kind, None, False, None, False)


def _changed(table: Any, steps: tuple[Step, ...], value: object) -> Any:
    if not steps:
        return value
    step, rest = steps[0], steps[1:]
    if isinstance(step, int):
        return (*table[:step], _changed(table[step], rest, value), *table[step + 1 :])
    if step in ("c_tip", "parameters"):
        return table.model_copy(update={step: {**(getattr(table, step) or {}), rest[0]: value}})
    return table.model_copy(update={step: _changed(getattr(table, step), rest, value)})


def law_keys(inputs: Sequence[Input], *within: str) -> list[str]:
    """The varied keys of the law, or of a table within it."""
    return [str(varied.steps[-1]) for varied in inputs if varied.steps[:-1] == ("law", *within)]


def with_values(case: Case, inputs: Sequence[Input], values: Iterable[object]) -> Case:
    """A copy of the case with these values, which may be arrays. Nothing is validated.

    A law's key takes the place of its alternative, as `threshold` does of `dk1`.
    """
    if displaced := displaced_keys(case.law, law_keys(inputs)):
        case = case.model_copy(update={"law": case.law.model_copy(update=dict.fromkeys(displaced))})
    if case.law.c_tip and (displaced := displaced_keys(case.law, law_keys(inputs, "c_tip"))):
        kept = {key: value for key, value in case.law.c_tip.items() if key not in displaced}
        case = case.model_copy(update={"law": case.law.model_copy(update={"c_tip": kept})})
    for varied, value in zip(inputs, values, strict=True):
        case = _with_flaw(case, value) if varied.path == FLAW else _changed(case, varied.steps, value)
    return case


def _with_flaw(case: Case, depth: Any) -> Case:
    """With a flaw of this size a, in the shape of the case's own."""
    if case.crack.c is not None:
        case = _changed(case, (FLAW, "c"), depth * (case.crack.c / case.crack.a))
    changed: Case = _changed(case, (FLAW, "a"), depth)
    return changed


def tables_around(inputs: Sequence[Input]) -> list[tuple[Step, ...]]:
    """The paths of the tables whose rules these inputs can break, the innermost first."""
    found = {varied.steps[:depth]: None for varied in inputs for depth in range(len(varied.steps))}
    return sorted(found, key=len, reverse=True)


def problems_in(case: Case, steps: tuple[Step, ...]) -> Iterator[Problem]:
    """The rules of one table of the case, with whole paths for keys."""
    table: Any = case
    for step in steps:
        table = table[step] if isinstance(step, int) else getattr(table, step)
    if isinstance(table, Model):
        for problem in problems_of(table):
            yield problem._replace(key=dotted((*steps, problem.key)), text=problem.text.rstrip(","))
