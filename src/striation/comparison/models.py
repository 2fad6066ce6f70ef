"""A case as each model would run it, with what that assumes."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from striation.case import Case, keep_text, text_of
from striation.errors import InputError
from striation.interaction.base import Interaction
from striation.laws.table import RateTable
from striation.materials import library
from striation.model import own_keys, type_name
from striation.registry import INTERACTIONS
from striation.unigrow.law import UniGrow

# For each model, the constant that is calibrated and its customary value.
CONSTANTS = {"wheeler": ("exponent", 1.5), "willenborg": ("shutoff_ratio", 3.0), "strip-yield": ("constraint", 2.0)}
_SHARED_WITH_A_TABLE = "points", "rate_unit", "k_unit", "rate_factor", "surface_closure"


class Variant(NamedTuple):
    case: Case
    assumed: str
    is_customary: bool = False


def variants(case: Case, given: Mapping[str, float | None]) -> dict[str, Callable[[], Variant]]:
    """For each model, a function that raises InputError if it cannot run. A bad `given` constant raises at once."""
    tables = {type_name(kind): partial(_under, case, *_table(case, kind, given)) for kind in INTERACTIONS}
    return {**tables, "unigrow": partial(_under_unigrow, case)}


def _table(case: Case, kind: type[Interaction], given: Mapping[str, float | None]) -> tuple[Interaction, str]:
    """The model's table, and where its constant is from."""
    if type_name(kind) not in CONSTANTS:
        return kind(), ""
    (key, customary), own = CONSTANTS[type_name(kind)], case.interaction if isinstance(case.interaction, kind) else None
    if given[key] is not None:
        return kind(**{**dict(own or ()), key: given[key]}), "as given"
    return (kind(**{key: customary}), "customary") if own is None else (own, "the case's own")


def _replaced(case: Case, **tables: object) -> Case:
    return keep_text(case.replace(**tables), text_of(case))  # a report shows the case as it was typed


def _under(case: Case, interaction: Interaction, origin: str) -> Variant:
    remembers = isinstance(case.law, UniGrow)
    law = case.law.model_copy(update={"memory": False}) if remembers else case.law
    changed, said = _replaced(case, law=law, interaction=interaction), ["each cycle grows the crack as it would alone"]
    if origin:
        key, keys = CONSTANTS[type_name(interaction)][0], own_keys(interaction)
        others = (f"{name} = {_shown(value)}" for name, value in keys.items() if name not in ("type", key))
        said = [f"{key} = {keys[key]:g} ({origin})", *others]
    return Variant(changed, ", ".join(said + ["UniGrow's law without its memory"] * remembers), origin == "customary")


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _under_unigrow(case: Case) -> Variant:
    law, name = case.law, case.material.name
    if isinstance(law, UniGrow):
        changed = _replaced(case, law=law.model_copy(update={"memory": True}), interaction=None)
        return Variant(changed, f"the case's own law, memory_share = {law.memory_share:.3g}")
    if not isinstance(law, RateTable):
        raise InputError("law.type: unigrow is a law of its own; it needs a unigrow law, or a table of rates to follow")
    if name is None or "unigrow" not in library.MATERIALS[name]:
        raise InputError("material.name: unigrow needs a cyclic curve; name a material that has one, or give its law")
    if law.threshold > 0 or law.c_tip:
        raise InputError(f"law.{'c_tip' if law.c_tip else 'threshold'}: unigrow cannot follow a table with this key")
    own = UniGrow(material=name, **{key: value for key, value in law if key in _SHARED_WITH_A_TABLE})
    assumed = f"a master curve fitted to the table, with the library's cyclic curve for {name}"
    return Variant(_replaced(case, law=own, interaction=None), assumed, is_customary=True)
