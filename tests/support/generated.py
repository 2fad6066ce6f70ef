"""Cases made from a seed, for every model, kind of law and number of tips. Their lives are short enough to step."""

import numpy as np
from cases import random_signal

import striation as st
from striation.units import mm

# How far `cycles` may be from `exact`.
TOLERANCE = {"none": 1e-3, "wheeler": 1e-3, "willenborg": 1e-3, "unigrow": 1e-2, "strip-yield": 3e-2}
# And `auto`, where it uses the block map.
MAP_TOLERANCE = {"none": 2e-3, "wheeler": 2e-3, "willenborg": 2e-3, "unigrow": 1e-2, "strip-yield": 3e-2}


def own_law(delta_k, ratio):
    return 1e-10 * delta_k**3 / (1.3 - ratio)


def points(factor):
    curve = (0.5, 0.1), (6, 1), (60, 2)
    ratios = (-1, 1.6), (0, 1), (0.4, 0.76), (0.8, 0.45)
    return [[r, k * shift, factor * 1e-10 * k**3 * bump] for r, shift in ratios for k, bump in curve]


def pieces(factor):
    return [{"C": factor * 2e-11, "m": 4}, {"C": factor * 1e-10, "m": 3}]


# Each takes a factor on the rate, and what to do with compression.
LAWS = {
    "paris": lambda f, negative: st.Paris(C=f * 1e-10, m=3, negative_ratio=negative),
    "walker": lambda f, negative: st.Walker(C=f * 1e-10, m=3, gamma=0.5, negative_ratio=negative),
    "zhan": lambda f, _: st.Zhan(C=f * 1e-10, m=3, negative_ratio="clip"),
    "forman": lambda f, negative: st.Forman(C=f * 1e-8, m=2.8, toughness=120, negative_ratio=negative),
    "hartman-schijve": lambda f, negative: st.HartmanSchijve(
        C=f * 2e-9, m=2, threshold=1, toughness=120, negative_ratio=negative
    ),
    "multi-slope": lambda f, negative: st.MultiSlope(pieces=pieces(f), gamma=0.6, negative_ratio=negative),
    "nasgro": lambda f, _: st.Nasgro(C=f * 3e-10, n=3, p=0.5, q=0.5, threshold=1.5, cth_plus=1, toughness=120),
    "table": lambda f, negative: st.RateTable(points=points(f), negative_ratio=negative),
    "custom": lambda f, negative: st.CustomLaw(function=own_law, rate_factor=f, negative_ratio=negative),
    "unigrow without memory": lambda f, _: st.UniGrow(material="7075-T6", C=f * 4e-10, m=3, memory=False),
}
MASTER_CURVES = {
    "line": lambda f, _: st.UniGrow(material="7075-T6", C=f * 4e-10, m=3),
    "pieces": lambda f, _: st.UniGrow(material="2024-T351", pieces=pieces(4 * f)),
    "data": lambda f, _: st.UniGrow(material="7075-T6", points=points(f)),
    "strain-life": lambda f, _: st.UniGrow(material="2024-T351", rate_factor=f),
}
POWER_LAWS = "paris", "walker", "zhan"
KINDS = [(model, law) for model in ("none", "wheeler", "willenborg") for law in LAWS]
KINDS += [("unigrow", curve) for curve in MASTER_CURVES]
KINDS += [("strip-yield", law) for law in ("walker", "nasgro")]  # its own tests have the other laws


def interaction(model, generator):
    if model == "wheeler":
        return st.Wheeler(exponent=generator.uniform(0.3, 2), constraint=generator.uniform(1, 3))
    if model == "willenborg":
        return st.Willenborg(shutoff_ratio=generator.uniform(2.6, 4), threshold=generator.choice([0, 1.5]))
    if model == "strip-yield":
        return st.StripYield(constraint=generator.uniform(1, 3))
    return st.NoInteraction()


def material(yield_strength=600, **keys):
    return st.Material(yield_strength=yield_strength, tensile_strength=1.1 * yield_strength, **keys)


