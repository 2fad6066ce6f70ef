"""The distribution of one input: read from a table of keys or a scipy object, and sampled by its quantiles."""

import functools
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import scipy  # its submodules load on first use
from numpy.typing import ArrayLike

from striation.core.arrays import Floats
from striation.errors import InputError, nearest
from striation.fields import KeyProblem, Number
from striation.output.display import ShownUnit
from striation.studies.design.inputs import Input
from striation.studies.design.sampling import EDGE
from striation.studies.design.tabulated import curve_of, read_table

# The required keys, and the optional ones. Any other type is a name in scipy.stats.
_FAMILIES = {
    "normal": (("mean", "std"), ("low", "high")),
    "lognormal": (("median", "sigma"), ("mean", "std", "low", "high")),
    "uniform": (("low", "high"), ()),
    "loguniform": (("low", "high"), ()),
    "triangular": (("low", "mode", "high"), ()),
    "weibull": (("shape", "scale"), ("loc", "low", "high")),
    "gumbel": (("loc", "scale"), ("low", "high")),
    "choice": (("values",), ("weights",)),
    "table": ((), ()),  # tabulated.py has its keys
}
WITH_DIMENSION = ("mean", "std", "median", "mode", "loc", "scale", "low", "high", "values")
_POSITIVE = ("std", "sigma", "median", "shape", "scale")
_WITH_OWN_ENDS = ("uniform", "loguniform", "triangular", "randint")  # their low and high are no truncation
PYTHON_OBJECT = "python"
_FAR = 5.0  # a normal score from which a probability, counted from below, has lost too many digits


