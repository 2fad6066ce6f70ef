"""What the package offers, as plain data drawn from the classes themselves, for `striation list`."""

import inspect
import types
import typing
from collections.abc import Callable, Iterator, Sequence
from typing import Annotated, Any, Literal

import numpy as np

from striation.core.quantities import NOUN, unit_factor
from striation.errors import InputError, nearest
from striation.laws.nasgro import Nasgro
from striation.materials import library
from striation.model import Model
from striation.registry import GEOMETRIES, INTERACTIONS, LAWS

Entry = dict[str, Any]
Catalogue = dict[str, list[Entry]]

_PLAIN_KINDS: dict[Any, str] = {
    bool: "true or false",
    int: "a whole number",
    str: "text",
    dict: "a table of constants",
    np.ndarray: "rows of numbers",
    Callable: "a Python function",
}


def _kinds(annotation: Any) -> Iterator[str]:
    """The values that a key of this type takes, in words."""
    annotation = getattr(annotation, "__value__", annotation)  # NumPy's array type is an alias
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        yield from _kinds(arguments[0])
    elif origin in (typing.Union, types.UnionType):
        yield from (kind for option in arguments if option is not types.NoneType for kind in _kinds(option))
    elif origin is Literal:
        yield from (f'"{choice}"' if isinstance(choice, str) else str(choice) for choice in arguments)
    elif origin is tuple:
        yield from (f"a list, each {kind}" for kind in _kinds(arguments[0]))
    elif isinstance(annotation, type) and issubclass(annotation, Model):
        yield "a table of " + ", ".join(annotation.model_fields)
    else:
        yield _PLAIN_KINDS.get(origin or annotation, "a value")


def _instead(model: type[Model], key: str) -> str | None:
    """The other key that can stand in for this one."""
    if key in (alternatives := getattr(model, "_alternatives", {})):
        return str(alternatives[key][0])
    if key == "points" and "file" in model.model_fields:
        return "file"
    law = model._type_name()
    return "material" if any(law in uses and key in uses[law].keys for uses in library.MATERIALS.values()) else None


def _key(model: type[Model], key: str) -> Entry:
    field, number = model.model_fields[key], model._numbers().get(key)
    default = None if field.is_required() or field.default in ((), {}) else field.default
    if number is None:
        takes = "a unit (a case file states it)" if key.endswith("_unit") else " or ".join(_kinds(field.annotation))
    else:
        takes = "a force or a stress" if number.dimension == "load" else NOUN[number.dimension]
    required = field.is_required() or key in getattr(model, "_alternatives", ())
    instead = _instead(model, key) if required else None
    return {
        "name": key,
        "takes": takes,
        "unit": (number and number.unit()) or None,
        "range": (number and number.bounds()) or None,
        "required": required,
        "unless": instead if instead in model.model_fields else None,
        "default": default,
    }


def _model(model: type[Model]) -> Entry:
    keys = [_key(model, key) for key in model.model_fields if key != "type"]
    paragraphs = [" ".join(part.split()) for part in inspect.cleandoc(model.__doc__ or "").split("\n\n")]
    facts = {
        name: getattr(model, f"_{name}") for name in ("equation", "validity", "source") if hasattr(model, f"_{name}")
    }
    return {
        "name": model._type_name(),
        "class": model.__name__,
        "summary": paragraphs[0],
        "details": " ".join(paragraphs[1:]),
        **facts,
        "keys": sorted(keys, key=lambda key: not key["required"]),
    }


def _implied(name: str, use: str) -> dict[str, str]:
    """What a NASGRO entry's dk1 and k1c come to, with no part."""
    if use != "nasgro":
        return {}
    law = Nasgro.model_validate({"material": name})
    size = unit_factor(law.k_unit, "K")
    return {key: f"{getattr(law, key) / size:.4g} {law.k_unit}" for key in ("threshold", "toughness")}


def _material(name: str) -> Entry:
    constants = {
        use: {"keys": entry.keys | _implied(name, use), "source": entry.source, "stand_in": entry.stand_in or None}
        for use, entry in library.MATERIALS[name].items()
    }
    return {"name": name, "caution": library.CAUTION, "constants": constants}


def catalogue() -> Catalogue:
    groups: dict[str, Sequence[type[Model]]] = {"geometries": GEOMETRIES, "laws": LAWS, "interactions": INTERACTIONS}
    described = {group: [_model(model) for model in models] for group, models in groups.items()}
    return described | {"materials": [_material(name) for name in library.MATERIALS]}


def select(whole: Catalogue, word: str) -> Catalogue:
    """One group, or every entry of that name: `table` is both a geometry and a law."""
    if word in whole:
        return {word: whole[word]}
    named = {group: [e for e in entries if e["name"].lower() == word.lower()] for group, entries in whole.items()}
    if not any(named.values()):
        names = [*whole, *(entry["name"] for entries in whole.values() for entry in entries)]
        raise InputError(f"there is nothing named '{word}'; {nearest(word, names)}")
    return {group: entries for group, entries in named.items() if entries}
