"""The outcome of one case."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from striation._version import __version__
from striation.case import Case, describe
from striation.core.arrays import Floats
from striation.core.paths import PathLike
from striation.core.warning import WarningDetail, detail
from striation.errors import InputError, within_memory
from striation.files import write_atomically, write_table
from striation.loading.clock import FLIGHT_UNITS
from striation.output.answer import closing_rows
from striation.output.display import count, shown_units
from striation.solver.spectrum import clock_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_UNITS = {"cycles": "", "flights": "", "hours": "", "a": "m", "c": "m"}


@dataclass(frozen=True, eq=False)
class History:
    """The course of one crack, in a bounded number of points however long the life.

    Sizes are in m and K in MPa*m^0.5. What belongs to the c tip is None for a crack with one tip.

    Attributes
    ----------
    cycles : ndarray
        The cycles at each point, rising from 0.
    a, c : ndarray
        The crack size at each tip.
    k_a, k_c : ndarray
        Kmax at the block's highest load. `k_a` is NaN after breakthrough.
    kr_a, kr_c : ndarray or None
        UniGrow's residual K. They are None for other laws.
    extra : dict of str to ndarray
        What the geometry adds, such as the mixed-mode K and the kink angle.
    flights, hours : ndarray or None
        The flights and the hours at each point, if the load's missions give them.
    kop_a, kop_c : ndarray or None
        The K that opens the crack under the strip-yield model; None under others. Over `k_a` or `k_c`, it is the
        opening load as a share of the highest, if there is no residual stress.
    """

    cycles: Floats
    a: Floats
    c: Floats | None
    k_a: Floats
    k_c: Floats | None
    kr_a: Floats | None = None
    kr_c: Floats | None = None
    extra: dict[str, Floats] = field(default_factory=dict)
    flights: Floats | None = None
    hours: Floats | None = None
    kop_a: Floats | None = None
    kop_c: Floats | None = None

    def __len__(self) -> int:
        return len(self.cycles)

    def columns(self) -> dict[str, Floats]:
        """Every array that is present.

        Returns
        -------
        dict of str to ndarray
            The arrays by name, as `pandas.DataFrame` takes them.
        """
        own = {name: values for name, values in vars(self).items() if name != "extra" and values is not None}
        return own | self.extra

    def to_csv(self, path: PathLike) -> None:
        """Write the history as a table, with units in the header.

        Parameters
        ----------
        path : path-like
            The file. Its extension may be .csv, .tsv, .txt, .xlsx or .parquet.

        Raises
        ------
        InputError
            If the extension is not known, or the file cannot be written.
        """
        headed = {}
        for name, values in self.columns().items():
            unit = "rad" if name.endswith("angle") else _UNITS.get(name, "MPa*m^0.5")
            headed[f"{name} ({unit})" if unit else name] = values
        write_table(Path(path), headed)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A life, and why it ended. Sizes are in m. Read `warnings` before you rely on it.

    Attributes
    ----------
    case : Case
        The case that was solved.
    cycles, blocks : float or None
        The life, in cycles and in load blocks. They are None if the crack does not grow to a stop.
    stop : str
        Why growth ended: "size", "fracture", "net-section-yield", "geometry-limit", "cycle-limit" or "no-
        growth".
    a, c : float
        The final size at each tip. `c` is None for a crack with one tip. At fracture under a spectrum it can be
        well past the critical size, and the warning `final-size` then says so.
    breakthrough : float or None
        The cycle at which a reached the thickness, if it did.
    warnings : list of str
        What may be wrong with the answer, the gravest first.
    history : History
        Sizes and K against cycles.
    version : str
        The version of striation that computed the result.
    flights, hours : float or None
        The life in flights and in hours. They are None if the load's missions do not give them, or `cycles` is.
    read : list of str
        How each file was read, in a line, with its highest and lowest value as used.
    method : str or None
        The solver that really ran, such as "integration" or "block map, then cycles". It is None in a result that
        release 0.2.0 or an earlier one stored.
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
    version: str = __version__
    flights: float | None = None
    hours: float | None = None
    read: list[str] = field(default_factory=list)
    method: str | None = None

    @property
    def warning_details(self) -> list[WarningDetail]:
        """Each warning's `code`, the way in which the life `errs`, the `share` of the life, and its `text`."""
        return list(map(detail, self.warnings))

    def summary(self) -> dict[str, Any]:
        """The fields that `striation run --json` prints.

        Returns
        -------
        dict
            Numbers, texts and lists that `json.dumps` takes, in m and MPa.
        """
        return self._stored() | {"warning_details": [found._asdict() for found in self.warning_details]}

    def _stored(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in ("case", "history", "version")}

    def plot(self, path: PathLike | None = None, *, kinds: Sequence[str] | str | None = None) -> "Figure":
        """Draw the crack size against time, K against size and, for two tips, the crack fronts.

        Parameters
        ----------
        path : path-like, optional
            Where to save the figure as well. The extension gives the format, such as .png, .svg or .pdf.
        kinds : str or sequence of str, optional
            Which of "a-N", "K-a" and "shape" to draw. By default, all that this result has.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, which can still be changed.

        Raises
        ------
        InputError
            If this result has no such plot, or the figure cannot be saved.
        """
        from striation.output.plots import plot_result

        return plot_result(self, path, kinds)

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

        text = page(self.case, "analysis", self.version, summary_rows(self), self.warnings, self.plot(), self.read)
        write_atomically(Path(path), text)

    def save(self, path: PathLike) -> None:
        """Store the result with its case and the case's data, in one file that `load_result` opens.

        Parameters
        ----------
        path : path-like
            The file, whose name usually ends in .striation.

        Raises
        ------
        InputError
            If the case holds a Python function, or the file cannot be written.
        """
        from striation.output import storage

        own = {"version": self.version, "result": _in_use(self._stored()), "history": _in_use(vars(self.history))}
        write_atomically(Path(path), storage.to_bytes("result", own | storage.case_document(self.case)))

    def _repr_html_(self) -> str:
        from striation.output.report.pages import fragment

        return fragment(self.case, summary_rows(self), self.warnings, self.plot(), self.read)

    def __repr__(self) -> str:
        rows = summary_rows(self) + closing_rows(self.read, self.warnings)
        return "\n".join(f"{name:<13}{text}" for name, text in rows)


