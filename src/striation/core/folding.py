"""Warnings as they are printed: one line for each cause."""

from collections.abc import Iterable

from striation.core.warning import detail, gravest_first, untagged, warning


def folded(texts: Iterable[str]) -> list[str]:
    """The warnings, gravest first, with those joined that share a code, a direction and the key that they start on."""
    causes: dict[object, list[str]] = {}
    for text in gravest_first(texts):
        found = detail(text)
        subject, colon, _ = text.partition(": ")
        cause = (found.code, found.errs, subject) if found.code and colon else text
        causes.setdefault(cause, []).append(text)
    return [_joined(alike) for alike in causes.values()]


def _joined(alike: list[str]) -> str:
    first, *others = alike
    if not others:
        return first
    text = "; also, ".join([untagged(first), *(untagged(other).partition(": ")[2] for other in others)])
    found = detail(first)
    return warning(str(found.code), text, found.errs, None)  # the shares may overlap, so they have no sum
