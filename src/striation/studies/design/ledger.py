"""A record of the tables that a question reads besides the case's own: flaws, peaks, detection, rows and readings.

The readers write here, and not to their callers, so that no function between them and the answer can lose a warning.
"""

import contextlib
import functools
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import ParamSpec, TypeVar

from striation.core.warning import gravest_first
from striation.output.answer import Answer

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer", bound=Answer)


@dataclass
class Ledger:
    """How each table was read, in a line, and the warnings from reading it."""

    accounts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


_OPEN: ContextVar[tuple[Ledger, ...]] = ContextVar("open ledgers", default=())


@contextlib.contextmanager
def open_ledger() -> Iterator[Ledger]:
    """Collects every table that is read inside the block. An outer ledger gets them too."""
    ledger = Ledger()
    token = _OPEN.set((*_OPEN.get(), ledger))
    try:
        yield ledger
    finally:
        _OPEN.reset(token)


def record(account: str, notes: Iterable[str]) -> None:
    """Enter one table in every open ledger. With none open, its warnings become Python's, so that they are seen."""
    notes = list(notes)
    for ledger in _OPEN.get():
        ledger.accounts.append(account)
        ledger.warnings += notes
    if not _OPEN.get():
        for note in notes:
            warnings.warn(note, stacklevel=2)


def reports_tables(question: Callable[_Arguments, _Answer]) -> Callable[_Arguments, _Answer]:
    """For a function that gives an answer: adds the account and the warnings of each table that it read."""

    @functools.wraps(question)
    def answered(*arguments: _Arguments.args, **keys: _Arguments.kwargs) -> _Answer:
        with open_ledger() as ledger:
            answer = question(*arguments, **keys)
        # Most answers are frozen dataclasses, and nobody else has seen this one yet.
        if ledger.accounts:
            object.__setattr__(answer, "_tables_read", tuple(ledger.accounts))
        if ledger.warnings:
            object.__setattr__(answer, "warnings", gravest_first([*ledger.warnings, *answer.warnings]))
        return answer

    return answered
