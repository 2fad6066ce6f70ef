"""`grow` and `sif`: one case in, one answer out."""

import math

import numpy as np

from striation.case import Case, describe
from striation.core.arrays import Mask
from striation.core.progress import ProgressBar
from striation.diagnostics.single import Life, warnings_of
from striation.errors import InputError, within_memory
from striation.fields import Floats
from striation.geometry.base import StressIntensity
from striation.geometry.lanes import Factors
from striation.loading.clock import FLIGHT_UNITS
from striation.loading.figures import Figures
from striation.model import file_accounts
from striation.output.display import count, shown_units
from striation.result import History, Result
from striation.solver import layout as at
from striation.solver.layout import CONTROL, SAMPLE
from striation.solver.methods import method_of
from striation.solver.packing import Packed, pack
from striation.solver.spectrum import loaded_parts, peak_stress, unit_load
from striation.solver.workspace import RUN_TOLERANCE, Workspace

_HISTORY_ROOM = 1000


def _k_extremes(factors: Factors, figures: Figures, scale: float) -> tuple[Floats, Floats]:
    """The block's highest and lowest K, with a row for each tip."""
    per_load = np.array([factors.k_a, factors.k_c]) * scale
    residuals = np.array([factors.residual_a, factors.residual_c])
    ends = per_load * figures.highest + residuals, per_load * figures.lowest + residuals
    return np.maximum(*ends), np.minimum(*ends)


@within_memory
def sif(case: Case) -> StressIntensity:
    """K in MPa*m^0.5 at each tip, at the initial size and the load that opens it most, single overloads aside.

    Parameters
    ----------
    case : Case
        The part, the crack and the load. That load is the highest, unless a negative one opens the crack more.

    Returns
    -------
    StressIntensity
        K at the a tip, and at the c tip or None.

    Raises
    ------
    InputError
        If `case` is no Case.
    """
    setup = describe(case)
    stress, (part, _) = peak_stress(setup), loaded_parts(setup, unit_load(setup)[0])
    factors = part.factors(case.crack.a, case.crack.c or 1.0, False)
    k_c = None if case.crack.c is None else float(factors.k_c * stress + factors.residual_c)
    return StressIntensity(float(factors.k_a * stress + factors.residual_a), k_c)


def _solve(packed: Packed, progress: bool | None) -> Workspace:
    workspace = Workspace(packed, RUN_TOLERANCE, _HISTORY_ROOM)
    base, control = packed.base, workspace.control

    def show() -> None:
        length = shown_units(packed.setup.case).length
        cycles, a = control[CONTROL.cycles], max(control[CONTROL.a], base[SAMPLE.a0])
        # Under a Paris law with m = 4, this is the share of the life that has passed.
        by_size = (1 - base[SAMPLE.a0] / a) / (1 - base[SAMPLE.a0] / base[SAMPLE.a_stop])
        bar.update(max(by_size, cycles / base[SAMPLE.most_cycles]), f"{count(cycles)} cycles, a = {length.show(a)}")

    with ProgressBar("growing", progress) as bar:
        workspace.solve(show)
    return workspace


def _openings(packed: Packed, tracks: Floats, through: Mask, mapped: bool) -> tuple[Floats | None, Floats | None]:
    """Each tip's opening K, if the model has one. `tracks` are Kmax, Kmin, size and first float of state, by tip.

    Where the state was not followed, or has not begun, it is that of a constant amplitude between the two K.
    """
    setup, openings = packed.setup, []
    if (steady_opening := setup.model.steady_opening) is None:
        return None, None
    for law, (k_max, k_min, size, state) in zip(setup.laws, tracks.swapaxes(0, 1)[: packed.part.tips], strict=False):
        steady = steady_opening(setup.strengths, k_max, k_min, size, law.rates(k_max, k_min, size))
        openings.append(steady if mapped else np.where(state == 0, steady, state))
    openings[0][through] = math.nan
    return openings[0], openings[1] if len(openings) > 1 else None


def _history(packed: Packed, points: Floats, through: Mask, factors: Factors, mapped: bool) -> History:
    case, scale = packed.setup.case, packed.base[SAMPLE.scale]
    cycles, a, c, *remembered = points
    k_max, k_min = _k_extremes(factors, packed.load.figures, scale)
    law = packed.setup.laws.a
    remembers = law.has_memory and packed.mechanism.memory_size and not mapped
    residuals = np.array(remembered) if remembers else law.residual_k(k_max, k_min)
    if residuals is not None:
        residuals[0, through] = math.nan
    kr_a, kr_c = (None, None) if residuals is None else residuals
    kop_a, kop_c = _openings(packed, np.array([k_max, k_min, [a, c], remembered]), through, mapped)
    k_max[0, through] = math.nan
    extra = packed.part.extra_outputs(a, c, scale * packed.load.figures.highest)
    flights, hours = map(packed.flown(cycles).get, FLIGHT_UNITS)
    if case.crack.c is None:
        return History(cycles, a, None, k_max[0], None, kr_a, None, extra, flights, hours, kop_a)
    return History(cycles, a, c, k_max[0], k_max[1], kr_a, kr_c, extra, flights, hours, kop_a, kop_c)


@within_memory
def grow(case: Case, *, progress: bool | None = None) -> Result:
    """Grow the crack to its first stop.

    Parameters
    ----------
    case : Case
        The part, its crack, material and load, and where to stop.
    progress : bool, optional
        Whether to show a progress bar. By default a long run shows one on a terminal.

    Returns
    -------
    Result
        The life, why it ended, the history of the crack, and the warnings.

    Raises
    ------
    InputError
        If `case` is no Case, or if its law or geometry gives a rate or a K that is negative or not finite.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-10, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     stop=st.Stop(a="10 mm"),
    ... )
    >>> round(st.grow(case).cycles)
    77663
    """
    packed = pack(describe(case))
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
    factors = packed.part.factors(points[1], points[2], through)
    history = _history(packed, points, through, factors, outcome["mapped"])
    cycles = None if stop == "no-growth" else float(outcome["cycles"])
    flown = {} if cycles is None else {unit: float(life) for unit, life in packed.flown(cycles).items()}
    return Result(
        case=case,
        cycles=cycles,
        blocks=None if cycles is None else float(packed.load.clock.life(cycles, "blocks", packed.setup.time_limits)),
        stop=stop,
        a=float(outcome["a"]),
        c=None if case.crack.c is None else float(outcome["c"]),
        breakthrough=float(outcome["through_cycles"]) if outcome["through"] else None,
        warnings=warnings_of(Life(packed, outcome, history, factors, through)),
        history=history,
        flights=flown.get("flights"),
        hours=flown.get("hours"),
        read=file_accounts(case),
        method=method_of(packed, outcome),
    )
