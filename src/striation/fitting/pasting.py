"""Fitted objects as lines of a case file."""

import json
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from striation.core.quantities import unit_factor
from striation.core.warning import WarningDetail, detail
from striation.model import Model, as_table, numeric_keys, table_name
from striation.output.answer import closing_rows


class Fit:
    """The result of a fit, which prints as lines of a case file."""

    warnings: list[str]
    read: Sequence[str] = ()  # how each file was read

    @property
    def warning_details(self) -> list[WarningDetail]:
        """Each warning's `code`, the way in which a life `errs`, the `share` of a life, and its `text`."""
        return list(map(detail, self.warnings))

    def toml(self) -> str:
        """What was fitted, to paste into a case file.

        Returns
        -------
        str
            The tables, as TOML.
        """
        raise NotImplementedError

    def __repr__(self) -> str:
        remarks = (f"# {name}: {text}\n" for name, text in closing_rows(self.read, self.warnings))
        return "".join([self.toml(), *remarks]).rstrip()


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {toml_value(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list | tuple | np.ndarray):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    # Seven digits: with C and m so tightly correlated, a coarser m would move the life.
    return repr(float(f"{value:.7g}")) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def with_unit(model: Model, key: str, value: float) -> float | str:
    """A number as a case file needs it; a stress intensity is in the law's own unit."""
    number = numeric_keys(model).get(key)
    if number is None or number.dimension == "number":
        return float(value)
    if number.dimension == "K" and (unit := getattr(model, "k_unit", None)):
        return f"{value / unit_factor(unit, 'K'):.7g} {unit}"
    return f"{value:.7g} {number.unit()}"


def table_lines(model: Model, always: Collection[str], remarks: Mapping[str, str]) -> list[str]:
    """A table's lines: the keys in `always`, and any other that differs from its default."""
    if "function" in type(model).model_fields:
        return [f"# A case file cannot hold a function. Its parameters: {toml_value(dict(model)['parameters'])}"]
    fields, written = type(model).model_fields, as_table(model)
    order = ["type", *always, *written]
    lines = [f"[{table_name(model)}]"]
    for key in sorted(written, key=order.index):
        value = getattr(model, key)
        if key == "type" or key in always or not np.array_equal(value, fields[key].default):
            text = toml_value(with_unit(model, key, value) if key in numeric_keys(model) else written[key])
            line = f"{key} = {text}"
            lines.append(f"{line:<34} # {remarks[key]}" if key in remarks else line)
    return lines
