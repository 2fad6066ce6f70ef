"""`striation risk` and `striation update`."""

from typing import Annotated

import typer

from striation.cli.output import AsJson, CaseFile, PlotFile, ReportFile, Strict, check_outputs, hand_over
from striation.cli.study import Scheduler, Workers, given


def risk(
    case_file: CaseFile,
    form: Annotated[
        str | None, typer.Option(metavar="NAME", help="freudenthal or lincoln, instead of risk.form.")
    ] = None,
    keep_below: Annotated[
        str | None,
        typer.Option(
            metavar="RISK", help='Add the fewest inspections that keep this risk a flight, or "1e-9 per hour".'
        ),
    ] = None,
    at: Annotated[
        list[str] | None, typer.Option(metavar="TIME", help='A time such as "8000 hours", instead of risk.flights.')
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
    plot: PlotFile = None,
    report: ReportFile = None,
    strict: Strict = False,
) -> None:
    """Find the probability of failure, flight by flight.

    The case needs a [risk] table.
    """
    from striation.studies.design.case_tables import read_case_tables
    from striation.studies.execution.rounds import rounds
    from striation.studies.reliability.risk_api import risk_of

    file = read_case_tables(case_file)
    keys = file.required("risk") | given(form=form and form.lower(), keep_below=keep_below, flights=at or None)
    check_outputs([plot, report], file.files)
    with rounds("risk", workers, scheduler, None) as runner:
        found = risk_of(file.case, file.optional("study"), keys, file.folder, runner)
    hand_over(found, as_json, plot, report, strict)


def update(
    case_file: CaseFile,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
    plot: PlotFile = None,
    report: ReportFile = None,
    strict: Strict = False,
) -> None:
    """Find one part's remaining life from its inspections.

    The case needs an [update] table.
    """
    from striation.studies.design.case_tables import read_case_tables
    from striation.studies.execution.rounds import rounds
    from striation.studies.reliability.updating import update_of

    file = read_case_tables(case_file)
    check_outputs([plot, report], file.files)
    with rounds("updating", workers, scheduler, None) as runner:
        found = update_of(file.case, file.optional("study"), file.required("update"), file.folder, runner)
    hand_over(found, as_json, plot, report, strict)
