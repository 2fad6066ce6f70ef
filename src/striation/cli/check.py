"""`striation check`."""

from striation.cli import output
from striation.cli.output import AsJson, CaseFile, PlotFile, ReportFile, Strict


def check(
    case_file: CaseFile,
    as_json: AsJson = False,
    plot: PlotFile = None,
    report: ReportFile = None,
    strict: Strict = False,
) -> None:
    """Show all that was understood of a case, without solving it."""
    from striation.checking import api
    from striation.studies.design.case_tables import read_case_tables

    if plot or report:
        output.check_outputs([plot, report], read_case_tables(case_file).files)
    output.hand_over(api.check(case_file), as_json, plot, report, strict)
