"""A growth law's constants from rates, with their standard errors."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from striation.core.arrays import Floats
from striation.core.quantities import unit_factor
from striation.core.warning import warning
from striation.errors import InputError
from striation.fitting import search
from striation.fitting.holding import Held, hold_the_undetermined
from striation.fitting.pasting import Fit, table_lines, with_unit
from striation.fitting.plots import PlotPath, plot_law
from striation.fitting.rates import Rates, gathered, shown
from striation.fitting.unknowns import Unknowns, highest_k, is_logarithmic
from striation.laws.base import Law
from striation.laws.growth_law import describe
from striation.model import numeric_keys, type_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class LawFit(Fit):
    """A law that was fitted to rates.

    Attributes
    ----------
    law : Law
        The fitted law, ready for a case.
    constants : dict of str to float
        The constants that were open to the fit, as `law` holds them. C is fitted by its logarithm, so
        errors["C"] / C is the standard error of ln C.
    covariance : ndarray
        The covariance of `constants`, in their order.
    rates : Rates
        The data.
    residuals : ndarray
        ln(measured / fitted) at each point.
    warnings : list of str
        The doubts about the data and the fit.
    held : tuple of str
        The constants that the rates did not determine. Their errors are 0.
    read : sequence of str
        How each file was read, in a line.
    """

    law: Law
    constants: dict[str, float]
    covariance: Floats
    rates: Rates
    residuals: Floats
    warnings: list[str]
    held: tuple[str, ...] = ()
    read: Sequence[str] = ()

    @property
    def errors(self) -> dict[str, float]:
        """The standard error of each constant."""
        return dict(zip(self.constants, np.sqrt(np.diag(self.covariance)).tolist(), strict=True))

    @property
    def scatter(self) -> float:
        """The standard deviation of log10 rate about the law."""
        freedom = len(self.residuals) - len(self.constants) + len(self.held)
        return math.sqrt(self.residuals @ self.residuals / freedom) / math.log(10)

    def toml(self) -> str:
        """The `[law]` table of a case file, with the standard errors as comments.

        Returns
        -------
        str
            TOML text to paste into a case file.
        """
        errors = {name: self._error_text(name) for name in self.constants}
        remarks = {name: f"standard error {text}" for name, text in errors.items()}
        remarks |= dict.fromkeys(self.held, "held, not fitted")
        lines = table_lines(self.law, ["pieces", *self.constants, "rate_unit", "k_unit"], remarks)
        lines += [f"# {name}: {remarks[name]}" for name in errors if name not in numeric_keys(self.law)]
        low, high = self.rates.ratio.min(), self.rates.ratio.max()
        delta_k = self.rates.delta_k / unit_factor(self.law.k_unit, "K")
        heading = (
            f"# Fitted to {len(self.rates)} rates, R {low:g}{f' to {high:g}' * bool(high > low)}, "
            f"dK {delta_k.min():.3g} to {delta_k.max():.3g} {self.law.k_unit}; scatter {self.scatter:.2g} decades"
        )
        return "\n".join([heading, *lines]) + "\n"

    def _error_text(self, name: str) -> str:
        error, number = self.errors[name], numeric_keys(self.law).get(name)
        if is_logarithmic(name):
            return f"{error / self.constants[name]:.2g} in ln {name}"
        return f"{error / unit_factor(self.law.k_unit, 'K') if number and number.dimension == 'K' else error:.2g}"

    def summary(self) -> dict[str, object]:
        """The fields that `striation fit law --json` prints.

        Returns
        -------
        dict
            Plain numbers, text and lists, ready for `json.dumps`.
        """
        return {
            "type": type_name(self.law),
            "constants": self.constants,
            "errors": self.errors,
            "held": list(self.held),
            "covariance": self.covariance.tolist(),
            "rate_unit": self.law.rate_unit,
            "k_unit": self.law.k_unit,
            "scatter": self.scatter,
            "points": len(self.rates),
            "toml": self.toml(),
            "warnings": self.warnings,
        }

    def plot(self, path: PlotPath = None) -> "Figure":
        """Plot the rates with the law at each R, and the measured over the fitted rates.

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
        rates, size = self.rates, {} if self.rates.a is None else {"a": np.median(self.rates.a)}

        def fitted(delta_k: Floats, ratio: float) -> Floats:
            rate = self.law.rate(delta_k * unit_factor(rates.k_unit, "K"), ratio, **size)
            return np.asarray(rate) / unit_factor(rates.rate_unit, "length")

        return plot_law(shown(rates), np.exp(self.residuals), fitted, type_name(self.law), self.scatter, path)


