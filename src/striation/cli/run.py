"""`striation run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from striation.cli.output import (
    AsJson,
    CaseFile,
    PlotFile,
    check_outputs,
    print_json,
    print_table,
    print_warnings,
)

if TYPE_CHECKING:
    from striation.result import Result

HistoryFile = Annotated[
    Path | None, typer.Option("--history", metavar="FILE", help="Save cycles, sizes and K (.csv, .xlsx).")
]


def print_result(result: "Result", as_json: bool) -> None:
    print_warnings(result.warnings)
    if as_json:
        print_json(result.summary())
    else:
        print_table(result._rows())


def run(case_file: CaseFile, as_json: AsJson = False, plot: PlotFile = None, history: HistoryFile = None) -> None:
    """Grow the crack of a case to its first stop."""
    from striation.case_file import load_case
    from striation.growth import grow

    case = load_case(case_file)
    check_outputs([plot, history], [case_file, *case._files()])
    result = grow(case)
    if plot:
        result.plot(plot)
    if history:
        result.history.to_csv(history)
    print_result(result, as_json)
