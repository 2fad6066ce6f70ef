"""Warnings as they are printed: one line for each cause."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from striation.core.warning import Errs, detail, gravest_first, untagged, warning


class _Parts(NamedTuple):
    """A warning that reads "subject: complaint [code, errs, share]". The subject is a key or a file."""

    subject: str
    complaint: str
    code: str
    errs: Errs | None
    share: float | None


def folded(texts: Iterable[str]) -> list[str]:
    """The warnings, gravest first. Those of one code and direction that share a subject or a complaint are one."""
    by_subject = _join(gravest_first(texts), lambda parts: parts.subject)
    return _join(by_subject, lambda parts: parts.complaint)


def _parts_of(text: str) -> _Parts | None:
    found = detail(text)
    subject, colon, complaint = untagged(text).partition(": ")
    if found.code is None or not colon:
        return None
    return _Parts(subject, complaint, found.code, found.errs, found.share)


def _join(texts: list[str], shared: Callable[[_Parts], str]) -> list[str]:
    groups: dict[object, list[str]] = {}
    for text in texts:
        parts = _parts_of(text)
        cause = text if parts is None else (parts.code, parts.errs, shared(parts))
        groups.setdefault(cause, []).append(text)
    return [group[0] if len(group) == 1 else _as_one(group) for group in groups.values()]


def _as_one(group: list[str]) -> str:
    alike = [parts for parts in map(_parts_of, group) if parts is not None]
    subjects = " and ".join(dict.fromkeys(parts.subject for parts in alike))
    complaints = "; also, ".join(dict.fromkeys(parts.complaint for parts in alike))
    # Shares may overlap, so they have no sum, unless one of them is the whole life.
    share = 1.0 if any(parts.share == 1 for parts in alike) else None
    return warning(alike[0].code, f"{subjects}: {complaints}", alike[0].errs, share)
