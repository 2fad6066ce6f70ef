"""The list of commands."""

from typing import Annotated

import typer

from striation._version import __version__
from striation.cli import assess, check, compare, count, decisions, example, fit, listing, risk, run, sif, start, study
from striation.errors import within_memory


class _Commands(typer.Typer):
    __call__ = within_memory(typer.Typer.__call__)


app = _Commands(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"striation {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Fatigue crack growth: how a crack grows, and how long the part has left."""


app.command()(check.check)
app.command()(run.run)
app.command()(assess.assess)
app.command()(compare.compare)
app.command()(sif.sif)
app.command()(count.count)
app.command()(study.study)
app.command()(risk.risk)
app.command()(risk.update)
app.command()(decisions.sensitivity)
app.command()(decisions.inspect)
app.command()(decisions.allowable)
app.command()(example.example)
app.command("list")(listing.listing)
app.command()(start.init)
app.command()(start.schema)
app.add_typer(fit.app, name="fit")
