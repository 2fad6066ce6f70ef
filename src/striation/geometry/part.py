"""A geometry as the rest of the package sees it. Only this package calls a geometry's underscored hooks."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from striation.core.arrays import Floats, PerSample, Truth
from striation.geometry import lanes
from striation.geometry.base import Geometry, Range, SurfaceTips
from striation.geometry.outline import Outline
from striation.kernels.jit import Callback
from striation.model import Problem


class Part(NamedTuple):
    """A cracked part, in m and MPa. What is costly to work out is a function. Each mirrors a hook of `Geometry`."""

    tips: int
    limits: tuple[PerSample, PerSample]
    breakthrough: PerSample | None
    loaded_area: PerSample | None
    knows_net_section: bool
    has_residual: bool
    has_pin: Truth
    stress_kinds: tuple[str, ...]
    surface_tips: SurfaceTips | None
    front_start: float
    front_span: float
    kernel: Callable[[], Callback]
    constants: Callable[[], Sequence[PerSample]]
    data: Callable[[], Floats]
    is_smooth: Callable[[], bool]
    may_open_in_reverse: Callable[[], bool]
    factors: Callable[[PerSample, PerSample, Truth], lanes.Factors[Floats]]
    """The formula's results at the sizes a and c, before or after breakthrough."""
    reversed: Callable[[], "Part"]
    through_faces: Callable[[], tuple[PerSample, PerSample]]
    ranges: Callable[[PerSample, PerSample | None], Iterable[Range]]
    size_problems: Callable[[PerSample, PerSample | None], Iterable[Problem]]
    extra_outputs: Callable[[PerSample, PerSample | None, float], dict[str, Floats]]
    warnings: Callable[[], Iterable[str]]
    compression_warnings: Callable[[], Iterable[str]]


def describe(geometry: Geometry, loading: tuple[PerSample, PerSample] | None = None) -> Part:
    """`loading` is the sign of the load that opens the crack, and how much the other sign adds; see `_loaded`."""
    geometry = geometry if loading is None else geometry._loaded(*loading)
    return Part(
        tips=geometry._tip_count(),
        limits=geometry._limits(),
        breakthrough=geometry._breakthrough(),
        loaded_area=geometry._loaded_area(),
        knows_net_section=geometry._knows_net_section,
        has_residual=geometry._has_residual(),
        has_pin=geometry._has_pin(),
        stress_kinds=geometry._stress_kinds(),
        surface_tips=geometry._surface_tips(),
        front_start=geometry._front_start,
        front_span=geometry._front_span,
        kernel=lambda: lanes.on_lanes(geometry._formula()),
        constants=geometry._pack,
        data=geometry._data,
        is_smooth=geometry._is_smooth,
        may_open_in_reverse=geometry._may_open_in_reverse,
        factors=geometry._factors,
        reversed=lambda: describe(geometry._reversed()),
        through_faces=geometry._through_faces,
        ranges=lambda a, c: geometry._ranges(a, a if c is None else c),
        size_problems=lambda a, c: geometry._size_problems(a, a if c is None else c),
        extra_outputs=lambda a, c, stress: geometry._extra_outputs(a, a if c is None else c, stress),
        warnings=geometry._warnings,
        compression_warnings=geometry._compression_warnings,
    )


def stressed(geometry: Geometry, multiples: Mapping[str, float]) -> Geometry:
    """The part with these multiples of the load, for those kinds of stress that it has."""
    return geometry.model_copy(update={kind: multiples.get(kind, 0.0) for kind in geometry._stress_kinds()})


def channel_areas(geometry: Geometry) -> dict[str, PerSample | None]:
    """For each channel that may be a force, the area in m^2 that it acts on; None if a size for it is not given."""
    return geometry._channel_areas()


def outline(geometry: Geometry, a: float, c: float | None) -> Outline:
    """The part and a crack of this size, to scale."""
    return geometry._outline(a, a if c is None else c)
