"""A case: everything that decides one life."""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import numpy as np
from pydantic import PrivateAttr, ValidationInfo

from striation.core.arrays import PerSample
from striation.core.warning import warning
from striation.errors import InputError
from striation.fields import Force, Length, Positive, Stress, Toughness
from striation.geometry import part as parts
from striation.geometry.base import Geometry
from striation.geometry.part import Part
from striation.inspection_plan import InspectionPlan
from striation.interaction import base as interactions
from striation.interaction.base import Interaction, InteractionModel, Strengths
from striation.interaction.none import NoInteraction
from striation.laws import growth_law
from striation.laws.base import Law, Section
from striation.laws.growth_law import TipLaws
from striation.loading import loads
from striation.loading.channels import units_of_channels
from striation.loading.clock import TIME_UNITS, TimeUnit
from striation.loading.forces import in_stresses
from striation.loading.kinds import kind_of_load
from striation.loading.loads import Load, Loading
from striation.materials import library
from striation.materials.supplied import Supplied
from striation.materials.toughness import at_thickness
from striation.model import Model, Problem, by_type, one_of, type_name
from striation.registry import GEOMETRIES, INTERACTIONS, LAWS
from striation.typed_units import KeepsUnits, UnitNames, units_of

_NOTABLY = 1.05  # a toughness this many times the library's is worth a warning


class Crack(KeepsUnits):
    """The initial size: depth or length `a`, and for a crack with two tips its length `c` along the surface."""

    _table: ClassVar[str] = "crack"

    a: Length
    """The initial size at the a tip: the depth of a part-through crack, or the length of a through crack as its
    geometry defines it."""
    c: Length | None = None
    """The initial size along the surface, as the geometry defines it. A crack with two tips needs it, and one with a
    single tip refuses it."""


