"""The one exception that bad input raises, and the import of optional packages."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class InputError(Exception):
    """Bad input. The message names the key, or the file and line.

    Not a ValueError, so that it passes through pydantic's validators with its message whole.
    """


def nearest(word: str, choices: Iterable[str]) -> str:
    """A hint that names the closest valid spelling, or all of them where none is close."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.5)
    if close:
        return f"did you mean '{by_lower_case[close[0]]}'?"
    return "choose from " + ", ".join(by_lower_case.values())


def import_extra(module: str, extra: str) -> ModuleType:
    """Import a package that one of our extras installs, or say how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"this needs the package '{module.partition('.')[0]}': "
            f'in the striation project folder, run pip install ".[{extra}]"'
        ) from error