@dataclass(frozen=True)
class Distribution:
    """`keys` are in base units. `source` is a Python object that no name and keys can stand for."""

    type: str
    keys: dict[str, Any]
    source: Any = None
    source_unit: float = field(default=1.0)

    @property
    def truncated(self) -> bool:
        return self.type not in _WITH_OWN_ENDS and bool(self.keys.keys() & {"low", "high"})

    @functools.cached_property
    def _scipy(self) -> Any:
        if self.type == "table":
            return curve_of(self.keys)
        keys, stats = {key: value for key, value in self.keys.items() if key not in ("low", "high")}, scipy.stats
        if self.type == "normal":
            return stats.norm(keys["mean"], keys["std"])
        if self.type == "lognormal":
            return stats.lognorm(keys["sigma"], scale=keys["median"])
        if self.type == "weibull":
            return stats.weibull_min(keys["shape"], keys.get("loc", 0.0), keys["scale"])
        if self.type == "gumbel":
            return stats.gumbel_r(keys["loc"], keys["scale"])
        if self.type == "triangular":
            span = self.keys["high"] - self.keys["low"]
            return stats.triang((keys["mode"] - self.keys["low"]) / span, self.keys["low"], span)
        return getattr(stats, self.type)(**(keys if self.truncated else self.keys))

    @functools.cached_property
    def kept(self) -> tuple[float, float, bool]:
        """The probabilities at the truncation's ends; counted from above in the upper tail, to keep their digits."""
        low, high = self.keys.get("low", -math.inf), self.keys.get("high", math.inf)
        if isinstance(self._scipy.dist, scipy.stats.rv_discrete):  # low itself is kept, so count up to the value before
            loc = self.keys.get("loc", 0.0)
            low = loc + np.ceil(low - loc) - 1
        from_above = bool(self._scipy.cdf(low) > 0.5)
        share = self._scipy.sf if from_above else self._scipy.cdf
        return float(share(low)), float(share(high)), from_above

    def at_score(self, score: Floats) -> Floats:
        """The values at these standard normal scores."""
        if self.type == "normal" and not self.truncated:
            return self.keys["mean"] + self.keys["std"] * score
        if self.type == "lognormal" and not self.truncated:
            return self.keys["median"] * np.exp(self.keys["sigma"] * score)
        values, far = self.quantile(np.clip(scipy.special.ndtr(score), 1e-300, 1 - EDGE)), score > _FAR
        if far.any() and self.type not in ("uniform", "loguniform", "choice"):
            beyond = self._exceeded(np.maximum(scipy.special.ndtr(-score[far]), 1e-300))
            values[far] = np.where(np.isfinite(beyond), beyond, values[far])
        return values

    def _exceeded(self, probability: Floats) -> Floats:
        """The values that are exceeded with these small probabilities."""
        if self.source is not None:
            inverse = getattr(self.source, "isf", None) or getattr(self.source, "iccdf", None)
            return np.asarray(inverse(probability) if inverse else math.nan) * self.source_unit
        if not self.truncated:
            return np.asarray(self._scipy.isf(probability))
        high, share = self.keys.get("high", math.inf), abs(self.kept[1] - self.kept[0])
        return np.minimum(self._scipy.isf(self._scipy.sf(high) + share * probability), high)

    def sf(self, values: Floats) -> Floats:
        """The probability of a value above these, with its digits where it is small."""
        if above := getattr(self.source, "sf", None) or getattr(self.source, "ccdf", None):
            return np.asarray(above(values / self.source_unit))
        if self.source is not None or self.type in ("uniform", "loguniform", "choice"):
            return np.maximum(1 - self.cdf(values), 0)
        if not self.truncated:
            return np.asarray(self._scipy.sf(values))
        beyond, share = self._scipy.sf(self.keys.get("high", math.inf)), abs(self.kept[1] - self.kept[0])
        return np.clip((self._scipy.sf(values) - beyond) / share, 0, 1)

    def quantile(self, probability: Floats) -> Floats:
        keys = self.keys
        if self.source is not None:
            inverse = getattr(self.source, "ppf", None) or self.source.icdf
            return np.asarray(inverse(probability), dtype=np.float64) * self.source_unit
        if self.truncated:
            start, end, from_above = self.kept
            values = (self._scipy.isf if from_above else self._scipy.ppf)(start + (end - start) * probability)
            return np.clip(values, keys.get("low", -math.inf), keys.get("high", math.inf))
        if self.type in ("normal", "lognormal"):
            return self.at_score(scipy.special.ndtri(probability))
        if self.type == "uniform":
            return keys["low"] + (keys["high"] - keys["low"]) * probability
        if self.type == "loguniform":
            return keys["low"] * np.exp(math.log(keys["high"] / keys["low"]) * probability)
        if self.type == "choice":
            edges = np.cumsum(keys.get("weights", np.ones(len(keys["values"]))))
            return np.array(keys["values"])[np.searchsorted(edges[:-1] / edges[-1], probability, side="right")]
        return np.asarray(self._scipy.ppf(probability), dtype=np.float64)

    def cdf(self, values: Floats) -> Floats:
        """The probability of a value no larger than these."""
        keys = self.keys
        if self.source is not None:
            return np.asarray(self.source.cdf(values / self.source_unit))
        if self.type == "choice":
            weights = np.array(keys.get("weights", np.ones(len(keys["values"]))))
            return (values[..., None] >= np.array(keys["values"])) @ (weights / weights.sum())
        if self.type in ("uniform", "loguniform"):
            axis: Callable[[ArrayLike], Floats] = np.log if self.type == "loguniform" else np.asarray
            return np.interp(axis(values), axis([keys["low"], keys["high"]]), [0.0, 1.0])
        if not self.truncated:
            return np.asarray(self._scipy.cdf(values))
        start, end, from_above = self.kept
        return np.clip(((self._scipy.sf if from_above else self._scipy.cdf)(values) - start) / (end - start), 0, 1)

    def record(self) -> dict[str, object]:
        """The table that gives this distribution again. A Python object is only recognised, by its quantiles."""
        if self.source is None:
            return {"type": self.type, **self.keys}
        return {"type": self.type, "quantiles": [f"{x:.12g}" for x in self.quantile(np.linspace(1e-6, 1 - 1e-6, 201))]}

    def describe(self, unit: ShownUnit) -> str:
        def text(key: str, value: ArrayLike) -> str:
            shown = [unit.show(x).strip() if key in WITH_DIMENSION else f"{x:.5g}" for x in np.atleast_1d(value)]
            return f"{key} {' / '.join(shown)}"

        if self.source is not None:
            return f"a Python object, {text('median', self.quantile(np.array([0.5])))}"
        if self.type == "table":
            values, name = self.keys["values"], min(self.keys)
            return (
                f"table of {len(values)} {name}, from {unit.show(values[0]).strip()} to {unit.show(values[-1]).strip()}"
            )
        return ", ".join([self.type, *(text(key, value) for key, value in self.keys.items())])


