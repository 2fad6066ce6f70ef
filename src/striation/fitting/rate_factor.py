"""A growth law with all of its rates multiplied by one factor, and its lines for a case file."""

from pathlib import Path

from striation.fitting.pasting import table_lines, toml_value
from striation.laws.base import Law
from striation.model import own_keys


def factor_key(law: Law) -> str:
    """The key to which the rate is proportional. Every law has one of these."""
    return next(key for key in ("rate_factor", "pieces", "C") if key in type(law).model_fields)


def with_rates_times(law: Law, factor: float) -> Law:
    if factor == 1:
        return law
    key = factor_key(law)
    given = getattr(law, key)
    changed: dict[str, object]
    if key == "pieces":
        changed = {key: tuple(piece.model_copy(update={"C": factor * piece.C}) for piece in given)}
    else:
        changed = {key: factor * given}
    if law.c_tip and key in law.c_tip:
        changed["c_tip"] = law.c_tip | {key: factor * law.c_tip[key]}
    return law.model_copy(update=changed)


def law_lines(law: Law, remark: str) -> list[str]:
    """The whole `[law]` table, with the remark beside the key that holds the factor. Data stays in its file."""
    key = factor_key(law)
    if "function" in type(law).model_fields:
        return [f"# A case file cannot hold a function. Give the law {key}={toml_value(getattr(law, key))}: {remark}"]
    lines = table_lines(law, [key, "rate_unit", "k_unit"], {key: remark})
    file_keys = {name: value for name, value in law if value is not None and name not in own_keys(law)}
    if "file" not in file_keys:
        return lines
    file_keys["file"] = str(Path(file_keys["file"]).absolute())  # the table may be pasted into a case anywhere
    without_data = [line for line in lines if not line.startswith("points = ")]
    return without_data + [f"{name} = {toml_value(value)}" for name, value in file_keys.items()]
