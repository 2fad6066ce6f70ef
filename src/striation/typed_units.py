"""Tables that remember the units in which they were typed, so that results can be shown in those units."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import PrivateAttr, ValidationInfo, model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler

from striation.core.quantities import COMMON_UNITS, parse_unit, split_quantity, standard_spelling
from striation.model import Model, numeric_keys, origin_of

UnitNames = dict[str, str]  # for a dimension, such as "length", the name of its unit


class KeepsUnits(Model):
    """A table that notes the unit of its first length, its first stress, and so on. Its values are still in m and MPa.

    A stored table is in base units whatever was typed, so it notes nothing.
    """

    _typed_units: UnitNames = PrivateAttr(default_factory=dict)

    @model_validator(mode="wrap")
    @classmethod
    def _note_units(cls, keys: object, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        table = handler(keys)
        is_stored = info.context and info.context.get("stored")
        if isinstance(keys, Mapping) and not is_stored:
            typed = [_unit_of(keys.get(key)) for key in numeric_keys(cls)]
            of_header = getattr(origin_of(table), "unit", None)
            table._typed_units = by_dimension([*typed, of_header])  # noqa: SLF001 (an instance of this class)
        return table


def _unit_of(value: Any) -> str | None:
    if isinstance(value, str):
        return split_quantity(value)[1]
    if hasattr(value, "units"):  # a pint quantity
        return f"{value.units:~D}"
    return None


def by_dimension(units: list[str | None]) -> UnitNames:
    """The first everyday unit of each dimension among these."""
    found: UnitNames = {}
    for unit in units:
        if unit and (name := unit if unit in COMMON_UNITS else standard_spelling(unit)):
            found.setdefault(parse_unit(name).dimension, name)
    return found


def units_of(table: object) -> UnitNames:
    """The units in which a table was typed; none if it had only bare numbers."""
    return table._typed_units if isinstance(table, KeepsUnits) else {}  # noqa: SLF001 (this module's own class)
