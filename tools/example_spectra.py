"""Write the synthetic spectra of the shipped examples: python tools/example_spectra.py"""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).resolve().parents[1] / "src" / "striation" / "examples"


def write(name: str, seed: int, cycles: int, overloads: int, underloads: int) -> None:
    """Peaks of 0.35 to 0.7 and valleys of 0.05 to 0.3, with a few of each beyond; the highest peak is 1."""
    generator = np.random.default_rng(seed)
    peaks, valleys = generator.uniform(0.35, 0.7, cycles), generator.uniform(0.05, 0.3, cycles)
    peaks[generator.choice(cycles, overloads, replace=False)] = np.linspace(1, 0.8, overloads, endpoint=False)
    valleys[generator.choice(cycles, underloads, replace=False)] = generator.uniform(-0.2, -0.05, underloads)
    header = f"Synthetic, not measured: {2 * cycles} random reversals (seed {seed}), as fractions of the highest peak."
    np.savetxt(FOLDER / name, np.column_stack([valleys, peaks]).ravel(), fmt="%.3f", header=header)


if __name__ == "__main__":
    write("synthetic-short.txt", seed=1, cycles=100, overloads=2, underloads=0)
    write("synthetic-lug.txt", seed=2154, cycles=1077, overloads=8, underloads=8)
