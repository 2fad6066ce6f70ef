"""A case: everything that decides one life."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import PrivateAttr, ValidationInfo

from striation.fields import Length, Positive, Stress, Toughness
from striation.geometry import GEOMETRIES
from striation.geometry.base import Geometry
from striation.interaction import INTERACTIONS
from striation.interaction.base import Interaction
from striation.interaction.none import NoInteraction
from striation.laws import LAWS
from striation.laws.base import Law
from striation.loading.loads import Load, kind_of_load
from striation.materials import library
from striation.model import Model, Problem, by_type, one_of


class Crack(Model):
    """The initial size: depth or length `a`, and for a crack with two tips its length `c` along the surface."""

    _table: ClassVar[str] = "crack"

    a: Length
    c: Length | None = None


class Material(Model):
    """Static strength. `yield_strength` adds the net-section stop, and `toughness` the fracture stop."""

    _table: ClassVar[str] = "material"

    name: str | None = None
    yield_strength: Stress | None = None
    toughness: Toughness | None = None

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return library.entry(keys["name"], "material", "name").keys | keys if "name" in keys else keys


class Stop(Model):
    """Where to stop, whichever comes first. The physical limits always apply."""

    _table: ClassVar[str] = "stop"

    a: Length | None = None
    c: Length | None = None
    cycles: Positive | None = None
    blocks: Positive | None = None


class Solver(Model):
    """`auto` integrates where history does not matter; `cycles` strides; `exact` evaluates every cycle anew."""

    _table: ClassVar[str] = "solver"

    method: Literal["auto", "cycles", "exact"] = "auto"


class TipLaws(NamedTuple):
    """The law at the a tip, at the c tip, and at the c tip after breakthrough."""

    a: Law
    c: Law
    through: Law


class Case(Model):
    """A cracked part, its material and its load. Frozen: `replace` makes a changed copy."""

    geometry: Annotated[Geometry, one_of(Geometry, by_type(GEOMETRIES))]
    crack: Crack
    law: Annotated[Law, one_of(Law, by_type(LAWS))]
    load: Annotated[Load, one_of(Load, kind_of_load)]
    material: Material = Material.model_construct()
    interaction: Annotated[Interaction, one_of(Interaction, by_type(INTERACTIONS, "none"))] = (
        NoInteraction.model_construct()
    )
    stop: Stop = Stop.model_construct()
    solver: Solver = Solver.model_construct()
    title: str | None = None
    description: str | None = None

    _text: str | None = PrivateAttr(default=None)  # the case file, as it was typed

    def replace(self, **tables: Any) -> "Case":
        """A copy with whole tables replaced, as in `case.replace(interaction=Wheeler(exponent=1.5))`."""
        return Case(**(dict(self) | tables))

    def _tip_laws(self) -> TipLaws:
        """The law as each tip has it, with whatever depends on the part filled in."""
        at_c_tip = self.law._at_c_tip()
        return TipLaws(self.law, at_c_tip, at_c_tip)

    def _notes(self) -> Iterable[str]:
        """Warnings about how the tables go together."""
        return ()

    def _toughness(self, law: Law) -> Any:
        return np.minimum(math.inf if self.material.toughness is None else self.material.toughness, law._toughness())

    def _has_memory_law(self) -> bool:
        return self.law._adds_memory and getattr(self.law, "memory", False)

    def _problems(self) -> Iterable[Problem]:
        yield from self._tip_problems()
        for problem in self.geometry._size_problems(self.crack.a, self.crack.c):
            yield problem._replace(key=f"crack.{problem.key}")
        for tip in ("a", "c"):
            if (final := getattr(self.stop, tip)) is not None:
                initial = getattr(self.crack, tip)
                yield Problem(final <= initial, f"stop.{tip}", f"must be larger than crack.{tip},", initial)
        yield from self._load_problems()
        if self.interaction._needs_yield:
            name = self.interaction._type_name()
            yield Problem(self.material.yield_strength is None, "material.yield_strength", f"{name} needs this key")
            text = f"unigrow has a memory of its own; to use {name} instead, set law.memory = false"
            yield Problem(self._has_memory_law(), "interaction.type", text)
        if all(limit is None for _, limit in self.stop):
            endless = np.isinf(np.minimum(np.minimum(*self.geometry._limits()), self._toughness(self.law)))
            yield Problem(endless, "stop", "nothing ends growth in this part; give a size, cycles or a toughness")

    def _tip_problems(self) -> Iterable[Problem]:
        name = self.geometry._type_name()
        if self.geometry._tip_count() == 2:
            yield Problem(self.crack.c is None, "crack.c", f"this key is required: this {name} has two tips")
        else:
            for key, value in (
                ("crack.c", self.crack.c),
                ("stop.c", self.stop.c),
                ("law.c_tip", self.law.c_tip),
            ):
                yield Problem(value is not None, key, f"this {name} has one tip, whose size is a")

    def _load_problems(self) -> Iterable[Problem]:
        if self.load._is_force and self.geometry._loaded_area() is None:
            absent = [key for key in ("width", "thickness", "area") if getattr(self.geometry, key, 0) is None]
            key = f"geometry.{absent[0]}" if absent else f"load.{self.load._main_key}"
            yield Problem(True, key, "a force needs the part's whole section; give it, or give the load as a stress")
        for place, overload in enumerate(self.load.overloads):
            key = f"load.overloads[{place}]"
            yield Problem(overload.at_a < self.crack.a, f"{key}.at_a", "must be at least crack.a,", self.crack.a)
            has_no_angle = overload.angle is not None and "angle" not in type(self.geometry).model_fields
            yield Problem(has_no_angle, f"{key}.angle", "this geometry has no loading angle")
