"""Residual strength against crack size, and the critical size."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from striation.case import Case, Setup, Stop, describe
from striation.core.arrays import Floats, PerSample, Truth
from striation.core.paths import PathLike
from striation.core.warning import gravest_first, warning
from striation.errors import InputError
from striation.geometry.part import Part
from striation.growth import grow
from striation.materials import library
from striation.model import file_warnings
from striation.output.answer import Answer, Rows
from striation.output.display import load_unit, shown_units
from striation.solver.spectrum import loaded_parts, unit_load
from striation.studies.design.inputs import load_input
from striation.studies.output.plots import plot_strength

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LARGEST_CRACK = 1e3  # m; where the curve of an unbounded part ends at the latest
_POINTS = 400
_MODES: tuple[Literal["fracture"], Literal["net-section-yield"]] = "fracture", "net-section-yield"
_SHOWN_DOWN_TO = 0.5  # of the load; an unbounded part's curve would go on for ever


@dataclass(frozen=True, eq=False, repr=False)
class ResidualStrength(Answer):
    """The peak load that breaks the part at each crack size: in MPa, or in MN if the case's load is a force.

    Its plot has the strength against crack size, with the load and the critical size.

    Attributes
    ----------
    case : Case
        The case that was solved.
    a, c : ndarray
        The sizes in m. `c` is None for a crack with one tip.
    strength : ndarray
        The lesser of `fracture` and `net_section_yield`.
    fracture, net_section_yield : ndarray
        The load for each way to fail. It is infinite where that way is not checked.
    load : float
        The load for which the critical size was sought.
    critical_a, critical_c : float or None
        The sizes at which the strength falls to `load`, if it does.
    mode : {"fracture", "net-section-yield"} or None
        How the part fails there.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    """

    case: Case
    a: Floats
    c: Floats | None
    strength: Floats
    fracture: Floats
    net_section_yield: Floats
    load: float
    critical_a: float | None
    critical_c: float | None
    mode: Literal["fracture", "net-section-yield"] | None
    warnings: list[str]

    _kind = "residual strength"

    def _json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("critical_a", "critical_c", "mode", "load")}

    def _rows(self) -> Rows:
        return [
            ("critical size", critical_size_text(self.case, self.critical_a, self.critical_c, self.mode)),
            ("under a load of", load_unit(self.case).show(self.load)),
        ]

    def _draw(self, path: PathLike | None) -> "Figure":
        return plot_strength(self, path)


def sizes_text(case: Case, a: float | None, c: float | None) -> str:
    """As in "a = 2 mm, c = 3 mm", in the case's own unit."""
    length = shown_units(case).length
    return ", ".join(f"{tip} = {length.show(size)}" for tip, size in (("a", a), ("c", c)) if size is not None)


def critical_size_text(case: Case, a: float | None, c: float | None, mode: str | None) -> str:
    return f"{sizes_text(case, a, c)}: {mode}" if mode else "none within the geometry's limit"


def _path(case: Case, part: Part, progress: bool | None) -> tuple[Floats, Floats]:
    """The sizes that the crack passes through: as it grows, and from where that ends in its last shape."""
    a_limit, c_limit = (min(limit, _LARGEST_CRACK) for limit in map(float, part.limits))
    if case.crack.c is None:
        return np.geomspace(case.crack.a, a_limit, _POINTS), np.ones(_POINTS)
    result = grow(case.model_copy(update={"stop": Stop()}), progress=progress)
    cycles, a, c = result.history.cycles, result.history.a, np.asarray(result.history.c)
    depth = float(part.breakthrough or math.inf)
    if result.breakthrough is not None:  # the strength jumps there, and the history may have no point at it
        first = np.searchsorted(cycles, result.breakthrough)
        c = np.insert(c, first, np.interp(result.breakthrough, cycles, c))
        a = np.r_[a[:first], np.full(len(c) - first, depth)]
    room = c_limit / c[-1] if depth <= a_limit else min(a_limit / a[-1], c_limit / c[-1])
    onward = np.geomspace(1, max(room, 1), _POINTS)[1:]
    return np.minimum(np.r_[a, a[-1] * onward], depth), np.r_[c, c[-1] * onward]


