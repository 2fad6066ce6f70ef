"""The form of a warning: a plain text that ends in a tag, as in "... [no-toughness, errs long, 40% of life]".

The tag travels with the text through stored results, study folders and clusters, so it is the only record of
a warning's code, direction and share. docs/warnings.md has an entry for each code.
"""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, cast

Errs = Literal["long", "short", "either way"]

_TAG = re.compile(r"\[([a-z][a-z0-9-]*)(?:, errs (long|short|either way))?(?:, ([\d.e-]+)% of life)?\]$")
_GRAVITY: dict[Errs | None, int] = {"long": 0, "either way": 1, "short": 2, None: 3}


class WarningDetail(NamedTuple):
    """One warning, taken apart. `code` is None for a warning that release 0.1.0 stored."""

    code: str | None
    errs: Errs | None
    share: float | None
    text: str


def warning(code: str, text: str, errs: Errs | None = None, share: float | None = 1.0) -> str:
    """A tagged warning. `errs` is how the life may be wrong, or None if it is not in doubt.

    `share` is the part of the life that the warning touches: all of it by default, None where it is not known.
    """
    tag = [code]
    if errs is not None:
        tag.append(f"errs {errs}")
    if share is not None:
        percent = 100 * min(max(share, 0.0), 1.0)
        tag.append(f"{percent:.0f}% of life" if percent >= 1 or percent == 0 else f"{percent:.1g}% of life")
    return f"{text} [{', '.join(tag)}]"


def detail(text: str) -> WarningDetail:
    tag = _TAG.search(text)
    if tag is None:
        return WarningDetail(None, None, None, text)
    return WarningDetail(tag[1], cast(Errs | None, tag[2]), None if tag[3] is None else float(tag[3]) / 100, text)


def untagged(text: str) -> str:
    return _TAG.sub("", text).rstrip()


def with_remark(text: str, remark: str) -> str:
    """The warning with a remark in brackets, ahead of its tag."""
    tag = _TAG.search(text)
    return f"{text} ({remark})" if tag is None else f"{text[: tag.start()]}({remark}) {tag[0]}"


def gravest_first(texts: Iterable[str]) -> list[str]:
    """Each warning once: those that err long first, and within a direction by their share of the life."""

    def rank(text: str) -> tuple[int, float]:
        found = detail(text)
        return _GRAVITY[found.errs], -(1.0 if found.share is None else found.share)

    return sorted(dict.fromkeys(texts), key=rank)
