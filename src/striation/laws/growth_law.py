"""A law as the rest of the package sees it. Only the laws' own packages call their underscored hooks."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from striation.core.arrays import Floats, PerSample
from striation.core.warning import warning
from striation.kernels.jit import Callback
from striation.kernels.mechanism import Mechanism
from striation.laws.base import Law, Section
from striation.laws.batch import LAW
from striation.laws.surface_closure import rates_with_closure


class GrowthLaw(NamedTuple):
    """The law at one tip, in m and MPa. What is costly to work out is a function. Each mirrors a hook of `Law`."""

    toughness: PerSample
    exponent: PerSample
    cut_off: PerSample
    floor: float
    clips_unasked: bool
    follows_thickness: bool
    size_power: float
    feels_closed_faces: bool
    has_memory: bool
    kernel: Callable[[], Callback]
    parameters: Callable[[], list[PerSample]]
    """The numbers that the kernel reads, laid out as `LawLayout`."""
    data: Callable[[], Floats]
    mechanism: Callable[[], Mechanism | None]
    rates: Callable[[Floats, Floats, Floats], Floats]
    residual_k: Callable[[Floats, Floats], Floats | None]
    measured_points: Callable[[], Floats | None]
    warnings: Callable[[], Iterable[str]]
    range_warnings: Callable[[Floats, Floats, Floats], Iterable[str]]
    on_surface: bool = False
    """Whether surface closure acts at this tip."""


class TipLaws(NamedTuple):
    """The law at the a tip, at the c tip, and at the c tip after breakthrough."""

    a: GrowthLaw
    c: GrowthLaw
    through: GrowthLaw


def describe(law: Law) -> GrowthLaw:
    return GrowthLaw(
        toughness=law._toughness(),
        exponent=law._exponent(),
        cut_off=law._cut_off(),
        floor=law._floor(),
        clips_unasked=law._clips_unasked(),
        follows_thickness=law._follows_thickness(),
        size_power=law._size_power(),
        feels_closed_faces=law._feels_closed_faces(),
        has_memory=law._has_memory(),
        kernel=law._kernel,
        parameters=law._parameters,
        data=law._data,
        mechanism=law._mechanism,
        rates=law._rates,
        residual_k=law._residual_k,
        measured_points=law._measured_points,
        warnings=law._warnings,
        range_warnings=law._range_warnings,
    )


def at_c_tip(law: Law) -> Law:
    """The law with the constants of its `c_tip` in place."""
    return law._at_c_tip()


def at_each_tip(law: Law, section: Section) -> TipLaws:
    """With whatever depends on the part filled in. Tips that have the same law share one record."""
    at_c, through_at_first = at_c_tip(law), not section.has_two_tips
    laws = law._in_part(section, through_at_first), at_c._in_part(section, through_at_first)
    laws_at_tips = *laws, at_c._in_part(section, through=True)
    described = {id(each): describe(each) for each in {id(each): each for each in laws_at_tips}.values()}
    tips = TipLaws(*(described[id(each)] for each in laws_at_tips))
    return _with_surface_closure(tips, section) if law.surface_closure and section.surface_tips != "none" else tips


def _with_surface_closure(tips: TipLaws, section: Section) -> TipLaws:
    at_a = section.surface_tips in ("a", "both")
    at_c = section.surface_tips != "a" if section.has_two_tips else at_a
    through = tips.through
    if at_c and section.has_two_tips and section.can_be_through:
        through = through._replace(exponent=0.0)  # the c tip's table of damage holds the closure, so it cannot serve
    return TipLaws(_behind_closure(tips.a, at_a), _behind_closure(tips.c, at_c), _behind_closure(through, False))


def _behind_closure(law: GrowthLaw, on_surface: bool) -> GrowthLaw:
    """All the tips have one kernel, so a tip without closure goes through that of surface closure too."""

    def parameters() -> list[PerSample]:
        values = law.parameters()
        values[LAW.exponent], values[LAW.on_surface] = law.exponent, on_surface
        values[LAW.own_kernel] = law.kernel().address
        return values

    return law._replace(kernel=lambda: rates_with_closure, parameters=parameters, on_surface=on_surface)


def section_warnings(law: Law, section: Section) -> Iterable[str]:
    """What the law had to assume about the part, at either tip."""
    yield from dict.fromkeys(text for each in (law, at_c_tip(law)) for text in each._part_warnings(section))
    if law.surface_closure and section.surface_tips is None:
        text = "geometry.surface_tips: not given, so law.surface_closure acts at the c tip alone"
        yield warning("surface-tips", text, "either way", None)
    elif law.surface_closure and section.surface_tips == "none":
        text = "law.surface_closure: changes nothing, since this crack has no tip on a free surface"
        yield warning("surface-tips", text, None, None)