def _is_through(part: Part, a: PerSample) -> Truth:
    return a >= (part.breakthrough or math.inf) if part.tips == 2 else False


class LoadedPart(NamedTuple):
    """A case's part under its load, whose peak has this `sign`, and whose other end is `lowest` times the peak."""

    setup: Setup
    geometry: Part
    sign: PerSample
    lowest: float

    def strengths(self, a: PerSample, c: PerSample, *, through: Truth | None = None) -> Floats:
        """The size of the peak stress for fracture, and for net-section yield at either end of the load."""
        through = _is_through(self.setup.part, a) if through is None else through
        strength = self.setup.case.material.yield_strength
        factors = self.geometry.factors(a, c, through)
        at_a, at_c, when_through = self.setup.toughness
        at_c = np.where(through, when_through, at_c)
        tips = (factors.k_a, at_a - factors.residual_a), (factors.k_c, at_c - factors.residual_c)
        fracture, net = np.full(np.shape(a), math.inf), factors.net * max(1.0, -self.lowest)
        with np.errstate(divide="ignore", invalid="ignore"):
            for per_stress, room in tips[: self.geometry.tips]:
                opening = np.maximum(self.sign * per_stress, self.sign * per_stress * self.lowest)
                fracture = np.minimum(fracture, np.where(room <= 0, 0, np.where(opening > 0, room / opening, math.inf)))
            return np.array([fracture, np.where(net > 0, (math.inf if strength is None else strength) / net, math.inf)])

    def crossing(self, ends: Floats, stress: float) -> list[float]:
        """The a and c between two sizes at which the strength has just fallen to the stress. It can jump."""
        strong, weak = ends.T
        for _ in range(45):
            middle = (strong + weak) / 2
            strong, weak = (middle, weak) if self.strengths(*middle).min() > stress else (strong, middle)
        return list(map(float, weak))


def _peak_load(setup: Setup, load: float | str | None, highest: float) -> float:
    if load is None:
        return highest
    try:
        value = load_input(setup.case).value(load)
    except ValueError as error:
        raise InputError(f"load: {str(error).partition(', or after')[0]}") from None
    if value <= 0:
        raise InputError(f"load: must be above 0, not {load}")
    return value


def _unchecked(setup: Setup) -> Iterator[str]:
    case = setup.case
    yield from setup.part.warnings()
    yield from setup.warnings()
    yield from file_warnings(case)
    yield from library.notes(case.material.name, "material")
    if math.isinf(setup.toughness[0]):
        text = "material.toughness: not given, so that way to fail was not checked"
        yield warning("no-toughness", text, "long", None)
    if case.material.yield_strength is None:
        text = "material.yield_strength: not given, so that way to fail was not checked"
        yield warning("no-yield-strength", text, "long", None)
    elif not setup.part.knows_net_section:
        text = "material.yield_strength: this geometry has no net section, so the gross stress is checked"
        yield warning("gross-section", text, "long", None)
    if any(overload.angle is not None for overload in case.load.overloads):
        text = "load.overloads: their angles are not used; the strength is that at the geometry's angle"
        yield warning("overload-angle", text, "either way", None)


def _about_the_size(case: Case, part: Part, critical: list[float] | None) -> Iterator[str]:
    if critical is None:
        text = "the strength stays above the load up to the geometry's limit, so no size is critical"
        yield warning("no-critical-size", text, None, None)
        return
    if critical[0] <= case.crack.a and (case.crack.c is None or critical[1] <= case.crack.c):
        yield warning("first-cycle", "the part fails at the initial crack size; the critical size is smaller still")
    for valid in part.ranges(critical[0], None if case.crack.c is None else critical[1]):
        if valid.left(_is_through(part, critical[0])):
            yield warning(valid.code, f"geometry: at the critical size, {valid.complaint()}", valid.errs, None)


