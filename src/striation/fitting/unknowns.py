"""Which of a law's constants are fitted, within what bounds, and from what first guesses."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from striation.core.arrays import Floats
from striation.core.quantities import unit_factor
from striation.errors import InputError, nearest
from striation.fitting.rates import Rates
from striation.laws.base import Law
from striation.laws.custom import CustomLaw
from striation.laws.multi_slope import MOST_PIECES
from striation.model import displaced_keys, numeric_keys, own_keys, parameters_of, type_name
from striation.registry import LAWS

# A law that is not listed has its required numbers fitted.
_USUAL = {
    "walker": ("C", "m", "gamma"),
    "zhan": ("C", "m", "alpha"),
    "hartman-schijve": ("C", "m", "threshold", "toughness"),
    "nasgro": ("C", "n", "p", "q", "threshold", "cth_plus", "toughness"),
    "unigrow": ("C", "m"),
    "table": ("rate_factor",),
}
_GUESSES = {"gamma": 0.5, "ratio_exponent": 1.0, "p": 0.3, "q": 0.5, "cth_plus": 1.0}
_OF_A_PIECE = re.compile(r"([Cm])([1-9])")
MOST_TOUGHNESS = 100  # times the highest Kmax: from there on, the data cannot tell one toughness from another
# NASGRO's p and q are 0.25 to 1 in published sets. Unbounded, measured rates often send p to infinity and the
# threshold to 0, with their product fixed.
MOST_KNEE_POWER = 2.0


def law_class(name: object) -> type[Law]:
    known = {type_name(law): law for law in LAWS}
    if not isinstance(name, str) or name not in known:
        raise InputError(f"law: {name!r} is not known; {nearest(str(name), known)}")
    return known[name]


def is_logarithmic(name: str) -> bool:
    """Whether a constant is a scale, so is fitted and scattered by its logarithm."""
    return re.fullmatch(r"C\d?|toughness|k1c|rate_factor", name) is not None


@dataclass(frozen=True)
class Unknowns:
    """A law with some constants open. Those of a multi-slope law's pieces are C1, m1, C2, m2 and so on."""

    kind: type[Law]
    names: tuple[str, ...]
    held: dict[str, Any]
    given_start: dict[str, float]
    limits: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # tighter than the law's own bounds

    @classmethod
    def of(
        cls, law: str | Law, fixed: Mapping[str, object] | None, free: Sequence[str] | None, rates: Rates
    ) -> "Unknowns":
        fixed = dict(fixed or {})
        if isinstance(law, Law):
            kind, keys = type(law), _keys_of(law)
        else:
            kind, keys = law_class(law), {"rate_unit": rates.rate_unit, "k_unit": rates.k_unit}
        if fixed.keys() & {"file", "points"} and not isinstance(law, Law):
            keys = {}  # the units are those of that table, not of the rates
        if "negative_ratio" in kind.model_fields and rates.ratio.min() < 0:
            keys.setdefault("negative_ratio", "clip")
        piece_names = _piece_names(kind, fixed, keys)
        parameters = list(keys.get("parameters", ()))
        numbers = [*piece_names, *parameters, *numeric_keys(kind)]
        if free is None:
            usual = parameters or _usual(kind, piece_names, keys | fixed, rates)
            names = [name for name in usual if name not in {*fixed, *displaced_keys(kind, fixed)}]
        else:
            names = list(dict.fromkeys([free] if isinstance(free, str) else free))
        for name in names:
            if name not in numbers:
                raise InputError(f"free: {name!r} is not a constant of this law; {nearest(str(name), numbers)}")
            if name in fixed:
                raise InputError(f"free: {name!r} is also fixed")
        if not names:
            raise InputError("fixed: leaves no constant to fit")
        for name in {"ak", "bk", "k1e"}.intersection(names):
            raise InputError(f"free: {name!r} describes the part, so rates alone cannot give it")
        displaced = displaced_keys(kind, [*names, *fixed])
        held = {key: value for key, value in keys.items() if key not in displaced} | fixed
        held = {key: value for key, value in held.items() if key not in names}
        for name in set(piece_names) - set(names) - set(held):
            raise InputError(f"free: must include {name!r}, unless it is fixed")
        guesses = {name: keys.get(name, getattr(law, name, None)) for name in names}
        return cls(kind, tuple(names), held, {name: guess for name, guess in guesses.items() if guess is not None})

    def law(self, values: Mapping[str, float]) -> Law:
        keys: dict[str, Any] = self.held | dict(values)
        if type_name(self.kind) == "multi-slope":
            pieces: dict[str, dict[str, float]] = {}
            for key in sorted(keys):
                if piece := _OF_A_PIECE.fullmatch(key):
                    pieces.setdefault(piece[2], {})[piece[1]] = keys.pop(key)
            keys["pieces"] = list(pieces.values())
        if "parameters" in keys:
            keys["parameters"] = {name: keys.pop(name) for name in keys["parameters"]}
        return self.kind(**keys)

    def values(self, x: Floats) -> dict[str, float]:
        """The constants at a point of the search."""
        return {n: math.exp(v) if is_logarithmic(n) else v for n, v in zip(self.names, x.tolist(), strict=True)}

    def point(self, values: Mapping[str, float]) -> Floats:
        return np.array([math.log(values[n]) if is_logarithmic(n) else values[n] for n in self.names])

    def bounds(self, rates: Rates) -> tuple[Floats, Floats]:
        """The lowest and highest point of the search."""
        low, high = {}, {}
        for name in self.names:
            number = numeric_keys(self.kind).get(name)
            unlisted = 0.0 if type_name(self.kind) == "multi-slope" else -math.inf
            low[name] = max(number.above, number.least) if number else unlisted
            high[name] = min(number.below, number.most) if number else math.inf
            if is_logarithmic(name):
                low[name], high[name] = max(low[name], 1e-200), min(high[name], 1e200)
        if type_name(self.kind) == "nasgro":
            high |= {"p": MOST_KNEE_POWER, "q": MOST_KNEE_POWER}
        for name, (least, most) in self.limits.items():
            low[name], high[name] = least, most
        for name in ("toughness", "k1c") if "parameters" not in self.held else ():
            low[name], high[name] = highest_k(rates) * (1 + 1e-6), highest_k(rates) * MOST_TOUGHNESS
        return self.point(low), self.point(high)

    def starts(self, rates: Rates) -> Iterator[dict[str, float]]:
        """First guesses. The knees at threshold and fracture can trap a search, so they get two."""
        if self.given_start.keys() == set(self.names):
            yield self.given_start
            if "parameters" in self.held:  # we know nothing of a user's function to guess from
                return
        slope = np.clip(_slope(np.log(rates.delta_k), np.log(rates.rate)), 1, 8)
        guesses = {"C": 1.0, "m": slope, "n": slope} | _GUESSES | self._piece_guesses(rates)
        for name in set(self.names) - set(guesses):
            default = self.kind.model_fields[name].default
            guesses[name] = self.given_start.get(name, default if isinstance(default, float) else 1.0)
        has_knee = not {"threshold", "dk1", "toughness", "k1c"}.isdisjoint(self.names)
        for threshold, toughness in [(0.4, 3.0), (0.9, 1.2)][: 1 + has_knee]:
            knees = {"threshold": threshold * rates.delta_k.min(), "toughness": toughness * highest_k(rates)}
            knees |= {"dk1": knees["threshold"] / 2, "k1c": knees["toughness"]}
            yield {name: float((guesses | knees)[name]) for name in self.names}

    def _piece_guesses(self, rates: Rates) -> dict[str, float]:
        """Lines through equal shares of the points, joined at the shares' borders."""
        count = sum(bool(_OF_A_PIECE.fullmatch(key)) for key in [*self.names, *self.held]) // 2
        if not count:
            return {}
        x = np.log(rates.delta_k / np.sqrt(1 - np.maximum(rates.ratio, 0)) / unit_factor(self.held["k_unit"], "K"))
        y = np.log(rates.rate / unit_factor(self.held["rate_unit"], "length"))
        knots = np.quantile(x, np.linspace(0, 1, count + 1))
        if np.any(np.diff(knots) <= 0):
            raise InputError(f"rates: there are too few values of dK for {count} pieces")
        hats = np.column_stack([np.interp(x, knots, row) for row in np.eye(count + 1)])
        heights = np.linalg.lstsq(hats, y)[0]
        slopes = np.clip(np.diff(heights) / np.diff(knots), 0.5, 30) + 1e-3 * np.arange(count)
        heights = heights[0] + np.r_[0, np.cumsum(slopes * np.diff(knots))]
        guesses: dict[str, float] = {}
        for piece, slope in enumerate(slopes):
            guesses |= {f"C{piece + 1}": math.exp(heights[piece] - slope * knots[piece]), f"m{piece + 1}": slope}
        return guesses