def fit_law(
    law: str | Law,
    rates: Rates | str | os.PathLike[str] | Sequence[Rates | str | os.PathLike[str]],
    *,
    fixed: Mapping[str, object] | None = None,
    free: Sequence[str] | None = None,
) -> LawFit:
    """Fit a law by least squares on ln da/dN.

    Parameters
    ----------
    law : str or Law
        A type such as "walker", or a law whose constants are the first guess.
    rates : Rates, str, path or list
        The data, the path of a da/dN table, or a list of either.
    fixed : dict, optional
        Keys of the law to set rather than fit. For "multi-slope", `pieces` is here their number.
    free : list of str, optional
        The constants to fit, in place of the usual ones. Of NASGRO's usual ones, those that the rates do not
        determine are held, each with a warning.

    Returns
    -------
    LawFit
        The law, with its standard errors and scatter.

    Raises
    ------
    InputError
        If a name is not known, the rates do not determine a free constant, or the fit does not settle.

    Examples
    --------
    >>> from striation.fitting import Rates, fit_law
    >>> fit = fit_law("paris", Rates(ratio=0.1, delta_k=[5, 10, 20], rate=[1e-9, 8e-9, 6.4e-8]))
    >>> print(f"C = {fit.law.C:.3g}, m = {fit.law.m:.3g}")
    C = 8e-12, m = 3
    """
    rates = gathered(rates)
    unknowns = Unknowns.of(law, fixed, free, rates)
    names = unknowns.names
    held: dict[str, Held] = {}
    if free is None and type_name(unknowns.kind) == "nasgro":
        unknowns, held = hold_the_undetermined(unknowns, rates)
    solution = search.solve(unknowns, rates)
    found = unknowns.values(solution.x)
    fitted = unknowns.law(found)
    require_below_fracture(fitted, rates)
    in_search, by_specimen = search.covariance(solution, rates)
    warnings = [
        *rates.warnings,
        *describe(fitted).warnings(),
        *_held_warnings(fitted, held),
        *_constant_warnings(found, np.sqrt(np.diag(in_search)), solution, rates),
        *_misfit_warnings(fitted, solution, rates, by_specimen),
    ]
    constants = {name: held[name].value if name in held else found[name] for name in names}
    slopes = np.array([value if is_logarithmic(name) else 1.0 for name, value in found.items()])
    covariance, places = np.zeros((len(names), len(names))), [names.index(name) for name in found]
    covariance[np.ix_(places, places)] = in_search * np.outer(slopes, slopes)
    held_names = tuple(name for name in names if name in held)
    return LawFit(fitted, constants, covariance, rates, solution.residuals, warnings, held_names, rates.accounts)


def _held_warnings(law: Law, held: Mapping[str, Held]) -> Iterator[str]:
    for name, (value, why, errs) in held.items():
        text = f"{name} {why}; it is held at {with_unit(law, name, value)}. Fix it if you know better"
        yield warning("constant-held", text, errs, None)


def _constant_warnings(
    constants: dict[str, float], errors: Floats, solution: search.Solution, rates: Rates
) -> Iterator[str]:
    for name, error in zip(constants, errors, strict=True):
        if name in solution.on_a_bound:
            text = f"{name} ended on a bound, so these rates do not determine it; better to fix it"
            yield warning("constant-undetermined", text, "either way", None)
        elif name[0] != "C" and error > (1.0 if is_logarithmic(name) else max(abs(constants[name]), 0.1)):
            text = f"{name} is hardly determined by these rates; better to fix it"
            yield warning("constant-undetermined", text, "either way", None)
    if constants.get("toughness", math.inf) < 1.02 * highest_k(rates):
        text = "toughness is within 2% of the highest Kmax, so it rests on the last few points"
        yield warning("toughness-at-last-points", text, "either way", None)


def _misfit_warnings(law: Law, solution: search.Solution, rates: Rates, by_specimen: bool) -> Iterator[str]:
    if type_name(law) == "paris" and np.ptp(np.maximum(rates.ratio, 0)) > 0.05:
        text = "the rates are at several R, which the Paris law cannot tell apart; try walker"
        yield warning("several-ratios", text, "either way", None)
    if describe(law).follows_thickness and getattr(law, "bk", None):
        text = (
            "k1c stood for the specimens' Kc in this fit, so in a thin part the law is too slow; fix toughness instead"
        )
        yield warning("fitted-with-k1c", text, "long", None)
    if not by_specimen and search.runs_in_streaks(solution.residuals, rates):
        text = (
            "neighbouring points err alike (smoothed data, few specimens, or a law of the wrong shape), "
            "so the standard errors are too small"
        )
        yield warning("errors-too-small", text, None, None)


def require_below_fracture(law: Law, rates: Rates) -> None:
    if describe(law).toughness <= highest_k(rates):
        # A specimen's thickness is not known here, so k1c would have to stand for its Kc.
        hint = "; k1c stands for it, so fix toughness at the specimens' own Kc" * describe(law).follows_thickness
        raise InputError(
            f"law.toughness: must be above the rates' highest Kmax, {highest_k(rates):.4g} MPa*m^0.5{hint}"
        )
