"""`striation example`."""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from striation.cli.output import AsJson, PlotFile, check_outputs, print_json, print_table
from striation.cli.run import run
from striation.cli.study import study
from striation.errors import InputError
from striation.examples import Example, all_examples, copy_examples, find_example


def _command(example: Example) -> str:
    return "study" if example.is_study else "run"


def _list(examples: list[Example], as_json: bool) -> None:
    if as_json:
        entries = [
            {"name": e.name, "command": _command(e), "title": e.title, "description": e.description} for e in examples
        ]
        print_json({"examples": entries})
    else:
        print_table([(e.name, _command(e), e.title) for e in examples], ("name", "command", "title"))


def _study(case_file: Path, as_json: bool, plot: Path | None) -> None:
    from striation.examples.curves import plot_curves
    from striation.studies.api import read_plan

    plan = read_plan(case_file)[0]
    if plot and not plan.random:
        check_outputs([plot])
        plot_curves(plan, plot)
    study(case_file, as_json=as_json, plot=plot if plan.random else None)


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Leave it out to list them.")] = None,
    copy: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Copy its files there instead of running it; all, without NAME.")
    ] = None,
    as_json: AsJson = False,
    plot: PlotFile = None,
) -> None:
    """List the shipped cases, run one, or copy one to start from."""
    chosen = all_examples() if name is None else [find_example(name)]
    if plot and (name is None or copy):
        raise InputError("--plot shows a run: give an example's name, and leave out --copy")
    if copy:
        files = [str(path) for path in copy_examples(chosen, copy)]
        if as_json:
            print_json({"files": files})
        else:
            print("\n".join(files))
    elif name is None:
        _list(chosen, as_json)
    else:
        if not as_json:
            print(f"{chosen[0].title}\n{textwrap.fill(chosen[0].description, 100)}\n", flush=True)
        (_study if chosen[0].is_study else run)(chosen[0].files[0], as_json=as_json, plot=plot)
