"""Growth rates against dK: what readings reduce to, and what a law is fitted to."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from striation.core.quantities import Dimension, unit_factor
from striation.errors import InputError
from striation.fields import Floats, finite_array
from striation.files import read_rates, write_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BASE_RATE_UNIT, BASE_K_UNIT = "m/cycle", "MPa*m^0.5"


def checked_array(key: str, values: Any) -> Floats:
    try:
        return finite_array(values if isinstance(values, list | tuple) else np.atleast_1d(values))
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None


def checked_factor(key: str, unit: str, dimension: Dimension) -> float:
    try:
        return unit_factor(str(unit), dimension)
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None


def settled_unit(key: str, given: str | None, stated: str | None, dimension: Dimension, path: Any) -> str:
    """The unit that a file states or its user gives. Where both do, they must agree."""
    unit = stated or given
    if unit is None:
        raise InputError(f"{path}: does not state its unit; put it in the header, or give {key}")
    factor = checked_factor(str(path) if stated else key, unit, dimension)
    if given and not math.isclose(checked_factor(key, given, dimension), factor):
        raise InputError(f"{key}: is '{given}', but {path} says '{stated}'")
    return unit


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Rates:
    """Points of R, the full range of K in MPa*m^0.5, and da/dN in m/cycle.

    `a` is each point's crack size in m, and `specimen` the name of its specimen, where they are known.
    `rate_unit` and `k_unit` are only for show: for plots, saved tables, and the constants of a fitted law.
    """

    ratio: Floats
    delta_k: Floats
    rate: Floats
    a: Floats | None
    specimen: tuple[str, ...] | None
    rate_unit: str
    k_unit: str
    warnings: list[str]

    def __init__(
        self,
        ratio: ArrayLike,
        delta_k: ArrayLike,
        rate: ArrayLike,
        *,
        a: ArrayLike | None = None,
        specimen: Sequence[Any] | None = None,
        rate_unit: str = BASE_RATE_UNIT,
        k_unit: str = BASE_K_UNIT,
        warnings: Sequence[str] = (),
    ) -> None:
        given = {"ratio": ratio, "delta_k": delta_k, "rate": rate} | ({} if a is None else {"a": a})
        columns: dict[str, Any] = {key: checked_array(key, values) for key, values in given.items()}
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
        shown = {"rate_unit": rate_unit, "k_unit": k_unit, "warnings": list(warnings)}
        vars(self).update({"a": None, "specimen": None} | columns | shown)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        rate_unit: str | None = None,
        k_unit: str | None = None,
        sheet: str | None = None,
    ) -> "Rates":
        """Read a da/dN table. Give the units that the file does not state."""
        data = read_rates(path, sheet=sheet)
        rate_unit = settled_unit("rate_unit", rate_unit, data.rate_unit, "length", path)
        k_unit = settled_unit("k_unit", k_unit, data.k_unit, "K", path)
        return cls(
            data.ratio,
            data.delta_k * unit_factor(k_unit, "K"),
            data.rate * unit_factor(rate_unit, "length"),
            specimen=data.specimen,
            rate_unit=rate_unit,
            k_unit=k_unit,
            warnings=data.notes,
        )

    def between(self, lowest: float = 0.0, highest: float = math.inf) -> "Rates":
        """The points whose rate, in m/cycle, lies in this range: the straight part, say, for a Paris law."""
        margin = 1 + 1e-9  # a point that was typed on a limit stays, whatever its unit
        kept = (self.rate * margin >= lowest) & (self.rate <= highest * margin)
        if not kept.any():
            raise InputError(f"no rate lies between {lowest:g} and {highest:g} m/cycle")
        return self._select(kept)

    def _select(self, kept: Any) -> "Rates":
        return Rates(
            self.ratio[kept],
            self.delta_k[kept],
            self.rate[kept],
            a=None if self.a is None else self.a[kept],
            specimen=None if self.specimen is None else np.array(self.specimen)[kept].tolist(),
            rate_unit=self.rate_unit,
            k_unit=self.k_unit,
            warnings=self.warnings,
        )

    def _shown(self) -> tuple[Floats, Floats]:
        return self.delta_k / unit_factor(self.k_unit, "K"), self.rate / unit_factor(self.rate_unit, "length")

    def _columns(self) -> dict[str, Any]:
        delta_k, rate = self._shown()
        columns: dict[str, Any] = {} if self.specimen is None else {"specimen": self.specimen}
        if self.a is not None:
            columns["a (m)"] = self.a
        return columns | {"R": self.ratio, f"dK ({self.k_unit})": delta_k, f"da/dN ({self.rate_unit})": rate}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a table that `Rates.read` and `striation fit law` take."""
        write_table(path, self._columns())

    def summary(self) -> dict[str, Any]:
        """The fields that `striation fit rates --json` prints, in m and MPa."""
        names = ("specimen", "a", "ratio", "delta_k", "rate", "warnings")
        return {name: np.asarray(getattr(self, name)).tolist() for name in names}

    def plot(self, path: Any = None) -> "Figure":
        """da/dN against dK. Saved if `path` is given."""
        from striation.fitting.plots import plot_rates

        return plot_rates(self, path)

    def __len__(self) -> int:
        return len(self.rate)

    def __repr__(self) -> str:
        ratios = f"R {self.ratio.min():g} to {self.ratio.max():g}"
        return f"Rates({len(self)} points, {ratios}, {self.rate.min():.3g} to {self.rate.max():.3g} m/cycle)"


def gathered(sources: Any) -> Rates:
    """One set of rates from Rates, a file, or a list of either. The first sets the units."""
    parts = []
    for source in sources if isinstance(sources, list | tuple) and sources else [sources]:
        if not isinstance(source, Rates | str | os.PathLike):
            raise InputError("rates: must be Rates, the path of a da/dN table, or a list of them")
        parts.append(source if isinstance(source, Rates) else Rates.read(source))
    if len(parts) == 1:
        return parts[0]
    sizes = [part.a for part in parts if part.a is not None]
    # Two files may each have a specimen "1".
    names = [f"{place}: {name}" for place, part in enumerate(parts, 1) for name in part.specimen or ()]
    return Rates(
        np.concatenate([part.ratio for part in parts]),
        np.concatenate([part.delta_k for part in parts]),
        np.concatenate([part.rate for part in parts]),
        a=np.concatenate(sizes) if len(sizes) == len(parts) else None,
        specimen=names if all(part.specimen for part in parts) else None,
        rate_unit=parts[0].rate_unit,
        k_unit=parts[0].k_unit,
        warnings=list(dict.fromkeys(text for part in parts for text in part.warnings)),
    )
