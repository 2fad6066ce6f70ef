"""How long the command line takes to start, and whether the lanes are vector instructions."""

import os
import platform
import subprocess
import sys

import pytest
from racing import against, in_new_process, race, record, seconds_of


def test_start_up(benchmark, tmp_path):
    def python(*arguments):
        environment = os.environ | {"STRIATION_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=True)

    case = str(tmp_path / "case.toml")
    python("-m", "striation", "init", "surface-crack", "--out", case)
    first = seconds_of(lambda: python("-m", "striation", "run", case))
    ours, theirs = race(
        benchmark,
        lambda: python("-m", "striation", "run", case),
        lambda: seconds_of(lambda: python("-c", "import numba")),
    )
    ratio = ours / theirs
    what = f"a second `striation run` ({ours:.2f} s; the first, which compiles, {first:.0f} s), over `import numba`"
    record(benchmark, "other", what=what, ratio=f"{ratio:.2f}", target=against(ratio, 4, at_most=True))


# Cached code cannot be inspected, so this compiles afresh.
ASSEMBLY = """\
import json, os, re, tempfile
with tempfile.TemporaryDirectory() as os.environ["STRIATION_CACHE_DIR"]:
    from striation.geometry import lanes
    from striation.geometry.formulas import surface
    from striation.laws import batch, walker
    from striation.solver import integrator
    kernels = {
        "surface crack": lanes.on_lanes(surface.surface_crack),
        "Walker law": batch.on_cycles(walker.walker),
        "integrator": integrator.integrate,
    }
    found = {name: kernel.address and kernel._compiled._library.get_asm_str() for name, kernel in kernels.items()}
print(json.dumps({name: len(re.findall(r"\\bv\\w+pd\\b.*%[yz]mm", text)) for name, text in found.items()}))
"""


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="looks for AVX instructions")
def test_the_lanes_are_vector_instructions(benchmark):
    counts = benchmark.pedantic(in_new_process, (["-c", ASSEMBLY],), rounds=1)
    assert min(counts.values()) > 20
    record(benchmark, "vectors", **{name.replace(" ", "_"): str(count) for name, count in counts.items()})
