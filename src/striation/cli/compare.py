"""`striation compare`."""

from typing import Annotated

import typer

from striation.cli import output
from striation.cli.output import AsJson, CaseFile, PlotFile, ReportFile, Strict


def compare(
    case_file: CaseFile,
    as_json: AsJson = False,
    plot: PlotFile = None,
    report: ReportFile = None,
    exponent: Annotated[float | None, typer.Option(help="Wheeler's, if not the case's or 1.5.")] = None,
    shutoff_ratio: Annotated[float | None, typer.Option(help="Willenborg's, if not the case's or 3.")] = None,
    constraint: Annotated[float | None, typer.Option(help="Strip yield's, if not the case's or 2.")] = None,
    strict: Strict = False,
) -> None:
    """Grow a case's crack under every interaction model."""
    from striation.case_file import load_case
    from striation.comparison import running
    from striation.comparison.result import table_for_people
    from striation.model import files_of

    case = load_case(case_file)
    output.check_outputs([plot, report], [case_file, *files_of(case)])
    found = running.compare(case, exponent=exponent, shutoff_ratio=shutoff_ratio, constraint=constraint)
    output.print_accounts(found.read)
    output.print_warnings(found.warnings)
    if as_json:
        output.print_json(found.summary())
    else:
        output.print_table(*table_for_people(found))
    output.write_each((plot, found.plot), (report, found.report))
    output.check_strictly(strict, found.warnings)
