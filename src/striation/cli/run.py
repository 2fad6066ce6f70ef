"""`striation run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from striation.cli.output import (
    AsJson,
    CaseFile,
    PlotFile,
    ReportFile,
    Strict,
    check_outputs,
    check_plot,
    check_strictly,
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


def run(
    case_file: CaseFile,
    as_json: AsJson = False,
    plot: PlotFile = None,
    history: HistoryFile = None,
    report: ReportFile = None,
    save: Annotated[Path | None, typer.Option(metavar="FILE", help="Store the result with its case.")] = None,
    strict: Strict = False,
) -> None:
    """Grow the crack of a case to its first stop."""
    from striation.case_file import load_case
    from striation.growth import grow

    case = load_case(case_file)
    check_outputs([plot, history, report, save], [case_file, *case._files()])
    check_plot(plot)
    result = grow(case)
    print_result(result, as_json)  # first, so that a file that cannot be written does not cost the answer
    for path, write in (
        (save, result.save),
        (history, result.history.to_csv),
        (plot, result.plot),
        (report, result.report),
    ):
        if path:
            write(path)
    check_strictly(strict, result.warnings)
