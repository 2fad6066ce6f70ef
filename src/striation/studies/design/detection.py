"""The probability that an inspection finds a crack, against its size, and the tip whose size that is."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from striation.arguments import number
from striation.case import Case
from striation.core.arrays import Floats
from striation.core.warning import Errs, warning
from striation.errors import InputError
from striation.fields import Number
from striation.growth import grow
from striation.output.display import ShownUnit
from striation.studies.design.distributions import Distribution, read_amount
from striation.studies.design.inputs import find_input

_CEILING = Number(above=0, most=1)
_MEANING = {"a": "the depth", "c": "the size along the surface"}


class Detection(NamedTuple):
    """`ceiling` times a distribution function, or a user's function, of sizes in m."""

    curve: Distribution | Callable[[Floats], ArrayLike]
    ceiling: float

    def __call__(self, sizes: Floats) -> Floats:
        flat = sizes.ravel()
        found = np.asarray(self.curve.cdf(flat) if isinstance(self.curve, Distribution) else self.curve(flat))
        if found.shape != flat.shape or found.dtype.kind not in "bif" or not np.all((found >= 0) & (found <= 1)):
            raise InputError("detection: must give a probability from 0 to 1 for each size in an array")
        return self.ceiling * found.reshape(sizes.shape)

    def describe(self, unit: ShownUnit) -> str:
        text = self.curve.describe(unit) if isinstance(self.curve, Distribution) else "a Python function"
        return text if self.ceiling == 1 else f"{text}, times {self.ceiling:g}"

    @property
    def size_is(self) -> str | None:
        """What the heading of its table calls the size: "depth" or "length". None if there is no such heading."""
        return self.curve.keys.get("size_is") if isinstance(self.curve, Distribution) else None


def read_detection(
    case: Case, given: object, ceiling: object, prefix: str = "", folder: Path | None = None
) -> Detection:
    """`prefix` names the table in an error. With `folder`, by the rules of a case file that lies there."""
    return _detection(case, given, f"{prefix}detection", number(ceiling, _CEILING, f"{prefix}ceiling"), folder)


def _detection(case: Case, given: object, label: str, most: float, folder: Path | None) -> Detection:
    if callable(given) and not hasattr(given, "cdf"):
        return Detection(given, most)
    return Detection(read_amount(given, find_input(case, "crack.a", label), label, folder, whole=False), most)


def read_detections(
    case: Case, given: object, ceiling: object, inspections: int, prefix: str = "", folder: Path | None = None
) -> list[Detection]:
    """A curve for each of so many inspections. `given` and `ceiling` are each one for all, or a list with one for each.

    Where both are one for all, every entry is the same object.
    """
    if not _is_list(given) and not _is_list(ceiling):
        return [read_detection(case, given, ceiling, prefix, folder)] * inspections
    curves = _for_each_inspection(given, inspections, f"{prefix}detection")
    ceilings = _for_each_inspection(ceiling, inspections, f"{prefix}ceiling")
    found = []
    for (curve, label), (most, ceiling_label) in zip(curves, ceilings, strict=True):
        found.append(_detection(case, curve, label, number(most, _CEILING, ceiling_label), folder))
    return found


def _is_list(given: object) -> bool:
    return isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1


def _for_each_inspection(given: Any, inspections: int, label: str) -> list[tuple[object, str]]:
    """Each inspection's value, with its label for errors."""
    if not _is_list(given):
        return [(given, label)] * inspections
    if len(given) != inspections:
        raise InputError(f"{label}: a list needs one entry for each of the {inspections} inspections, not {len(given)}")
    return [(entry, f"{label}[{place}]") for place, entry in enumerate(given)]


class SeenTip(NamedTuple):
    tip: str
    warnings: tuple[str, ...]


def tip_seen(
    case: Case,
    given: object,
    detections: Sequence[Detection] = (),
    *,
    prefix: str = "",
    default: str = "c",
    sizes: tuple[ArrayLike, ArrayLike | None] | None = None,
) -> SeenTip:
    """The tip whose size an inspection sees: the one given, or that which the curves' headings name.

    Otherwise it is `default`, with a warning. Only "depth" names a tip: a length may be along a bore, which is a.
    `sizes` are a and c when the crack is found, which the warning compares. Without them, the case is grown.
    """
    tips = ("a",) if case.crack.c is None else ("a", "c")
    if given is not None and given not in tips:
        raise InputError(f"{prefix}tip: must be {' or '.join(map(repr, tips))} for this crack, not {given!r}")
    if len(tips) == 1:
        return SeenTip("a", ())
    headings = {detection.size_is for detection in detections}
    if given is None and "depth" in headings and "length" not in headings:
        return SeenTip("a", ())
    tip = default if given is None else str(given)
    warnings = []
    if given is None:
        warnings.append(_default_tip(case, tip, prefix, sizes))
    if tip == "c" and "depth" in headings:
        text = (
            f"{prefix}detection: the table's heading says depth, but it is applied to c, {_MEANING['c']}, which is "
            'as a rule the larger; for the depth, give tip = "a"'
        )
        warnings.append(warning("depth-at-c-tip", text, "long", None))
    return SeenTip(tip, tuple(warnings))


def _default_tip(case: Case, taken: str, prefix: str, sizes: tuple[ArrayLike, ArrayLike | None] | None) -> str:
    """The smaller of the two sizes is found later, so taking the larger flatters the inspection."""
    if sizes is None:
        history = grow(case, progress=False).history
        sizes = history.a, history.c
    a, c = map(np.asarray, sizes)
    other = "a" if taken == "c" else "c"
    larger_by = c - a if taken == "c" else a - c
    errs: Errs
    if larger_by.min() >= 0 and larger_by.max() > 0:
        errs = "long"
        effect = "which is the smaller, cracks are found later than shown"
    elif larger_by.max() <= 0 and larger_by.min() < 0:
        errs = "short"
        effect = "which is the larger, cracks are found sooner than shown"
    else:
        errs = "either way"
        effect = "cracks are found later than shown wherever that is the smaller"
    text = (
        f"{prefix}tip: is left out, so the inspection is taken to see {taken}, {_MEANING[taken]}; "
        f'if it sees {other}, {effect}; give tip = "a" or "c"'
    )
    return warning("default-tip", text, errs, None)
