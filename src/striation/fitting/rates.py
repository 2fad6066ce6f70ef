"""Growth rates against dK: what readings reduce to, and what a law is fitted to."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from striation.core.arrays import Floats, Mask
from striation.core.quantities import Dimension, parse_unit, unit_factor
from striation.core.warning import warning
from striation.core.with_units import unit_of
from striation.errors import InputError
from striation.fields import Extremes, finite_array, in_base_units, labelled, require_same_unit, with_extremes
from striation.files import read_rates, write_table
from striation.files.formats.frames import is_frame
from striation.files.tabular.headings import dimension_of, parse_heading
from striation.fitting.plots import PlotPath, Points, plot_rates

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BASE_RATE_UNIT, BASE_K_UNIT = "m/cycle", "MPa*m^0.5"
_DIMENSIONS: dict[str, Dimension] = {"ratio": "number", "delta_k": "K", "rate": "length", "a": "length"}


def checked_array(key: str, values: ArrayLike, dimension: Dimension | None = None) -> Floats:
    """One number or a list as an array. Values that carry a unit are converted to the base unit of `dimension`."""
    with labelled(key):
        bare = in_base_units(values, dimension)
        return finite_array(bare if isinstance(bare, list | tuple) else np.atleast_1d(bare))


def label_warnings(key: str, values: object, unit: str) -> list[str]:
    """A Series is taken to be in `unit` whatever its name says, since arithmetic leaves a name as it was."""
    stated = parse_heading(str(getattr(values, "name", ""))).unit
    if unit_of(values) is not None or not dimension_of(stated) or parse_unit(str(stated)) == parse_unit(unit):
        return []
    text = (
        f"{key} (a Series): its name says '{stated}', but it was read in {unit}; "
        "read the whole DataFrame with the reader of its kind, or give the bare array if this is right"
    )
    return [warning("guessed-reading", text, "either way")]


def checked_factor(key: str, unit: str, dimension: Dimension) -> float:
    with labelled(key):
        return unit_factor(str(unit), dimension)


def settled_unit(key: str, given: str | None, stated: str | None, dimension: Dimension, path: object) -> str:
    """The unit that a file states or its user gives. Where both do, they must agree."""
    unit = stated or given
    if unit is None:
        raise InputError(f"{path}: does not state its unit; put it in the header, or give {key}")
    checked_factor(str(path) if stated else key, unit, dimension)
    with labelled(key):
        require_same_unit(str(given or unit), str(unit), dimension, path)
    return unit


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Rates:
    """Measured growth rates, in m and MPa. The constructor takes the attributes by the same names.

    Attributes
    ----------
    ratio : ndarray
        The stress ratio R of each point. The constructor also takes one value for them all.
    delta_k : ndarray
        The full range of K, in MPa*m^0.5.
    rate : ndarray
        da/dN, in m/cycle.
    a : ndarray or None
        The crack size at each point in m, if it is known.
    specimen : tuple of str or None
        The name of each point's specimen, if it is known.
    rate_unit, k_unit : str
        The units of plots, of saved tables and of a fitted law's constants. They do not apply to the arrays.
    warnings : list of str
        The doubts that arose in reading or reducing the data.
    accounts : list of str
        How each file was read, in a line.

    Raises
    ------
    InputError
        If the lengths differ, a ratio is not below 1, another value is not above 0, or a unit is not known.

    Examples
    --------
    >>> from striation.fitting import Rates
    >>> Rates(ratio=0.1, delta_k=[5, 10, 20], rate=[1e-9, 8e-9, 6.4e-8]).between(lowest=5e-9)
    Rates(2 points, R 0.1 to 0.1, 8e-09 to 6.4e-08 m/cycle)
    """

    ratio: Floats
    delta_k: Floats
    rate: Floats
    a: Floats | None
    specimen: tuple[str, ...] | None
    rate_unit: str
    k_unit: str
    warnings: list[str]
    accounts: list[str]

    def __init__(
        self,
        ratio: ArrayLike,
        delta_k: ArrayLike,
        rate: ArrayLike,
        *,
        a: ArrayLike | None = None,
        specimen: Sequence[object] | None = None,
        rate_unit: str = BASE_RATE_UNIT,
        k_unit: str = BASE_K_UNIT,
        warnings: Sequence[str] = (),
        accounts: Sequence[str] = (),
    ) -> None:
        given = {"ratio": ratio, "delta_k": delta_k, "rate": rate} | ({} if a is None else {"a": a})
        columns: dict[str, Any] = {key: checked_array(key, values, _DIMENSIONS[key]) for key, values in given.items()}
        points = len(columns["rate"])
        if len(columns["ratio"]) == 1:
            columns["ratio"] = np.repeat(columns["ratio"], points)
        for key, values in columns.items():
            if not np.all(values < 1 if key == "ratio" else values > 0):
                raise InputError(f"{key}: every value must be {'below 1' if key == 'ratio' else 'above 0'}")
        if specimen is not None:
            columns["specimen"] = tuple(map(str, specimen))
        for key, values in columns.items():
            if len(values) != points or not points:
                raise InputError(f"{key}: has {len(values)} values, but needs one for each of the rates")
        checked_factor("rate_unit", rate_unit, "length")
        checked_factor("k_unit", k_unit, "K")
        shown: dict[str, Any] = {"rate_unit": rate_unit, "k_unit": k_unit, "warnings": list(warnings)}
        for key, unit in (("delta_k", BASE_K_UNIT), ("rate", BASE_RATE_UNIT), ("a", "m")):
            shown["warnings"] += label_warnings(key, given.get(key), unit)
        vars(self).update({"a": None, "specimen": None} | columns | shown, accounts=list(accounts))

    @classmethod
    def read(
        cls,
        path: Any,
        *,
        rate_unit: str | None = None,
        k_unit: str | None = None,
        sheet: str | None = None,
        columns: Mapping[str, str | int] | None = None,
    ) -> "Rates":
        """Read a table of da/dN against dK.

        Parameters
        ----------
        path : str, path or DataFrame
            The table.
        rate_unit, k_unit : str, optional
            The units of da/dN and of dK, where the file does not state them.
        sheet : str, optional
            The sheet to read, if the file is a workbook.
        columns : mapping, optional
            The heading or number of the column of `ratio`, `delta_k` or `rate`, which settles any doubt.

        Returns
        -------
        Rates
            The points, converted to m and MPa.

        Raises
        ------
        InputError
            If the file cannot be read, or a unit is missing or disagrees with the file's.
        """
        data = read_rates(path, sheet=sheet, columns=columns)
        label = path if isinstance(path, str | os.PathLike) else "the DataFrame"
        rate_unit = settled_unit("rate_unit", rate_unit, data.rate_unit, "length", label)
        k_unit = settled_unit("k_unit", k_unit, data.k_unit, "K", label)
        extremes = Extremes.of("dK", data.delta_k, k_unit), Extremes.of("da/dN", data.rate, rate_unit)
        return cls(
            data.ratio,
            data.delta_k * unit_factor(k_unit, "K"),
            data.rate * unit_factor(rate_unit, "length"),
            specimen=data.specimen,
            rate_unit=rate_unit,
            k_unit=k_unit,
            warnings=data.notes,
            accounts=[with_extremes(data.account, (each.text() for each in extremes))],
        )

    def between(self, lowest: float = 0.0, highest: float = math.inf) -> "Rates":
        """Keep the points within a range of rates: the straight part, say, for a Paris law.

        Parameters
        ----------
        lowest, highest : float, optional
            The limits in m/cycle. A point on a limit is kept.

        Returns
        -------
        Rates
            The points that are kept.

        Raises
        ------
        InputError
            If no point lies in the range.
        """
        margin = 1 + 1e-9  # a point that was typed on a limit stays, whatever its unit
        kept = (self.rate * margin >= lowest) & (self.rate <= highest * margin)
        if not kept.any():
            raise InputError(f"no rate lies between {lowest:g} and {highest:g} m/cycle")
        return selected(self, kept)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a table that `Rates.read` and `striation fit law` take.

        Parameters
        ----------
        path : str or path
            The file, whose extension chooses the format, such as .csv or .xlsx.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        write_table(path, shown_columns(self))

    def summary(self) -> dict[str, object]:
        """The fields that `striation fit rates --json` prints, in m and MPa.

        Returns
        -------
        dict
            Plain numbers, text and lists, ready for `json.dumps`.
        """
        names = ("specimen", "a", "ratio", "delta_k", "rate", "warnings")
        return {name: np.asarray(getattr(self, name)).tolist() for name in names}

    def plot(self, path: PlotPath = None) -> "Figure":
        """Plot da/dN against dK.

        Parameters
        ----------
        path : str or path, optional
            Where to save the figure, in the format of the extension.

        Returns
        -------
        matplotlib.figure.Figure
            The plot.

        Raises
        ------
        InputError
            If the figure cannot be saved.
        """
        return plot_rates(shown(self), path)

    def __len__(self) -> int:
        return len(self.rate)

    def __repr__(self) -> str:
        ratios = f"R {self.ratio.min():g} to {self.ratio.max():g}"
        return f"Rates({len(self)} points, {ratios}, {self.rate.min():.3g} to {self.rate.max():.3g} m/cycle)"


def selected(rates: Rates, kept: Mask) -> Rates:
    """The points for which `kept` is true."""
    a = None if rates.a is None else rates.a[kept]
    names = None if rates.specimen is None else np.array(rates.specimen)[kept].tolist()
    return replace(
        rates, ratio=rates.ratio[kept], delta_k=rates.delta_k[kept], rate=rates.rate[kept], a=a, specimen=names
    )


def shown(rates: Rates) -> Points:
    """The points in the units that they are shown in."""
    delta_k, rate = rates.delta_k / unit_factor(rates.k_unit, "K"), rates.rate / unit_factor(rates.rate_unit, "length")
    return Points(rates.ratio, delta_k, rate, rates.k_unit, rates.rate_unit)


def shown_columns(rates: Rates) -> dict[str, Floats | tuple[str, ...]]:
    """The columns of a printed or saved table, by heading."""
    ratio, delta_k, rate, k_unit, rate_unit = shown(rates)
    known = {name: column for name, column in (("specimen", rates.specimen), ("a (m)", rates.a)) if column is not None}
    return known | {"R": ratio, f"dK ({k_unit})": delta_k, f"da/dN ({rate_unit})": rate}


def gathered(sources: object) -> Rates:
    """One set of rates from Rates, a file, or a list of either. The first sets the units."""
    parts = []
    for source in sources if isinstance(sources, list | tuple) and sources else [sources]:
        if not (isinstance(source, Rates | str | os.PathLike) or is_frame(source)):
            raise InputError("rates: must be Rates, the path of a da/dN table, or a list of them")
        parts.append(source if isinstance(source, Rates) else Rates.read(source))
    if len(parts) == 1:
        return parts[0]
    sizes = [part.a for part in parts if part.a is not None]
    # Two files may each have a specimen "1".
    names = [f"{place}: {name}" for place, part in enumerate(parts, 1) for name in part.specimen or ()]
    return replace(
        parts[0],
        ratio=np.concatenate([part.ratio for part in parts]),
        delta_k=np.concatenate([part.delta_k for part in parts]),
        rate=np.concatenate([part.rate for part in parts]),
        a=np.concatenate(sizes) if len(sizes) == len(parts) else None,
        specimen=tuple(names) if all(part.specimen for part in parts) else None,
        warnings=list(dict.fromkeys(text for part in parts for text in part.warnings)),
        accounts=[line for part in parts for line in part.accounts],
    )
