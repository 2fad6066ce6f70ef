"""Case files: the same objects as the Python API, written down in TOML."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from striation.case import Case, keep_text
from striation.errors import InputError, within_memory
from striation.files import read_text
from striation.model import input_error

# What word processors put in place of a minus sign, quotes and a space.
_TYPOGRAPHY = str.maketrans("\u2212\u201c\u201d\u00a0", '-"" ')
_CHOICES = {"type", "method", "negative_ratio", "width_correction", "zone", "equivalent", "regime", "start", "sampling"}
_CHOICES |= {"order", "tip", "form"}
_QUESTIONS = ("study", "risk", "update", "allowable")  # tables that ask about the case, and are no part of it
# The TOML reader's memory grows with the square of the parts in a dotted key. No key of ours has more than five.
_MOST_KEY_PARTS = 100
_KEY_PART = r"""(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+{_KEY_PART}[ \t]*+){{{_MOST_KEY_PARTS}}}")


def _in_lower_case(value: object) -> Any:
    """Keys, and words that choose an option, in lower case. Symbols such as C, and dotted paths, keep theirs."""
    if isinstance(value, list):
        return [_in_lower_case(entry) for entry in value]
    if not isinstance(value, dict):
        return value
    folded = {}
    for key, entry in value.items():
        name = key.lower() if len(key) > 1 and "." not in key else key
        if name in folded:
            raise ValueError(f"the key {name} is given twice, in different letter case")
        folded[name] = entry.lower() if name in _CHOICES and isinstance(entry, str) else _in_lower_case(entry)
    return folded


def parse_tables(text: str) -> dict[str, Any]:
    """The tables in a case file's text, with its spelling mended. Raises ValueError."""
    if long_key := _LONG_KEY.search(text.translate(_TYPOGRAPHY)):
        line = text.count("\n", 0, long_key.start()) + 1
        raise ValueError(f"a key has more than {_MOST_KEY_PARTS} dotted parts (at line {line})")
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        tables = tomllib.loads(text.translate(_TYPOGRAPHY))
    return dict(_in_lower_case(tables))


def read_tables(path: str | os.PathLike[str]) -> tuple[dict[str, Any], str]:
    """A case file's tables, and its text."""
    text = read_text(Path(path))
    try:
        return parse_tables(text), text
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}{_backslash_hint(text, str(error))}") from None


def _backslash_hint(text: str, complaint: str) -> str:
    place = re.search(r"at line (\d+)", complaint)
    line = text.split("\n")[int(place[1]) - 1 if place else -1]
    if not re.search(r'"[^"]*\\', line):
        return ""
    return "; between double quotes a backslash starts an escape, so write a path with /, or in single quotes"


def case_from_tables(tables: dict[str, object], folder: Path, text: str | None = None, *, stored: bool = False) -> Case:
    """A case by the rules of a file: dimensions carry units, and paths start from `folder`.

    A `stored` case may hold units that an earlier release took.
    """
    own = {key: value for key, value in tables.items() if key not in _QUESTIONS}
    try:
        case = Case.model_validate(own, context={"folder": folder, "stored": stored})
    except ValidationError as error:
        raise input_error(error) from None
    return keep_text(case, text)


@within_memory
def load_case(path: str | os.PathLike[str]) -> Case:
    """Read a case file.

    Parameters
    ----------
    path : str or path
        A TOML file. Paths in it are relative to the file, and tables such as `[study]` and `[risk]` are left aside.

    Returns
    -------
    Case
        The checked case, with the data of any files that it names.

    Raises
    ------
    InputError
        If a file cannot be read, or a key is missing, unknown or out of range. The message names the key.

    Examples
    --------
    >>> from pathlib import Path
    >>> from striation import load_case
    >>> _ = Path("plate.toml").write_text('''
    ... geometry = {type = "centre-crack", width = "100 mm"}
    ... crack = {a = "2 mm"}
    ... law = {type = "walker", material = "2024-T3"}
    ... load = {max = "100 MPa", ratio = 0.1}
    ... ''')
    >>> load_case("plate.toml").crack
    Crack(a=0.002)
    """
    tables, text = read_tables(path)
    return case_from_tables(tables, Path(path).parent, text)
