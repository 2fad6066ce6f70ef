"""A bare C beside a library material.

A C in the law's own table is in the units stated there, or in m and MPa. One in `c_tip` or in a study takes the
units of the library's C, which the user may never have seen. Both are in use, so the clash is warned of.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from striation.core.quantities import unit_factor
from striation.core.warning import Errs, warning
from striation.materials import library
from striation.model import Model, type_name


def misreading(values: ArrayLike, usual: float, factor: float) -> Errs:
    """How a life errs if `values`, of a load or a rate, needed multiplying by `factor` and were not.

    `usual` is the case's own value. Where every value is nearer to it as it stands, a slip is not likely.
    """
    if not np.any((np.asarray(values) * math.sqrt(factor) - usual) * (factor - 1) < 0):
        return "either way"
    return "long" if factor > 1 else "short"


def _library_coefficient(law: Model) -> tuple[float, float, str] | None:
    """The library's C, the same in m and MPa, and its units; None unless those differ and the user stated none."""
    if (name := getattr(law, "material", None)) is None or law.model_fields_set & {"rate_unit", "k_unit"}:
        return None
    keys = library.entry(name, type_name(law), "material").keys
    if "C" not in keys:
        return None
    size = (
        unit_factor(keys["rate_unit"], "length") / unit_factor(keys["k_unit"], "K") ** keys["m" if "m" in keys else "n"]
    )
    return None if size == 1 else (keys["C"], keys["C"] * size, f"{keys['rate_unit']} and {keys['k_unit']}")


def borrowed_unit_warnings(law: Model, path: str, values: ArrayLike) -> Iterator[str]:
    """The warning for values of C, at `path`, that are read in the library's units."""
    if dict(law)["rate_unit"] != "m/cycle" and (found := _library_coefficient(law)):
        listed, in_metres, units = found
        yield warning(
            "library-units",
            f"{path}: is read in {units}, as the library's C of {listed:.4g} is; in m/cycle and MPa*m^0.5 that C is "
            f"{in_metres:.4g}. To settle it, give the law its own C, rate_unit and k_unit",
            misreading(values, listed, listed / in_metres),
        )


def unit_warnings(law: Model) -> Iterator[str]:
    """The warnings for the law's own table. A study's arrays are left to its plan, which sees all their values."""
    if isinstance(at_c_tip := (dict(law)["c_tip"] or {}).get("C"), float):
        yield from borrowed_unit_warnings(law, "law.c_tip.C", at_c_tip)
    own = getattr(law, "C", None)
    if isinstance(own, float) and dict(law)["rate_unit"] == "m/cycle" and (found := _library_coefficient(law)):
        listed, in_metres, units = found
        if (errs := misreading(own, in_metres, in_metres / listed)) != "either way":
            yield warning(
                "library-units",
                f"law.C: is read in m/cycle and MPa*m^0.5, but is nearer to the library's C in {units}, "
                f"{listed:.4g}, than to the same in those units, {in_metres:.4g}. Give rate_unit and k_unit",
                errs,
            )
