"""What the headings of a table of loads mean for a case: the scale, a pressure, and counts that are not per flight."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from striation.core.quantities import Unit, parse_unit, split_quantity
from striation.core.warning import Errs, warning
from striation.fields import KeyProblem, Number, ReadFile, blaming
from striation.files.load_data import Exceedances, HeadedLoad
from striation.files.load_roles import COUNTS, is_pressure, span_of


def _guessed(origin: ReadFile, text: str, errs: Errs) -> None:
    origin.notes += (warning("guessed-reading", f"{origin}: {text}", errs),)


def as_typed(scale: Any) -> Any:
    """A pint quantity as text; any other scale as it is."""
    is_quantity = hasattr(scale, "magnitude") and hasattr(scale, "units")
    return f"{scale.magnitude} {scale.units:~D}".strip() if is_quantity else scale


def load_unit_of(text: str) -> Unit | None:
    """The unit, if it is one of force or of stress."""
    try:
        unit = parse_unit(text)
    except ValueError:
        return None
    return unit if unit.dimension in ("force", "stress") else None


def number_and_unit(scale: object) -> tuple[float, str] | None:
    """The parts of a scale such as "100 MPa"; None for any other value."""
    try:
        number, text = split_quantity(scale) if isinstance(scale, str) else (0.0, "")
    except ValueError:
        return None
    return (number, text) if load_unit_of(text) else None


def _is_one_of(scale: object, unit: Unit) -> bool:
    parts = number_and_unit(scale)
    if parts is None:
        return False
    typed = parse_unit(parts[1])
    return typed.dimension == unit.dimension and math.isclose(parts[0] * typed.factor, unit.factor)


def scale_with_unit(scale: object, stated: str, origin: ReadFile) -> object:
    """The scale of loads whose unit is stated: that unit, times a bare number if one is given."""
    unit = load_unit_of(stated)
    if unit is None:
        if scale is None:
            raise KeyProblem("scale", f"this key is required: '{stated}' in {origin.name} is no force or stress")
        text = f"load: {origin.name} is in '{stated}', no force or stress; scale is taken as its calibration"
        origin.notes += (warning("scale-as-calibration", text, "either way"),)
        return scale
    origin.unit = stated
    # In Python, `units.ksi` is a bare number too.
    if scale is None or (origin.in_memory and isinstance(scale, Real) and math.isclose(scale, unit.factor)):
        return f"1.0 {stated}"
    if not isinstance(scale, str):
        with blaming("scale"):
            return f"{Number(above=0).parse(scale, False)!r} {stated}"
    if not _is_one_of(scale, unit):
        text = f'"{scale}" clashes with the unit in {origin.name}, {stated}; leave it out, or give a bare number'
        raise KeyProblem("scale", text)
    return scale


def scale_with_label(scale: object, stated: str, origin: ReadFile, is_settled: bool) -> object:
    """As `scale_with_unit`, for a unit in a label. Arithmetic leaves labels as they were, so a given scale holds."""
    unit = load_unit_of(stated)
    if unit is None and scale is None:
        _guessed(
            origin, f"'{stated}' is no force or stress, and the numbers were read as MPa; give `scale`", "either way"
        )
        return None
    is_the_unit = unit is not None and isinstance(scale, Real) and math.isclose(scale, unit.factor)
    if unit is None or scale is None or is_the_unit:
        return scale_with_unit(scale, stated, origin)
    parts = number_and_unit(scale)
    typed = parse_unit(parts[1] if parts else "MPa")
    is_calibration = parts is not None and typed.dimension != unit.dimension
    if not (is_settled or is_calibration or _is_one_of(scale, unit) or typed == unit):
        number, typed_name = parts or (scale, "MPa")
        text = (
            f"is labelled '{stated}', but by `scale` 1 stands for {number} {typed_name}, which was used; "
            f'give scale = "{number} {stated}" if the label is right, or else confirm it with `columns`'
        )
        _guessed(origin, text, "either way")
    return scale


def doubt_pressure(loads: Iterable[HeadedLoad], scale: object, origin: ReadFile) -> None:
    """The wall of a pipe or a vessel bears many times the pressure in it."""
    parts = number_and_unit(scale)
    for load in loads:
        is_only_a_unit = load.data.unit is None and parts is not None and parts[0] == 1 and not load.is_settled
        pressures = [heading for heading in load.headings.values() if is_pressure(heading)]
        if pressures and (scale is None or is_only_a_unit):
            example = "scale = 24" if load.data.unit else 'scale = "24 psi"'
            confirm = "scale = 1" if load.data.unit else "`columns`"
            text = (
                f"column '{pressures[0].text}' is a pressure, and was taken as the stress in the part; give the stress "
                f"for each unit of pressure, as in {example} where the radius is 24 wall thicknesses; "
                f"{confirm} confirms the present reading"
            )
            _guessed(origin, text, "long")
            return


def per_flight(load: HeadedLoad, keys: Mapping[str, Any], origin: ReadFile) -> float:
    """The factor that makes a mission's exceedances those of one flight. Plain counts are only doubted."""
    heading = next((load.headings[role] for role in COUNTS if role in load.headings), None)
    span = None if heading is None else span_of(heading)
    if span is None or (span.unit, span.number) == ("flights", 1):
        return 1.0
    hours = keys.get("hours")
    if isinstance(load.data, Exceedances):
        if span.unit == "flights" and span.number > 0:
            return 1 / span.number
        if span.unit == "hours" and span.number > 0:
            if not isinstance(hours, Real):
                raise KeyProblem("hours", f"this key is required, as a number, since {origin.name} counts {span.text}")
            return float(hours) / span.number
    if load.is_settled or (span.unit == "hours" and hours == span.number):
        return 1.0
    text = f"counts {span.text}, but a mission is one flight; if they are its counts, `columns` confirms that"
    if isinstance(load.data, Exceedances):
        raise KeyProblem("file", f"{origin.name} {text}")
    _guessed(origin, text, "either way")
    return 1.0
