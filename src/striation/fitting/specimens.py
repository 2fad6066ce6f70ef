"""A law's constants for each specimen, and their joint distribution for a study."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from striation.core.arrays import Floats
from striation.core.quantities import unit_factor
from striation.core.warning import warning
from striation.errors import InputError
from striation.fields import labelled
from striation.files import Specimen
from striation.fitting import search
from striation.fitting.coupons import Coupons, Readings
from striation.fitting.law import require_below_fracture
from striation.fitting.pasting import Fit, table_lines, toml_value, with_unit
from striation.fitting.plots import PlotPath, plot_specimens
from striation.fitting.rates import selected
from striation.fitting.reduction import reduce
from striation.fitting.unknowns import Unknowns, is_logarithmic, law_class
from striation.geometry.base import Geometry
from striation.laws.base import Law
from striation.loading.loads import Load
from striation.model import numeric_keys

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FEW_SPECIMENS = 10


@dataclass(frozen=True, eq=False, repr=False)
class SpecimenFit(Fit):
    """A law's constants for each specimen, and their joint distribution.

    Attributes
    ----------
    law : Law
        The law with the median constants.
    specimens : list of Specimen
        The readings, with sizes in m.
    constants : dict of str to ndarray
        Each fitted constant, with one value for each specimen.
    random : dict
        The distribution of each constant by its dotted path, as `monte_carlo` takes it.
    correlation : dict
        The coefficient of each pair of paths, as `monte_carlo` takes it. It is that of the underlying normals:
        of ln C, not C.
    warnings : list of str
        The doubts about the data and the fit.
    read : sequence of str
        How each file was read, in a line.
    """

    law: Law
    specimens: list[Specimen]
    constants: dict[str, Floats]
    random: dict[str, dict[str, float | str]]
    correlation: dict[tuple[str, str], float]
    warnings: list[str]
    read: Sequence[str] = ()

    def toml(self) -> str:
        """The `[law]` and `[study]` tables of a case file.

        Returns
        -------
        str
            TOML text to paste into a case file.
        """
        lines = [f"# The median and the scatter of {len(self.specimens)} specimens"]
        lines += table_lines(self.law, [*self.constants, "rate_unit", "k_unit"], {})
        lines += ["", "[study]", "samples = 10000", "seed = 1", "", "[study.random]"]
        lines += [f'"{path}" = {toml_value(spread)}' for path, spread in self.random.items()]
        for pair, coefficient in self.correlation.items():
            lines += ["", "[[study.correlation]]", f"between = {toml_value(pair)}"]
            lines.append(f"coefficient = {toml_value(coefficient)}")
        return "\n".join(lines) + "\n"

    def summary(self) -> dict[str, object]:
        """The fields that `striation fit specimens --json` prints.

        Returns
        -------
        dict
            Plain numbers, text and lists, ready for `json.dumps`.
        """
        return {
            "specimens": [specimen.name for specimen in self.specimens],
            "constants": {name: values.tolist() for name, values in self.constants.items()},
            "rate_unit": self.law.rate_unit,
            "k_unit": self.law.k_unit,
            "random": self.random,
            "correlation": [{"between": pair, "coefficient": r} for pair, r in self.correlation.items()],
            "toml": self.toml(),
            "read": list(self.read),
            "warnings": self.warnings,
        }

    def plot(self, path: PlotPath = None) -> "Figure":
        """Plot the readings, and the specimens' constants with their distribution.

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
        unit = "in" if self.law.rate_unit.startswith("in") else "mm"
        readings = [(each.cycles, each.a / unit_factor(unit, "length")) for each in self.specimens]
        return plot_specimens(readings, unit, self.constants, list(filter(is_logarithmic, self.constants)), path)


