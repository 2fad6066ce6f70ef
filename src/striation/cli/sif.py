"""`striation sif`."""

import enum
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from striation.cli import output
from striation.cli.output import AsJson, CaseFile, PlotFile
from striation.core.warning import gravest_first, warning
from striation.errors import InputError

if TYPE_CHECKING:
    from striation.case import Case


class Resolution(enum.StrEnum):
    coarse = "coarse"
    medium = "medium"
    fine = "fine"


class Method(enum.StrEnum):
    formula = "formula"
    fe = "fe"


def _by_formula(case: "Case") -> tuple[dict[str, float | None], list[str]]:
    from striation import growth
    from striation.case import describe
    from striation.solver.spectrum import peak_stress

    setup, a, c = describe(case), case.crack.a, case.crack.c
    extra = {name: float(value) for name, value in setup.part.extra_outputs(a, c, peak_stress(setup)).items()}
    outside = [
        warning(valid.code, f"geometry: {valid.complaint()}", valid.errs, None)
        for valid in setup.part.ranges(a, c)
        if valid.left(False)
    ]
    return growth.sif(case)._asdict() | extra, [*setup.part.warnings(), *outside]


def _by_elements(case: "Case", resolution: Resolution, plot: Path | None, vtk: Path | None) -> dict[str, float | None]:
    from striation import fe
    from striation.core.progress import ProgressBar

    with ProgressBar("solving", at_once=True) as bar:
        solution = fe.sif(case, resolution=resolution.value, progress=bar.update)
    output.write_each((plot, solution.plot), (vtk, solution.to_vtk))
    return {"a": solution.a, "c": solution.c, "error": solution.error}


def sif(
    case_file: CaseFile,
    as_json: AsJson = False,
    method: Annotated[Method, typer.Option(help="The handbook formula, or finite elements.")] = Method.formula,
    resolution: Annotated[Resolution, typer.Option(help="With fe: the mesh.")] = Resolution.medium,
    plot: PlotFile = None,
    vtk: Annotated[Path | None, typer.Option(metavar="FILE", help="With fe: save the mesh and stresses.")] = None,
) -> None:
    """K at each tip, at the initial size and the highest load."""
    from striation.case_file import load_case
    from striation.model import file_accounts, file_warnings, files_of
    from striation.output.display import shown_units

    case = load_case(case_file)
    output.check_outputs([plot, vtk], [case_file, *files_of(case)])
    if method is Method.formula and (plot or vtk):
        raise InputError("--plot and --vtk show a finite element model; add --method fe")
    fields, warnings = (_by_elements(case, resolution, plot, vtk), []) if method is Method.fe else _by_formula(case)
    warnings = gravest_first([*warnings, *file_warnings(case)])
    output.print_accounts(file_accounts(case))
    output.print_warnings(warnings)
    if as_json:
        output.print_json(fields | {"read": file_accounts(case), "warnings": warnings})
        return
    rows = []
    for name, value in fields.items():
        if value is None:
            continue
        if name.endswith("angle"):
            rows.append((name.replace("_", " "), f"{math.degrees(value):.2f} deg"))
        elif name == "error":
            rows.append(("mesh error", f"about {value:.1%}"))
        else:
            rows.append((f"K at {name}" if name in ("a", "c") else name, shown_units(case).k.show(value)))
    output.print_table(rows)
