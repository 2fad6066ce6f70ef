"""Runs in the peers' own environment: `python peer_jobs.py JOB` reads pickled arguments and prints JSON.

The peers are never dependencies of striation.
"""

import json
import pickle
import sys
import time
from importlib.metadata import version

import numpy as np


def best(work, rounds=3):
    seconds = []
    for _ in range(rounds):
        start = time.perf_counter()
        answer = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), answer


def damocles_lives(a, coefficient, peaks, valleys):
    """A surface crack of frozen shape, which is all that it offers, grown until it reaches about 7 mm."""
    from damocles import fracture, spectrum
    from damocles.newman_raju import NewmanRajuSurfaceCrack

    geometry, law = NewmanRajuSurfaceCrack(0.01, 0.1, 0.8), fracture.ParisLaw(np.array(coefficient), 3.0)
    toughness = float(geometry.y(np.array(0.007))) * max(peaks) * np.sqrt(np.pi * 0.007)
    if len(peaks) == 1:
        seconds, _ = best(
            lambda: fracture.grow(a, peaks[0] - valleys[0], geometry, law, toughness, valleys[0] / peaks[0])
        )
    else:
        classes = [spectrum.CycleClass(high - low, low / high, 1.0) for high, low in zip(peaks, valleys, strict=True)]
        seconds, _ = best(lambda: fracture.grow_spectrum(a, spectrum.Spectrum(classes), geometry, law, toughness))
    return {"seconds": seconds, "version": version("damocles")}


def py_fatigue_life(ranges, blocks, toughness):
    """An infinite plate from 1 mm, under the Paris law, in its units: mm and MPa*mm^0.5."""
    import py_fatigue
    from py_fatigue.damage.crack_growth import get_crack_growth

    ranges = np.tile(ranges, blocks)
    cycles = py_fatigue.CycleCount(
        count_cycle=np.ones(len(ranges)), stress_range=ranges, mean_stress=np.zeros(len(ranges)), unit="MPa"
    )
    curve = py_fatigue.ParisCurve(slope=3.0, intercept=1e-7 / 1000**1.5, threshold=0, critical=toughness * 1000**0.5)
    plate = py_fatigue.geometry.InfiniteSurface(initial_depth=1.0)
    seconds, growth = best(lambda: get_crack_growth(cycles, curve, plate))
    return {"seconds": seconds, "cycles": float(growth.final_cycles), "version": version("py-fatigue")}


if __name__ == "__main__":
    print("\n" + json.dumps(globals()[sys.argv[1]](*pickle.load(sys.stdin.buffer))))
