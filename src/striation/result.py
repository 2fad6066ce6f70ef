"""The outcome of one case."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from striation._version import __version__
from striation.case import Case
from striation.core.warning import WarningDetail, detail
from striation.errors import InputError, within_memory
from striation.files import write_atomically
from striation.history import History
from striation.output.display import count, shown_units

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A life, and why it ended. Sizes are in m. Read `warnings` before you rely on it.

    `stop` is "size", "fracture", "net-section-yield", "geometry-limit", "cycle-limit" or "no-growth"; with the
    last, `cycles` and `blocks` are None. `breakthrough` is the cycle at which a reached the thickness, if it did.
    """

    case: Case
    cycles: float | None
    blocks: float | None
    stop: str
    a: float
    c: float | None
    breakthrough: float | None
    warnings: list[str]
    history: History
    version: str = __version__  # of the package that computed it

    @property
    def warning_details(self) -> list[WarningDetail]:
        """Each warning's `code`, the way in which the life `errs`, the `share` of the life, and its `text`."""
        return list(map(detail, self.warnings))

    def summary(self) -> dict[str, Any]:
        """The fields that `striation run --json` prints."""
        return self._stored() | {"warning_details": [found._asdict() for found in self.warning_details]}

    def _stored(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("case", "history", "version")}

    def plot(self, path: Any = None, *, kinds: Sequence[str] | str | None = None) -> "Figure":
        """A matplotlib figure of "a-N", "K-a" and, for two tips, "shape". Saved if `path` is given."""
        from striation.output.plots import plot_result

        return plot_result(self, path, kinds)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained HTML page: the inputs, a sketch, the plots, every warning and the sources."""
        from striation.output.report.pages import run_page

        write_atomically(Path(path), run_page(self))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Store the result with its case and the case's data, in one file that `load_result` opens."""
        from striation.output import storage

        own = {"version": self.version, "result": self._stored(), "history": vars(self.history)}
        write_atomically(Path(path), storage.to_bytes("result", own | storage.case_document(self.case)))

    def _repr_html_(self) -> str:
        from striation.output.report.pages import run_fragment

        return run_fragment(self)

    def _rows(self) -> list[tuple[str, str]]:
        """The summary for people, in the case's own units."""
        length = shown_units(self.case).length
        rows = [("cycles", "the crack does not grow to a stop" if self.cycles is None else count(self.cycles))]
        if self.blocks is not None and self.blocks != self.cycles:
            rows.append(("blocks", count(self.blocks)))
        rows += [("stop", self.stop), ("a", length.show(self.a))]
        if self.c is not None:
            rows.append(("c", length.show(self.c)))
        if self.breakthrough is not None:
            rows.append(("breakthrough", f"at {count(self.breakthrough)} cycles"))
        return rows

    def __repr__(self) -> str:
        rows = [*self._rows(), *(("warning", text) for text in self.warnings)]
        return "\n".join(f"{name:<13}{text}" for name, text in rows)


@within_memory
def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a file that `Result.save` or `striation run --save` wrote."""
    from striation.output import storage

    try:
        document = storage.from_bytes("result", Path(path).read_bytes(), str(path))
        history, version = History(**document["history"]), document["version"]
        return Result(case=storage.case_of(document), history=history, version=version, **document["result"])
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"{path}: a damaged striation result") from None
