"""Fills the templates. Jinja escapes every value, so a user's text stays text."""

import base64
import datetime
import hashlib
import io
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np
import tomli_w

from striation.case import Case, describe
from striation.materials import library
from striation.model import as_table, provenance, type_name
from striation.output.load_facts import load_facts
from striation.output.part_drawing import part_as_svg

if TYPE_CHECKING:
    from matplotlib.figure import Figure


Rows = Iterable[tuple[str, str]]

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("striation.output.report", "."),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_LONGEST_LIST = 40  # values; longer data is named by its size and hash
_STOP_MEANING = {
    "size": "The crack reached the size given under [stop].",
    "fracture": "Kmax reached the toughness.",
    "net-section-yield": "The stress on the remaining section reached the yield strength.",
    "geometry-limit": "The crack reached the end of the part, or of what its formula covers.",
    "cycle-limit": "The time given under [stop] has passed. The part has not failed.",
    "no-growth": "The model predicts no further growth, so there is no life to give.",
}


def _image(figure: "Figure") -> str:
    """The figure as a data address: an image can run no script, whatever its labels say."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=150)
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close(figure)
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()


def _printable(value: object) -> Any:
    if isinstance(value, dict):
        return {key: _printable(entry) for key, entry in value.items() if key not in ("title", "description")}
    if isinstance(value, list):
        return [_printable(entry) for entry in value]
    if isinstance(value, np.ndarray):
        digest = hashlib.sha256(value.tobytes()).hexdigest()[:12]
        return value.tolist() if value.size <= _LONGEST_LIST else f"{len(value):,} entries, SHA-256 {digest}"
    if isinstance(value, str):  # 13 * mm is 0.013000000000000001
        return re.sub(r"^-?\d+\.\d{13,}(e[-+]\d+)?", lambda number: f"{float(number[0]):.12g}", value)
    return f"the Python function {getattr(value, '__name__', '')}" if callable(value) else value


def _sources(case: Case) -> Rows:
    geometry, law = (defaultdict(str, provenance(table)) for table in (case.geometry, case.law))
    yield f"geometry: {type_name(case.geometry)}", f"{geometry['source']}. Range: {geometry['validity']}."
    yield f"law: {type_name(case.law)}", f"da/dN = {law['equation']}. Source: {law['source']}."
    if source := provenance(case.interaction).get("source"):
        yield f"interaction: {type_name(case.interaction)}", f"{source}."
    if describe(case).load.is_signal:
        yield "counting", "Rainflow by ASTM E1049, as a repeating block, in the order of the peaks."
    for name, use in ((getattr(case.law, "material", None), type_name(case.law)), (case.material.name, "material")):
        if name:
            yield f"constants: {name}", f"{library.entry(name, use, 'name').source}; {library.CAUTION}."


def _answer(rows: Rows, warnings: list[str], figure: "Figure", read: list[str]) -> dict[str, object]:
    explained = [(name, f"{text}. {_STOP_MEANING[text]}" if name == "stop" else text) for name, text in rows]
    return {"rows": explained, "warnings": warnings, "plot": _image(figure), "files": read}


def page(
    case: Case, kind: str, version: str, rows: Rows, warnings: list[str], figure: "Figure", read: list[str]
) -> str:
    """A whole report. `kind` is a word such as "analysis" or "study", and `version` that which computed it."""
    return _TEMPLATES.get_template("page.html").render(
        title=case.title or f"Crack growth {kind}",
        kind=kind,
        description=case.description,
        version=version,
        drawing=part_as_svg(case),
        typed=describe(case).text,
        understood=tomli_w.dumps(_printable(as_table(case))),
        load=list(load_facts(case)),
        sources=list(_sources(case)),
        today=datetime.date.today().isoformat(),
        **_answer(rows, warnings, figure, read),
    )


def fragment(case: Case, rows: Rows, warnings: list[str], figure: "Figure", read: list[str]) -> str:
    """The answer alone, for a notebook."""
    return _TEMPLATES.get_template("notebook.html").render(title=case.title, **_answer(rows, warnings, figure, read))
