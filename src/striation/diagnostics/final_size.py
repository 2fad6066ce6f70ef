"""Says when the size at which a part broke is well past the critical size.

Under a spectrum a critical crack grows on, very fast, until a high enough peak comes. So its final size can change by
half with the slightest change in the inputs. The critical size and the life do not.
"""

from collections.abc import Iterator

import numpy as np

from striation.core.arrays import Mask, Table
from striation.core.warning import warning
from striation.diagnostics.shared import Flagged, Moment
from striation.output.display import shown_units
from striation.result import History
from striation.solver import layout as at
from striation.solver.packing import Packed

_WELL_PAST = 1.05  # a final size within 5% of the critical one can stand for it
_SUBDIVISIONS = 1000  # of the step of the history in which the crack becomes critical
_CAUSE = "since the crack runs on until a high enough peak comes"


def _is_critical(packed: Packed, moment: Moment) -> Mask:
    """Whether the block's highest load would break the part."""
    factors, figures = moment.factors, packed.load.figures
    stresses = packed.scale * figures.highest, packed.scale * figures.lowest
    at_a, at_c, when_through = packed.setup.toughness

    k_a = np.maximum(*(factors.k_a * stress for stress in stresses)) + factors.residual_a
    breaks: Mask = (k_a >= at_a) & np.logical_not(moment.through)
    if packed.part.tips == 2:
        k_c = np.maximum(*(factors.k_c * stress for stress in stresses)) + factors.residual_c
        breaks |= k_c >= np.where(moment.through, when_through, at_c)
    if (strength := packed.setup.case.material.yield_strength) is not None:
        breaks |= factors.net * np.maximum(*map(np.abs, stresses)) >= strength
    return breaks


def _is_well_past(packed: Packed, states: Table) -> Mask:
    """Whether each part broke with a crack that was already critical when it was 5% smaller."""
    broke = (states["stop"] == at.FRACTURE) | (states["stop"] == at.NET_SECTION)
    suspects: Mask = broke & np.isfinite(states["exposed_cycles"])
    if packed.load.blend or not suspects.any():  # channels that are out of proportion have no one highest load
        return np.zeros_like(suspects)
    start = Moment.at_start(packed)
    through = states["through"] > 0
    a = np.where(through, states["a"], states["a"] / _WELL_PAST)
    c = states["c"] / _WELL_PAST
    # The crack must really have been that small, and in the same form.
    was_smaller = np.where(through, c >= states["through_c"], (a >= start.a) | (c >= start.c))
    return suspects & was_smaller & _is_critical(packed, Moment(packed.part, a, c, through))


def _critical_size(packed: Packed, history: History, through: Mask) -> str:
    """Where the history first becomes critical, for people."""
    c = np.ones_like(history.a) if history.c is None else history.c
    after = int(_is_critical(packed, Moment(packed.part, history.a, c, through)).argmax())
    before = max(after - 1, 0)
    a, c = (np.linspace(sizes[before], sizes[after], _SUBDIVISIONS) for sizes in (history.a, c))
    first = _is_critical(packed, Moment(packed.part, a, c, through[after])).argmax()
    length = shown_units(packed.setup.case).length
    if history.c is None:
        return f"a = {length.show(a[first])}"
    return f"a = {length.show(a[first])}, c = {length.show(c[first])}"


def of_one_life(packed: Packed, outcome: np.void, history: History, through: Mask) -> Iterator[str]:
    if _is_well_past(packed, np.array([outcome])).item():
        text = (
            f"the final size is not the critical size, {_CAUSE}. The block's highest load would break the part from "
            f"{_critical_size(packed, history, through)}"
        )
        yield warning("final-size", text, None, None)


def of_many_lives(packed: Packed, states: Table) -> Flagged:
    text = f"the final size is not the critical size, {_CAUSE}; `assess` gives the critical size"
    yield _is_well_past(packed, states), warning("final-size", text, None, None)
