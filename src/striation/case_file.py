"""Case files: the same objects as the Python API, written down in TOML."""

import os
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from striation.case import Case
from striation.errors import InputError
from striation.files import read_text
from striation.model import input_error

# What word processors put in place of a minus sign, quotes and a space.
_TYPOGRAPHY = str.maketrans("\u2212\u201c\u201d\u00a0", '-"" ')


def read_tables(path: str | os.PathLike[str]) -> tuple[dict[str, Any], str]:
    """A case file's tables, and its text."""
    text = read_text(Path(path))
    try:
        try:
            return tomllib.loads(text), text
        except tomllib.TOMLDecodeError:
            return tomllib.loads(text.translate(_TYPOGRAPHY)), text
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None


def case_from_tables(tables: dict[str, Any], folder: Path, text: str | None = None) -> Case:
    """A case by the rules of a file: dimensions carry units, and paths start from `folder`."""
    own = {key: value for key, value in tables.items() if key != "study"}
    try:
        case = Case.model_validate(own, context={"folder": folder})
    except ValidationError as error:
        raise input_error(error) from None
    case._text = text
    return case


def load_case(path: str | os.PathLike[str]) -> Case:
    """Read a case file. Paths in it are relative to the file. Its `[study]` table is left aside."""
    tables, text = read_tables(path)
    return case_from_tables(tables, Path(path).parent, text)
