"""The load, initial flaw or other input that just gives a target life."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from striation.arguments import PROBABILITY, number
from striation.case import Case, Stop, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import gravest_first, warning
from striation.errors import InputError, within_memory
from striation.loading.times import ABOVE_ZERO, only_time
from striation.output.answer import Answer, Rows
from striation.output.display import count, load_unit
from striation.studies.analysis.study_times import study_times
from striation.studies.analysis.value_search import RUN_OUT_LIVES, Search, from_safe_end, narrowed, values_to_scan
from striation.studies.design.bare_numbers import unit_clashes
from striation.studies.design.inputs import Input, find_input
from striation.studies.design.ledger import reports_tables
from striation.studies.design.plan import Plan
from striation.studies.design.planning import make_plan, whole_number
from striation.studies.execution.lives import binomial_quantile
from striation.studies.execution.outcomes import INVALID, NO_GROWTH, Outcomes
from striation.studies.output import summary
from striation.studies.output.plots import plot_allowable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WHOLE_LIFE = 0.998  # of the target; the solvers' own bound on a life is 0.2%
_PROBABILITY = 0.01
_CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False, repr=False)
class Allowable(Answer):
    """The value of an input that just gives a target life. Its plot has life against the input.

    Attributes
    ----------
    case : Case
        The case that was solved.
    path : str
        The dotted path of the input.
    value : float
        Its allowable value, in m, MPa or MN.
    limit : {"most", "least"}
        Whether that is the most or the least that it may be.
    cycles : float
        The target life, in `unit`.
    values, lives : ndarray
        The curve around the answer. A life is infinite if the part far outlasts the target.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    unit : {"cycles", "flights", "hours"}
        The unit of the target and of `lives`.
    limit_load : float or None
        The load that the part must carry throughout the target life, in MPa or MN, if one was applied.
    method : str or None
        The solvers that gave the lives.
    """

    case: Case
    path: str
    value: float
    limit: str
    cycles: float
    values: Floats
    lives: Floats
    warnings: list[str]
    unit: str
    limit_load: float | None
    method: str | None
    _scatter: Rows

    _kind = "allowable"

    def _json(self) -> dict[str, Any]:
        return {
            "path": self.path,
            "value": self.value,
            "limit": self.limit,
            "life": self.cycles,
            "unit": self.unit,
            "limit_load": self.limit_load,
            "method": self.method,
        }

    def _rows(self) -> Rows:
        life = f"{count(self.cycles)} {self.unit}"
        if self.limit_load is not None:
            life += f", able to carry the limit load of {load_unit(self.case).show(self.limit_load)}"
        value = find_input(self.case, self.path, "path").shown(self.case).show(self.value).strip()
        return [
            *self._scatter,
            ("life", life),
            (self.path, f"at {self.limit} {value}"),
            *summary.method_rows(self.method),
        ]

    def _draw(self, path: PathLike | None) -> "Figure":
        return plot_allowable(self, path)


def scaled_together(case: Case, name: str) -> list[Input]:
    """The input that is solved for, and those that keep their proportion to it."""
    if name == "crack":  # the answer names crack.a
        paths = ["crack.a"] if case.crack.c is None else ["crack.a", "crack.c"]
    elif name == "load":
        load = describe(case).load
        paths = [f"load.{load.main_key}", *(f"load.{key}" for key, x in load.further_values() if x)]
    else:
        paths = [name]
    return [find_input(case, path, "path") for path in paths]


def _rank(probability: float, confidence: float, samples: int) -> int:
    rank = binomial_quantile(1 - confidence, samples, probability) - 1
    if rank < 0:
        needed = math.ceil(math.log(1 - confidence) / math.log1p(-probability))
        raise InputError(f"samples: this probability and confidence need at least {needed:,}")
    return rank


def _warnings(search: Search, plan: Plan, outcomes: Outcomes, unsafe: float) -> list[str]:
    """`plan` and `outcomes` are those at the allowable value."""
    found = summary.input_warnings(plan, outcomes)
    if invalid := np.count_nonzero(outcomes.status == INVALID):
        text = f"{invalid:,} of {plan.runs:,} runs are invalid, and count as failed"
        found.append(warning("invalid-runs", text, "short", None))
    if np.count_nonzero(outcomes.status != NO_GROWTH) <= search.rank:
        text = "at this value the crack does not grow: a threshold sets the limit, not the target life"
        found.append(warning("no-growth", text, "long"))
    beyond = search.run(np.array([unsafe]))[1]
    if np.all(beyond.status == INVALID):
        text = f"the target life is not what limits it; beyond, the case is {beyond.commonest_note()}"
        found.append(warning("limited-by-input", text, None, None))
    return gravest_first(found + (summary.run_warnings(outcomes) if plan.random else list(outcomes.counted_notes())))


def _limit_load(case: Case, wanted: object) -> float | None:
    if wanted is not None and not isinstance(wanted, bool):
        raise InputError(f"limit_load: must be true or false, not {wanted!r}; the load is inspection.limit_load")
    if not wanted:
        return None
    if case.inspection is None:
        raise InputError("limit_load: needs the case's [inspection] table, which gives that load")
    if math.isinf(describe(case).toughness[0]) and case.material.yield_strength is None:
        raise InputError("material: a limit load needs a toughness, a yield_strength or both")
    return float(case.inspection.limit_load)


def _unused_limit_load(search: Search, safe: float) -> Iterator[str]:
    """For a user who has not said whether the case's limit load applies: a warning, if it would change the answer."""
    if search.case.inspection is None:
        return
    limit = float(search.case.inspection.limit_load)
    life = replace(search, limit_load=limit).lives(np.array([safe]))[0]
    if life < _WHOLE_LIFE * search.target:
        text = (
            f"inspection.limit_load: is not used, and at this value the part cannot carry "
            f"{load_unit(search.case).show(limit)} after {count(life)} {search.unit}, which is "
            f"{life / search.target:.0%} of the target; give limit_load = true to require it, or false"
        )
        yield warning("limit-load-not-used", text, "long", None)


