"""`striation study`."""

from pathlib import Path
from typing import Annotated

import typer

from striation.cli import output
from striation.cli.output import AsJson, CaseFile, PlotFile, ReportFile, Strict


def study(
    case_file: CaseFile,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads to use. [default: all cores]")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Keep the results in this folder; the same command resumes.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    as_json: AsJson = False,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a row for each run (.csv, .xlsx, .parquet).")
    ] = None,
    plot: PlotFile = None,
    report: ReportFile = None,
    strict: Strict = False,
) -> None:
    """Run the sweep or Monte Carlo study in a case's [study] table."""
    from striation.files.writing import check_table
    from striation.studies.api import read_plan, run_plan
    from striation.studies.execution.lives import Lives
    from striation.studies.output import summary
    from striation.studies.result import StudyResult

    plan, inputs = read_plan(case_file)
    # The study's folder may not exist yet.
    output.check_outputs(
        [x for x in (table, plot, report) if x and not (out and x.parent == out and not out.exists())], [*inputs, out]
    )
    if table:
        check_table(table, plan.runs)
    if out and out.suffix.lower() in (".csv", ".tsv", ".xlsx", ".parquet"):
        output.print_warnings([f"--out: {out} is a folder of chunks; --table writes a table"])
    outcomes = run_plan(plan, workers, out, scheduler)
    result = StudyResult(plan, outcomes)
    output.print_warnings(result.warnings)
    output.write_each((table, result.save_table), (plot, result.plot), (report, result.report))
    if as_json:
        output.print_json(result.summary())
    else:
        output.print_table(summary.rows(plan, outcomes, Lives(outcomes.cycles, outcomes.status)))
    output.check_strictly(strict, result.warnings)
