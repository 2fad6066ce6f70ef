"""The FAA's calibration ring and Virkler's panels, for the tests and for the verification page."""

import csv
import functools
import json
import math

import numpy as np
from outside import DATA

import striation as st
from striation import fitting
from striation.units import mm

SQUARE_MIL, MILLION_POUNDS, DENSITY, SERVICE = 25.4e-6**2, 1e6 * 0.45359237, 4450, 20_000
ACCEPTED = {False: (1.27e-9, 1.93e-9), True: (0.836e-9, 1.53e-9)}  # events a cycle, by whether it is inspected


def _zone(row, anomalies, curve):
    """An anomaly is a circular crack of its own area, or a semicircular one in the skin."""
    on_surface = row["surface"] == "1"

    def radii(areas):
        return np.sqrt(np.array(areas) * SQUARE_MIL / math.pi * (2 if on_surface else 1))

    case = st.Case(
        geometry=(st.SurfaceCrack if on_surface else st.EmbeddedCrack)(thickness=0.1, width=0.125),
        crack=st.Crack(a=1 * mm, c=1 * mm),
        law=st.Paris(C=9.25e-13, m=3.87),
        material=st.Material(toughness=64.5),
        load=st.ConstantAmplitude(max=float(row["stress (MPa)"]), ratio=0),
    )
    exceedances = anomalies["exceedance_per_million_lb"]
    flaw = {"type": "table", "values": radii(anomalies["area_sq_mils"]), "exceedances": exceedances}
    return {
        "case": case,
        "random": {"crack.a": flaw, "crack.c": flaw},
        "correlation": {("crack.a", "crack.c"): 1},
        "probability": exceedances[0] * float(row["volume (m^3)"]) * DENSITY / MILLION_POUNDS,
        "detection": {"type": "table", "values": radii(curve["size"]), "probabilities": curve["pod"]},
    }


def ring(inspected):
    """Events a cycle, with their limits."""
    folder = DATA / "rotor"
    anomalies = json.loads((folder / "ac3314_anomalies.json").read_text())["testcase_2001_a3_7"]
    curve = json.loads((folder / "ac3314_pod.json").read_text())["ut-3fbh-cal"]
    with (folder / "zones.csv").open() as file:
        zones = [_zone(row, anomalies, curve) for row in csv.DictReader(file)]
    service = {"inspections": [10_000] * inspected, "repair": "perfect", "tip": "a", "accuracy": 0.2}
    found = st.risk(zones[0]["case"], {}, SERVICE, locations=zones, **service)
    return np.ravel(found.cumulative) / SERVICE


PANEL = {"geometry": st.CentreCrack(width=152.4 * mm), "load": st.ConstantAmplitude(max=48.28 / 0.8, ratio=0.2)}
_READINGS = 6


@functools.cache
def panels():
    """The sizes, and a row of cycles for each panel."""
    table = np.loadtxt(DATA / "measured" / "virkler.csv", delimiter=",", skiprows=1).T
    return table[0] * mm, table[1:]


@functools.cache
def _prior(panel):
    sizes, cycles = panels()
    return fitting.fit_specimens({str(k): (row, sizes) for k, row in enumerate(cycles) if k != panel}, **PANEL)


def updated(panel, **model):
    """The posterior after a third of its life, from a prior fitted to the other panels; and its real life left."""
    (sizes, cycles), prior = panels(), _prior(panel)
    case = st.Case(**PANEL, law=prior.law, crack=st.Crack(a=sizes[0]), stop=st.Stop(a=sizes[-1]))
    last = np.searchsorted(cycles[panel], cycles[panel, -1] / 3, "right") - 1
    places = np.linspace(0, last, _READINGS + 1)[1:].round().astype(int)
    readings = [{"at": cycles[panel, k], "a": sizes[k]} for k in places]
    keys = {"std": 0.1 * mm, "correlation": prior.correlation, "samples": 1024, "seed": panel}
    found = st.update(case, prior.random, readings, **keys, **model)
    return found, cycles[panel, -1] - found.now
