"""`striation sif`."""

import enum
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from striation.cli.output import (
    AsJson,
    CaseFile,
    PlotFile,
    check_outputs,
    print_json,
    print_table,
    print_warnings,
)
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


def _by_formula(case: "Case") -> tuple[dict[str, Any], list[str]]:
    from striation import growth
    from striation.case import describe
    from striation.solver.spectrum import peak_stress

    geometry, a, c = case.geometry, case.crack.a, case.crack.c
    extra = {name: float(value) for name, value in geometry._extra_outputs(a, c, peak_stress(describe(case))).items()}
    outside = [
        warning("geometry-range", f"geometry: {valid.complaint()}", valid.errs, None)
        for valid in geometry._ranges(a, c)
        if valid.left(False)
    ]
    return growth.sif(case)._asdict() | extra, [*geometry._notes(), *outside]


def _by_elements(case: "Case", resolution: Any, plot: Path | None, vtk: Path | None) -> dict[str, Any]:
    from striation import fe
    from striation.core.progress import ProgressBar

    with ProgressBar("solving", at_once=True) as bar:
        solution = fe.sif(case, resolution=resolution, progress=bar.update)
    if plot:
        solution.plot(plot)
    if vtk:
        solution.to_vtk(vtk)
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
    from striation.output.display import shown_units

    case = load_case(case_file)
    check_outputs([plot, vtk], [case_file, *case._files()])
    if method is Method.formula and (plot or vtk):
        raise InputError("--plot and --vtk show a finite element model; add --method fe")
    fields, warnings = (
        (_by_elements(case, resolution.value, plot, vtk), []) if method is Method.fe else _by_formula(case)
    )
    warnings = gravest_first([*warnings, *case._file_notes()])
    print_warnings(warnings)
    if as_json:
        print_json(fields | {"warnings": warnings})
        return
    rows = []
    for name, value in fields.items():
        if name.endswith("angle"):
            rows.append((name.replace("_", " "), f"{math.degrees(value):.2f} deg"))
        elif name == "error":
            rows.append(("mesh error", f"about {value:.1%}"))
        elif value is not None:
            rows.append((f"K at {name}" if name in ("a", "c") else name, shown_units(case).k.show(value)))
    print_table(rows)
