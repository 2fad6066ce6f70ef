"""A case as the numbers that the kernels read. In a study, some of them are arrays over the samples."""

import math
from dataclasses import dataclass

import numpy as np

from striation.case import Setup
from striation.core.arrays import Floats, Integers, PerSample, anywhere, everywhere
from striation.geometry.part import Part
from striation.interaction.none import FREE
from striation.kernels.layouts import by_name
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import padded
from striation.laws.batch import LAW
from striation.laws.growth_law import GrowthLaw
from striation.loading.clock import TimeUnit
from striation.solver import layout as at
from striation.solver.layout import SAMPLE
from striation.solver.spectrum import UnitLoad, loaded_parts, unit_load

LARGEST_CRACK = 1e3  # m; where growth ends in a part without bounds
_FEW_LEVELS = 32


@dataclass(frozen=True)
class Packed:
    """One or many samples of a case. A sample's parameters are `base` with its `values` put in these `columns`."""

    setup: Setup
    part: Part  # the case's, under its load
    load: UnitLoad
    scale: PerSample  # the stress that a load of 1 stands for
    base: Floats
    columns: Integers
    values: Floats
    mechanism: Mechanism
    method: int
    others: int  # see `other_parts`
    # If one input changes the laws or the model by more than a factor: their constants, at even steps over its range.
    shapes: Floats | None = None
    has_finer_map: bool = False  # set by a study whose usual map failed its check

    @property
    def samples(self) -> int:
        return self.values.shape[1]

    @property
    def loads(self) -> Floats:
        """The levels as the kernels repeat them."""
        return self.load.period.for_the_loop

    @property
    def levels(self) -> int:
        return self.load.blended_points.shape[1] // 2 if self.load.blend else self.loads.shape[-1]

    @property
    def in_true_order(self) -> bool:
        """Whether the levels are a signal's rises, as the model may ask. Channels are always a signal."""
        return self.mechanism.in_true_order if self.load.blend else self.load.period.in_true_order

    @property
    def constants(self) -> Floats:
        """Those of the laws and the model; 0 where they differ between samples."""
        return self.base[SAMPLE.laws : SAMPLE.overloads]

    @property
    def kernels(self) -> tuple[object, ...]:
        """With the constants, the law's data and the loads, this decides how a tip grows."""
        return self.setup.laws.a.kernel().address, self.mechanism, self.others, self.in_true_order

    @property
    def varied_in_laws(self) -> Integers:
        """The places in `LAW` that differ between samples, at either tip."""
        return (self.columns[(self.columns >= SAMPLE.laws) & (self.columns < SAMPLE.model)] - SAMPLE.laws) % LAW.end

    @property
    def damage_varies(self) -> bool:
        """Whether the damage of the levels differs between samples."""
        if not len(self.columns):
            return self.loads.ndim == 3
        in_model = (self.columns >= SAMPLE.model) & (self.columns < SAMPLE.overloads)
        return self.loads.ndim == 3 or bool((self.varied_in_laws >= LAW.exponent).any() or in_model.any())

    @property
    def stride(self) -> float:
        """The growth in one stride, as a share of the crack's size. It never depends on a study's other samples."""
        laws, stride = self.setup.laws, self.mechanism.stride
        if any(map(_has_cut_off, laws)):
            return 1e-4  # a sharp threshold makes the rate jump, which costs an error of first order
        if not self.mechanism.memory_size:
            # A law that has to be evaluated anew in each stride gets longer ones, and is still within 0.1%.
            return stride if anywhere(laws.a.exponent) else 4 * stride
        # Strides end with levels, so among long levels a peak meets the geometry of the middle too early every time.
        return stride / 4 if self.load.period.has_long_levels else stride

    def flown(self, cycles: PerSample) -> dict[TimeUnit, Floats]:
        """Lives in those of flights and hours that the load has."""
        clock = self.load.clock
        return {unit: clock.life(cycles, unit, self.setup.time_limits) for unit in clock.flight_units}


def pack(setup: Setup, samples: int = 1) -> Packed:
    """Packs a case whose numbers are floats, or arrays of length `samples`, all of one of `sample_kinds`."""
    load, scale = unit_load(setup)
    part, others = loaded_parts(setup, load)
    mechanism = setup.laws.a.mechanism() or setup.model.mechanism
    method = _method(setup, load, bool(others))
    if method == at.INTEGRATE:  # equal cycles do not retard each other
        mechanism = FREE
    parameters = _parameters(setup, part, load, scale, mechanism)
    parameters += [constant for other in others for constant in padded(other.constants())]
    columns = [place for place, value in enumerate(parameters) if getattr(value, "ndim", 0)]
    values = np.empty((len(columns), samples))
    for line, place in enumerate(columns):
        values[line], parameters[place] = parameters[place], 0.0
    base = np.array(parameters, dtype=np.float64)
    return Packed(
        setup, part, load, scale, base, np.array(columns, dtype=np.int64), values, mechanism, method, len(others)
    )


