"""What the package offers, as plain data drawn from the classes themselves, for `striation list`."""

from collections.abc import Sequence
from typing import Any

from striation.core.quantities import unit_factor
from striation.errors import InputError, nearest
from striation.keys import keys_of, prose_of
from striation.laws.nasgro import Nasgro
from striation.materials import library
from striation.model import Model, provenance, type_name
from striation.registry import GEOMETRIES, INTERACTIONS, LAWS

Entry = dict[str, Any]
Catalogue = dict[str, list[Entry]]


def _model(model: type[Model]) -> Entry:
    summary, *details = (" ".join(paragraph.split()) for paragraph in prose_of(model).split("\n\n"))
    return {
        "name": type_name(model),
        "class": model.__name__,
        "summary": summary,
        "details": " ".join(details),
        **provenance(model),
        "source": provenance(model).get("source", ""),
        "keys": [key._asdict() for key in keys_of(model)],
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
