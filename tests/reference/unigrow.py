"""UniGrow on uniform blocks, with every remembered field kept whole and evaluated anew in each cycle."""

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

    def field(self, k_max, k_min, blocks):
        """The compressive stress at minimum load in blocks i = 1, 2, ..., which may be fractional."""
        psi = 2 * blocks / np.sqrt(blocks + 0.5) - 2 * (blocks - 1) / np.sqrt(blocks - 0.5)
        per_k = psi / sqrt(2 * pi * self.rho)
        peak = np.interp(k_max * per_k, self.elastic, self.real)
        fall = 2 * np.interp((k_max - max(k_min, 0)) / 2 * per_k, self.elastic, self.real)
        return np.minimum(peak - fall, 0)

    def residual_k(self, stress):
        blocks = np.arange(1, len(stress) + 1)
        return float(stress @ (2 * sqrt(2 * self.rho / pi) * (np.sqrt(blocks) - np.sqrt(blocks - 1))))


def unigrow_tip(tip, C, m, p, share, highest_k):
    blocks, stored = tip.blocks_for(highest_k), []  # stored: [origin, k_max, k_min, what underloads have left]

    def grow(k_max, k_min, size, k_per_stress):
        stored.append([size, k_max, k_min, 1.0])
        fields = np.array([left * tip.field(hi, lo, blocks + (size - at) / tip.rho) for at, hi, lo, left in stored])
        own, envelope = tip.residual_k(fields[-1]), fields.min(axis=0)
        kr = own + share * (tip.residual_k(envelope) - own)
        stored[:] = [stored[k] for k in np.unique(fields.argmin(axis=0)[envelope < 0])]
        for entry in stored:
            entry[3] *= max(0, 1 + min(k_min, 0) / sqrt(pi * size) / tip.cyclic_yield)
        y = k_per_stress / sqrt(pi * size)
        net_min = k_min if k_min >= 0 else k_min * 3 / (2 * y) * sqrt(tip.rho / size)
        if k_max + kr <= max(net_min, 0):
            return 0.0
        return C * ((k_max + kr) ** p * (k_max - net_min + kr) ** (1 - p)) ** m

    return grow
