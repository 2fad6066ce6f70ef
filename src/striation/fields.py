"""The kinds of value that a key can hold: numbers with dimensions and bounds, arrays, paths and units."""

import contextlib
import math
import numbers
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import AfterValidator, PlainValidator, StrictBool, StrictInt, StrictStr, ValidationInfo, WithJsonSchema
from pydantic_core import core_schema

from striation.core.arrays import Floats, PerSample
from striation.core.quantities import BASE_UNIT, EXAMPLE, Dimension, StoredUnit, parse_quantity, unit_factor
from striation.core.with_units import magnitude_of, unit_of
from striation.errors import InputError


class KeyProblem(ValueError):
    """Raised inside a validator, to blame one key of the table that is being validated."""

    def __init__(self, key: str, text: str) -> None:
        super().__init__(text)
        self.key = key


@contextlib.contextmanager
def blaming(key: str) -> Iterator[None]:
    """Inside a validator: turns a ValueError into a complaint about this key."""
    try:
        yield
    except ValueError as error:
        raise KeyProblem(key, str(error)) from None


@contextlib.contextmanager
def labelled(label: str, caught: type[Exception] = ValueError) -> Iterator[None]:
    """Outside a validator: turns a complaint into an InputError that starts with `label`."""
    try:
        yield
    except caught as error:
        raise InputError(f"{label}: {error}") from None


def require_same_unit(given: str, stated: str, dimension: Dimension, file: object) -> None:
    """Raises ValueError unless the unit that a user gave is the one that a file states."""
    if not math.isclose(unit_factor(given, dimension), unit_factor(stated, dimension)):
        raise ValueError(f"is '{given}', but {file} says '{stated}'")


class Force(float):
    """A load that was given as a force, in MN. Any other load is a stress."""


class Extremes(NamedTuple):
    """The lowest and the highest value of one quantity of a table, in `unit`."""

    name: str
    lowest: float
    highest: float
    unit: str = ""
    factor_key: str = ""  # the key beside `file` whose value multiplies them

    @classmethod
    def of(cls, name: str, values: Floats, unit: str | None = "", factor_key: str = "") -> "Extremes":
        return cls(name, float(values.min()), float(values.max()), unit or "", factor_key)

    def text(self, factor: PerSample = 1.0) -> str:
        ends = np.multiply.outer(factor, [self.lowest, self.highest]) + 0.0  # which makes -0 into 0
        return f"{self.name} from {ends.min():.6g} to {ends.max():.6g} {self.unit}".rstrip()


def with_extremes(account: str, extremes: Iterable[str]) -> str:
    """How a table was read, followed by the values that came of it."""
    return f"{account}; as used, {', '.join(extremes)}"


class ReadFile(str):
    """The value of a `file` key: the path, with how the file was read and what its reader has to tell the user.

    For data that was `in_memory`, it is the name of the key that held the data.
    """

    account: str = ""
    notes: tuple[str, ...] = ()
    extremes: tuple[Extremes, ...] = ()
    unit: str | None = None  # of a load's force or stress, if the header names one
    in_memory: bool = False

    @property
    def name(self) -> str:
        return Path(self).name


def in_file(info: ValidationInfo) -> bool:
    """Whether the keys come from a case file, where a bare number cannot stand for a dimension."""
    return bool(info.context)


def resolve(path: object, info: ValidationInfo, key: str = "file") -> Path:
    """A path, relative to the case file if there is one."""
    if not isinstance(path, str | os.PathLike):
        raise KeyProblem(key, "must be a path")
    return Path(info.context["folder"] if info.context else "") / Path(path).expanduser()


@dataclass(frozen=True)
class Number:
    """Marks a numeric key with its dimension and bounds. A "load" is a force or a stress."""

    dimension: Dimension | Literal["load"] = "number"
    above: float = -math.inf
    least: float = -math.inf
    below: float = math.inf
    most: float = math.inf

    def allows(self, value: PerSample) -> Any:
        return (value > self.above) & (value >= self.least) & (value < self.below) & (value <= self.most)

    def convert(self, value: object, needs_unit: bool) -> float:
        """The value in base units, whatever its bounds. Raises ValueError."""
        dimensions: tuple[Dimension, ...] = ("stress", "force") if self.dimension == "load" else (self.dimension,)
        if hasattr(value, "magnitude") and hasattr(value, "units"):
            value = f"{value.magnitude} {value.units:D}"
        if isinstance(value, str) and self.dimension != "number":
            number, dimension = parse_quantity(value, *dimensions)
            return Force(number) if dimension == "force" else number
        if isinstance(value, bool | np.bool_) or not isinstance(value, numbers.Real):
            raise ValueError(f"must be a number, not {value!r:.60}")
        size = abs(value) if isinstance(value, numbers.Rational) else abs(float(value))  # 1e300 is no float32
        if not size < 1e300:  # type: ignore[operator]
            raise ValueError(f"must be a finite number, not {value!s:.60}")
        if needs_unit and self.dimension != "number":
            unit = EXAMPLE[dimensions[0]].partition(" ")[2]
            raise ValueError(f'needs a unit, as in "{value} {unit}"')
        return value if isinstance(value, Force) else float(value)

    def parse(self, value: object, needs_unit: bool) -> float:
        number = self.convert(value, needs_unit)
        if not self.allows(number):
            raise ValueError(f"must be {self.bounds()}, not {value}")
        return number

    def bounds(self) -> str:
        limits = {"above": self.above, "at least": self.least, "below": self.below, "at most": self.most}
        show = (lambda x: f"{math.degrees(x):g} deg") if self.dimension == "angle" else (lambda x: f"{x:g}")
        return " and ".join(f"{word} {show(limit)}" for word, limit in limits.items() if math.isfinite(limit))

    def unit(self, like: float = 0.0) -> str:
        """The base unit; for a load, that of the value `like`."""
        if self.dimension == "load":
            return "MN" if isinstance(like, Force) else "MPa"
        return BASE_UNIT.get(self.dimension, "")

    def written(self, value: float) -> float | str:
        return f"{float(value)!r} {self.unit(value)}" if self.dimension != "number" else float(value)

    def __get_pydantic_core_schema__(self, _source: object, _handler: object) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(lambda value, info: self.parse(value, in_file(info)))

    def __get_pydantic_json_schema__(self, _schema: object, _handler: object) -> dict[str, object]:
        if self.dimension != "number":
            example = EXAMPLE["stress" if self.dimension == "load" else self.dimension]
            return {"type": "string", "pattern": r"^\s*[-+\u2212]?[\d.].*[^\d.\s]", "examples": [example]}
        limits = {
            "exclusiveMinimum": self.above,
            "minimum": self.least,
            "exclusiveMaximum": self.below,
            "maximum": self.most,
        }
        return {"type": "number", **{word: limit for word, limit in limits.items() if math.isfinite(limit)}}


