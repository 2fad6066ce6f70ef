"""Bare numbers that a study reads in one unit, where the case's own table would read them in another."""

from collections.abc import Iterator, Mapping

import numpy as np

from striation.case import Case
from striation.core.arrays import Floats
from striation.core.quantities import parse_unit
from striation.core.warning import warning
from striation.fields import Force
from striation.laws.library_units import borrowed_unit_warnings, misreading
from striation.studies.design.distributions import WITH_DIMENSION
from striation.studies.design.inputs import Input


def _has_bare_number(given: object) -> bool:
    """Whether a list, a range or a distribution has a value, other than 0, that does not say its unit."""
    if given is None or isinstance(given, str | Force) or hasattr(given, "units"):
        return False
    if isinstance(given, Mapping):
        return any(_has_bare_number(given.get(key)) for key in ("start", "stop", *WITH_DIMENSION))
    if hasattr(given, "__len__"):
        return any(map(_has_bare_number, given if isinstance(given, list | tuple) else np.asarray(given)))
    return bool(given != 0)


def _scale_warnings(case: Case, varied: Input, values: Floats) -> Iterator[str]:
    """In the case, a bare scale multiplies the unit in the file's header. In a study it is in MPa."""
    place = varied.steps[-2]
    table = getattr(case.load, "missions", ())[place] if isinstance(place, int) else case.load
    header_unit, path = getattr(getattr(table, "file", None), "unit", None), varied.path
    if header_unit is None or varied.base is None or np.isclose(size := parse_unit(header_unit).factor, 1):
        return
    text = (
        f"{path}: a bare number is in MPa here, but in the case it multiplies the file's unit, {header_unit}. "
        f'State the unit, as in "{path} ({header_unit})" or "{path} (MPa)"'
    )
    yield warning("bare-scale", text, misreading(values, varied.base, size))


def unit_clashes(case: Case, varied: Input, given: object, values: Floats) -> Iterator[str]:
    """Warnings for one input: `given` is what the user wrote, and `values` stand for what that was read as."""
    if varied.path in ("law.C", "law.c_tip.C"):
        yield from borrowed_unit_warnings(case.law, varied.path, values)
    elif (
        (varied.steps[0], varied.steps[-1]) == ("load", "scale")
        and varied.stated_unit is None
        and _has_bare_number(given)
    ):
        yield from _scale_warnings(case, varied, values)
