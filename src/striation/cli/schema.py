"""The JSON Schema of a case file, for editors. It checks keys and kinds of value; `load_case` checks the rest."""

from collections.abc import Sequence
from typing import Any

from striation.case import Case, Crack, Material, Solver, Stop
from striation.inspection_plan import InspectionPlan
from striation.keys import keys_of
from striation.loading.kinds import LOADS
from striation.model import Model, type_name
from striation.registry import GEOMETRIES, INTERACTIONS, LAWS

Schema = dict[str, Any]

_STUDY: Schema = {
    "type": "object",
    "additionalProperties": False,
    "properties": {
        "samples": {"type": "integer", "minimum": 1},
        "seed": {"type": "integer", "minimum": 0},
        "sampling": {"type": "string"},
        "failure_by": {"type": ["number", "string"], "exclusiveMinimum": 0},
        "sweep": {"type": "object"},
        "rows": {"type": ["object", "string"]},
        "random": {"type": "object"},
        "correlation": {"type": "array", "items": {"type": "object", "required": ["between", "coefficient"]}},
    },
}


def _questions() -> Schema:
    from striation.studies.questions import ALLOWABLE_KEYS
    from striation.studies.reliability.risk_inputs import RISK_KEYS
    from striation.studies.reliability.updating import UPDATE_KEYS

    return {
        name: {"type": "object", "additionalProperties": False, "properties": {key: {} for key in keys}}
        for name, keys in (("risk", RISK_KEYS), ("update", UPDATE_KEYS), ("allowable", ALLOWABLE_KEYS))
    }


def _for_toml(node: object, definitions: Schema) -> Any:
    """A schema with its references written out, and without null, which TOML lacks."""
    if isinstance(node, list):
        return [_for_toml(entry, definitions) for entry in node]
    if not isinstance(node, dict):
        return node
    described = {"description": node["description"]} if "description" in node else {}
    if "$ref" in node:
        return _for_toml(definitions[node["$ref"].rpartition("/")[2]] | described, definitions)
    if {"type": "null"} in node.get("anyOf", ()):
        options = [option for option in node["anyOf"] if option != {"type": "null"}]
        return _for_toml((options[0] if len(options) == 1 else {"anyOf": options}) | described, definitions)
    kept = {word: _for_toml(value, definitions) for word, value in node.items() if word not in ("title", "$defs")}
    if kept.get("type") == "string" and not isinstance(kept.get("default", ""), str):
        del kept["default"]  # held as a bare number, which a file could not give
    return kept


def _table(model: type[Model]) -> Schema:
    whole = model.model_json_schema()
    return _for_toml(whole, whole.get("$defs", {}))


def _by_type(models: Sequence[type[Model]]) -> Schema:
    tables = {type_name(model): _table(model) for model in models if "function" not in model.model_fields}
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
    tables = {
        "title": {"type": "string"},
        "description": {"type": "string"},
        "geometry": _by_type(GEOMETRIES),
        "law": _by_type(LAWS),
        "interaction": _by_type(INTERACTIONS),
        "load": {"oneOf": list(map(_table, LOADS))},
        "inspection": _table(InspectionPlan),
        **{model.__name__.lower(): _table(model) for model in (Crack, Material, Stop, Solver)},
    }
    keys = keys_of(Case)
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A striation case file",
        "type": "object",
        "additionalProperties": False,
        "required": [key.name for key in keys if key.required],
        "properties": {key.name: tables[key.name] | {"description": key.description} for key in keys}
        | {"study": _STUDY, **_questions()},
    }
