"""The probability that an inspection finds a crack, against its size."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from striation.arguments import number
from striation.case import Case
from striation.core.arrays import Floats
from striation.errors import InputError
from striation.fields import Number
from striation.output.display import ShownUnit
from striation.studies.design.distributions import Distribution, read_amount
from striation.studies.design.inputs import find_input


class Detection(NamedTuple):
    """`ceiling` times a distribution function, or a user's function, of sizes in m."""

    curve: Distribution | Callable[[Floats], ArrayLike]
    ceiling: float

    def __call__(self, sizes: Floats) -> Floats:
        flat = sizes.ravel()
        found = np.asarray(self.curve.cdf(flat) if isinstance(self.curve, Distribution) else self.curve(flat))
        if found.shape != flat.shape or found.dtype.kind not in "bif" or not np.all((found >= 0) & (found <= 1)):
            raise InputError("detection: must give a probability from 0 to 1 for each size in an array")
        return self.ceiling * found.reshape(sizes.shape)

    def describe(self, unit: ShownUnit) -> str:
        text = self.curve.describe(unit) if isinstance(self.curve, Distribution) else "a Python function"
        return text + f", times {self.ceiling:g}" * (self.ceiling < 1)


def read_detection(
    case: Case, given: object, ceiling: object, prefix: str = "", folder: Path | None = None
) -> Detection:
    """`prefix` names the table in an error. With `folder`, by the rules of a case file that lies there."""
    most, label = number(ceiling, Number(above=0, most=1), f"{prefix}ceiling"), f"{prefix}detection"
    if callable(given) and not hasattr(given, "cdf"):
        return Detection(given, most)
    return Detection(read_amount(given, find_input(case, "crack.a", label), label, folder, whole=False), most)
