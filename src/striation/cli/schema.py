"""The JSON Schema of a case file, for editors. It checks keys and kinds of value; `load_case` checks the rest."""

from collections.abc import Sequence
from typing import Any

from striation.case import Case, Crack, Material, Solver, Stop
from striation.loading.loads import ConstantAmplitude, Spectrum
from striation.materials import library
from striation.model import Model
from striation.registry import GEOMETRIES, INTERACTIONS, LAWS

Schema = dict[str, Any]

_STUDY: Schema = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "samples": {"type": "integer", "minimum": 1},
        "seed": {"type": "integer", "minimum": 0},
        "sampling": {"type": "string"},
        "sweep": {"type": "object"},
        "rows": {"type": ["object", "string"]},
        "random": {"type": "object"},
        "correlation": {"type": "array", "items": {"type": "object", "required": ["between", "coefficient"]}},
    },
}


def _for_toml(node: Any, definitions: Schema) -> Any:
    """A schema with its references written out, and without null, which TOML lacks."""
    if isinstance(node, list):
        return [_for_toml(entry, definitions) for entry in node]
    if not isinstance(node, dict):
        return node
    if "$ref" in node:
        return _for_toml(definitions[node["$ref"].rpartition("/")[2]], definitions)
    if {"type": "null"} in node.get("anyOf", ()):
        options = [option for option in node["anyOf"] if option != {"type": "null"}]
        return _for_toml(options[0] if len(options) == 1 else {"anyOf": options}, definitions)
    kept = {word: _for_toml(value, definitions) for word, value in node.items() if word not in ("title", "$defs")}
    if kept.get("type") == "string" and not isinstance(kept.get("default", ""), str):
        del kept["default"]  # held as a bare number, which a file could not give
    if "points" in kept.get("required", ()):  # or a file
        kept["required"].remove("points")
    return kept


def _table(model: type[Model]) -> Schema:
    whole = model.model_json_schema()
    table: Schema = _for_toml(whole, whole.get("$defs", {}))
    if "type" in model.model_fields:
        supplied = (uses[model._type_name()].keys for uses in library.MATERIALS.values() if model._type_name() in uses)
        from_library = set().union(*supplied)
        table["required"] = [key for key in table.get("required", ()) if key not in from_library]
    return table


def _by_type(models: Sequence[type[Model]]) -> Schema:
    tables = {model._type_name(): _table(model) for model in models if "function" not in model.model_fields}
    return {
        "type": "object",
        "required": ["type"],
        "properties": {"type": {"enum": list(tables)}},
        "allOf": [
            {"if": {"properties": {"type": {"const": name}}, "required": ["type"]}, "then": table}
            for name, table in tables.items()
        ],
    }


def case_schema() -> Schema:
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A striation case file",
        "type": "object",
        "additionalProperties": False,
        "required": [key for key, field in Case.model_fields.items() if field.is_required()],
        "properties": {
            "title": {"type": "string"},
            "description": {"type": "string"},
            "geometry": _by_type(GEOMETRIES),
            "law": _by_type(LAWS),
            "interaction": _by_type(INTERACTIONS),
            "load": {"oneOf": [_table(ConstantAmplitude), _table(Spectrum)]},
            **{model._table: _table(model) for model in (Crack, Material, Stop, Solver)},
            "study": _STUDY,
        },
    }
