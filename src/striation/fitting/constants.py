"""The one constant of each retardation model that a calibration fits."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from striation.case import Case
from striation.errors import InputError
from striation.interaction.base import Interaction
from striation.interaction.wheeler import Wheeler
from striation.interaction.willenborg import Willenborg
from striation.strip_yield.model import StripYield


class Constant(NamedTuple):
    """The searches work on a *strength* of retardation, from 0 to `strongest`, which maps to the constant's value.

    If the model `only_retards`, a strength of 0 is no retardation, and life rises with it. Otherwise life may go
    either way.
    """

    kind: type[Interaction]
    key: str
    value: Callable[[float], float]
    strength: Callable[[float], float]
    strongest: float
    customary: tuple[float, float]
    """The lowest and the highest value that are in common use."""
    usual: float
    only_retards: bool = True
    own: float | None = None
    """The cases' own value, if they have this model."""
    other_keys: Mapping[str, object] = {}

    def interaction(self, strength: float) -> Interaction:
        value = self.held if strength == self.held_strength else self.value(strength)  # not rounded by the round trip
        return self.kind(**self.other_keys, **{self.key: value})

    @property
    def held(self) -> float:
        """The value that it keeps if it is not fitted."""
        return self.usual if self.own is None else self.own

    @property
    def held_strength(self) -> float:
        return self.strength(self.held)

    @property
    def customary_strengths(self) -> tuple[float, float]:
        weak, strong = sorted(min(self.strength(value), self.strongest) for value in self.customary)
        return weak, strong


# The customary ranges are rules of thumb, as docs/fitting.md says. They decide only warnings, and whether the
# constant is held.
CONSTANTS = {
    "wheeler": Constant(
        kind=Wheeler,
        key="exponent",
        value=lambda strength: strength,
        strength=lambda exponent: exponent,
        strongest=20.0,
        customary=(1.0, 3.5),
        usual=1.5,
    ),
    "willenborg": Constant(
        kind=Willenborg,
        key="shutoff_ratio",
        value=lambda strength: 1 + 1 / max(strength, 1e-6),
        strength=lambda ratio: 1 / (ratio - 1),
        strongest=100.0,
        customary=(1.8, 3.5),
        usual=3.0,
    ),
    "strip-yield": Constant(
        kind=StripYield,
        key="constraint",
        value=lambda strength: 3 - strength,
        strength=lambda constraint: 3 - constraint,
        strongest=2.0,
        customary=(1.5, 2.5),
        usual=2.0,
        only_retards=False,
    ),
}


def constant_of(cases: Sequence[Case], model: str) -> Constant:
    """The model's constant, with the first value and the other keys of those cases that have this model."""
    constant = CONSTANTS[model]
    own = [dict(case.interaction) for case in cases if isinstance(case.interaction, constant.kind)]
    if not own:
        return constant
    values = [keys.pop(constant.key) for keys in own]
    if any(keys != own[0] for keys in own):
        raise InputError(f"interaction: apart from {constant.key}, the cases must have the same keys")
    constant = constant._replace(own=values[0], other_keys=own[0])
    if (least := own[0].get("slant_constraint")) is not None:
        constant = constant._replace(strongest=math.nextafter(constant.strength(least), 0))
    return constant
