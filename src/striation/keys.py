"""The keys of a table, each described once: by its annotation, and by the docstring on the line after it.

`help`, signatures, `striation list`, the JSON Schema and the API reference are all made from this. The docstrings
are read from the source when they are first asked for, so they cost nothing at start-up.
"""

import ast
import functools
import inspect
import itertools
import json
import textwrap
import types
import typing
from collections.abc import Callable, Iterator
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, PlainValidator
from pydantic.fields import FieldInfo

from striation.core.quantities import NOUN
from striation.fields import Number, Signal

_PLAIN_KINDS: dict[object, str] = {
    bool: "true or false",
    int: "a whole number",
    str: "text",
    dict: "a table of constants",
    np.ndarray: "rows of numbers",
    Callable: "a Python function",
}


class Key(NamedTuple):
    """One key of a table.

    Attributes
    ----------
    name : str
        The key, in a case file and in Python alike.
    takes : str
        The kind of value in words, such as "a length".
    unit, range : str or None
        The unit of a bare number in Python, and the bounds in words.
    required : bool
        Whether the key must be given, if `unless` is not.
    default : float, str, bool or None
        The value of a key that is left out, in `unit`; None if it then has none.
    description : str
        What the key means. It is empty where the source cannot be read.
    unless : str or None
        Another key that can stand in for a required one.
    """

    name: str
    takes: str
    unit: str | None
    range: str | None
    required: bool
    default: float | str | bool | None
    description: str
    unless: str | None

    def if_left_out(self) -> str:
        """The default with its unit, or else "required" or "optional"."""
        if self.required:
            return f"required, or {self.unless}" if self.unless else "required"
        if isinstance(self.default, float):
            return f"{self.default:g} {self.unit or ''}".rstrip()
        return "optional" if self.default is None else json.dumps(self.default)


def keys_of(table_class: type[BaseModel]) -> list[Key]:
    """Describe the keys of a table.

    Parameters
    ----------
    table_class : type
        A table's class, such as `striation.Wheeler`.

    Returns
    -------
    list of Key
        Every key but `type`, the required ones first.

    Examples
    --------
    >>> import striation as st
    >>> [(key.name, key.default) for key in keys_of(st.Wheeler)]
    [('exponent', None), ('constraint', 1.0), ('zone', 'peak')]
    """
    keys = [_key(table_class, name, field) for name, field in table_class.model_fields.items() if name != "type"]
    return sorted(keys, key=lambda key: not key.required)


def number_in(field: FieldInfo) -> Number | None:
    """The dimension and bounds of a numeric key."""
    within = (mark for option in typing.get_args(field.annotation) for mark in getattr(option, "__metadata__", ()))
    return next((mark for mark in (*field.metadata, *within) if isinstance(mark, Number)), None)


def _key(table: type[BaseModel], name: str, field: FieldInfo) -> Key:
    number, alternatives = number_in(field), getattr(table, "_alternatives", {}).get(name, ())
    required = field.is_required() or bool(alternatives)
    stand_ins = (*alternatives, "file" if name == "points" else getattr(table, "_name_key", None))
    return Key(
        name=name,
        takes="a unit (a case file states it)" if name.endswith("_unit") else _takes(field, number),
        unit=(number.unit() or None) if number else None,
        range=(number or _whole_number_bounds(field)).bounds() or None,
        required=required,
        default=field.default if isinstance(field.default, int | float | str) else None,
        description=next((texts[name] for texts in map(_docstrings, table.__mro__) if name in texts), ""),
        unless=next((other for other in stand_ins if required and other in table.model_fields), None),
    )


def _whole_number_bounds(field: FieldInfo) -> Number:
    ends = {"ge": "least", "le": "most"}
    return Number(**{ends[end]: getattr(mark, end) for mark in field.metadata for end in ends if hasattr(mark, end)})


def _takes(field: FieldInfo, number: Number | None) -> str:
    if number is not None:
        return "a force or a stress" if number.dimension == "load" else NOUN[number.dimension]
    if hasattr(field.annotation, "model_fields") and any(isinstance(mark, PlainValidator) for mark in field.metadata):
        return "a table"  # whose keys depend on its type
    return " or ".join(_kinds(field.annotation))


def _kinds(annotation: object) -> Iterator[str]:
    """The values that a key of this type takes, in words."""
    annotation = getattr(annotation, "__value__", annotation)  # NumPy's array type is an alias
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        yield from ["a list of numbers"] if annotation == Signal else _kinds(arguments[0])
    elif origin in (typing.Union, types.UnionType):
        yield from (kind for option in arguments if option is not types.NoneType for kind in _kinds(option))
    elif origin is Literal:
        yield from map(json.dumps, arguments)
    elif origin is tuple:
        yield from (f"a list, each {kind}" for kind in _kinds(arguments[0]))
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield "a table of " + ", ".join(annotation.model_fields)
    else:
        yield _PLAIN_KINDS.get(origin or annotation, "a value")


@functools.cache
def _docstrings(kind: type) -> dict[str, str]:
    """The text after each annotated name in the body of this very class; none if there is no source."""
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(kind))).body[0]
    except (OSError, TypeError, SyntaxError):
        return {}
    found = {}
    for pair in itertools.pairwise(ast.iter_child_nodes(definition)):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                found[name] = " ".join(text.split())
    return found


def prose_of(table_class: type) -> str:
    """A table's docstring as it was written, without the Parameters section that `help` shows."""
    return inspect.cleandoc(vars(table_class).get("__doc__") or "")


def docstring_of(table_class: type[BaseModel]) -> str:
    """A table's docstring with a NumPy-style Parameters section."""
    lines = []
    for key in keys_of(table_class):
        kind = ", ".join(filter(None, [key.takes + (f" in {key.unit}" if key.unit else ""), key.range]))
        lines.append(f"{key.name} : {kind}; {'default ' * (key.default is not None)}{key.if_left_out()}")
        lines += textwrap.wrap(key.description, 100, initial_indent="    ", subsequent_indent="    ")
    return "\n".join([prose_of(table_class), *(["", "Parameters", "----------", *lines] if lines else [])]).strip()


def signature_of(table_class: type[BaseModel]) -> inspect.Signature:
    """The keywords that build a table. None stands for a key that is left out."""
    keyword, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
    defaults = {key.name: empty if key.required and not key.unless else key.default for key in keys_of(table_class)}
    return inspect.Signature([inspect.Parameter(name, keyword, default=value) for name, value in defaults.items()])
