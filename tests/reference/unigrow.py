"""UniGrow on uniform blocks. Its memory is kept at points that are fixed in the material."""

from math import pi, sqrt

import numpy as np


class CrackTip:
    def __init__(self, modulus, strength, hardening, rho):
        self.rho, self.cyclic_yield = rho, strength * 0.002**hardening
        # Neuber's rule read backwards needs no solver: each real stress gives its elastic one.
        self.real = np.geomspace(1e-3, 10 * strength, 20_000)
        self.elastic = np.sqrt(modulus * self.real * (self.real / modulus + (self.real / strength) ** (1 / hardening)))

    def blocks_for(self, k_max):
        return np.arange(1, int((k_max / self.cyclic_yield) ** 2 / self.rho) + 20)

    def per_k(self, blocks):
        psi = 2 * blocks / np.sqrt(blocks + 0.5) - 2 * (blocks - 1) / np.sqrt(blocks - 0.5)
        return psi / sqrt(2 * pi * self.rho)

    def neuber(self, elastic):
        return np.interp(elastic, self.elastic, self.real)

    def field(self, k_max, k_min, blocks):
        """The compressive stress at minimum load in blocks i = 1, 2, ..., which may be fractional."""
        per_k = self.per_k(blocks)
        return np.minimum(self.neuber(k_max * per_k) - 2 * self.neuber((k_max - max(k_min, 0)) / 2 * per_k), 0)

    def residual_k(self, stress):
        blocks = np.arange(1, len(stress) + 1)
        return float(stress @ (2 * sqrt(2 * self.rho / pi) * (np.sqrt(blocks) - np.sqrt(blocks - 1))))


def masing_stress(tip, history):
    """The stress after a history of elastic stresses, none below 0, that starts with a peak and ends with a valley."""
    turns = []
    for value in history:
        if len(turns) >= 2 and (turns[-1] - turns[-2]) * (value - turns[-1]) >= 0:
            turns.pop()  # that was no reversal
        while len(turns) >= 2 and abs(value - turns[-1]) >= abs(turns[-2] - turns[-1]):
            del turns[-2:]  # a loop closes, and is forgotten
        turns.append(value)
    swings = np.diff(turns)
    return tip.neuber(turns[0]) + 2 * np.sum(np.sign(swings) * tip.neuber(np.abs(swings) / 2))


def unigrow_tip(tip, C, m, p, share, highest_k, start, end):
    """Masing's rule as 80 sliders at each of many points, which lie still while the tip passes them."""
    blocks = tip.blocks_for(highest_k)
    places = np.arange(start, end + (len(blocks) + 1) * tip.rho, tip.rho / 8)
    limits = np.geomspace(tip.cyclic_yield / 3, highest_k * tip.per_k(1), 81)
    weights = -np.diff(np.r_[1, np.diff(tip.neuber(limits)) / np.diff(limits)])
    limits, slips = limits[:-1, None], np.zeros((80, len(places)))

    def grow(k_max, k_min, size, k_per_stress):
        near = slice(*np.searchsorted(places, [size - tip.rho / 8, size + len(blocks) * tip.rho]))
        per_k = tip.per_k(1 + (places[near] - size) / tip.rho)
        for k in (k_max, max(k_min, 0)):
            slips[:, near] = np.clip(slips[:, near], k * per_k - limits, k * per_k + limits)
        stress = np.interp(size + (blocks - 1) * tip.rho, places[near], k * per_k - weights @ slips[:, near])
        own = tip.residual_k(tip.field(k_max, k_min, blocks))
        kr = own + share * (tip.residual_k(np.minimum(stress, 0)) - own)
        slips[:, near] *= max(0, 1 + min(k_min, 0) / sqrt(pi * size) / tip.cyclic_yield)
        y = k_per_stress / sqrt(pi * size)
        net_min = k_min if k_min >= 0 else k_min * 3 / (2 * y) * sqrt(tip.rho / size)
        if k_max + kr <= max(net_min, 0):
            return 0.0
        return C * ((k_max + kr) ** p * (k_max - net_min + kr) ** (1 - p)) ** m

    return grow
