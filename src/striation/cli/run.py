"""`striation run`."""

from pathlib import Path
from typing import Annotated

import typer

from striation.cli import output
from striation.cli.output import AsJson, CaseFile, PlotFile, ReportFile, Strict

HistoryFile = Annotated[
    Path | None, typer.Option("--history", metavar="FILE", help="Save cycles, sizes and K (.csv, .xlsx).")
]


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
    from striation.model import files_of
    from striation.result import summary_rows

    case = load_case(case_file)
    output.check_outputs([plot, history, report, save], [case_file, *files_of(case)])
    result = grow(case)
    output.print_accounts(result.read)
    output.print_warnings(result.warnings)
    # The answer first, so that a file that cannot be written does not cost it.
    if as_json:
        output.print_json(result.summary())
    else:
        output.print_table(summary_rows(result))
    output.write_each(
        (save, result.save), (history, result.history.to_csv), (plot, result.plot), (report, result.report)
    )
    output.check_strictly(strict, result.warnings)
