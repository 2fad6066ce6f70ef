"""`striation count`."""

from pathlib import Path
from typing import Annotated

import typer

from striation.cli.output import PlotFile, check_outputs, print_json, print_table, print_warnings, write_each
from striation.cli.table_options import Columns, columns_of, every_row_of


def count(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A load signal, counted rows or exceedances.")],
    once: Annotated[bool, typer.Option("--once", help="Count it once, not as a repeating block.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object, in the file's unit.")] = False,
    gate: Annotated[float, typer.Option(help="Drop cycles with a smaller range.")] = 0.0,
    clip: Annotated[float, typer.Option(help="Cut peaks to this fraction of the highest.")] = 1.0,
    file_format: Annotated[str | None, typer.Option("--format", help="Where the content does not tell.")] = None,
    column: Annotated[str | None, typer.Option(help="The load column: its name, or its number from 1.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    columns: Columns = None,
    every_row: Annotated[
        str | None, typer.Option(metavar="LEVEL=VALUE", help="The min, mean or ratio of all the rows.")
    ] = None,
    plot: PlotFile = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the cycles as max, min, count.")] = None,
    signal_out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the edited turning points.")] = None,
) -> None:
    """Rainflow count a load file. Values keep the file's own unit."""
    from striation.files import read_load
    from striation.loading.summary import CountSummary

    check_outputs([plot, out, signal_out], [file])
    data = read_load(
        file,
        format=file_format,
        column=int(column) if column and column.isdecimal() else column,
        sheet=sheet,
        columns=columns_of(columns),
        every_row=every_row_of(every_row),
    )
    counted = CountSummary.of(data, once=once, gate=gate, clip=clip)
    write_each((signal_out, counted.save_turning_points), (out, counted.save), (plot, counted.plot))
    print_warnings(data.notes)
    if as_json:
        print_json(counted.summary() | {"read": [data.account], "warnings": list(data.notes)})
    else:
        print(f"read: {data.account}")
        print_table(counted.rows())
