"""A law as the rest of the package sees it. Only the laws' own packages call their underscored hooks."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from striation.core.arrays import Floats, PerSample
from striation.kernels.jit import Callback
from striation.kernels.mechanism import Mechanism
from striation.laws.base import Law, Section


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
    return TipLaws(*(described[id(each)] for each in laws_at_tips))


def section_warnings(law: Law, section: Section) -> Iterable[str]:
    """What the law had to assume about the part, at either tip."""
    return dict.fromkeys(text for each in (law, at_c_tip(law)) for text in each._part_warnings(section))