def _held_limit_load(search: Search, safe: float) -> Iterator[str]:
    """A higher service load comes as a rule from a thinner part, whose limit stress is higher too."""
    main = search.inputs[0]
    if search.limit_load is None or main.path != f"load.{describe(search.case).load.main_key}" or not main.base:
        return
    if (factor := safe / main.base) > 1:
        text = (
            f"inspection.limit_load: stays at {load_unit(search.case).show(search.limit_load)} while the load is "
            f"raised {factor:.3g} times; if it rises with the load, raise it and search again"
        )
        yield warning("limit-load-held", text, "long", None)


def _unused_keys(case: Case, has_scatter: bool, probability: float, confidence: float) -> Iterator[str]:
    for unit in describe(case).time_limits:
        yield warning("input-not-used", f"stop.{unit}: is not used; the target life takes its place", None, None)
    for key, given, default in (("probability", probability, _PROBABILITY), ("confidence", confidence, _CONFIDENCE)):
        if not has_scatter and given != default:
            text = f"{key}: is not used, since no input is random; this is the answer for the case's own values"
            yield warning("input-not-used", text, "long", None)


@within_memory
@reports_tables
def allowable(
    case: Case,
    path: str,
    cycles: float | str,
    *,
    between: Sequence[float | str] | None = None,
    random: Mapping[str, object] | None = None,
    samples: int | None = None,
    probability: float = _PROBABILITY,
    confidence: float = _CONFIDENCE,
    seed: int = 0,
    correlation: Mapping[tuple[str, str], float] | None = None,
    workers: int | None = None,
    unit: str | None = None,
    limit_load: bool | None = None,
) -> Allowable:
    """The value of an input at which the part just lasts a target life. The case's own time limits are ignored.

    Parameters
    ----------
    case : Case
        The case to start from.
    path : str
        The input to solve for: "load", whose values all scale together; "crack", whose flaw keeps its shape;
        or any dotted path.
    cycles : float or str
        The target life, such as "8000 hours", "3000 flights" or "2e6 cycles".
    between : pair of float or str, optional
        The range to search. By default it reaches a factor of 1,000 either side of the case's value.
    random : mapping, optional
        The distribution of each random input, by its dotted path: one from scipy, or a table such as
        `{"type": "normal", "mean": 3.0, "std": 0.1}`.
    samples : int, optional
        The number of draws.
    probability : float, default 0.01
        With `random` inputs, the share of the parts that may fail sooner.
    confidence : float, default 0.95
        The one-sided confidence that no more than that share does.
    seed : int, default 0
        The seed of the draws.
    correlation : mapping of (str, str) to float, optional
        For pairs of random inputs, the correlation coefficient of their underlying normal variables.
    workers : int, optional
        The number of threads. By default, every core is used.
    unit : {"cycles", "flights", "hours"}, optional
        The unit of the answer, and of a bare target. Without it a bare target is in cycles, with a warning if the
        load has missions.
    limit_load : bool, optional
        Whether life ends where the part can no longer carry the case's `inspection.limit_load`, as in `assess`.
        If left out it does not, and a warning says so where that matters.

    Returns
    -------
    Allowable
        The value, and the curve of life around it.

    Raises
    ------
    InputError
        If an argument is not valid, the samples are too few for the confidence, or the range holds no limit.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(width="100 mm"),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-11, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     stop=st.Stop(a="10 mm"),
    ... )
    >>> found = st.allowable(case, "load", 1_000_000)
    >>> found.limit, round(found.value)
    ('most', 92)
    """
    describe(case).case.replace(stop=Stop(a=case.stop.a, c=case.stop.c))  # refuses a case that nothing else ends
    life = study_times(Plan(case), cycles, "cycles", unit, kind=ABOVE_ZERO)
    target = only_time(life.values, "cycles")
    stop = Stop(a=case.stop.a, c=case.stop.c, **{str(life.unit): RUN_OUT_LIVES * target})
    rank = 0
    if random and samples is not None:
        levels = number(probability, PROBABILITY, "probability"), number(confidence, PROBABILITY, "confidence")
        rank = _rank(*levels, whole_number(samples, "samples", 1))
    search = Search(
        case=case.model_copy(update={"stop": stop}),
        inputs=scaled_together(case, path),
        study={"random": random, "samples": samples, "seed": seed, "correlation": correlation},
        rank=rank,
        target=target,
        unit=life.unit,
        workers=workers,
        limit_load=_limit_load(case, limit_load),
    )
    main = search.inputs[0]
    scan = values_to_scan(main, between)
    shown = main.shown(case)
    span = f"{main.path} from {scan[0] / shown.factor:.4g} to {shown.show(scan[-1]).strip()}"
    values, lives, safe, unsafe = narrowed(search, *from_safe_end(search, scan, span))
    plan, outcomes = search.run(np.array([safe]))
    warnings = [
        *unit_clashes(case, main, between, np.array([safe])),
        *study_times(plan, cycles, "life", unit).warnings,  # this plan knows which inputs vary
        *_warnings(search, plan, outcomes, unsafe),
        *_held_limit_load(search, safe),
        *_unused_keys(case, bool(random), probability, confidence),
    ]
    if limit_load is None:
        warnings += _unused_limit_load(search, safe)
    scatter = []
    if random:
        share = f"at most {100 * probability:g}% of the parts, with {100 * confidence:g}% confidence"
        scatter = [*make_plan(case, search.study).describe(), ("failing sooner", share)]
    order = np.argsort(values)
    return Allowable(
        case=case,
        path=main.path,
        value=float(safe),
        limit="most" if unsafe > safe else "least",
        cycles=target,
        values=values[order],
        lives=lives[order],
        warnings=gravest_first(warnings),
        unit=life.unit,
        limit_load=search.limit_load,
        method=outcomes.method,
        _scatter=scatter,
    )
