"""A Paris law of several straight pieces."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import ClassVar, Literal

import numpy as np

from striation.core.arrays import PerSample
from striation.fields import Positive
from striation.kernels.maths import exp, log, pick
from striation.kernels.pointers import Constants, Doubles
from striation.laws.base import Formula, Law, RangeLaw, base_coefficient
from striation.laws.batch import also_for_vectors
from striation.model import Model, Problem

MOST_PIECES = 4


class Piece(Model):
    """One straight piece of a log-log rate curve: C K^m."""

    C: Positive
    """The coefficient of this piece, in the law's `rate_unit` and `k_unit`."""
    m: Positive
    """The slope of this piece on log-log axes."""


def log_lines(law: Law, pieces: Sequence[Piece]) -> list[tuple[PerSample, PerSample]]:
    """Each piece's ln C in base units, and m."""
    return [(np.log(base_coefficient(law, piece.C, piece.m)), piece.m) for piece in pieces]


def log_knees(lines: Sequence[tuple[PerSample, PerSample]]) -> list[PerSample]:
    """ln K where each piece meets the next."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return [np.divide(low[0] - high[0], high[1] - low[1]) for low, high in itertools.pairwise(lines)]


def piece_problems(law: Law, pieces: Sequence[Piece]) -> Iterable[Problem]:
    yield Problem(not 1 <= len(pieces) <= MOST_PIECES, "pieces", f"give 1 to {MOST_PIECES} pieces")
    knees = log_knees(log_lines(law, pieces))
    for knee in knees:
        yield Problem(~np.isfinite(knee), "pieces", "two neighbours have the same m, so they never meet")
    for low, high in itertools.pairwise(knees):
        yield Problem(low >= high, "pieces", "each piece must meet the next at a higher K than it meets the last")


@also_for_vectors
def multi_slope(p: Constants, _data: Doubles, k_max: float, k_min: float, _size: float, _unit_k: float) -> float:
    gamma = p[11]
    log_k = gamma * log(k_max - k_min) + (1.0 - gamma) * log(abs(k_max))
    log_rate = p[0] + p[1] * log_k
    log_rate = pick(log_k > p[8], p[2] + p[3] * log_k, log_rate)
    log_rate = pick(log_k > p[9], p[4] + p[5] * log_k, log_rate)
    log_rate = pick(log_k > p[10], p[6] + p[7] * log_k, log_rate)
    return pick((k_max > 0.0) | (gamma == 1.0), exp(log_rate), 0.0)


class MultiSlope(RangeLaw):
    """Paris pieces from low K to high, each holding up to where it meets the next. `gamma` is Walker's."""

    _source: ClassVar[str] = "the staged Paris law, as in BS 7910"
    _equation: ClassVar[str] = "C_i (dK / (1 - R)^(1 - gamma))^m_i on piece i"

    type: Literal["multi-slope"] = "multi-slope"
    pieces: tuple[Piece, ...]
    """One to four straight pieces, from low K to high. Each holds up to where it meets the next."""
    gamma: Positive = 1.0
    """Walker's exponent, which all the pieces share. With 1 the stress ratio has no effect."""

    def _problems(self) -> Iterable[Problem]:
        yield from piece_problems(self, self.pieces)
        yield from super()._problems()

    def _formula(self) -> Formula:
        return multi_slope

    def _pack(self) -> Sequence[PerSample]:
        lines, unused = log_lines(self, self.pieces), MOST_PIECES - len(self.pieces)
        return (
            *itertools.chain(*lines),
            *[0.0] * 2 * unused,
            *log_knees(lines),
            *[math.inf] * unused,
            self.gamma,
        )

    def _size_power(self) -> float:
        return 0.0

    def _coefficient(self) -> PerSample:
        return 1.0
