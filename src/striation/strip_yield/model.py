"""The keys of the strip-yield model."""

from collections.abc import Iterable, Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np

from striation.core.arrays import Floats, PerSample
from striation.fields import Length, Number
from striation.interaction.base import Interaction, SteadyOpening, Strengths
from striation.kernels.jit import Kernel
from striation.kernels.layouts import Address, by_name
from striation.kernels.mechanism import Mechanism
from striation.kernels.pointers import doubles, shifted
from striation.model import Problem
from striation.strip_yield.constants import CONSTANT, ConstantsLayout
from striation.strip_yield.cycles import MECHANISM
from striation.strip_yield.grid import MOST_STRESS, REFINEMENTS
from striation.strip_yield.rates import constraint_at, k_at_flow_stress
from striation.strip_yield.steady import curve_of, steady_opening

Constraint = Annotated[float, Number(least=1, most=3)]


@Kernel
def _steady_openings(
    constants: Address, k_max: Floats, k_min: Floats, size: Floats, rates: Floats, out: Floats
) -> None:
    """`constants` has a row for each cycle."""
    for k in range(len(out)):
        model = shifted(doubles(constants), k * CONSTANT.end)
        if k_max[k] > 0.0:
            stress = k_max[k] / k_at_flow_stress(model[CONSTANT.flow_stress], size[k], k_max[k])
            curve = curve_of(constraint_at(model, rates[k]), stress, model[CONSTANT.refinement])
            out[k] = k_max[k] * steady_opening(curve, k_min[k] / k_max[k])


def _flow_stress(strengths: Strengths) -> PerSample:
    assert strengths.yield_strength is not None and strengths.tensile_strength is not None  # the case has checked that
    return 0.5 * (strengths.yield_strength + strengths.tensile_strength)


class StripYield(Interaction):
    """Newman's strip-yield model of crack closure, for each tip. Its equations are recalled, not read.

    Stretched material stays on the crack's faces, and only the part of a cycle above the load that parts them grows the
    crack. The rate curve is derived from the case's law, which constant amplitude therefore gives back. The case needs
    `material.yield_strength` and `material.tensile_strength`, whose mean is the flow stress.
    """

    _source: ClassVar[str] = "Newman, NASA TM-81941 (1981) and TM-104159 (1992); the equations are recalled, not read"
    _needs: ClassVar[tuple[str, ...]] = ("yield_strength", "tensile_strength")
    _ignores_underloads: ClassVar[bool] = False

    type: Literal["strip-yield"] = "strip-yield"
    constraint: Constraint = 2.0
    """The factor on the flow stress ahead of the tip: 1 for plane stress, 3 for plane strain. The lower it is, the more
    an overload retards. With `slant_constraint`, it is that of slow, flat growth."""
    slant_constraint: Constraint | None = None
    """The constraint of fast, slant growth, if it varies. It is linear in log rate from `flat_rate` to `slant_rate`."""
    flat_rate: Length | None = None
    """The growth a cycle up to which `constraint` holds, as in "1e-7 m/cycle"."""
    slant_rate: Length | None = None
    """The growth a cycle from which `slant_constraint` holds."""
    mesh: Literal["standard", "fine"] | None = None
    """The "fine" mesh halves every bar and every advance of the tip, and takes five to ten times as long. Use it to
    check that a life has converged. Left out, it is "standard"."""

    def _problems(self) -> Iterable[Problem]:
        varying = {key: getattr(self, key) is not None for key in ("slant_constraint", "flat_rate", "slant_rate")}
        for key, given in varying.items():
            text = "this key is required: a varying constraint needs slant_constraint, flat_rate and slant_rate"
            yield Problem(any(varying.values()) and not given, key, text)
        if self.slant_constraint is not None and self.flat_rate is not None and self.slant_rate is not None:
            yield Problem(self.slant_rate <= self.flat_rate, "slant_rate", "must be above flat_rate")
            yield Problem(self.slant_constraint > self.constraint, "slant_constraint", "must not be above constraint")

    def _mechanism(self) -> Mechanism:
        return MECHANISM

    def _pack(self, strengths: Strengths) -> Sequence[PerSample]:
        # A constraint that does not vary needs no rates, and any two will do.
        flat = 1.0 if self.flat_rate is None else self.flat_rate
        slant = 2.0 if self.slant_rate is None else self.slant_rate
        return by_name(
            ConstantsLayout,
            flow_stress=_flow_stress(strengths),
            constraint=self.constraint,
            constraint_change=0.0 if self.slant_constraint is None else self.slant_constraint - self.constraint,
            log_flat_rate=np.log(flat),
            per_log_span=1 / np.log(slant / flat),
            toughness=strengths.law_toughness,
            refinement=REFINEMENTS[self.mesh or "standard"],
        )

    def _most_stress(self, strengths: Strengths) -> PerSample:
        return MOST_STRESS * _flow_stress(strengths)

    def _steady_opening(self) -> SteadyOpening:
        return self._openings

    def _openings(self, strengths: Strengths, k_max: Floats, k_min: Floats, size: Floats, rates: Floats) -> Floats:
        """The constants may be a study's, with a value for each of the cycles."""
        constants = np.empty((len(k_max), CONSTANT.end))
        for place, value in enumerate(self._pack(strengths)):
            constants[:, place] = value
        openings = np.full(k_max.shape, np.nan)
        _steady_openings(constants.ctypes.data, k_max, k_min, size, rates, openings)
        return openings
