"""The one exception that bad input raises, lack of memory, and the import of optional packages."""

import contextlib
import difflib
import errno
import functools
import importlib
from collections.abc import Callable, Iterable, Iterator
from types import ModuleType
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")
# How the loader of shared libraries, the threading module and SuperLU say that they got no memory.
_SHORTAGES = ("failed to map segment", "cannot allocate memory", "can't start new thread", "malloc fails")


class InputError(Exception):
    """Bad input. The message names the key, or the file and line.

    Not a ValueError, so that it passes through pydantic's validators with its message whole.
    """


class OutOfMemory(InputError, MemoryError):
    """A job that is too large for the memory at hand."""


def _shortage(error: BaseException | None) -> BaseException | None:
    """The lack of memory behind an error, if that is its cause."""
    while error is not None and not isinstance(error, InputError):
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
            return error
        if isinstance(error, ImportError | OSError | RuntimeError) and any(x in str(error).lower() for x in _SHORTAGES):
            return error
        error = error.__cause__ or error.__context__
    return None


def within_memory(function: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """For an entry point: lack of memory, in whatever form a library reports it, becomes OutOfMemory."""

    @functools.wraps(function)
    def guarded(*arguments: _Arguments.args, **keys: _Arguments.kwargs) -> _Answer:
        try:
            return function(*arguments, **keys)
        except Exception as error:
            if (shortage := _shortage(error)) is None:
                raise
            detail = str(shortage).strip().rpartition("\n")[2]
        # Raised out here, so that the failed call's frames and their arrays are freed.
        raise OutOfMemory(
            f"out of memory{f' ({detail})' if detail else ''}; "
            "use fewer runs or workers, a shorter load or a coarser mesh, or allow this process more memory"
        )

    return guarded


@contextlib.contextmanager
def blaming(label: str) -> Iterator[None]:
    """A ValueError becomes an InputError whose message starts with `label`."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{label}: {error}") from None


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
        if _shortage(error):
            raise
        raise InputError(
            f"this needs the package '{module.partition('.')[0]}': "
            f'in the striation project folder, run pip install ".[{extra}]"'
        ) from error