def random_rows(generator, lowest=-0.4):
    """Counted rows of max, min and count, in MPa, with one peak above the rest."""
    size = generator.integers(2, 12)
    peaks = generator.uniform(0.6, 1, size)
    peaks[generator.integers(size)] = generator.uniform(1, 1.6)
    counts = np.where(peaks > 1, 1, generator.integers(1, 12, size))
    return np.column_stack([peaks, peaks * generator.uniform(lowest, 0.6, size), counts]) * [140, 140, 1]


def random_load(generator):
    """Constant amplitude, a signal with or without a rare peak, or long rows; half of them with a single overload."""
    kind, scale = generator.integers(5), generator.uniform(70, 200)
    overloads = [{"at_a": 2.5 * mm, "max": 1.5 * scale}] * generator.integers(2)
    if kind == 0:
        return st.ConstantAmplitude(max=scale, ratio=generator.uniform(-1, 0.6), overloads=overloads)
    if kind == 1:
        columns = generator.uniform(0.55, 1, 6), generator.uniform(-0.2, 0.4, 6), 10 ** generator.uniform(-1, 3, 6)
        return st.Spectrum(rows=np.column_stack(columns), scale=scale, overloads=overloads)
    signal = random_signal(generator.integers(10**6), 5000 if kind == 2 else generator.integers(2, 400), -0.2)
    return st.Spectrum(sequence=np.r_[1, 0.65 * signal[1:]] if kind == 3 else signal, scale=scale, overloads=overloads)


def make_case(model, law, tips, method, generator, load, life=2e4):
    """A case under this load, whose life without interaction would be about `life`."""
    make_law, negative = (LAWS | MASTER_CURVES)[law], str(generator.choice(["clip", "full"]))
    case = st.Case(
        geometry=st.EdgeCrack(width=40 * mm) if tips == 1 else st.SurfaceCrack(thickness=8 * mm, width=100 * mm),
        crack=st.Crack(a=2 * mm, c=None if tips == 1 else 3 * mm),
        law=make_law(1, negative),
        load=load,
        material=material(),
        stop=st.Stop(a=2.8 * mm if model == "strip-yield" else 5 * mm),  # its cost follows the growth
    )
    factor = st.grow(without_interaction(case)).cycles / life
    return case.replace(
        law=make_law(factor, negative), interaction=interaction(model, generator), solver=st.Solver(method=method)
    )


def without_interaction(case):
    law = case.law.model_copy(update={"memory": False}) if isinstance(case.law, st.UniGrow) else case.law
    return case.replace(law=law, interaction=st.NoInteraction())


def rare_peak_load(generator):
    """One peak, then many small cycles. Growth in a block bends sharply where they just outgrow the peak's zone."""
    peak = generator.uniform(0.5, 0.8)
    small = [peak, peak * generator.uniform(0, 0.65)] * round(10 ** generator.uniform(1, 3))
    return st.Spectrum(sequence=[1, 0, *small], scale=generator.uniform(100, 200))


def single_life(generator, block_cycles, law):
    """Of 3 to 3,000 blocks."""
    return min(max(block_cycles * 10 ** generator.uniform(0.5, 3.5), 300), 4e5)


def study_life(generator, block_cycles, law):
    """Of 30 to 30,000 blocks, but short enough to step many. UniGrow's cycles cost several times as much."""
    longest = 3e4 if law in MASTER_CURVES or law == "unigrow without memory" else 1.5e5
    return min(block_cycles * 10 ** generator.uniform(1.5, 4.5), longest)


