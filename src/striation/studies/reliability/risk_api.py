"""`risk` and `run_risk`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from striation.arguments import PROBABILITY, number, numbers
from striation.case import Case
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import gravest_first, warning
from striation.errors import InputError, nearest, within_memory
from striation.fields import Number
from striation.studies.design.case_tables import read_case_tables
from striation.studies.design.planning import known_keys, whole_number
from striation.studies.execution.rounds import Rounds, rounds
from striation.studies.reliability.fleet import Curves, Fleet, Question
from striation.studies.reliability.grids import between, curve_flights
from striation.studies.reliability.locations import OWN_KEYS, read_locations
from striation.studies.reliability.risk_result import FORMS, Risk, sampling_warnings
from striation.studies.reliability.schedule import fewest_inspections

if TYPE_CHECKING:
    from distributed import Client

RISK_KEYS = ("flights", "form", "inspections", "keep_below", "locations", "accuracy", "samples", *OWN_KEYS)
_SAMPLES, _ACCURACY, _CURVE_ACCURACY, _FEW_FLIGHTS = 300_000, 0.03, 0.05, 10
_MOST_FLIGHTS, _MOST_INSPECTIONS = 100, 200  # beyond so many flights, the risk in each is interpolated
_PLOTTED_POINTS, _DENSE_POINTS = 30, 50


def whole_flights(given: object, least: int, label: str) -> Floats:
    flights = np.atleast_1d(numbers(given, Number(least=least, most=1e15), label))
    if np.any(flights % 1):
        raise InputError(f"{label}: must be whole numbers")
    return flights


def read_inspections(given: Any, label: str) -> Floats:
    if given is None or (hasattr(given, "__len__") and np.size(given) == 0):
        return np.empty(0)
    flights = whole_flights(given, 0, label)
    if np.any(np.diff(flights) <= 0) or len(flights) > _MOST_INSPECTIONS:
        raise InputError(f"{label}: must be at most {_MOST_INSPECTIONS} flights, each later than the last")
    return flights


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


def risk_of(case: Case, study: Mapping[str, Any], keys: Mapping[str, Any], folder: Path | None, runner: Rounds) -> Risk:
    """From the keys of `[study]` and `[risk]`. With `folder`, by the rules of a case file that lies there."""
    known_keys(keys, RISK_KEYS, "risk")
    label, limit = {key: "risk." * bool(folder) + key for key in RISK_KEYS}, keys.get("keep_below")
    if keys.get("flights") is None:
        raise InputError(f"{label['flights']}: this key is required")
    wanted = whole_flights(keys["flights"], 1, label["flights"])
    inspections, form = read_inspections(keys.get("inspections"), label["inspections"]), keys.get("form", "freudenthal")
    if not isinstance(form, str) or form not in FORMS:
        raise InputError(f"{label['form']}: {form!r} is not known; {nearest(str(form), FORMS)}")
    limit = None if limit is None else number(limit, PROBABILITY, label["keep_below"])
    usual = _ACCURACY if len(wanted) <= _FEW_FLIGHTS else _CURVE_ACCURACY
    accuracy = usual if keys.get("accuracy") is None else number(keys["accuracy"], PROBABILITY, label["accuracy"])
    samples = whole_number(keys.get("samples", _SAMPLES), label["samples"], 1)
    places = read_locations(case, study, keys, folder, bool(len(inspections) or limit))
    seed = whole_number(study.get("seed", 0), "study." * bool(folder) + "seed", 0)
    question = _with_grid(
        Question(wanted, wanted > 0, inspections, form == "lincoln", accuracy, samples, (seed,)), wanted, False
    )
    if limit is not None:
        inspections = fewest_inspections(places, question, limit, label["keep_below"], runner)
        question = _with_grid(question._replace(inspections=inspections), wanted, True)
    fleet = Fleet(places, question, runner)

    def at(curves: Curves, flights: Floats) -> Curves:
        single, cumulative = (between(question.flights, x, inspections, flights) for x in curves[:2])
        return Curves(single, cumulative, curves.found)

    whole, asked, thin = fleet.curves(), question.flights[question.asked], fleet.thinly_sampled()[question.asked]
    warnings = [*fleet.warnings(), *sampling_warnings(asked, at(whole, asked), thin, limit)]
    listed = keys.get("locations") or ()
    if folder and listed and all("case" in entry for entry in listed):
        text = (
            "risk.locations: each has a case of its own, so this file's part is not in the sum; list it without `case`"
        )
        warnings.append(warning("part-left-out", text, "long", None))
    own = {x.name: at(fleet.curves(k), wanted)._asdict() for k, x in enumerate(places) if listed}
    single, cumulative, found = at(whole, wanted)
    answer = form, wanted, single, cumulative, inspections, found, own, runner.runs, gravest_first(warnings)
    return Risk(case, *answer, places, (question.flights, whole), limit, seed)


@within_memory
def risk(
    case: Case,
    random: Mapping[str, object],
    flights: ArrayLike,
    *,
    form: Literal["freudenthal", "lincoln"] = "freudenthal",
    peak_load: object = None,
    peak_follows_load: bool | None = None,
    inspections: ArrayLike | None = None,
    detection: object = None,
    ceiling: float = 1.0,
    tip: str | None = None,
    repair: object = None,
    keep_below: float | None = None,
    locations: Sequence[Mapping[str, object]] | None = None,
    accuracy: float | None = None,
    samples: int = _SAMPLES,
    seed: int = 0,
    correlation: Mapping[tuple[str, str], float] | None = None,
    workers: int | None = None,
    client: "Client | str | None" = None,
    progress: bool | None = None,
) -> Risk:
    """The single-flight and cumulative probability of failure, with inspections and repairs.

    Without missions, one block of the load is a flight. The case's own time limits are ignored. Every other stop is a
    failure, and so is a run whose inputs are invalid. A seed gives the same answer whatever the `workers` and `client`.

    Parameters
    ----------
    case : Case
        The case whose inputs are varied.
    random : mapping
        The distribution of each random input, by its dotted path, as for `monte_carlo`.
    flights : array-like
        The flights to ask about, counted from 1.
    form : {"freudenthal", "lincoln"}, default "freudenthal"
        Whether the single-flight risk is among the parts that have survived until then, or among all.
    peak_load : distribution, float or str, optional
        The largest load of one flight. It can break the part, but neither grows nor retards the crack.
    peak_follows_load : bool, optional
        Whether `peak_load` scales with each part's own highest load, where the load is random. By default it does not.
    inspections : array-like, optional
        The flights after which the parts are inspected, rising.
    detection : distribution, callable, float or str, optional
        The probability of detection against crack size: a distribution function, a table, a function of an array of
        sizes in m, or the size from which every crack is found.
    ceiling : float, default 1.0
        A factor on the probability of detection, for cracks that are missed whatever their size.
    tip : {"a", "c"}, optional
        The tip whose size is detected. By default it is c, if the crack has two.
    repair : distribution, float or str, optional
        The flaw's size a after a repair, which keeps the shape of the case's crack; or "perfect". A repaired part
        draws a new toughness, and keeps its other inputs.
    keep_below : float, optional
        A single-flight risk. As few inspections are added as keep it below this, up to the last of `flights`.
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
    >>> found = st.risk(case, {"crack.a": flaw}, [10_000], peak_load=peak)
    >>> f"{found.single_flight.value[0]:.0e}"
    '2e-07'
    """
    keys = {"flights": flights, "form": form, "peak_load": peak_load, "peak_follows_load": peak_follows_load}
    keys |= {"inspections": inspections, "detection": detection, "ceiling": ceiling, "tip": tip, "repair": repair}
    keys |= {"keep_below": keep_below, "locations": locations, "accuracy": accuracy, "samples": samples}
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
