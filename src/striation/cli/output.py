"""What the commands share: their common options, and how they print."""

import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from striation.core.folding import folded
from striation.core.paths import PathLike, check_plot_name
from striation.core.warning import detail
from striation.errors import InputError

if TYPE_CHECKING:
    from striation.output.answer import Answer

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A case file in TOML.", show_default=False)]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object, in m and MPa.")]
PlotFile = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", callback=check_plot_name, help="Save plots (.png, .svg, .pdf).")
]
ReportFile = Annotated[Path | None, typer.Option("--report", metavar="FILE", help="Save a report (.html).")]
Strict = Annotated[
    bool, typer.Option("--strict", help="Exit with status 3 if a warning says that life may be too long.")
]


def check_strictly(strict: bool, warnings: Iterable[str]) -> None:
    """Comes last, so that every output has been written."""
    codes = sorted({str(found.code) for found in map(detail, warnings) if found.errs == "long"})
    if strict and codes:
        print(f"error: --strict: the life may be too long; see {', '.join(codes)}", file=sys.stderr)
        raise typer.Exit(3)


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[PathLike | None] = ()) -> None:
    """Refuses, before any long work, an output that could not be written or that would replace an input."""
    taken = {Path(path).resolve() for path in inputs if path}
    for path in filter(None, outputs):
        if not path.parent.is_dir() or path.is_dir():
            raise InputError(f"{path}: cannot be written: " + ("it is a folder" if path.is_dir() else "no such folder"))
        if path.resolve() in taken:
            raise InputError(f"{path}: is already an input or an output of this command; choose another name")
        taken.add(path.resolve())


def write_each(*outputs: tuple[Path | None, Callable[[Path], object]]) -> None:
    """Calls each writer whose path was given."""
    for path, write in outputs:
        if path:
            write(path)


def print_json(fields: Mapping[str, object]) -> None:
    print(json.dumps(fields, allow_nan=False))


def print_warnings(warnings: Iterable[str]) -> None:
    for text in folded(warnings):
        print(f"warning: {text}", file=sys.stderr)


def print_accounts(accounts: Iterable[str]) -> None:
    """How each file was read. It goes beside the warnings, so that the output can still be pasted or piped."""
    for text in accounts:
        print(f"read: {text}", file=sys.stderr)


def print_table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> None:
    """Aligned columns. Cells are plain text, never markup."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, show_header=bool(header), pad_edge=False)
    for place, name in enumerate(header or ("", "")):
        table.add_column(Text(name), overflow="fold", no_wrap=place == 0)
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=None if sys.stdout.isatty() else 120)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def hand_over(answer: "Answer", as_json: bool, plot: Path | None, report: Path | None, strict: bool) -> None:
    """Prints an answer, and writes the files that were asked for."""
    from striation.output.answer import rows_of

    print_accounts(answer.read)
    print_warnings(answer.warnings)
    write_each((plot, answer.plot), (report, answer.report))
    if as_json:
        print_json(answer.summary())
    else:
        print_table(rows_of(answer))
    check_strictly(strict, answer.warnings)
