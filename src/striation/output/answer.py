"""What every answer drawn from several runs can do: give its JSON, its rows for people, and a report."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from striation._version import __version__
from striation.case import Case
from striation.core.folding import folded
from striation.core.paths import PathLike
from striation.core.warning import WarningDetail, detail
from striation.files import write_atomically
from striation.model import file_accounts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Rows = list[tuple[str, str]]


def closing_rows(read: Iterable[str], warnings: Iterable[str]) -> Rows:
    """What a printed answer ends on: how its files were read, and a line for each cause of doubt."""
    return [("read", text) for text in read] + [("warning", text) for text in folded(warnings)]


class Answer:
    """A subclass gives `_json`, `_rows` and `_draw`, and a `_kind` for the title of its report."""

    case: Case
    warnings: list[str]
    _kind = "study"
    _tables_read: tuple[str, ...] = ()  # set by `reports_tables`

    def _json(self) -> dict[str, Any]:
        raise NotImplementedError

    def _rows(self) -> Rows:
        raise NotImplementedError

    def _draw(self, path: PathLike | None) -> "Figure":
        raise NotImplementedError

    def _other_accounts(self) -> Iterable[str]:
        """How the question's own tables were read, such as a detection curve. The case's files are not among them."""
        return ()

    @property
    def read(self) -> list[str]:
        """How each file was read, in a line, with its highest and lowest value as used."""
        return list(dict.fromkeys([*file_accounts(self.case), *self._other_accounts(), *self._tables_read]))

    @property
    def warning_details(self) -> list[WarningDetail]:
        """Each warning's `code`, the way in which the lives `errs`, the `share` of a life, and its `text`."""
        return list(map(detail, self.warnings))

    def summary(self) -> dict[str, Any]:
        """The fields that the command prints with `--json`.

        Returns
        -------
        dict
            Numbers, texts and lists that `json.dumps` takes, in m and MPa.
        """
        details = [x._asdict() for x in self.warning_details]
        return self._json() | {"read": self.read, "warnings": list(self.warnings), "warning_details": details}

    def __repr__(self) -> str:
        rows = self._rows() + closing_rows(self.read, self.warnings)
        width = max(len(name) for name, _ in rows) + 2
        return "\n".join(f"{name:<{width}}{text}" for name, text in rows)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the answer.

        Parameters
        ----------
        path : path-like, optional
            Where to save the figure as well. The extension gives the format, such as .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which can still be changed.

        Raises
        ------
        InputError
            If the figure cannot be saved.
        """
        return self._draw(path)

    def report(self, path: PathLike) -> None:
        """Write one self-contained HTML page: the inputs, the part, the plots, every warning and the sources.

        Parameters
        ----------
        path : path-like
            The HTML file.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        from striation.output.report.pages import page

        text = page(self.case, self._kind, __version__, self._rows(), self.warnings, self.plot(), self.read)
        write_atomically(Path(path), text)

    def _repr_html_(self) -> str:
        from striation.output.report.pages import fragment

        return fragment(self.case, self._rows(), self.warnings, self.plot(), self.read)


def rows_of(answer: Answer) -> Rows:
    """The answer for people, in the case's own units."""
    return answer._rows()  # noqa: SLF001 (this module's own class)
