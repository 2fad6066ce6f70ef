"""An assessment at every point of a sweep."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from striation.assessment.result import FIGURES, plan_of
from striation.assessment.times import assess
from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.progress import ProgressBar
from striation.core.warning import WarningDetail, detail, gravest_first, untagged, warning, with_remark
from striation.errors import InputError, within_memory
from striation.files import write_table
from striation.model import file_accounts
from striation.output.answer import closing_rows
from striation.output.display import count, shown_units
from striation.solver.methods import listed
from striation.solver.spectrum import clock_of
from striation.studies.design.inputs import problems_in, tables_around, with_values
from striation.studies.design.plan import Plan
from striation.studies.design.planning import make_plan
from striation.studies.execution.chunks import checked_for_single_runs
from striation.studies.execution.lives import finite
from striation.studies.output.summary import idle_paths

_SHOWN = "critical_a", "critical_c", "life", "threshold", "interval"


@dataclass(frozen=True, eq=False, repr=False)
class AssessmentSweep:
    """Many assessments, in the order of a study's runs. Sizes are in m, and times in `unit`.

    Attributes
    ----------
    case : Case
        The case whose inputs were varied.
    inputs : dict of str to ndarray
        The values of each varied input, by its dotted path.
    figures : dict of str to ndarray
        Each point's "critical_a", "critical_c", "life", "detectable_life", "threshold" and "interval". A time is
        infinite where the crack arrests. All are NaN at a point that cannot be assessed.
    unit : {"hours", "flights", "cycles"}
        The first of these that the load has.
    method : str or None
        The solvers that gave the lives.
    notes : list of list of str
        The warnings of each point, or why it cannot be assessed.
    warnings : list of str
        The first warning with each code and direction, the gravest first.
    """

    case: Case
    inputs: dict[str, Floats]
    figures: dict[str, Floats]
    unit: str
    method: str | None
    notes: list[list[str]]
    warnings: list[str]
    _plan: Plan

    @property
    def warning_details(self) -> list[WarningDetail]:
        """Each warning's `code`, the way in which the times `errs`, the `share` of a life, and its `text`."""
        return list(map(detail, self.warnings))

    @property
    def read(self) -> list[str]:
        """How each file was read, in a line, with its highest and lowest value as used."""
        return list(dict.fromkeys([*file_accounts(self.case), *self._plan.read]))

    def __repr__(self) -> str:
        rows, header = table_for_people(self, self._plan)
        widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in (header, *rows)]
        lines += [f"{name}: {text}" for name, text in closing_rows(self.read, self.warnings)]
        return "\n".join(lines)

    def summary(self) -> dict[str, Any]:
        """The fields that `striation assess --sweep --json` prints.

        Returns
        -------
        dict
            Numbers, texts and lists that `json.dumps` takes, in m, MPa and MN.
        """
        points = [
            {"inputs": {path: float(values[place]) for path, values in self.inputs.items()}}
            | {name: finite(values[place]) for name, values in self.figures.items()}
            | {"warnings": notes}
            for place, notes in enumerate(self.notes)
        ]
        details = [found._asdict() for found in self.warning_details]
        return {
            "unit": self.unit,
            "points": points,
            "method": self.method,
            "read": self.read,
            "warnings": self.warnings,
            "warning_details": details,
        }

    def save_table(self, path: PathLike) -> None:
        """Write a table with a row for each point.

        Parameters
        ----------
        path : path-like
            The file: .csv, .tsv, .txt, .xlsx or, with the `tables` extra, .parquet.

        Raises
        ------
        InputError
            If the extension is not known, or the file cannot be written.
        """
        inputs = {varied.heading: self.inputs[varied.path] for varied in self._plan.inputs}
        figures = {f"{name} ({'m' if _is_size(name) else self.unit})": x for name, x in self.figures.items()}
        notes = np.array(["; ".join(map(untagged, texts)) for texts in self.notes], dtype=object)
        write_table(Path(path), inputs | figures | {"notes": notes})


def _is_size(name: str) -> bool:
    return name.startswith("critical")


def table_for_people(sweep: AssessmentSweep, plan: Plan) -> tuple[list[Sequence[str]], list[str]]:
    """The rows and the header, in the case's own units."""
    length, columns = shown_units(sweep.case).length, {}
    for varied in plan.inputs:
        columns[varied.path] = [varied.shown(sweep.case).show(value).strip() for value in sweep.inputs[varied.path]]
    for name in _SHOWN:
        if name != "critical_c" or sweep.case.crack.c is not None:
            show, heading = (length.show, name) if _is_size(name) else (count, f"{name} ({sweep.unit})")
            columns[heading] = [
                "-" if np.isnan(x) else "arrests" if np.isinf(x) else show(x) for x in sweep.figures[name]
            ]
    return list(zip(*columns.values(), strict=True)), list(columns)