def mapped_case(seed, model=None, draw_load=random_load, draw_life=single_life):
    """A case for the block map, with its model, and with any kind of ending."""
    generator = np.random.default_rng(seed)
    model = model or ("none", "wheeler", "willenborg", "unigrow")[seed % 4]
    law, tips = str(generator.choice([law for kind, law in KINDS if kind == model])), generator.integers(1, 3)
    while isinstance(load := draw_load(generator), st.ConstantAmplitude):
        pass
    load = load.model_copy(update={"overloads": ()})
    cycles = st.rainflow(load.sequence).count.sum() if load.rows is None else load.rows[:, 2].sum()
    life = draw_life(generator, cycles, law)
    case = make_case(model, law, tips, "auto", generator, load, life)
    for change in generator.choice(len(_CHANGES), 2, replace=False):
        case = case.replace(**_CHANGES[change](case, generator, life))
    return model, case


def _highest_k(case):
    return float(np.max(st.sif(case)[: 1 + (case.crack.c is not None)]))


def _threshold(case, generator, life):
    if "threshold" not in type(case.law).model_fields:
        return {}
    return {"law": case.law.model_copy(update={"threshold": generator.uniform(0.1, 0.45) * _highest_k(case)})}


def _fracture(case, generator, life):
    toughness = generator.uniform(1.2, 2.5) * _highest_k(case)
    return {"material": material(toughness=toughness), "stop": st.Stop(cycles=case.stop.cycles)}


def _breakthrough(case, generator, life):
    if case.crack.c is None:
        return {"stop": st.Stop()}
    return {"geometry": case.geometry.model_copy(update={"thickness": 5 * mm}), "stop": st.Stop(c=15 * mm)}


def _residual_stress(case, generator, life):
    points = np.column_stack([[0, 3 * mm, 8 * mm, 40 * mm], generator.uniform(-0.25, 0.3, 4) * case.load.scale])
    return {"geometry": type(case.geometry)(**dict(case.geometry) | {"residual_stress": st.Profile(points=points)})}


def _cycle_limit(case, generator, life):
    return {"stop": case.stop.model_copy(update={"cycles": generator.uniform(0.3, 2) * life})}


_CHANGES = _threshold, _fracture, _breakthrough, _residual_stress, _cycle_limit, lambda *_: {}, lambda *_: {}


# Inputs that change the shape of a law or a model, with the widest scatter that is drawn, as a share of their value.
_SHAPES = {
    "law.m": 0.08,
    "law.n": 0.08,
    "law.gamma": 0.3,
    "law.threshold": 0.3,
    "interaction.exponent": 0.3,
    "interaction.shutoff_ratio": 0.1,
    "interaction.constraint": 0.15,
    "material.yield_strength": 0.1,
}


def _value_at(case, path):
    table, key = path.split(".")
    return getattr(getattr(case, table), key, None)


def _scattered(generator, value, spread):
    """A distribution about this value, whose standard deviation is about `spread` times that."""
    return (
        {"type": "lognormal", "median": value, "sigma": spread},
        {"type": "normal", "mean": value, "std": spread * value, "low": 0.02 * value},
        {"type": "uniform", "low": max(1 - 2 * spread, 0.02) * value, "high": (1 + 2 * spread) * value},
    )[generator.integers(3)]


def random_study(seed, model=None):
    """A model, a case for the block map, its random inputs and a number of samples.

    A third have a rare peak. Most scatter a shape, some two, and the other inputs' tails may be wide.
    """
    generator = np.random.default_rng([seed, 1])
    draw_load = rare_peak_load if generator.random() < 1 / 3 else random_load
    model, case = mapped_case(seed, model, draw_load, study_life)
    coefficient = "law.C" if _value_at(case, "law.C") else "law.rate_factor"
    spreads = {coefficient: 0.8, "load.scale": 0.2, "crack.a": 0.3}
    paths = [path for path in spreads if generator.random() < 0.6 and _value_at(case, path)]
    shapes = [path for path in _SHAPES if _value_at(case, path)]
    paths += generator.permutation(shapes)[: generator.choice([0, 1, 1, 1, 2])].tolist()
    spreads |= _SHAPES
    random = {
        path: _scattered(generator, _value_at(case, path), spreads[path] * generator.uniform(0.3, 1))
        for path in paths or ["load.scale"]
    }
    return model, case, random, int(generator.choice([40, 200, 1000, 100_000]))