class Material(KeepsUnits, Supplied):
    """Static strength. `yield_strength` adds the net-section stop, and `toughness` the fracture stop."""

    _table: ClassVar[str] = "material"
    _name_key: ClassVar[str] = "name"

    name: str | None = None
    """A material from `striation list materials`, which fills in the keys that you leave out. Its values are not design
    data."""
    yield_strength: Stress | None = None
    """The yield strength. Growth ends when the net section yields, and the retardation models size their plastic zones
    from it."""
    toughness: Toughness | None = None
    """The Kmax at which the part fractures. If the law has a toughness too, the lower one holds."""
    tensile_strength: Stress | None = None
    """The ultimate tensile strength. Its mean with `yield_strength` is the flow stress of the strip-yield model."""

    def _problems(self) -> Iterable[Problem]:
        if self.tensile_strength is not None and self.yield_strength is not None:
            yield Problem(self.tensile_strength < self.yield_strength, "tensile_strength", "is below yield_strength")

    @classmethod
    def _complete(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return library.entry(keys["name"], "material", "name").keys | keys if "name" in keys else keys

    def _has_library_toughness(self) -> bool:
        return self.name is not None and "toughness" not in self.model_fields_set

    def _listed_toughness(self, part: Section) -> PerSample | None:
        """Kc of a through crack in this part by the library's constants, where it has them."""
        listed = library.MATERIALS[self.name].get("nasgro") if self.name else None
        if listed is None or self.toughness is None or part.thickness is None or part.yield_strength is None:
            return None
        return at_thickness(self.toughness, listed.keys["ak"], listed.keys["bk"], part.thickness, part.yield_strength)


class Stop(Model):
    """Where to stop, whichever comes first. The physical limits always apply."""

    _table: ClassVar[str] = "stop"

    a: Length | None = None
    """Growth ends when the crack reaches this size at the a tip."""
    c: Length | None = None
    """Growth ends when a crack with two tips reaches this size at the c tip."""
    cycles: Positive | None = None
    """Growth ends after this many load cycles."""
    blocks: Positive | None = None
    """Growth ends after this many repeats of the load."""
    flights: Positive | None = None
    """Growth ends after this many flights of the load's missions."""
    hours: Positive | None = None
    """Growth ends after this many hours of the load's missions."""


class Solver(Model):
    """`auto` integrates where history does not matter; `cycles` strides; `exact` evaluates every cycle anew."""

    _table: ClassVar[str] = "solver"

    method: Literal["auto", "cycles", "exact"] = "auto"
    """How the life is worked out. "auto" integrates over crack size where the order of the cycles does not matter,
    "cycles" follows the cycles but updates the geometry only now and then, and "exact" updates it for every cycle."""


class Case(Model):
    """A cracked part, its material and its load. Frozen: `replace` makes a changed copy."""

    geometry: Annotated[Geometry, one_of(Geometry, by_type(GEOMETRIES))]
    """The part and the shape of its crack; `striation list geometries` shows the choices."""
    crack: Crack
    """The initial size of the crack."""
    law: Annotated[Law, one_of(Law, by_type(LAWS))]
    """The growth law, which gives da/dN; `striation list laws` shows the choices."""
    load: Annotated[Load, one_of(Load, kind_of_load)]
    """The load: a constant amplitude, a spectrum that repeats, or a mix of missions."""
    material: Material = Material.model_construct()
    """The static strength, which ends growth by fracture or by net-section yield."""
    interaction: Annotated[Interaction, one_of(Interaction, by_type(INTERACTIONS, "none"))] = (
        NoInteraction.model_construct()
    )
    """The model of retardation after high loads. Without one, only a law that has a memory of its own retards."""
    stop: Stop = Stop.model_construct()
    """The sizes or the life at which to stop, if the part has not failed by then."""
    solver: Solver = Solver.model_construct()
    """The choice of numerical method."""
    title: str | None = None
    """A heading for plots and reports."""
    description: str | None = None
    """Free text that goes into reports."""
    inspection: InspectionPlan | None = None
    """The limit load and the detectable size, from which `assess` sets inspection times."""

    _text: str | None = PrivateAttr(default=None)  # the case file, as it was typed
    _earlier_units: UnitNames = PrivateAttr(default_factory=dict)  # of the case that this one is a copy of

    def replace(self, **tables: object) -> "Case":
        """Make a copy with whole tables replaced.

        Parameters
        ----------
        **tables
            New values for any of the case's keys: a table object, or a dict of its keys. None restores a default.

        Returns
        -------
        Case
            The copy, which is checked as a new case is.

        Raises
        ------
        InputError
            If a name is no key of a case, or the new tables do not go with the others.

        Examples
        --------
        >>> import striation as st
        >>> load, law = st.ConstantAmplitude(max=100, ratio=0), st.Paris(C=1e-11, m=3)
        >>> case = st.Case(geometry=st.CentreCrack(width=0.1), crack=st.Crack(a=0.002), law=law, load=load)
        >>> case.replace(stop=st.Stop(a="10 mm")).stop
        Stop(a=0.01)
        """
        return keep_units(Case(**(dict(self) | tables)), typed_units(self))

    def _material_gives_way(self) -> bool:
        """The library's KIc would undo a law that works out Kc from its own KIc. A toughness that is given holds."""
        return self.material._has_library_toughness() and growth_law.describe(self.law).follows_thickness

    def _written(self, key: str, value: Any) -> Any:
        written = super()._written(key, value)
        if key == "material" and self._material_gives_way():
            written.pop("toughness", None)  # read back, it would count as given
        if key == "law" and not value.surface_closure:
            del written["surface_closure"]  # so that a case without it is stored, and keyed, as it always was
        return written

    def _problems(self) -> Iterable[Problem]:
        setup = describe(self)
        yield from self._tip_problems(setup.part)
        for problem in setup.part.size_problems(self.crack.a, self.crack.c):
            yield problem._replace(key=f"crack.{problem.key}")
        for tip in ("a", "c"):
            if (final := getattr(self.stop, tip)) is not None:
                initial = getattr(self.crack, tip)
                yield Problem(final <= initial, f"stop.{tip}", f"must be larger than crack.{tip},", initial)
        yield from self._load_problems(setup)
        if (plan := self.inspection) is not None:
            text = f"must be a {'force' if setup.load.is_force else 'stress'}, as the load is"
            yield Problem(isinstance(plan.limit_load, Force) != setup.load.is_force, "inspection.limit_load", text)
        name = type_name(self.interaction)
        for key in setup.model.needs:
            yield Problem(getattr(self.material, key) is None, f"material.{key}", f"{name} needs this key")
        if setup.model.mechanism.memory_size:
            text = f"{type_name(self.law)} has a memory of its own; to use {name} instead, set law.memory = false"
            yield Problem(setup.laws.a.has_memory, "interaction.type", text)
        if all(limit is None for _, limit in self.stop):
            endless = np.isinf(np.minimum(np.minimum(*setup.part.limits), setup.toughness[0]))
            yield Problem(endless, "stop", "nothing ends growth in this part; give a size, cycles or a toughness")

    def _tip_problems(self, part: Part) -> Iterable[Problem]:
        name = type_name(self.geometry)
        if part.tips == 2:
            yield Problem(self.crack.c is None, "crack.c", f"this key is required: this {name} has two tips")
        else:
            for key, value in (("crack.c", self.crack.c), ("stop.c", self.stop.c), ("law.c_tip", self.law.c_tip)):
                yield Problem(value is not None, key, f"this {name} has one tip, whose size is a")
            if self.inspection is not None:
                yield Problem(self.inspection.tip == "c", "inspection.tip", f"this {name} has one tip, whose size is a")

    def _load_problems(self, setup: "Setup") -> Iterable[Problem]:
        if setup.load.is_force and setup.part.loaded_area is None:
            absent = [key for key in ("width", "thickness", "area") if getattr(self.geometry, key, 0) is None]
            key = f"geometry.{absent[0]}" if absent else f"load.{setup.load.main_key}"
            yield Problem(True, key, "a force needs the part's whole section; give it, or give the load as a stress")
        if setup.load.stresses:
            yield from self._channel_problems(setup.load.stresses.multiples, setup.part.stress_kinds)
        for unit, needed in (("flights", "load.missions"), ("hours", "load.missions, with their hours")):
            unknown = unit in setup.time_limits and unit not in setup.load.flight_units
            yield Problem(unknown, f"stop.{unit}", f"needs {needed}; otherwise give stop.blocks or stop.cycles")
        for place, overload in enumerate(self.load.overloads):
            key = f"load.overloads[{place}]"
            yield Problem(overload.at_a < self.crack.a, f"{key}.at_a", "must be at least crack.a,", self.crack.a)
            has_no_angle = overload.angle is not None and "angle" not in type(self.geometry).model_fields
            yield Problem(has_no_angle, f"{key}.angle", "this geometry has no loading angle")

    def _channel_problems(self, multiples: Mapping[str, float], kinds: tuple[str, ...]) -> Iterable[Problem]:
        for kind, multiple in multiples.items():
            text = f"this {type_name(self.geometry)} takes no {kind} stress as a multiple of its load"
            yield Problem(multiple != 0 and kind not in (kinds or ("tension",)), f"load.channels.{kind}", text)
        for kind in kinds:
            changed = getattr(self.geometry, kind) != type(self.geometry).model_fields[kind].default
            yield Problem(changed, f"geometry.{kind}", "has no meaning beside load.channels, which take its place")


class Setup(NamedTuple):
    """A case as the solvers and the analyses see it: the typed record of each table that has physics in it."""

    case: Case
    geometry: Geometry
    """The case's, with the multiples that its load's channels come to."""
    part: Part
    section: Section
    laws: TipLaws
    toughness: tuple[PerSample, PerSample, PerSample]
    """The Kmax that ends growth, for each of `laws`; infinite if there is none."""
    model: InteractionModel
    load: Loading
    text: str | None
    """The case file as it was typed; None for a case that was built in Python."""

    @property
    def has_memory(self) -> bool:
        """Whether a cycle's growth depends on earlier cycles."""
        return self.laws.a.has_memory or self.model.mechanism.memory_size > 0

    @property
    def strengths(self) -> Strengths:
        at_a, at_c, through = (law.toughness for law in self.laws)
        toughness, material = np.minimum(np.minimum(at_a, at_c), through), self.case.material
        return Strengths(material.yield_strength, material.tensile_strength, toughness)

    @property
    def stress_per_load(self) -> PerSample:
        area = self.part.loaded_area
        return 1 / area if self.load.is_force and area is not None else 1.0

    @property
    def time_limits(self) -> dict[TimeUnit, PerSample]:
        """The stops that are times, by their unit."""
        return {unit: limit for unit in TIME_UNITS if (limit := getattr(self.case.stop, unit)) is not None}

    def warnings(self) -> Iterable[str]:
        """About how the law, the material and the part go together."""
        case, section = self.case, self.section
        yield from growth_law.section_warnings(case.law, section)
        if case.material._has_library_toughness() and not case._material_gives_way() and section.can_be_through:
            of_law, of_part = self.laws.through.toughness, case.material._listed_toughness(section)
            higher = of_law if of_part is None else np.minimum(of_part, of_law)
            if np.any(np.isfinite(higher) & (higher > _NOTABLY * (case.material.toughness or math.inf))):
                text = (
                    f"material.toughness: the library's for {case.material.name}, {case.material.toughness:.3g} "
                    "MPa*m^0.5, ends growth, though this part or its law may be tougher; give the part's own"
                )
                yield warning("plane-strain-toughness", text, "short", None)


def text_of(case: Case) -> str | None:
    """The case file as it was typed; None for a case that was built in Python."""
    return case._text


def keep_text(case: Case, text: str | None) -> Case:
    """The same case, which now remembers the case file as it was typed."""
    case._text = text
    return case


def typed_units(case: Case) -> UnitNames:
    """The units in which the crack, the load and the material were typed. The load's stress has the last word."""
    load = getattr(case.load, "missions", (case.load,))[0]
    of_material = units_of(case.material)
    of_load = units_of(load) | units_of_channels(getattr(load, "channels", None))
    return case._earlier_units | of_material | of_load | units_of(case.crack)


def keep_units(case: Case, units: UnitNames) -> Case:
    """The same case, which is now shown in these units wherever its own tables name none."""
    case._earlier_units = units
    return case


def describe(case: Case) -> Setup:
    """Raises InputError if a user has passed something that is no case."""
    if not isinstance(case, Case):
        raise InputError(f"case: must be a Case, not {type(case).__name__}; load_case reads one from a file")
    load = loads.describe(in_stresses(case.load, parts.channel_areas(case.geometry)))
    geometry = parts.stressed(case.geometry, load.stresses.multiples) if load.stresses else case.geometry
    part, material = parts.describe(geometry), case.material
    thickness, can_be_through = (
        getattr(case.geometry, "thickness", None),
        part.tips == 1 or part.breakthrough is not None,
    )
    section = Section(thickness, material.yield_strength, part.tips == 2, can_be_through, part.surface_tips)
    laws = growth_law.at_each_tip(case.law, section)
    given = math.inf if material.toughness is None or case._material_gives_way() else material.toughness
    at_a, at_c, through = (np.minimum(given, law.toughness) for law in laws)
    model = interactions.describe(case.interaction)
    return Setup(case, geometry, part, section, laws, (at_a, at_c, through), model, load, case._text)
