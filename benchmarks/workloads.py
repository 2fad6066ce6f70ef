"""The jobs that users run: a law from test data, with retardation, for hundreds of blocks of a real spectrum."""

import functools
from typing import NamedTuple

import numpy as np
import plain_loop as plain
from outside import outside
from racing import SIGNAL, SURFACE, seconds_of

import striation as st
from striation.units import mm

LOADS = "rainflow-seq2", "rainflow-seq4", "closure-seq1", "rare peak"
WILLENBORG = st.Willenborg(shutoff_ratio=3)


class Path(NamedTuple):
    make_law: object
    interaction: object
    coefficient: str  # the key that scatters the rate
    shapes: tuple[str, ...]  # keys that change the shape of the law or the model
    is_unigrow: bool = False


def _table():
    return st.RateTable(file=outside("measured/barter14.dadn"))


def _nasgro():
    return st.Nasgro(C=4e-10, n=3, p=0.5, q=0.5, threshold=1, cth_plus=2, toughness=60)


def _unigrow_from_data():
    return st.UniGrow(material="7050-T7451", file=outside("measured/barter14.dadn"))


PATHS = {
    "table": Path(_table, None, "law.rate_factor", ()),
    "NASGRO": Path(_nasgro, None, "law.C", ("law.n",)),
    "Walker, Wheeler": Path(
        lambda: st.Walker(C=1e-10, m=3, gamma=0.5), st.Wheeler(exponent=1.5), "law.C", ("interaction.exponent", "law.m")
    ),
    "table, Willenborg": Path(
        _table, WILLENBORG, "law.rate_factor", ("interaction.shutoff_ratio", "material.yield_strength")
    ),
    "NASGRO, Willenborg": Path(_nasgro, WILLENBORG, "law.C", ("law.n",)),
    "UniGrow": Path(
        lambda: st.UniGrow(material="2024-T351", C=6e-10, m=3), None, "law.C", ("law.m", "law.memory_share"), True
    ),
    "UniGrow from data": Path(_unigrow_from_data, None, "law.rate_factor", ("law.memory_share",), True),
}


@functools.cache
def signal(load):
    if load == "rare peak":
        return np.r_[1, 0.65 * SIGNAL[1:]]
    if load == "long":
        return np.random.default_rng(2).uniform([0.5, 0], [1, 0.5], (2 * 10**6, 2)).ravel()
    return np.loadtxt(outside(f"sequences/{load}.txt"))


def case_of(path, load, blocks):
    """The load is scaled until the life is about so many blocks."""
    path, scale = PATHS[path], 100.0
    for _ in range(2 if load == "long" else 4):
        tables = {"law": path.make_law(), "interaction": path.interaction}
        case = SURFACE.replace(**tables, load=st.Spectrum(sequence=signal(load), scale=scale))
        scale *= (st.grow(case).blocks / blocks) ** (1 / 3.2)
    return case


def scatter(case, path, shapes=0):
    def around(key, sigma):
        table, name = key.split(".")
        return {key: {"type": "lognormal", "median": getattr(getattr(case, table), name), "sigma": sigma}}

    random = {"crack.a": {"type": "uniform", "low": 0.5 * mm, "high": 1.5 * mm}}
    random |= around("load.scale", 0.1) | around(PATHS[path].coefficient, 0.3)
    for key in PATHS[path].shapes[:shapes]:
        random |= around(key, 0.03)
    return random


@functools.cache
def _counted(load):
    cycles = st.rainflow(signal("rare peak" if load == "long" else load) * 120)
    return cycles.max, cycles.min


def plain_seconds_a_cycle(load):
    """Of the plain Wheeler loop, now."""
    arguments, lives = (plain.walker, plain.WALKER, plain.wheeler, *_counted(load)), []
    return seconds_of(lambda: lives.append(plain.life(*arguments))) / lives[0]
