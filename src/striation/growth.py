"""`grow` and `sif`: one case in, one answer out."""

import math
from typing import Any

import numpy as np

from striation.case import Case
from striation.core.progress import ProgressBar
from striation.diagnostics.single import Life, warnings_of
from striation.errors import InputError, within_memory
from striation.fields import Floats
from striation.geometry.base import StressIntensity
from striation.geometry.lanes import Factors
from striation.history import History
from striation.output.display import count, shown_units
from striation.result import Result
from striation.solver import layout as at
from striation.solver.packing import Packed, pack
from striation.solver.spectrum import peak_stress
from striation.solver.workspace import RUN_TOLERANCE, Workspace

_HISTORY_ROOM = 1000


def _checked(case: Any) -> Case:
    if not isinstance(case, Case):
        raise InputError(f"case: must be a Case, not {type(case).__name__}; load_case reads one from a file")
    return case


def _k_extremes(factors: Factors, loads: Floats, scale: float) -> tuple[Floats, Floats]:
    """The block's highest and lowest K, with a row for each tip."""
    gains, residuals = (
        np.array([factors.k_a, factors.k_c]) * scale,
        np.array([factors.residual_a, factors.residual_c]),
    )
    ends = gains * loads[0].max() + residuals, gains * loads[1].min() + residuals
    return np.maximum(*ends), np.minimum(*ends)


@within_memory
def sif(case: Case) -> StressIntensity:
    """K in MPa*m^0.5 at each tip, at the initial size and the load that opens it most, single overloads aside."""
    stress = peak_stress(_checked(case))
    factors = case.geometry._factors(case.crack.a, case.crack.c or 1.0)
    k_c = None if case.crack.c is None else float(factors.k_c * stress + factors.residual_c)
    return StressIntensity(float(factors.k_a * stress + factors.residual_a), k_c)


def _is_quick(packed: Packed) -> bool:
    """Whether the run is sure to be over before anyone could press Ctrl-C, so needs no thread to watch it."""
    most_rows = 10_000 if packed.case.law._exponent() else 100
    return packed.method != at.EXACT and not packed.mechanism.memory_size and packed.loads.shape[-1] <= most_rows


def _solve(packed: Packed, progress: bool | None) -> Workspace:
    workspace = Workspace(packed, RUN_TOLERANCE, _HISTORY_ROOM)
    if _is_quick(packed):
        workspace.solve()
        return workspace
    row, control, length = packed.base, workspace.control, shown_units(packed.case).length

    def show() -> None:
        cycles, a = control[at.CYCLES_SO_FAR], max(control[at.A_SO_FAR], row[at.A0])
        # Under a Paris law with m = 4, this is the share of the life that has passed.
        by_size = (1 - row[at.A0] / a) / (1 - row[at.A0] / row[at.A_STOP])
        bar.update(max(by_size, cycles / row[at.MOST_CYCLES]), f"{count(cycles)} cycles, a = {length.show(a)}")

    with ProgressBar("growing", progress) as bar:
        workspace.solve(show)
    return workspace


def _history(packed: Packed, points: Floats, through: Any, factors: Factors) -> History:
    case, scale = packed.case, packed.base[at.SCALE]
    cycles, a, c, *remembered = points
    k_max, k_min = _k_extremes(factors, packed.block.rows, scale)
    residuals: Any = None, None
    if hasattr(case.law, "residual_k"):
        remembers = packed.mechanism.memory_size and case._has_memory_law()
        residuals = np.array(remembered) if remembers else case.law.residual_k(k_max, k_min)
        residuals[0, through] = math.nan
    k_max[0, through] = math.nan
    extra = case.geometry._extra_outputs(a, c, scale * packed.block.rows[0].max())
    if case.crack.c is None:
        return History(cycles, a, None, k_max[0], None, residuals[0], None, extra)
    return History(cycles, a, c, k_max[0], k_max[1], residuals[0], residuals[1], extra)


@within_memory
def grow(case: Case, *, progress: bool | None = None) -> Result:
    """Grow the crack to its first stop. A long run shows a bar on a terminal, unless `progress` is False."""
    packed = pack(_checked(case))
    workspace = _solve(packed, progress)
    outcome = workspace.outcomes[0]
    if outcome["stop"] == at.NOT_FINITE:
        raise InputError(
            f"law: at a = {outcome['a']:.4g} m the growth rate or K is negative or not finite; "
            "check the constants of the law and the geometry"
        )
    stop, points = at.STOPS[outcome["stop"]], workspace.history[0, : outcome["points"]].T.copy()
    through = points[0] > outcome["through_cycles"]
    if outcome["through"]:
        through[-1] = True
    points[1, through] = outcome["a"]
    factors = packed.geometry._factors(points[1], points[2], through)
    history = _history(packed, points, through, factors)
    cycles = None if stop == "no-growth" else float(outcome["cycles"])
    return Result(
        case=case,
        cycles=cycles,
        blocks=None if cycles is None else cycles / float(packed.block.cycles()),
        stop=stop,
        a=float(outcome["a"]),
        c=None if case.crack.c is None else float(outcome["c"]),
        breakthrough=float(outcome["through_cycles"]) if outcome["through"] else None,
        warnings=warnings_of(Life(packed, outcome, history, factors, through)),
        history=history,
    )
