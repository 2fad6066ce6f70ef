"""`striation fit`: from test data to tables for a case file."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from striation.cli.output import (
    AsJson,
    PlotFile,
    check_outputs,
    print_accounts,
    print_json,
    print_table,
    print_warnings,
)
from striation.cli.table_options import Columns, columns_of
from striation.errors import InputError

app = typer.Typer(
    help="Fit test data, and print a table to paste into a case file.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

ReadingsFile = Annotated[Path, typer.Argument(metavar="READINGS", help="Crack sizes against cycles.")]
TestFile = Annotated[Path, typer.Argument(metavar="TEST", help="A case file, or one with only [geometry] and [load].")]
Method = Annotated[str, typer.Option(metavar="NAME", help="secant or polynomial, as in ASTM E647.")]
Window = Annotated[int, typer.Option(metavar="N", help="The readings in each polynomial: 3, 5, 7 or 9.")]
Unit = Annotated[str | None, typer.Option(metavar="UNIT", help="Where the file does not state it.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Fix = Annotated[list[str] | None, typer.Option(metavar="KEY=VALUE", help="Hold a key of the law. May repeat.")]
Free = Annotated[str | None, typer.Option(metavar="C,m,...", help="The constants to fit, if not the usual.")]
RateLimit = Annotated[
    str | None, typer.Option(metavar="RATE", help='Leave out the rates beyond it, as in "1e-8 m/cycle".')
]


@app.command()
def rates(
    readings: ReadingsFile,
    test: TestFile,
    method: Method = "secant",
    window: Window = 7,
    a_unit: Unit = None,
    sheet: Sheet = None,
    columns: Columns = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the rates (.csv, .xlsx).")] = None,
    plot: PlotFile = None,
    as_json: AsJson = False,
) -> None:
    """Reduce a-N readings to da/dN against dK."""
    from striation.fitting import growth_rates
    from striation.fitting.rates import shown_columns

    check_outputs([out, plot], [readings, test])
    coupons = _test(readings, test, sheet, columns, a_unit)
    found = growth_rates(**coupons, method=method, window=window)
    if out:
        found.save(out)
    if plot:
        found.plot(plot)
    print_warnings(found.warnings)
    if as_json:
        print_json(found.summary() | {"read": found.accounts})
        return
    print_accounts(found.accounts)
    if out:
        print(f"{len(found):,} rates of {len(set(found.specimen or ()))} specimen(s) saved in {out}")
    else:
        shown = shown_columns(found)
        rows = zip(*shown.values(), strict=True)
        print_table(([x if isinstance(x, str) else f"{x:.5g}" for x in row] for row in rows), list(shown))


@app.command()
def law(
    name: Annotated[str, typer.Argument(metavar="LAW", help="A law's type, such as paris, walker or nasgro.")],
    files: Annotated[list[Path], typer.Argument(metavar="RATES...", help="One or more da/dN tables.")],
    fix: Fix = None,
    free: Free = None,
    min_rate: RateLimit = None,
    max_rate: RateLimit = None,
    rate_unit: Unit = None,
    k_unit: Unit = None,
    sheet: Sheet = None,
    columns: Columns = None,
    plot: PlotFile = None,
    as_json: AsJson = False,
) -> None:
    """A law's constants, with standard errors, from rates at one or more R."""
    from striation.fitting import Rates, fit_law
    from striation.fitting.rates import gathered

    check_outputs([plot], files)
    roles = columns_of(columns)
    data = gathered(
        [Rates.read(file, rate_unit=rate_unit, k_unit=k_unit, sheet=sheet, columns=roles) for file in files]
    )
    data = data.between(_rate("--min-rate", min_rate, 0.0), _rate("--max-rate", max_rate, math.inf))
    _show(fit_law(name, data, fixed=_fixed(name, fix), free=_names(free)), as_json, plot)


@app.command()
def specimens(
    readings: ReadingsFile,
    test: TestFile,
    name: Annotated[str, typer.Option("--law", metavar="LAW", help="The law's type.")] = "paris",
    fix: Fix = None,
    free: Free = None,
    method: Method = "secant",
    window: Window = 7,
    a_unit: Unit = None,
    sheet: Sheet = None,
    columns: Columns = None,
    plot: PlotFile = None,
    as_json: AsJson = False,
) -> None:
    """Constants for each specimen, as a joint distribution for a study."""
    from striation.fitting import fit_specimens

    check_outputs([plot], [readings, test])
    fixed, coupons = _fixed(name, fix), _test(readings, test, sheet, columns, a_unit)
    found = fit_specimens(**coupons, law=name, fixed=fixed, free=_names(free), method=method, window=window)
    _show(found, as_json, plot)


