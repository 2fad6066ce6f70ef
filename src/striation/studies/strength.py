"""Residual strength against crack size, and the critical size."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from striation.case import Case, Stop
from striation.errors import InputError
from striation.fields import Floats
from striation.growth import _checked, grow
from striation.solver.packing import stress_per_load, unit_loads
from striation.studies.inputs import find_input

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LARGEST_CRACK = 1e3  # m; where the curve of an unbounded part ends at the latest
_POINTS = 400
_SHOWN_DOWN_TO = 0.5  # of the load; an unbounded part's curve would go on for ever


@dataclass(frozen=True, eq=False)
class ResidualStrength:
    """The peak load that breaks the part at each size `a`, `c` (in m): in MPa, or in MN if the case's is a force.

    `strength` is the lesser of `fracture` and `net_section_yield`, which are infinite where they are not checked.
    It falls to `load` at `critical_a` and `critical_c`, by `mode`; all three are None if it never does.
    """

    case: Case = field(repr=False)
    a: Floats = field(repr=False)
    c: Floats | None = field(repr=False)
    strength: Floats = field(repr=False)
    fracture: Floats = field(repr=False)
    net_section_yield: Floats = field(repr=False)
    load: float
    critical_a: float | None
    critical_c: float | None
    mode: Literal["fracture", "net-section-yield"] | None
    warnings: list[str]

    def plot(self, path: Any = None) -> "Figure":
        from striation.studies.plots import plot_strength

        return plot_strength(self, path)


def _path(case: Case) -> tuple[Floats, Floats]:
    """The sizes that the crack passes through: as it grows, and from where that ends in its last shape."""
    a_limit, c_limit = (min(limit, _LARGEST_CRACK) for limit in case.geometry._limits())
    if case.crack.c is None:
        return np.geomspace(case.crack.a, a_limit, _POINTS), np.ones(_POINTS)
    result, depth = grow(case.model_copy(update={"stop": Stop()})), case.geometry._breakthrough() or math.inf
    a, c = result.history.a, np.asarray(result.history.c)
    if result.breakthrough is not None:  # rounding can leave a through crack's depth a hair short
        a = np.where(result.history.cycles >= result.breakthrough, depth, a)
    room = c_limit / c[-1] if depth <= a_limit else min(a_limit / a[-1], c_limit / c[-1])
    onward = np.geomspace(1, max(room, 1), _POINTS)[1:]
    return np.minimum(np.r_[a, a[-1] * onward], depth), np.r_[c, c[-1] * onward]


def _is_through(case: Case, a: Any) -> Any:
    return a >= (case.geometry._breakthrough() or math.inf) if case.crack.c is not None else False


def _strengths(case: Case, a: Any, c: Any, lowest: float) -> Floats:
    """The peak stresses for fracture and for net-section yield. The lowest load is `lowest` times the peak."""
    factors = case.geometry._factors(a, c, _is_through(case, a))
    at_a, at_c, through = map(case._toughness, case._tip_laws())
    at_c = np.where(_is_through(case, a), through, at_c)
    tips = (factors.k_a, factors.residual_a, at_a), (factors.k_c, factors.residual_c, at_c)
    fracture = np.full(np.shape(a), math.inf)
    with np.errstate(divide="ignore", invalid="ignore"):
        for gain, residual, toughness in tips[: case.geometry._tip_count()]:
            opening, room = np.maximum(gain, gain * lowest), toughness - residual
            fracture = np.minimum(fracture, np.where(room <= 0, 0.0, np.where(opening > 0, room / opening, math.inf)))
        net = np.where(factors.net > 0, (case.material.yield_strength or math.inf) / factors.net, math.inf)
    return np.array([fracture, net])


def _peak_load(case: Case, load: Any, highest: float) -> float:
    if load is None:
        return highest
    try:
        value = find_input(case, f"load.{case.load._main_key}", "load").value(load)
    except ValueError as error:
        raise InputError(f"load: {str(error).partition(', or after')[0]}") from None
    if value <= 0:
        raise InputError(f"load: must be above 0, not {load}")
    return value


def _crossing(case: Case, ends: Floats, lowest: float, stress: float) -> Floats:
    """The a and c between two sizes at which the strength has just fallen to the stress. It jumps at breakthrough."""
    strong, weak = ends.T
    for _ in range(45):
        middle = (strong + weak) / 2
        strong, weak = (
            (middle, weak) if _strengths(case, middle[0], middle[1], lowest).min() > stress else (strong, middle)
        )
    return weak  # type: ignore[no-any-return]


def residual_strength(case: Case, load: float | str | None = None) -> ResidualStrength:
    """The residual strength curve, and the crack size that is critical under `load`.

    `load` is the case's highest by default, single overloads included. The case's `stop` is ignored. A crack with
    two tips takes the shapes that it grows through under the case's own load.
    """
    toughness = _checked(case)._toughness(case._tip_laws().a)
    if math.isinf(toughness) and case.material.yield_strength is None:
        raise InputError("material: residual strength needs a toughness, a yield_strength or both")
    (loads, scale), per_load = unit_loads(case), stress_per_load(case)
    if loads[0].max() <= 0:
        raise InputError("load: residual strength needs a load with a peak above 0")
    lowest = loads[1].min() / loads[0].max()
    peak = _peak_load(case, load, max([scale * loads[0].max() / per_load, *(o.max for o in case.load.overloads)]))
    a, c = _path(case)
    strengths = _strengths(case, a, c, lowest) / per_load
    broken, warnings = strengths.min(axis=0) <= peak, list(case.geometry._notes())
    for key, value in (("toughness", toughness), ("yield_strength", case.material.yield_strength)):
        if value is None or math.isinf(value):
            warnings.append(f"material.{key}: not given, so that way to fail was not checked")
    if case.material.yield_strength is not None and not case.geometry._knows_net_section:
        warnings.append("material.yield_strength: this geometry has no net section, so the gross stress is checked")
    if any(overload.angle is not None for overload in case.load.overloads):
        warnings.append("load.overloads: their angles are not used; the strength is that at the geometry's angle")
    critical: Any = None, None
    mode: Any = None
    if broken.any():
        first = int(broken.argmax())
        critical = _crossing(case, np.array([a, c])[:, [max(first - 1, 0), first]], lowest, peak * per_load).tolist()
        mode = ("fracture", "net-section-yield")[int(_strengths(case, critical[0], critical[1], lowest).argmin())]
        if first == 0:
            warnings.append("the part fails at the initial crack size; the critical size is smaller still")
        for valid in case.geometry._ranges(critical[0], None if case.crack.c is None else critical[1]):
            if valid.left(_is_through(case, critical[0])):
                warnings.append(f"geometry: at the critical size, {valid.complaint()}")
    else:
        warnings.append("the strength stays above the load up to the geometry's limit, so no size is critical")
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
        critical_a=critical[0],
        critical_c=critical[1] if two_tips else None,
        mode=mode,
        warnings=warnings,
    )