def _scipy_keys(name: object, varied: Input) -> tuple[Sequence[str], Sequence[str]]:
    stats = scipy.stats
    known = {key: x for key, x in vars(stats).items() if isinstance(x, stats.rv_continuous | stats.rv_discrete)}
    if not isinstance(name, str) or name not in known:
        hints = [nearest(str(name), names) for names in (_FAMILIES, known)]
        hint = next((x for x in hints if x.startswith("did")), hints[0] + ", or a name in scipy.stats")
        raise KeyProblem("type", f"{name!r} is not known; {hint}")
    shapes = (known[name].shapes or "").replace(",", " ").split()
    if isinstance(known[name], stats.rv_discrete):
        if varied.unit:
            raise KeyProblem("type", f"{name} gives whole numbers, which cannot be in {varied.unit}; use choice")
        if name == "poisson_binom":
            raise KeyProblem("type", f"{name} takes a list, which a table cannot hold; use choice, or a scipy object")
        return shapes, [key for key in ("loc", "low", "high") if key not in shapes]
    # Left out, the scale would silently be one base unit.
    return ([*shapes, "scale"], ("loc", "low", "high")) if varied.unit else (shapes, ("loc", "scale", "low", "high"))


def _converted(key: str, given: object, varied: Input) -> Any:
    try:
        if key == "values":
            return varied.values(given).tolist()
        if key == "weights":
            if isinstance(given, str) or not isinstance(given, Collection):
                raise ValueError("must be a list of numbers")
            return [Number(least=0).parse(weight, False) for weight in given]
        value = varied.value(given) if key in WITH_DIMENSION else Number().convert(given, False)
        if key in _POSITIVE and value <= 0:
            raise ValueError(f"must be above 0, not {given}")
        return value
    except ValueError as error:
        raise KeyProblem(key, str(error)) from None


def _check(name: str, keys: dict[str, Any]) -> None:
    if keys.get("low", -math.inf) >= keys.get("high", math.inf):
        raise KeyProblem("high", "must be above low")
    if name == "loguniform" and keys["low"] <= 0:
        raise KeyProblem("low", "must be above 0")
    if name == "lognormal" and keys.get("mean", 1) <= 0:
        raise KeyProblem("mean", "must be above 0; it is the mean of the value itself, not of its logarithm")
    if name == "triangular" and not keys["low"] <= keys["mode"] <= keys["high"]:
        raise KeyProblem("mode", "must be from low to high")
    if "weights" in keys and (len(keys["weights"]) != len(keys["values"]) or not any(keys["weights"])):
        raise KeyProblem("weights", "needs one for each value, and not all 0")


def _from_table(table: Mapping[str, Any], varied: Input) -> Distribution:
    if "type" not in table:
        raise KeyProblem("type", f"this key is required; choose from {', '.join(_FAMILIES)}, or a name in scipy.stats")
    name, given = table["type"], {key: value for key, value in table.items() if key != "type"}
    required, optional = _FAMILIES[name] if isinstance(name, str) and name in _FAMILIES else _scipy_keys(name, varied)
    allowed = [*required, *optional]
    for key in given:
        if key not in allowed:
            raise KeyProblem(str(key), f"unknown key for {name}, which takes {', '.join(allowed)}")
    if name == "lognormal" and (moments := given.keys() & {"mean", "std"}):
        if given.keys() & set(required):
            raise KeyProblem(min(moments), "give median and sigma, or else mean and std")
        required = ("mean", "std")
    for key in required:
        if key not in given:
            raise KeyProblem(key, f"this key is required for {name}")
    keys = {key: _converted(key, given[key], varied) for key in allowed if key in given}
    _check(name, keys)
    if name == "lognormal" and "mean" in keys:
        mean, std = keys.pop("mean"), keys.pop("std")
        variance = 2 * math.log(math.hypot(1, std / mean))
        keys = {"median": mean * math.exp(-variance / 2), "sigma": math.sqrt(variance), **keys}
    return Distribution(name, keys)


