"""`striation sif`."""

import enum
import math
from pathlib import Path
from typing import Annotated, Any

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
from striation.errors import InputError


class Method(enum.StrEnum):
    formula = "formula"
    fe = "fe"


def sif(
    case_file: CaseFile,
    as_json: AsJson = False,
    method: Annotated[Method, typer.Option(help="The handbook formula, or finite elements.")] = Method.formula,
    plot: PlotFile = None,
    vtk: Annotated[Path | None, typer.Option(metavar="FILE", help="With fe: save the mesh and stresses.")] = None,
) -> None:
    """K at each tip, at the initial size and the highest load."""
    from striation import growth
    from striation.case_file import load_case
    from striation.display import shown_units
    from striation.solver.packing import unit_loads

    case = load_case(case_file)
    check_outputs([plot, vtk], [case_file, *case._files()])
    geometry, a, c = case.geometry, case.crack.a, case.crack.c
    if plot or vtk:
        raise InputError("--plot and --vtk show a finite element model; add --method fe")
    loads, scale = unit_loads(case)
    fields: dict[str, Any] = growth.sif(case)._asdict()
    fields |= {name: float(value) for name, value in geometry._extra_outputs(a, c, scale * loads[0].max()).items()}
    outside = [valid for valid in geometry._ranges(a, c) if valid.left(False)]
    warnings = [*geometry._notes(), *(f"geometry: {valid.complaint()}" for valid in outside)]
    print_warnings(warnings)
    if as_json:
        print_json(fields | {"warnings": warnings})
        return
    rows = []
    for name, value in fields.items():
        if name.endswith("angle"):
            rows.append((name.replace("_", " "), f"{math.degrees(value):.2f} deg"))
        elif value is not None:
            rows.append((f"K at {name}" if name in ("a", "c") else name, shown_units(case).k.show(value)))
    print_table(rows)