def _in_use(fields: dict[str, object]) -> dict[str, object]:
    """Without the later fields where they are None, so that such a file stays as the first release wrote it."""
    later = *FLIGHT_UNITS, "kop_a", "kop_c"
    return {name: value for name, value in fields.items() if value is not None or name not in later}


def summary_rows(result: Result) -> list[tuple[str, str]]:
    """The summary for people, in the case's own units."""
    length = shown_units(result.case).length
    rows = [("cycles", "the crack does not grow to a stop" if result.cycles is None else count(result.cycles))]
    if result.blocks is not None and result.blocks != result.cycles:
        rows.append(("blocks", count(result.blocks)))
    rows += [(unit, count(life)) for unit in FLIGHT_UNITS if (life := getattr(result, unit)) is not None]
    rows += [("stop", result.stop), ("a", length.show(result.a))]
    if result.c is not None:
        rows.append(("c", length.show(result.c)))
    if result.breakthrough is not None:
        clock = clock_of(describe(result.case))
        when = float(clock.convert(result.breakthrough, "cycles", clock.unit))
        in_service = f", {count(when)} {clock.unit}" if clock.flight_units else ""
        rows.append(("breakthrough", f"at {count(result.breakthrough)} cycles{in_service}"))
    if result.method is not None:
        rows.append(("method", result.method))
    return rows


@within_memory
def load_result(path: PathLike) -> Result:
    """Open a file that `Result.save` or `striation run --save` wrote.

    Parameters
    ----------
    path : path-like
        The stored result.

    Returns
    -------
    Result
        The result as it was stored, with its case. Nothing is solved again.

    Raises
    ------
    InputError
        If the file cannot be read, is damaged, or has a newer format.

    Examples
    --------
    >>> import striation as st
    >>> case = st.Case(
    ...     geometry=st.CentreCrack(width="100 mm"),
    ...     crack=st.Crack(a="1 mm"),
    ...     law=st.Paris(C=1e-11, m=3.0),
    ...     load=st.ConstantAmplitude(max="100 MPa", ratio=0.0),
    ...     stop=st.Stop(a="10 mm"),
    ... )
    >>> st.grow(case).save("life.striation")
    >>> st.load_result("life.striation").stop
    'size'
    """
    from striation.output import storage

    try:
        document = storage.from_bytes("result", Path(path).read_bytes(), str(path))
        history, version = History(**document["history"]), document["version"]
        return Result(case=storage.case_of(document), history=history, version=version, **document["result"])
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"{path}: a damaged striation result") from None
