"""`striation init` and `striation schema`: help with writing a case file."""

import json
from pathlib import Path
from typing import Annotated

import typer

from striation.errors import InputError

OutFile = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a new file instead of printing.")]


def _hand_over(text: str, out: Path | None) -> None:
    if out is None:
        print(text, end="")
        return
    try:
        with out.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"{out}: not written: {error.strerror}") from None


def init(geometry: Annotated[str, typer.Argument(help="Such as surface-crack.")], out: OutFile = None) -> None:
    """Print a commented case file that runs."""
    from striation.cli.starter import starter_case

    _hand_over(starter_case(geometry), out)


def schema(out: OutFile = None) -> None:
    """Print the JSON Schema of a case file, for editors."""
    from striation.cli.schema import case_schema

    _hand_over(json.dumps(case_schema(), indent=1) + "\n", out)