def _from_object(source: Any, varied: Input) -> Distribution:
    is_class = isinstance(source, type | scipy.stats.rv_continuous | scipy.stats.rv_discrete)
    if not (hasattr(source, "ppf") or hasattr(source, "icdf")):
        raise ValueError('must be a table, as in {type = "normal", mean = 3.0, std = 0.1}, or a scipy distribution')
    if is_class and not (isinstance(source, scipy.stats.rv_histogram) or hasattr(source, "xk")):
        raise ValueError("needs its parameters, as in scipy.stats.norm(3.0, 0.1)")
    family: Any = getattr(source, "dist", None)
    unit, name = varied.bare_factor(), getattr(family, "name", "")
    is_scipys_own = type(family) is type(getattr(scipy.stats, name or "", None))
    if is_scipys_own and isinstance(family, scipy.stats.rv_continuous):
        order = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
        given = {"loc": 0.0, "scale": 1.0} | dict(zip(order, source.args, strict=False)) | source.kwds
        keys = {key: Number().convert(given[key], False) * (unit if key in ("loc", "scale") else 1) for key in order}
        if name == "uniform":
            return _from_table({"type": name, "low": keys["loc"], "high": keys["loc"] + keys["scale"]}, _bare(varied))
        return Distribution("reciprocal" if name == "loguniform" else name, keys)  # scipy's other name for it
    return Distribution(PYTHON_OBJECT, {}, source, unit)


def _bare(varied: Input) -> Input:
    return Input(varied.steps, varied.number, varied.base, varied.structural, 1.0, False)


def read_distribution(
    given: object, varied: Input, label: str, folder: Path | None = None, whole: bool = True
) -> Distribution:
    """A distribution from a table of keys or a scipy object. `label` starts an error's message.

    A file's path starts from `folder`. A table that is not `whole` is a curve, which need not run from 0 to 1.
    """
    try:
        if isinstance(given, Mapping) and given.get("type") == "table":
            keys = {key: value for key, value in given.items() if key != "type"}
            return Distribution("table", read_table(keys, varied, folder, whole))
        found = _from_table(given, varied) if isinstance(given, Mapping) else _from_object(given, varied)
        with np.errstate(all="ignore"):
            if found.quantile(np.array([0.5])).size != 1:
                raise ValueError("must be one distribution, with a single number for each parameter")
            quartiles = found.quantile(np.array([0.25, 0.5, 0.75]))
            if found.truncated and found.kept[0] == found.kept[1]:
                raise ValueError("has no probability between low and high")
        if quartiles.shape != (3,) or not np.isfinite(quartiles).all():
            raise ValueError("these parameters give no distribution")
    except KeyProblem as error:
        raise InputError(f"{label}.{error.key}: {error}") from None
    except ValueError as error:
        raise InputError(f"{label}: {error}") from None
    return found


def read_amount(given: object, varied: Input, label: str, folder: Path | None, whole: bool = True) -> Distribution:
    """A distribution, or one value that stands for one. With `folder`, by the rules of a case file that lies there."""
    if is_one := isinstance(given, str | Real) or hasattr(given, "magnitude"):
        given = {"type": "choice", "values": [given]}
    try:
        return read_distribution(given, replace(varied, from_file=folder is not None), label, folder, whole)
    except InputError as error:  # there is no path here to put a unit after
        text = str(error).partition(", or after the path")[0].replace(": on each value", "")
        raise InputError(text.replace(f"{label}.values", label) if is_one else text) from None