def fit_specimens(
    readings: Readings,
    *,
    geometry: Geometry,
    load: Load,
    law: str | Law = "paris",
    fixed: Mapping[str, object] | None = None,
    free: Sequence[str] | None = None,
    method: str = "secant",
    window: int = 7,
    a_unit: str | None = None,
) -> SpecimenFit:
    """Fit a law to each specimen, to find the scatter of its constants.

    The exponent comes from the specimen's rates. C is then set so that the law gives the specimen's own life,
    because a fit to the logarithm of scattered rates misses it.

    Parameters
    ----------
    readings : str, path, tuple or dict
        A file of crack sizes against cycles, a pair of arrays (cycles, a), or a dict of such pairs by specimen.
    geometry : Geometry
        The specimen, whose crack must have one tip.
    load : ConstantAmplitude
        The load of the test, without overloads.
    law : str or Law, default "paris"
        The type of a law that has one constant C, or such a law as the first guess.
    fixed : dict, optional
        Keys of the law to set rather than fit.
    free : list of str, optional
        The constants to fit, which must include C. They are C and the exponent unless you say otherwise.
    method : {"secant", "polynomial"}, default "secant"
        How the slope is taken: between neighbouring readings, or from a parabola through `window` of them.
    window : {3, 5, 7, 9}, default 7
        The number of readings under each parabola.
    a_unit : str, optional
        The unit of the sizes. Arrays are in m without it, and a file that states no unit needs it.

    Returns
    -------
    SpecimenFit
        The constants of each specimen, and their distribution for a study.

    Raises
    ------
    InputError
        If there are not two more specimens than free constants, or a specimen cannot be fitted.

    Examples
    --------
    >>> import striation as st
    >>> from striation.fitting import fit_specimens
    >>> test = dict(geometry=st.CentreCrack(), load=st.ConstantAmplitude(max="100 MPa", ratio=0.1))
    >>> readings = {life: ([0, 0.6 * life, life], [5, 7, 9]) for life in (40_000, 50_000, 65_000)}
    >>> fit_specimens(readings, fixed={"m": 3}, a_unit="mm", **test).random["law.C"]["type"]
    'lognormal'
    """
    coupons = Coupons.of(readings, geometry, load, a_unit)
    rates = reduce(coupons, method, window)
    unknowns = Unknowns.of(law, fixed, _free_constants(law, fixed or {}, free), rates)
    count = len(coupons.specimens)
    if count < len(unknowns.names) + 2:
        raise InputError(
            f"readings: the scatter of {', '.join(unknowns.names)} needs at least {len(unknowns.names) + 2} "
            f"specimens, not {count}"
        )
    rows, owners = [], np.array(rates.specimen)
    for specimen in coupons.specimens:
        with labelled(f"specimen '{specimen.name}'", InputError):
            own = selected(rates, owners == specimen.name)
            values = unknowns.values(search.solve(unknowns, own).x)
            require_below_fracture(unknowns.law(values), own)
            values["C"] *= _life(unknowns.law(values), coupons, specimen) / np.ptp(specimen.cycles)
        rows.append(unknowns.point(values))
    warnings = list(rates.warnings)
    if count < _FEW_SPECIMENS:
        doubt = 1 / math.sqrt(2 * (count - 1))
        text = f"from {count} specimens, each standard deviation is itself uncertain by {doubt:.0%}"
        warnings.append(warning("few-specimens", text, "either way"))
    fit = _joint_distribution(unknowns, np.array(rows), coupons.specimens, warnings)
    return replace(fit, read=rates.accounts)


def _free_constants(law: str | Law, fixed: Mapping[str, object], free: Sequence[str] | None) -> Sequence[str]:
    numbers = numeric_keys(law if isinstance(law, Law) else law_class(law))
    if free is None:
        free = [name for name in ("C", "m", "n") if name in numbers and name not in fixed]
    if "C" not in numbers or "C" not in free:
        raise InputError("law: a fit to each specimen needs a law with one constant C, and C must be free")
    return free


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
    random: dict[str, dict[str, float | str]] = {}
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
