"""`striation study`."""

from pathlib import Path
from typing import Annotated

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
    from striation.studies.api import read_plan, run_plan
    from striation.studies.output.export import check_table

    plan, inputs = read_plan(case_file)
    # The study's folder may not exist yet.
    check_outputs(
        [x for x in (table, plot, report) if x and not (out and x.parent == out and not out.exists())], [*inputs, out]
    )
    if table:
        check_table(table, plan.runs)
    check_plot(plot)
    if out and out.suffix.lower() in (".csv", ".tsv", ".xlsx", ".parquet"):
        print_warnings([f"--out: {out} is a folder of chunks; --table writes a table"])
    result = run_plan(plan, workers, out, scheduler)
    print_warnings(result.warnings)
    if table:
        result.save_table(table)
    if plot:
        result.plot(plot)
    if report:
        result.report(report)
    if as_json:
        print_json(result.summary())
    else:
        print_table([*result.varied, *result._rows()])
    check_strictly(strict, result.warnings)
