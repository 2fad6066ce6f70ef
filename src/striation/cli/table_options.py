"""The options that say how a table is to be read."""

from typing import Annotated

import typer

from striation.errors import InputError

Columns = Annotated[
    list[str] | None,
    typer.Option("--columns", metavar="ROLE=COLUMN", help="A role's column, by its heading or number; repeat it."),
]


def _pairs(option: str, given: list[str], example: str) -> dict[str, str]:
    for pair in given:
        if "=" not in pair:
            raise InputError(f"{option}: '{pair}' must be as in {example}")
    return {name.strip(): value.strip() for name, _, value in (pair.partition("=") for pair in given)}


def columns_of(given: list[str] | None) -> dict[str, str | int] | None:
    """The key `columns`, from the option --columns."""
    if not given:
        return None
    pairs = _pairs("--columns", given, "max=2")
    return {role: int(column) if column.isdecimal() else column for role, column in pairs.items()}


def every_row_of(given: str | None) -> dict[str, float] | None:
    """The key `every_row`, from the option --every-row."""
    if given is None:
        return None
    try:
        return {level: float(value) for level, value in _pairs("--every-row", [given], "min=60").items()}
    except ValueError:
        raise InputError(f"--every-row: '{given}' must be as in min=60") from None
