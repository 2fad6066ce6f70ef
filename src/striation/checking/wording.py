"""A case in words: what each table was taken to mean, and what holds where a key was left out."""

import math
import re
from collections.abc import Iterator

import numpy as np

from striation.case import Case, Setup
from striation.checking.span import Span
from striation.fields import Force, Number
from striation.keys import keys_of, prose_of
from striation.model import Model, numeric_keys, own_keys, provenance, type_name
from striation.output.answer import Rows
from striation.output.display import count, load_unit, shown_units
from striation.output.load_facts import load_facts

# How the description of a key says what holds when it has no value.
_IF_LEFT_OUT = re.compile(r"(?:^|(?<=\. ))(?:Without (?:it|one)|If left out|Until you choose)\b.*?\.(?= |$)")


def _quantity(case: Case, value: float, number: Number) -> str:
    units = shown_units(case)
    if number.dimension == "load":
        return (units.force if isinstance(value, Force) else units.stress).show(value)
    if number.dimension == "angle":
        return f"{math.degrees(value):.5g} deg"
    if number.dimension == "area":
        return f"{value / units.length.factor**2:.5g} {units.length.name}^2"
    unit = {"length": units.length, "stress": units.stress, "K": units.k}.get(number.dimension)
    return f"{value:.5g}" if unit is None else unit.show(value)


def _setting(case: Case, table: Model, key: str) -> str:
    value = getattr(table, key)
    if key in numeric_keys(table):
        return f"{key} = {_quantity(case, value, numeric_keys(table)[key])}"
    if isinstance(value, str):
        return f'{key} = "{value}"'
    if isinstance(value, int):
        return f"{key} = {str(value).lower()}"
    return f"{key} given"


def _is_default(table: Model, key: str) -> bool:
    """Whether the key was left out, and no library material gave it a value."""
    value = getattr(table, key)
    if key in table.model_fields_set or isinstance(value, np.ndarray):
        return False
    return bool(value == type(table).model_fields[key].default)


def _given(case: Case, table: Model) -> str:
    """The keys that the user or the library gave, the required ones first."""
    in_use = own_keys(table)
    keys = [key.name for key in keys_of(type(table)) if key.name in in_use and not _is_default(table, key.name)]
    return ", ".join(_setting(case, table, key) for key in keys)


def _sentences(*texts: str) -> str:
    return " ".join(text if text.endswith(".") else f"{text}." for text in texts if text)


def _ends(setup: Setup) -> Iterator[str]:
    case, units = setup.case, shown_units(setup.case)
    for tip in ("a", "c"):
        if (size := getattr(case.stop, tip)) is not None:
            yield f"{tip} = {units.length.show(size)}"
    for unit, limit in setup.time_limits.items():
        yield f"{count(float(limit))} {unit}"
    toughnesses = sorted({float(toughness) for toughness in setup.toughness if math.isfinite(toughness)})
    if toughnesses:
        yield "fracture at Kmax = " + " or ".join(map(units.k.show, toughnesses))
    if case.material.yield_strength is not None:
        yield f"net-section yield at {units.stress.show(case.material.yield_strength)}"
    for tip, limit in zip("ac", setup.part.limits[: setup.part.tips], strict=False):
        if math.isfinite(limit):
            yield f"the geometry's limit, {tip} = {units.length.show(float(limit))}"


def _defaults(setup: Setup) -> Iterator[str]:
    """Each key that was left out and still has a meaning."""
    case = setup.case
    tables = {"geometry": case.geometry, "law": case.law, "interaction": case.interaction, "load": case.load}
    if case.inspection is not None:
        tables["inspection"] = case.inspection
    beside_the_point = {"load.seed"} if getattr(case.load, "order", None) != "random" else set()
    if setup.load.stresses:  # the channels take the place of the geometry's multiples
        beside_the_point |= {f"geometry.{kind}" for kind in setup.part.stress_kinds}
    for name, table in tables.items():
        for key in keys_of(type(table)):
            if not _is_default(table, key.name) or f"{name}.{key.name}" in beside_the_point:
                continue
            if key.default is not None:
                yield f"{name}.{_setting(case, table, key.name)}"
            elif meaning := _IF_LEFT_OUT.search(key.description):
                yield f"{name}.{key.name}: {meaning[0]}"
    if case.material.yield_strength is None:
        yield "material.yield_strength: Without it, net-section yield is not checked."


def _without_effect(setup: Setup) -> Iterator[str]:
    """Inputs that were given, and cannot change the life."""
    case = setup.case
    has_one_level = setup.load.block(False).rows.shape[-1] == 1 and not case.load.overloads
    if setup.model.mechanism.memory_size and has_one_level:
        yield "interaction: equal cycles do not retard each other"
    if "tensile_strength" in case.material.model_fields_set and "tensile_strength" not in setup.model.needs:
        yield "material.tensile_strength: only the strip-yield model uses it"
    for tip, limit in zip("ac", setup.part.limits, strict=True):
        if (getattr(case.stop, tip) or 0.0) > limit:
            yield f"stop.{tip}: the geometry's limit comes first"


def _k_in_words(case: Case, span: Span) -> str:
    units = shown_units(case)
    sizes = f"a = {units.length.show(span.last_a)}"
    if span.last_c is not None:
        sizes += f", c = {units.length.show(span.last_c)}, if the crack keeps its shape"
    last = f"{span.last_k_max / units.k.factor:.3g}"
    return f"{units.k.show(span.first_k_max)} at the start, and about {last} at {sizes}"


def case_in_words(setup: Setup, span: Span) -> Rows:
    case = setup.case
    geometry = " ".join(prose_of(type(case.geometry)).split())
    rows = [
        ("part", _sentences(f"{type_name(case.geometry)}: {_given(case, case.geometry)}".removesuffix(": "), geometry)),
        ("crack", _given(case, case.crack)),
        *load_facts(case),
    ]
    for overload in case.load.overloads:
        at_a = shown_units(case).length.show(overload.at_a)
        rows.append(("overload", f"{load_unit(case).show(overload.max)}, once, at a = {at_a}"))
    law = f"{type_name(case.law)}: da/dN = {provenance(case.law)['equation']}"
    rows.append(("law", f"{law}, with {_given(case, case.law)}"))
    if setup.model.mechanism.memory_size:
        rows.append(("interaction", f"{type_name(case.interaction)}: {_given(case, case.interaction)}"))
    else:
        rows.append(("interaction", "the law's own memory" if setup.has_memory else "none: no load retards later ones"))
    if case.inspection is not None:
        rows.append(("inspection", _given(case, case.inspection)))
    rows.append(("Kmax", _k_in_words(case, span)))
    rows.append(("growth ends at", "; or ".join(_ends(setup))))
    rows += [("default", text) for text in _defaults(setup)]
    rows += [("no effect", text) for text in _without_effect(setup)]
    return rows