def _case_at(plan: Plan, values: Sequence[float]) -> Case:
    """Raises InputError if these values break a rule."""
    for varied, value in zip(plan.inputs, values, strict=True):
        if not varied.number.allows(value):
            raise InputError(f"{varied.path}: must be {varied.number.bounds()}")
    typed = [varied.typed(value) for varied, value in zip(plan.inputs, values, strict=True)]
    case = with_values(plan.case, plan.inputs, typed)
    for steps in tables_around(plan.inputs):
        for problem in problems_in(case, steps):
            if problem.bad:
                raise InputError(f"{problem.key}: {problem.text}")
    return case


def _gathered(notes: Sequence[Sequence[str]]) -> list[str]:
    """Texts differ in their figures from point to point, so one stands for all of its kind."""
    first: dict[object, str] = {}
    points: Counter[object] = Counter()
    for texts in notes:
        kinds = {detail(text)[:2]: text for text in reversed(texts)}
        first = kinds | first
        points.update(kinds.keys())
    return [with_remark(text, f"such a warning at {points[x]:,} of {len(notes):,} points") for x, text in first.items()]


def _idle_inputs(plan: Plan, figures: Mapping[str, Floats]) -> list[str]:
    return [
        warning("no-effect", f"{paths}: no value changes a critical size or a time", None, None)
        for paths in idle_paths(plan, figures.values())
    ]


def assess_points(plan: Plan, progress: bool | None) -> AssessmentSweep:
    plan_of(plan.case)
    case = plan.case  # as it was given: the check may choose another solver
    plan = checked_for_single_runs(plan)
    values = plan.values(0, plan.runs)
    notes = []
    methods = set()
    figures = {name: np.full(plan.runs, np.nan) for name in FIGURES}
    with ProgressBar("assessing", progress, time_left=True) as bar:
        for place, point in enumerate(np.transpose(values).tolist()):
            try:
                found = assess(_case_at(plan, point), progress=False)
            except InputError as error:
                notes.append([warning("invalid-input", f"invalid: {error}", None, None)])
                continue
            notes.append(found.warnings)
            methods.add(found.method)
            for name, column in figures.items():
                figure = getattr(found, name)
                column[place] = figure if figure is not None else np.nan if _is_size(name) else np.inf
            bar.update((place + 1) / plan.runs, f"{place + 1:,} of {plan.runs:,} points")
    if np.isnan(figures["life"]).all():
        raise InputError(f"study: every point is {untagged(notes[0][0])}")
    inputs = {varied.path: row for varied, row in zip(plan.inputs, values, strict=True)}
    warnings = gravest_first([*plan.warnings, *_gathered(notes), *_idle_inputs(plan, figures)])
    unit = clock_of(describe(plan.case)).unit
    return AssessmentSweep(case, inputs, figures, unit, listed(methods), notes, warnings, plan)


@within_memory
def assess_sweep(
    case: Case, grid: Mapping[str, object] | None = None, *, rows: object = None, progress: bool | None = None
) -> AssessmentSweep:
    """Assess a case at every combination of some inputs' values. Those of `inspection` can vary too.

    Parameters
    ----------
    case : Case
        A case that `assess` takes.
    grid : mapping, optional
        The values of each input, by its dotted path, as for `sweep`.
    rows : mapping or path-like, optional
        Inputs that change together, as for `sweep`.
    progress : bool, optional
        Whether to show a progress bar. By default a long sweep shows one on a terminal.

    Returns
    -------
    AssessmentSweep
        The sizes, times and warnings of each point.

    Raises
    ------
    InputError
        If a path or a value is not understood, or no point can be assessed.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-10, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     material=st.Material(toughness=30.0, yield_strength=400.0),
    ...     inspection=st.InspectionPlan(limit_load="150 MPa", detectable="3 mm"),
    ... )
    >>> found = st.assess_sweep(case, {"inspection.detectable": ["3 mm", "6 mm"]})
    >>> found.figures["interval"].round(-2).tolist()
    [16900.0, 7300.0]
    """
    return assess_points(make_plan(case, {"sweep": grid, "rows": rows}, assessing=True), progress)