def residual_strength(case: Case, load: float | str | None = None) -> ResidualStrength:
    """The residual strength curve, and the crack size that is critical under a load.

    The case's `stop` is ignored. A crack with two tips takes the shapes that it grows through under the case's own
    load. Where a negative load opens the crack, loads and strengths are the sizes of negative ones.

    Parameters
    ----------
    case : Case
        A case with a toughness, a yield strength or both.
    load : float or str, optional
        The load to be carried. By default it is the case's highest, single overloads included.

    Returns
    -------
    ResidualStrength
        The curve and the critical size.

    Raises
    ------
    InputError
        If the case has neither a toughness nor a yield strength, or no load that opens the crack.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(width="100 mm"),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-11, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     material=st.Material(toughness=30.0),
    ... )
    >>> st.residual_strength(case, "150 MPa").mode
    'fracture'
    """
    part, highest = _under_its_load(case)
    overloads = [
        float(part.sign) * end for overload in case.load.overloads for end in (overload.max, overload.min) if end
    ]
    curve = _curve(part, _peak_load(part.setup, load, max([highest, *overloads])), None)
    if load is not None or case.inspection is None or case.inspection.limit_load <= curve.load:
        return curve
    unit = load_unit(case)
    text = (
        f"inspection.limit_load: is not used, so the critical size is that under the load's own peak, "
        f'{unit.show(curve.load)}; for the smaller one, give load="{unit.show(case.inspection.limit_load)}"'
    )
    return replace(curve, warnings=gravest_first([*curve.warnings, warning("limit-load-not-used", text, "long", None)]))


def strength_at_limit(case: Case, limit: float, progress: bool | None) -> ResidualStrength:
    """The curve for a part that must carry this one load, and both ends of its own load as that is."""
    part, highest = _under_its_load(case)
    peak = max(limit, highest)
    return _curve(part._replace(lowest=part.lowest * highest / peak), peak, progress)


def _under_its_load(case: Case) -> tuple[LoadedPart, float]:
    """The part, and the size of its load's peak, single overloads aside."""
    setup = describe(case)
    if math.isinf(setup.toughness[0]) and case.material.yield_strength is None:
        raise InputError("material: residual strength needs a toughness, a yield_strength or both")
    unit, scale = unit_load(setup)
    if (highest := float(unit.figures.highest)) <= 0:
        raise InputError("load: residual strength needs a load with a peak above 0, or one that opens the crack")
    part = LoadedPart(setup, loaded_parts(setup, unit)[0], float(np.sign(scale)), float(unit.figures.lowest) / highest)
    return part, abs(float(scale)) * highest / float(setup.stress_per_load)


def _curve(part: LoadedPart, peak: float, progress: bool | None) -> ResidualStrength:
    setup, case, per_load = part.setup, part.setup.case, float(part.setup.stress_per_load)
    a, c = _path(case, setup.part, progress)
    strengths = part.strengths(a, c) / per_load
    broken = np.flatnonzero(strengths.min(axis=0) <= peak)
    critical = None
    if len(broken):
        critical = part.crossing(np.array([a, c])[:, [max(broken[0] - 1, 0), broken[0]]], peak * per_load)
    weak = np.flatnonzero(strengths.min(axis=0) < _SHOWN_DOWN_TO * min(peak, strengths[:, 0].min()))
    kept = slice(weak[0] + 1 if len(weak) else None)
    two_tips = case.crack.c is not None
    return ResidualStrength(
        case=case,
        a=a[kept],
        c=c[kept] if two_tips else None,
        strength=strengths.min(axis=0)[kept],
        fracture=strengths[0, kept],
        net_section_yield=strengths[1, kept],
        load=float(peak),
        critical_a=critical[0] if critical else None,
        critical_c=critical[1] if critical and two_tips else None,
        mode=_MODES[int(part.strengths(*critical).argmin())] if critical else None,
        warnings=gravest_first([*_unchecked(setup), *_about_the_size(case, setup.part, critical)]),
    )
