"""`striation sensitivity`, `striation inspect` and `striation allowable`."""

import contextlib
from typing import Annotated

import typer

from striation.cli.output import AsJson, CaseFile, PlotFile, ReportFile, Strict, check_outputs, hand_over
from striation.cli.study import Workers, given


def sensitivity(
    case_file: CaseFile,
    samples: Annotated[int, typer.Option(metavar="N", help="Runs for each input, a power of 2.")] = 4096,
    workers: Workers = None,
    as_json: AsJson = False,
    plot: PlotFile = None,
    report: ReportFile = None,
    strict: Strict = False,
) -> None:
    """Find which random inputs the scatter of life comes from."""
    from striation.studies.design.case_tables import read_case_tables
    from striation.studies.questions import sensitivity_of

    check_outputs([plot, report], (file := read_case_tables(case_file)).files)
    hand_over(sensitivity_of(file, samples, workers), as_json, plot, report, strict)


def inspect(
    case_file: CaseFile,
    at: Annotated[
        list[str] | None,
        typer.Option(metavar="TIME", help='An inspection, as in "8000 hours", instead of risk.inspections. Repeat it.'),
    ] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(metavar="TIME", help="A time to ask about, instead of risk.flights. Repeat it."),
    ] = None,
    workers: Workers = None,
    as_json: AsJson = False,
    plot: PlotFile = None,
    report: ReportFile = None,
    strict: Strict = False,
) -> None:
    """Find what inspections gain, if cracked parts are retired.

    They are those under [risk], and the lives are the study's. A bare time is in flights.
    """
    from striation.studies.design.case_tables import read_case_tables
    from striation.studies.questions import inspection_of

    check_outputs([plot, report], (file := read_case_tables(case_file)).files)
    hand_over(inspection_of(file, at, by, workers), as_json, plot, report, strict)


def _number_or_text(text: str) -> float | str:
    with contextlib.suppress(ValueError):
        return float(text)
    return text


def allowable(
    case_file: CaseFile,
    path: Annotated[str | None, typer.Argument(metavar="[INPUT]", help="load, crack, or a dotted path.")] = None,
    life: Annotated[str | None, typer.Option(metavar="TIME", help='The target life, as in "8000 hours".')] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of a bare life: cycles, flights or hours. [default: cycles]")
    ] = None,
    between: Annotated[tuple[str, str] | None, typer.Option(metavar="LOW HIGH", help="The range to search.")] = None,
    probability: Annotated[
        float | None,
        typer.Option(metavar="SHARE", help="With [study.random], the share that may fail. [default: 0.01]"),
    ] = None,
    limit_load: Annotated[
        bool | None,
        typer.Option("--limit-load/--no-limit-load", help="End the life where inspection.limit_load breaks the part."),
    ] = None,
    workers: Workers = None,
    as_json: AsJson = False,
    plot: PlotFile = None,
    report: ReportFile = None,
    strict: Strict = False,
) -> None:
    """Find the value of an input that just gives a life. The options replace the keys of an [allowable] table."""
    from striation.studies.design.case_tables import read_case_tables
    from striation.studies.questions import allowable_of

    check_outputs([plot, report], (file := read_case_tables(case_file)).files)
    ends = between and list(map(_number_or_text, between))
    options = given(path=path, life=life, unit=unit, between=ends, probability=probability, limit_load=limit_load)
    keys = file.optional("allowable") | options
    hand_over(allowable_of(file, keys, workers), as_json, plot, report, strict)