def in_base_units(values: Any, dimension: Dimension | None) -> Any:
    """`values` without any unit that they carry, as a pint array does. Raises ValueError if it does not fit.

    With no `dimension`, only pure numbers fit. Values that carry no unit come back as they are.
    """
    if isinstance(values, list | tuple):
        is_plain = set(map(type, values)) <= {int, float, np.float64}
        return values if is_plain else [in_base_units(each, dimension) for each in values]
    unit = unit_of(values)
    if unit is None:
        return values
    if unit == "":
        return magnitude_of(values)
    if dimension in (None, "number"):
        raise ValueError(f"takes bare numbers, but these are in '{unit}'; convert them, and give their magnitudes")
    return np.asarray(magnitude_of(values), dtype=np.float64) * unit_factor(unit, dimension)


def finite_array(values: Any, columns: int | None = None, dimension: Dimension | None = None) -> Floats:
    """A read-only float64 copy of a list of numbers, or of rows with `columns` numbers. Raises ValueError.

    Values with a unit are converted to the base unit of `dimension`, and refused if there is none.
    """
    values = in_base_units(values, dimension)
    shape = "a list of numbers" if columns is None else f"a list of rows of {columns} numbers"
    if np.ma.is_masked(values):
        values = values.astype(np.float64).filled(np.nan)
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "iuf" and not all(isinstance(x, numbers.Real) for x in given.flat):
            raise TypeError
        array = np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"must be {shape}") from None
    if given.dtype.kind == "b" or array.shape[1:] != (() if columns is None else (columns,)) or not array.ndim:
        raise ValueError(f"must be {shape}")
    if not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(array))[0]
        raise ValueError(f"the value at position {place[0]} (counting from 0) is {array[tuple(place)]}")
    array.flags.writeable = False
    return array


def array_of(columns: int | None = None) -> tuple[PlainValidator, WithJsonSchema]:
    """The annotations of an array key: `Annotated[Floats, *array_of(3)]`."""
    entry: dict[str, object] = {"type": "number"}
    if columns is not None:
        entry = {"type": "array", "items": entry, "minItems": columns, "maxItems": columns}
    return (
        PlainValidator(lambda values: finite_array(values, columns)),
        WithJsonSchema({"type": "array", "items": entry}),
    )


def _unit_of(dimension: Dimension) -> AfterValidator:
    def check(text: str, info: ValidationInfo) -> str:
        try:
            unit_factor(text, dimension)
        except ValueError:
            if not (info.context and info.context.get("stored")):
                raise
            text = StoredUnit(text)
            unit_factor(text, dimension)
        return text

    return AfterValidator(check)


Real = Annotated[float, Number()]
Positive = Annotated[float, Number(above=0)]
NonNegative = Annotated[float, Number(least=0)]
Length = Annotated[float, Number("length", above=0)]
Area = Annotated[float, Number("area", above=0)]
Stress = Annotated[float, Number("stress", above=0)]
Toughness = Annotated[float, Number("K", above=0)]
Threshold = Annotated[float, Number("K", least=0)]
LoadValue = Annotated[float, Number("load")]
LoadAngle = Annotated[float, Number("angle", least=0, most=math.pi / 2)]
Flag = StrictBool
ColumnRoles = dict[str, StrictStr | StrictInt]
Signal = Annotated[Floats, *array_of()]
Pairs = Annotated[Floats, *array_of(2)]
Triples = Annotated[Floats, *array_of(3)]
LengthUnit = Annotated[str, _unit_of("length")]
StressUnit = Annotated[str, _unit_of("stress")]
KUnit = Annotated[str, _unit_of("K")]
