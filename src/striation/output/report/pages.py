"""Fills the templates. Jinja escapes every value, so a user's text stays text."""

import base64
import datetime
import hashlib
import io
import re
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np
import tomli_w

from striation._version import __version__
from striation.case import Case
from striation.materials import library
from striation.output.display import count
from striation.output.report.sketch import sketch

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from striation.result import Result
    from striation.studies.result import StudyResult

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
    "cycle-limit": "The cycles or blocks given under [stop] have passed. The part has not failed.",
    "no-growth": "The model predicts no further growth, so there is no life to give.",
}


def _image(figure: "Figure") -> str:
    """The figure as a data address: an image can run no script, whatever its labels say."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=150)
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close(figure)
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()


def _printable(value: Any) -> Any:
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


def _load_facts(case: Case) -> Iterable[tuple[str, str]]:
    """What the load came to once it was read, counted and edited."""
    block = case.load._block()
    (peaks, valleys, counts), scale = block.rows, block.scale
    unit, factor = ("kN", 1e3 * scale) if case.load._is_force else ("MPa", scale)
    kept = counts > 0
    yield "load", f"{valleys[kept].min() * factor:.5g} to {peaks[kept].max() * factor:.5g} {unit}"
    if len(counts) > 1:
        yield "block", f"{count(block.cycles())} cycles, repeated"


def _sources(case: Case) -> Iterable[tuple[str, str]]:
    geometry, law, interaction = case.geometry, case.law, case.interaction
    yield f"geometry: {geometry._type_name()}", f"{geometry._source}. Range: {geometry._validity}."
    yield f"law: {law._type_name()}", f"da/dN = {law._equation}. Source: {law._source}."
    if interaction._source:
        yield f"interaction: {interaction._type_name()}", f"{interaction._source}."
    if getattr(case.load, "sequence", None) is not None:
        yield "counting", "Rainflow by ASTM E1049, as a repeating block, in the order of the peaks."
    for name, use in ((getattr(law, "material", None), law._type_name()), (case.material.name, "material")):
        if name:
            yield f"constants: {name}", f"{library.entry(name, use, 'name').source}; {library.CAUTION}."


def _page(case: Case, heading: str, **content: Any) -> str:
    return _TEMPLATES.get_template("page.html").render(
        title=case.title or heading,
        description=case.description,
        sketch=sketch(case),
        typed=case._text,
        understood=tomli_w.dumps(_printable(case._as_table())),
        load=list(_load_facts(case)),
        files=case._file_accounts(),
        sources=list(_sources(case)),
        today=datetime.date.today().isoformat(),
        **content,
    )


def _of_run(result: "Result") -> dict[str, Any]:
    rows = [(name, f"{text}. {_STOP_MEANING[text]}" if name == "stop" else text) for name, text in result._rows()]
    return {"rows": rows, "warnings": result.warnings, "plot": _image(result.plot())}


def _of_study(study: "StudyResult") -> dict[str, Any]:
    return {"rows": [*study.varied, *study._rows()], "warnings": study.warnings, "plot": _image(study.plot())}


def run_page(result: "Result") -> str:
    return _page(result.case, "Crack growth analysis", version=result.version, **_of_run(result))


def study_page(study: "StudyResult") -> str:
    return _page(study.case, "Crack growth study", version=__version__, **_of_study(study))


def run_fragment(result: "Result") -> str:
    return _TEMPLATES.get_template("notebook.html").render(title=result.case.title, **_of_run(result))


def study_fragment(study: "StudyResult") -> str:
    return _TEMPLATES.get_template("notebook.html").render(title=study.case.title, **_of_study(study))
