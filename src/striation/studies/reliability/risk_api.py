"""`risk` and `run_risk`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from striation.case import Case
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import gravest_first
from striation.errors import within_memory
from striation.studies.design.case_tables import read_case_tables
from striation.studies.design.ledger import reports_tables
from striation.studies.execution.rounds import Rounds, rounds
from striation.studies.reliability.fleet import Curves, Fleet, Question
from striation.studies.reliability.grids import between, curve_flights
from striation.studies.reliability.risk_inputs import SAMPLES, read_risk
from striation.studies.reliability.risk_result import Risk, sampling_warnings
from striation.studies.reliability.schedule import fewest_inspections

if TYPE_CHECKING:
    from distributed import Client

_MOST_FLIGHTS = 100  # beyond so many, the risk in each is interpolated
_PLOTTED_POINTS, _DENSE_POINTS = 30, 50


def _with_grid(question: Question, wanted: Floats, everywhere: bool) -> Question:
    """With the flights at which to work: those that are wanted if they are few, and enough for a curve."""
    inspections, distinct = question.inspections, np.unique(wanted)
    dense = len(distinct) > _MOST_FLIGHTS
    end = max(distinct[-1], inspections.max(initial=0))
    curve = curve_flights(0, end, inspections, _DENSE_POINTS if dense else _PLOTTED_POINTS)
    flights = np.union1d(curve, distinct[[0, -1]] if dense else distinct)
    within = (flights >= (1 if everywhere else distinct[0])) & (flights <= distinct[-1])
    return question._replace(
        flights=flights, asked=within if dense else np.isin(flights, distinct) | within & np.isin(flights, inspections)
    )


@reports_tables
def risk_of(case: Case, study: Mapping[str, Any], keys: Mapping[str, Any], folder: Path | None, runner: Rounds) -> Risk:
    """From the keys of `[study]` and `[risk]`. With `folder`, by the rules of a case file that lies there."""
    inputs = read_risk(case, study, keys, folder, may_solve=True)
    prefix = "risk." if folder else ""
    wanted = inputs.times.flights
    question = Question(
        flights=wanted,
        asked=wanted > 0,
        inspections=inputs.times.inspections,
        lincoln=inputs.form == "lincoln",
        accuracy=inputs.accuracy,
        samples=inputs.samples,
        seed=(inputs.seed,),
    )
    question = _with_grid(question, wanted, everywhere=False)
    if inputs.limit is not None:
        inspections = fewest_inspections(inputs.locations, question, inputs.limit, f"{prefix}keep_below", runner)
        question = _with_grid(question._replace(inspections=inspections), wanted, everywhere=True)
    fleet = Fleet(inputs.locations, question, runner)

    def at(curves: Curves, flights: Floats) -> Curves:
        single, cumulative = (between(question.flights, x, question.inspections, flights) for x in curves[:2])
        return Curves(single, cumulative, curves.found)

    whole = fleet.curves()
    asked = question.flights[question.asked]
    thin = fleet.thinly_sampled()[question.asked]
    doubts = sampling_warnings(inputs, asked, at(whole, asked), thin, prefix)
    by_location = {}
    if keys.get("locations"):
        by_location = {x.name: at(fleet.curves(k), wanted)._asdict() for k, x in enumerate(inputs.locations)}
    single, cumulative, found = at(whole, wanted)
    return Risk(
        case=case,
        form=inputs.form,
        flights=wanted,
        single_flight=single,
        cumulative=cumulative,
        inspections=question.inspections,
        found=found,
        locations=by_location,
        runs=runner.runs,
        method=fleet.method,
        warnings=gravest_first([*inputs.warnings, *fleet.warnings(), *doubts]),
        _inputs=inputs,
        _curve=(question.flights, whole),
    )


@within_memory
def risk(
    case: Case,
    random: Mapping[str, object],
    flights: ArrayLike,
    *,
    unit: Literal["flights", "hours"] | None = None,
    form: Literal["freudenthal", "lincoln"] = "freudenthal",
    peak_load: object = None,
    peak_follows_load: bool | None = None,
    inspections: ArrayLike | None = None,
    detection: object = None,
    ceiling: float | Sequence[float] = 1.0,
    tip: str | None = None,
    repair: object = None,
    keep_below: float | str | None = None,
    locations: Sequence[Mapping[str, object]] | None = None,
    accuracy: float | None = None,
    samples: int = SAMPLES,
    seed: int = 0,
    correlation: Mapping[tuple[str, str], float] | None = None,
    workers: int | None = None,
    client: "Client | str | None" = None,
    progress: bool | None = None,
) -> Risk:
    """The single-flight and cumulative probability of failure, with inspections and repairs.

    Without missions, one block of the load is a flight. The case's own time limits are ignored. Every other stop is a
    failure, and so is a run whose inputs are invalid. Each aircraft meets the load's rare peaks at a time of its own.
    A seed gives the same answer whatever the `workers` and `client`.

    Parameters
    ----------
    case : Case
        The case whose inputs are varied.
    random : mapping
        The distribution of each random input, by its dotted path, as for `monte_carlo`. "crack" is the flaw.
    flights : array-like
        The times to ask about, such as "3000 flights" or "8000 hours". Bare numbers are flights, counted from 1.
    unit : {"flights", "hours"}, optional
        The unit of bare times, and of the printed answer. By default that is in hours if the first of `flights` is.
    form : {"freudenthal", "lincoln"}, default "freudenthal"
        Whether the single-flight risk is among the parts that have survived until then, or among all.
    peak_load : distribution, float or str, optional
        The largest load of one flight. It can break the part, but neither grows nor retards the crack. "none" says
        that no flight passes the case's own load; left out, that is taken with a warning.
    peak_follows_load : bool, optional
        Whether `peak_load` scales with each part's own highest load, where the load is random or a location has its
        own. By default it does not.
    inspections : array-like, optional
        The times of the inspections, rising. Each comes after the last flight that has ended by then.
    detection : distribution, callable, float or str, optional
        The probability of detection against crack size: a distribution function, a table, a function of an array of
        sizes in m, or the size from which every crack is found. A list has one for each inspection, and with
        `keep_below` a last one for those that are added.
    ceiling : float or sequence of float, default 1.0
        A factor on the probability of detection, for cracks that are missed whatever their size. It may be a list too.
    tip : {"a", "c"}, optional
        The tip whose size is detected. If the crack has two, c is taken by default, with a warning.
    repair : distribution, float or str, optional
        The flaw's size a after a repair, which keeps the shape of the case's crack; or "perfect". A repaired part
        draws a new toughness, and keeps its other inputs.
    keep_below : float or str, optional
        A single-flight risk, or one such as "1e-9 per hour". As few inspections are added as keep the risk below it, up
        to the last of `flights`.
    locations : sequence of mapping, optional
        The places whose risks are summed, instead of the case alone. Each may have a `name`, a `count`, the
        `probability` that it has a flaw, values to `set` by their dotted paths, and its own `case`, `random`,
        `correlation`, `peak_load`, `peak_follows_load`, `detection`, `ceiling`, `tip` and `repair`.
    accuracy : float, optional
        Sampling ends when the upper 95% limits are typically within this share of the values. By default it is 0.03,
        or 0.05 for more than ten flights.
    samples : int, default 300,000
        It also ends before a location takes more lives than this.
    seed : int, default 0
        The seed of the draws.
    correlation : mapping of (str, str) to float, optional
        For pairs of random inputs, the correlation coefficient of their underlying normal variables.
    workers : int, optional
        The number of threads. By default, every core is used.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, to run on instead of threads.
    progress : bool, optional
        Whether to show progress. By default a long job shows it on a terminal.

    Returns
    -------
    Risk
        The risk in each flight, and what each inspection finds.

    Raises
    ------
    InputError
        If an argument is not valid, every run is invalid, no schedule keeps the limit, or the cluster is lost.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(),
    ...     crack=st.Crack(a="0.1 mm"),
    ...     law=st.Paris(C=6.366e-9, m=2.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     material=st.Material(toughness=35.0),
    ... )
    >>> flaw = {"type": "lognormal", "median": "0.1 mm", "sigma": 0.6}
    >>> peak = {"type": "gumbel", "loc": "180 MPa", "scale": "10 MPa"}
    >>> found = st.risk(case, {"crack": flaw}, [10_000], peak_load=peak)
    >>> f"{found.single_flight.value[0]:.0e}"
    '2e-07'
    """
    keys = {"flights": flights, "form": form, "peak_load": peak_load, "peak_follows_load": peak_follows_load}
    keys |= {"inspections": inspections, "detection": detection, "ceiling": ceiling, "tip": tip, "repair": repair}
    keys |= {"keep_below": keep_below, "locations": locations, "accuracy": accuracy, "samples": samples, "unit": unit}
    with rounds("risk", workers, client, progress) as runner:
        return risk_of(case, {"random": random, "seed": seed, "correlation": correlation}, keys, None, runner)


@within_memory
def run_risk(
    path: PathLike, *, workers: int | None = None, client: "Client | str | None" = None, progress: bool | None = None
) -> Risk:
    """Run the `[risk]` table of a case file, with the scatter in its `[study]` table, as `striation risk` does.

    Parameters
    ----------
    path : path-like
        The case file.
    workers : int, optional
        The number of threads. By default, every core is used.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, to run on instead of threads.
    progress : bool, optional
        Whether to show progress. By default a long job shows it on a terminal.

    Returns
    -------
    Risk
        The risk in each flight, and what each inspection finds.

    Raises
    ------
    InputError
        If the file is not a valid case with a `[risk]` table, and as for `risk`.
    """
    file = read_case_tables(path)
    with rounds("risk", workers, client, progress) as runner:
        return risk_of(file.case, file.optional("study"), file.required("risk"), file.folder, runner)
