"""A law's constants for each specimen, and their joint distribution for a study."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from striation.core.warning import warning
from striation.errors import InputError
from striation.fields import Floats
from striation.files import Specimen
from striation.fitting import search
from striation.fitting.coupons import Coupons, Readings
from striation.fitting.law import require_below_fracture
from striation.fitting.pasting import table_lines, toml_value, with_unit
from striation.fitting.reduction import reduce
from striation.fitting.unknowns import Unknowns, is_logarithmic, law_class
from striation.geometry.base import Geometry
from striation.laws.base import Law
from striation.loading.loads import Load

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEW_SPECIMENS = 10


@dataclass(frozen=True, eq=False, repr=False)
class SpecimenFit:
    """`constants` has one value a specimen. `random` and `correlation` go to `monte_carlo` as they are.

    `law` has the median constants. The correlation is that of the underlying normals: of ln C, not C.
    """

    law: Law
    specimens: list[Specimen]
    constants: dict[str, Floats]
    random: dict[str, dict[str, Any]]
    correlation: dict[tuple[str, str], float]
    warnings: list[str]

    def toml(self) -> str:
        """The `[law]` and `[study]` tables of a case file."""
        lines = [f"# The median and the scatter of {len(self.specimens)} specimens"]
        lines += table_lines(self.law, [*self.constants, "rate_unit", "k_unit"], {})
        lines += ["", "[study]", "samples = 10000", "seed = 1", "", "[study.random]"]
        lines += [f'"{path}" = {toml_value(spread)}' for path, spread in self.random.items()]
        for pair, coefficient in self.correlation.items():
            lines += ["", "[[study.correlation]]", f"between = {toml_value(pair)}"]
            lines.append(f"coefficient = {toml_value(coefficient)}")
        return "\n".join(lines) + "\n"

    def summary(self) -> dict[str, Any]:
        """The fields that `striation fit specimens --json` prints."""
        return {
            "specimens": [specimen.name for specimen in self.specimens],
            "constants": {name: values.tolist() for name, values in self.constants.items()},
            "rate_unit": self.law.rate_unit,
            "k_unit": self.law.k_unit,
            "random": self.random,
            "correlation": [{"between": pair, "coefficient": r} for pair, r in self.correlation.items()],
            "toml": self.toml(),
            "warnings": self.warnings,
        }

    def plot(self, path: Any = None) -> "Figure":
        """The readings, and the specimens' constants with their distribution. Saved if `path` is given."""
        from striation.fitting.plots import plot_specimens

        return plot_specimens(self, path)

    def __repr__(self) -> str:
        return "".join([self.toml(), *(f"# warning: {text}\n" for text in self.warnings)]).rstrip()


def fit_specimens(
    readings: Readings,
    *,
    geometry: Geometry,
    load: Load,
    law: str | Law = "paris",
    fixed: Mapping[str, Any] | None = None,
    free: Sequence[str] | None = None,
    method: str = "secant",
    window: int = 7,
    a_unit: str | None = None,
) -> SpecimenFit:
    """Fit C and the exponent (or `free`) to each specimen. The arguments are those of growth_rates and fit_law.

    The exponent comes from the specimen's rates. C is then set so that the law gives the specimen's own life,
    because a fit to the logarithm of scattered rates misses it.
    """
    coupons = Coupons.of(readings, geometry, load, a_unit)
    rates = reduce(coupons, method, window)
    numbers = (type(law) if isinstance(law, Law) else law_class(law))._numbers()
    if free is None:
        free = [name for name in ("C", "m", "n") if name in numbers and name not in (fixed or {})]
    if "C" not in numbers or "C" not in free:
        raise InputError("law: a fit to each specimen needs a law with one constant C, and C must be free")
    unknowns = Unknowns.of(law, fixed, free, rates)
    count = len(coupons.specimens)
    if count < len(unknowns.names) + 2:
        raise InputError(
            f"readings: the scatter of {', '.join(unknowns.names)} needs at least {len(unknowns.names) + 2} "
            f"specimens, not {count}"
        )
    rows, owners = [], np.array(rates.specimen)
    for specimen in coupons.specimens:
        try:
            own = rates._select(owners == specimen.name)
            values = unknowns.values(search.solve(unknowns, own).x)
            require_below_fracture(unknowns.law(values), own)
            values["C"] *= _life(unknowns.law(values), coupons, specimen) / np.ptp(specimen.cycles)
        except InputError as error:
            raise InputError(f"specimen '{specimen.name}': {error}") from None
        rows.append(unknowns.point(values))
    warnings = list(rates.warnings)
    if count < _FEW_SPECIMENS:
        doubt = 1 / math.sqrt(2 * (count - 1))
        text = f"from {count} specimens, each standard deviation is itself uncertain by {doubt:.0%}"
        warnings.append(warning("few-specimens", text, "either way"))
    return _joint_distribution(unknowns, np.array(rows), coupons.specimens, warnings)


def _life(law: Law, coupons: Coupons, specimen: Specimen) -> float:
    """The cycles from a specimen's first size to its last, by Gauss-Legendre quadrature over ln a."""
    nodes, weights = np.polynomial.legendre.leggauss(48)
    span = math.log(specimen.a[-1] / specimen.a[0])
    a = specimen.a[0] * np.exp(span * (nodes + 1) / 2)
    ratio, delta_k = coupons.driving(a)
    rate = law.rate(delta_k, ratio, a=a)
    if not np.all(rate > 0):
        raise InputError("law: gives no growth at the first reading; is the threshold too high?")
    return float(span / 2 * weights @ (a / rate))


def _joint_distribution(
    unknowns: Unknowns, points: Floats, specimens: list[Specimen], warnings: list[str]
) -> SpecimenFit:
    """`points` has a row a specimen, with logarithms for the scales: it is taken as jointly normal."""
    medians, spreads = unknowns.values(points.mean(axis=0)), points.std(axis=0, ddof=1)
    law = unknowns.law(medians)
    random: dict[str, dict[str, Any]] = {}
    for (name, median), spread in zip(medians.items(), spreads.tolist(), strict=True):
        if spread < 1e-9:
            raise InputError(f"readings: every specimen gives the same {name}, so it has no distribution")
        centre = with_unit(law, name, median)
        if is_logarithmic(name):
            random[f"law.{name}"] = {"type": "lognormal", "median": centre, "sigma": spread}
        else:
            random[f"law.{name}"] = {"type": "normal", "mean": centre, "std": with_unit(law, name, spread)}
    matrix = np.atleast_2d(np.corrcoef(points.T))
    pairs = itertools.combinations(enumerate(random), 2)
    correlation = {(first, second): float(matrix[i, j]) for (i, first), (j, second) in pairs}
    constants = {
        name: np.exp(column) if is_logarithmic(name) else column
        for name, column in zip(unknowns.names, points.T, strict=True)
    }
    return SpecimenFit(law, specimens, constants, random, correlation, warnings)