def shares_damage(setup: Setup) -> bool:
    """Whether the levels do the same damage at both tips."""
    same_closure = setup.laws.a.on_surface == setup.laws.c.on_surface
    return same_closure and set(setup.case.law.c_tip or ()) <= {"C", "threshold"}


def _method(setup: Setup, load: UnitLoad, has_others: bool) -> int:
    """`auto` integrates where the block's mean rate is cheap and its order easy to allow for; else it maps."""
    case, levels = setup.case, load.period.level_count
    if case.solver.method == "exact":
        return at.EXACT
    if case.solver.method == "cycles" or case.load.overloads or load.blend:
        return at.STRIDES
    is_power = all(everywhere(law.exponent) and not _has_cut_off(law) for law in setup.laws)
    is_simple = is_power and shares_damage(setup) and not (setup.part.has_residual or has_others)
    is_cheap = is_simple or (setup.load.is_mixed and levels <= _FEW_LEVELS)
    return at.INTEGRATE if levels == 1 or (is_cheap and not setup.has_memory) else at.MAP


def _parameters(setup: Setup, part: Part, load: UnitLoad, scale: PerSample, mechanism: Mechanism) -> list[PerSample]:
    case, stop, strength = setup.case, setup.case.stop, setup.case.material.yield_strength
    a_stop, a_code = _size_stop(stop.a, part.limits[0], part.breakthrough if part.tips == 2 else None)
    c_stop, c_code = _size_stop(stop.c, part.limits[1] if part.tips == 2 else math.inf)
    laws = {id(law): law.parameters() for law in {id(law): law for law in setup.laws}.values()}
    addresses = (float(helper.address) for helper in mechanism.helpers)
    return by_name(
        at.SampleLayout,
        a0=case.crack.a,
        c0=1.0 if case.crack.c is None else case.crack.c,
        a_stop=a_stop,
        a_code=a_code,
        c_stop=c_stop,
        c_code=c_code,
        most_cycles=load.clock.soonest(setup.time_limits, "cycles") / load.cycles_a_level,
        yield_strength=_given(strength),
        scale=scale,
        along_shape=0.0,
        toughness=setup.toughness,
        geometry=padded(part.constants()),
        laws=[value for law in setup.laws for value in laws[id(law)]],
        model=padded(() if mechanism is FREE else [*setup.model.constants(setup.strengths), *addresses]),
        overloads=_overloads(setup, load, scale),
    )


def _has_cut_off(law: GrowthLaw) -> bool:
    return isinstance(law.cut_off, np.ndarray) or law.cut_off > 0


def _given(value: PerSample | None) -> PerSample:
    return math.inf if value is None else value


def _size_stop(
    wanted: PerSample | None, limit: PerSample, breakthrough: PerSample | None = None
) -> tuple[PerSample, PerSample]:
    """The size at which a tip stops, and why."""
    limit = np.minimum(limit, LARGEST_CRACK)
    code: PerSample = at.GEOMETRY_LIMIT
    if breakthrough is not None:
        code, limit = np.where(breakthrough < limit, at.BREAKTHROUGH, code), np.minimum(breakthrough, limit)
    if wanted is None:
        return limit, code
    # Rounding in units must not turn "to the thickness" into a breakthrough.
    return np.minimum(wanted, limit), np.where(wanted <= limit * (1 + 1e-12), at.SIZE, code)


def _overloads(setup: Setup, load: UnitLoad, scale: PerSample) -> list[PerSample]:
    packed, per_load = [], setup.stress_per_load / scale
    for overload in setup.case.load.overloads:
        _, valleys, counts = np.moveaxis(load.growing_rows, -2, 0)
        valley = (valleys * counts).sum(axis=-1) / load.cycles if overload.min is None else overload.min * per_load
        constants = padded(loaded_parts(setup, load, overload.angle)[0].constants())
        packed += by_name(
            at.OverloadLayout, at_a=overload.at_a, peak=overload.max * per_load, valley=valley, geometry=constants
        )
    return packed
