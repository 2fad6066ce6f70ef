"""Draw docs/img/overview.png, the README's picture, from its example case: python tools/readme_picture.py"""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

import striation as st
from striation.core.style import BLUE, GREY, RED, count_axis, finish, panels
from striation.units import mm

CASE = st.Case(
    geometry=st.SurfaceCrack(thickness=10 * mm, width=100 * mm),
    crack=st.Crack(a=1 * mm, c=2 * mm),
    law=st.Walker(C=1e-10, m=3, gamma=0.5),
    load=st.Spectrum(sequence=[1, 0.1, 0.6, 0.3, 0.8, 0.2], scale="150 MPa"),
    material=st.Material(yield_strength=450, toughness=35),
    interaction=st.Wheeler(exponent=1.5),
    stop=st.Stop(a=7 * mm),
)
SCATTER = {
    "law.C": {"type": "lognormal", "median": 1e-10, "sigma": 0.25},
    "crack": {"type": "uniform", "low": "0.5 mm", "high": "1.5 mm"},
}


def fronts(panel: Axes, history: st.History) -> None:
    angle = np.linspace(0, np.pi, 100)
    panel.axhspan(0, 10, color="#e6e9ec")
    for cycles in np.linspace(0, history.cycles[-1], 11):
        a, c = (np.interp(cycles, history.cycles, size) / mm for size in (history.a, history.c))
        panel.plot(c * np.cos(angle), a * np.sin(angle), color=RED, lw=1.2)
    panel.grid(False)
    panel.set(title="The front at each tenth of the life", xlabel="Along the surface (mm)", ylabel="Depth (mm)")
    panel.set(xlim=(-9.5, 9.5), ylim=(0, 13), aspect="equal")


def main() -> None:
    figure, (shape, growth, lives) = panels(3, width=3.9, height=3.1)
    retarded, free = st.grow(CASE).history, st.grow(CASE.replace(interaction=st.NoInteraction())).history
    fronts(shape, retarded)
    growth.plot(free.cycles, free.a / mm, color=GREY, label="no interaction")
    growth.plot(retarded.cycles, retarded.a / mm, color=RED, label="Wheeler")
    growth.set(title="Growth under a spectrum", xlabel="Cycles", ylabel="Depth a (mm)")
    growth.legend(frameon=False)
    study = st.monte_carlo(CASE, SCATTER, samples=5000, seed=1)
    lives.hist(study.cycles, bins=50, color=BLUE)
    lives.axvline(study.quantile(0.01).value, color=RED, label="1% have failed")
    lives.set(title="Scatter in C and the initial flaw", xlabel="Life (cycles)", ylabel="Runs")
    lives.legend(frameon=False)
    for panel in (growth, lives):
        count_axis(panel.xaxis)
    finish(figure, Path(__file__).parents[1] / "docs" / "img" / "overview.png")


if __name__ == "__main__":
    main()