def highest_k(rates: Rates) -> float:
    return float(np.max(rates.delta_k / (1 - rates.ratio)))


def _slope(x: Floats, y: Floats) -> float:
    return float(np.linalg.lstsq(np.column_stack([np.ones_like(x), x]), y)[0][1])


def _keys_of(law: Law) -> dict[str, Any]:
    keys = {key: value for key, value in own_keys(law).items() if key not in ("type", "c_tip", "pieces")}
    if type_name(law) == "multi-slope":
        for place, piece in enumerate(dict(law)["pieces"], 1):
            keys |= {f"C{place}": piece.C, f"m{place}": piece.m}
    if isinstance(law, CustomLaw):
        parameters = parameters_of(law)
        for name in parameters.keys() & type(law).model_fields.keys():
            raise InputError(f"law.parameters: to be fitted, '{name}' needs a name that is not a key of the law")
        keys |= {"parameters": parameters, **parameters}
    return keys


def _piece_names(kind: type[Law], fixed: dict[str, object], keys: Collection[str]) -> list[str]:
    """Takes `pieces`, which is here their number, out of `fixed`."""
    if type_name(kind) != "multi-slope":
        return []
    count = fixed.pop("pieces", sum(bool(_OF_A_PIECE.fullmatch(key)) for key in keys) // 2 or 2)
    if type(count) is not int or not 1 <= count <= MOST_PIECES:
        raise InputError(f"law.pieces: give the number of pieces to fit, from 1 to {MOST_PIECES}")
    return [f"{letter}{place}" for place in range(1, count + 1) for letter in "Cm"]


def _usual(kind: type[Law], piece_names: list[str], keys: Collection[str], rates: Rates) -> list[str]:
    required = [name for name in numeric_keys(kind) if kind.model_fields[name].is_required()]
    names = piece_names or list(_USUAL.get(type_name(kind), required))
    if piece_names and np.ptp(np.maximum(rates.ratio, 0)) > 0:
        names = [*names, "gamma"]
    if "cth_plus" in names and rates.ratio.min() < 0:
        names.append("cth_minus")
    return ["ratio_exponent" if name == "gamma" and "ratio_exponent" in keys else name for name in names]
