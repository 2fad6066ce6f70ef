"""A case: everything that decides one life."""

import math
from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import PrivateAttr, ValidationInfo

from striation.core.warning import warning
from striation.fields import Length, Positive, Stress, Toughness
from striation.geometry import GEOMETRIES
from striation.geometry.base import Geometry
from striation.interaction import INTERACTIONS
from striation.interaction.base import Interaction
from striation.interaction.none import NoInteraction
from striation.laws import LAWS
from striation.laws.base import Law, Part
from striation.loading.loads import Load, kind_of_load
from striation.materials import library
from striation.materials.supplied import Supplied
from striation.materials.toughness import Values, at_thickness
from striation.model import Model, Problem, by_type, one_of

_NOTABLY = 1.05  # a toughness this many times the library's is worth a warning


class Crack(Model):
    """The initial size: depth or length `a`, and for a crack with two tips its length `c` along the surface."""

    _table: ClassVar[str] = "crack"

    a: Length
    c: Length | None = None


class Material(Supplied):
    """Static strength. `yield_strength` adds the net-section stop, and `toughness` the fracture stop."""

    _table: ClassVar[str] = "material"
    _name_key: ClassVar[str] = "name"

    name: str | None = None
    yield_strength: Stress | None = None
    toughness: Toughness | None = None

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return library.entry(keys["name"], "material", "name").keys | keys if "name" in keys else keys

    def _listed_toughness(self, part: Part) -> Values | None:
        """Kc of a through crack in this part by the library's constants, where it has them."""
        listed = library.MATERIALS[self.name].get("nasgro") if self.name else None
        if listed is None or self.toughness is None or part.thickness is None or part.yield_strength is None:
            return None
        return at_thickness(self.toughness, listed.keys["ak"], listed.keys["bk"], part.thickness, part.yield_strength)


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

    def _part(self) -> Part:
        has_two_tips = self.geometry._tip_count() == 2
        can_be_through = not has_two_tips or self.geometry._breakthrough() is not None
        thickness = getattr(self.geometry, "thickness", None)
        return Part(thickness, self.material.yield_strength, has_two_tips, can_be_through)

    def _tip_laws(self) -> TipLaws:
        """The law as each tip has it, with whatever depends on the part filled in."""
        part, at_c_tip = self._part(), self.law._at_c_tip()
        a, c = (law._in_part(part, through=not part.has_two_tips) for law in (self.law, at_c_tip))
        return TipLaws(a, c, at_c_tip._in_part(part, through=True))

    def _material_gives_way(self) -> bool:
        """The library's KIc would undo a law that works out Kc from its own KIc. A toughness that is given holds."""
        return self.material._left_to_library("toughness") and self.law._follows_thickness()

    def _toughness(self, law: Law) -> Any:
        """The Kmax that ends growth, for one of `_tip_laws`."""
        own = None if self._material_gives_way() else self.material.toughness
        return np.minimum(math.inf if own is None else own, law._toughness())

    def _written(self, key: str, value: Any) -> Any:
        written = super()._written(key, value)
        if key == "material" and self._material_gives_way():
            written.pop("toughness", None)  # read back, it would count as given
        return written

    def _notes(self) -> Iterable[str]:
        """Warnings about how the tables go together."""
        part = self._part()
        yield from dict.fromkeys(text for law in (self.law, self.law._at_c_tip()) for text in law._part_notes(part))
        if self.material._left_to_library("toughness") and not self._material_gives_way() and part.can_be_through:
            yield from self._library_toughness_notes(part)

    def _library_toughness_notes(self, part: Part) -> Iterable[str]:
        """Whether the library's KIc ends growth well before the part, or else the law, would break."""
        of_law, of_part = self._tip_laws().through._toughness(), self.material._listed_toughness(part)
        higher = of_law if of_part is None else np.minimum(of_part, of_law)
        if np.any(np.isfinite(higher) & (higher > _NOTABLY * (self.material.toughness or math.inf))):
            text = (
                f"material.toughness: the library's for {self.material.name}, {self.material.toughness:.3g} MPa*m^0.5, "
                "ends growth, though this part or its law may be tougher; give the part's own"
            )
            yield warning("plane-strain-toughness", text, "short", None)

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
