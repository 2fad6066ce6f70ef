"""The initial flaw in a study: its two tips, and flaws that are drawn deeper than the plate."""

from collections.abc import Iterator, Sequence

import numpy as np

from striation.case import Case
from striation.core.arrays import Truth
from striation.core.warning import Errs, warning
from striation.geometry import part as parts
from striation.output.display import shown_units
from striation.solver.layout import THROUGH_LIGAMENT
from striation.studies.design.inputs import FLAW, Input, find_input

STARTS_THROUGH = warning(
    "starts-through", "a flaw that is drawn deeper than the plate starts as a through crack of its length c", None, None
)


def flaw_sizes(case: Case) -> tuple[Input, ...]:
    """crack.a, and crack.c if the crack has two tips."""
    tips = "a" if case.crack.c is None else "ac"
    return tuple(find_input(case, f"{FLAW}.{tip}", FLAW) for tip in tips)


def one_tip_warnings(case: Case, inputs: Sequence[Input], errs: Errs) -> Iterator[str]:
    """Where only one of a flaw's two sizes is among these inputs."""
    tips = [varied.steps[1] for varied in inputs if varied.is_flaw and varied.path != FLAW]
    if case.crack.c is None or len(tips) != 1:
        return
    other = "c" if tips == ["a"] else "a"
    size = shown_units(case).length.show(getattr(case.crack, other))
    text = (
        f"crack.{tips[0]}: changes alone, so every flaw keeps {other} = {size}, whatever its {tips[0]}; "
        f'give "{FLAW}" in its place to keep the shape a/c, or give crack.{other} too'
    )
    yield warning("flaw-at-one-tip", text, errs, None)


def with_deep_flaws_through(case: Case) -> Case:
    """The same case, whose values may be arrays, with each flaw deeper than the plate cut off at the far side."""
    if case.crack.c is None:
        return case
    part = parts.describe(case.geometry)
    if part.breakthrough is None:
        return case
    is_cut = (case.crack.a >= part.breakthrough) & (part.breakthrough < part.limits[0])
    if not np.any(is_cut):
        return case
    depth = np.where(is_cut, part.breakthrough * (1 - THROUGH_LIGAMENT), case.crack.a)
    return case.model_copy(update={"crack": case.crack.model_copy(update={"a": depth})})


def starts_through(case: Case, part: parts.Part) -> Truth:
    """Which flaws `with_deep_flaws_through` has cut off."""
    if part.tips == 1 or part.breakthrough is None:
        return False
    return case.crack.a >= part.breakthrough * (1 - THROUGH_LIGAMENT)
