"""`striation assess`."""

from pathlib import Path
from typing import Annotated

import typer

from striation.cli import output
from striation.cli.output import AsJson, CaseFile, PlotFile, ReportFile, Strict
from striation.errors import InputError


def _sweep(case_file: Path, as_json: bool, table: Path | None) -> list[str]:
    from dataclasses import replace

    from striation.assessment.sweeps import assess_points, table_for_people
    from striation.files.writing import check_table
    from striation.studies.api import read_plan

    plan, inputs = read_plan(case_file, assessing=True)
    if not plan.axes:
        raise InputError(f"--sweep: {case_file} has no [study.sweep] or [study.rows]")
    plan = replace(plan, random={}, correlation={}, samples=1)
    output.check_outputs([table], inputs)
    if table:
        check_table(table, plan.runs)
    found = assess_points(plan, None)
    output.print_accounts(found.read)
    output.print_warnings(found.warnings)
    if as_json:
        output.print_json(found.summary())
    else:
        output.print_table(*table_for_people(found, plan))
    output.write_each((table, found.save_table))
    return found.warnings


def _one(case_file: Path, as_json: bool, plot: Path | None, report: Path | None, strict: bool) -> None:
    from striation.assessment import times
    from striation.case_file import load_case
    from striation.model import files_of

    case = load_case(case_file)
    output.check_outputs([plot, report], [case_file, *files_of(case)])
    output.hand_over(times.assess(case), as_json, plot, report, strict)


def assess(
    case_file: CaseFile,
    as_json: AsJson = False,
    plot: PlotFile = None,
    report: ReportFile = None,
    sweep: Annotated[bool, typer.Option("--sweep", help="Assess each point of the sweep under [study].")] = False,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --sweep, save a row for each point (.csv, .xlsx).")
    ] = None,
    strict: Strict = False,
) -> None:
    """Find the critical size and the inspection times.

    The case needs an [inspection] table.
    """
    if (plot or report) if sweep else table:
        raise InputError("--plot and --report show one assessment, and --table needs --sweep")
    if sweep:
        output.check_strictly(strict, _sweep(case_file, as_json, table))
    else:
        _one(case_file, as_json, plot, report, strict)
