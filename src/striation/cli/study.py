"""`striation study`."""

from pathlib import Path
from typing import Annotated

import typer

from striation.cli import output
from striation.cli.output import AsJson, CaseFile, PlotFile, ReportFile, Strict

Workers = Annotated[int | None, typer.Option(metavar="N", help="Threads to use. [default: all cores]")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


def given(**options: object) -> dict[str, object]:
    """The options that were not left out."""
    return {key: value for key, value in options.items() if value is not None}


def study(
    case_file: CaseFile,
    workers: Workers = None,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Keep the results in this folder; the same command resumes.")
    ] = None,
    scheduler: Scheduler = None,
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
    from striation.studies.api import read_plan, study_of

    plan, inputs = read_plan(case_file)
    # The study's folder may not exist yet.
    output.check_outputs(
        [x for x in (table, plot, report) if x and not (out and x.parent == out and not out.exists())], [*inputs, out]
    )
    if table:
        check_table(table, plan.runs)
    if out and out.suffix.lower() in (".csv", ".tsv", ".xlsx", ".parquet"):
        output.print_warnings([f"--out: {out} is a folder of chunks; --table writes a table"])
    result = study_of(plan, workers, out, scheduler)
    output.write_each((table, result.save_table))
    output.hand_over(result, as_json, plot, report, strict)