@app.command()
def interaction(
    cases: Annotated[list[Path], typer.Argument(metavar="CASE...", help="A case file for each test.")],
    cycles: Annotated[
        list[float] | None, typer.Option(metavar="LIFE", help="A measured life; repeat it, in the cases' order.")
    ] = None,
    blocks: Annotated[list[float] | None, typer.Option(metavar="LIFE", help="The same, in blocks.")] = None,
    life: Annotated[
        list[str] | None, typer.Option(metavar="TIME", help='The same, with a unit, as in "3000 flights".')
    ] = None,
    model: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="wheeler, willenborg, strip-yield or none, if not the cases' own."),
    ] = None,
    free: Annotated[
        str | None, typer.Option(metavar="NAMES", help="What to fit: constant, rate_factor, or constant,rate_factor.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """A retardation constant or a factor on the rate, from spectrum lives."""
    from striation.case_file import load_case
    from striation.fitting import fit_interaction

    tests = [load_case(path) for path in cases]
    fit = fit_interaction(
        tests, cycles=cycles or None, blocks=blocks or None, lives=life or None, model=model, free=_names(free)
    )
    _show(fit, as_json, None)


def _show(fit: Any, as_json: bool, plot: Path | None) -> None:
    if plot:
        fit.plot(plot)
    print_warnings(fit.warnings)
    if as_json:
        print_json(fit.summary() | {"read": list(fit.read)})
    else:
        print_accounts(fit.read)
        print(fit.toml(), end="")


def _test(
    readings: Path, test: Path, sheet: str | None, columns: list[str] | None, a_unit: str | None
) -> dict[str, Any]:
    """The readings, geometry and load. The rest of a case is what the fit is to supply."""
    from dataclasses import replace

    from pydantic import ValidationError

    from striation.case_file import read_tables
    from striation.files import read_measurements
    from striation.fitting.rates import settled_unit
    from striation.loading.kinds import kind_of_load
    from striation.model import by_type, input_error
    from striation.registry import GEOMETRIES

    tables, _ = read_tables(test)
    found: dict[str, object] = {}
    for key, choose in (("geometry", by_type(GEOMETRIES)), ("load", kind_of_load)):
        if not isinstance(tables.get(key), dict):
            raise InputError(f"{test}: needs a [{key}] table that describes the test")
        try:
            found[key] = choose(tables[key]).model_validate(tables[key], context={"folder": test.parent})
        except ValidationError as error:
            raise input_error(error, key) from None
        except ValueError as error:
            raise InputError(f"{key}.{getattr(error, 'key', 'type')}: {error}") from None
    measured = read_measurements(readings, sheet=sheet, columns=columns_of(columns))
    unit = settled_unit("--a-unit", a_unit, measured.a_unit, "length", readings)
    return found | {"readings": replace(measured, a_unit=unit)}


def _fixed(law_name: str, settings: list[str] | None) -> dict[str, object]:
    """KEY=VALUE, by the rules of a case file: a value with a dimension carries its unit."""
    import tomllib

    from striation.fields import labelled
    from striation.fitting.unknowns import law_class
    from striation.model import numeric_keys

    fixed, numbers = {}, numeric_keys(law_class(law_name))
    for setting in settings or ():
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not (key and equals):
            raise InputError(f"--fix: '{setting}' is not KEY=VALUE, as in m=3")
        try:
            value = tomllib.loads(f"value = {'0' * text.startswith('.')}{text}")["value"]
        except tomllib.TOMLDecodeError:
            value = text
        with labelled(f"--fix {key}"):
            fixed[key] = numbers[key].parse(value, needs_unit=True) if key in numbers else value
    return fixed


def _names(text: str | None) -> list[str] | None:
    return None if text is None else text.replace(",", " ").split()


def _rate(option: str, text: str | None, default: float) -> float:
    from striation.core.quantities import parse_quantity
    from striation.fields import labelled

    with labelled(option):
        return default if text is None else parse_quantity(text, "length")[0]
