import json
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from study_cases import PLATE_FILE, command, paris_life, striation_study, study_file

import striation as st

SWEEP = '[study.sweep]\n"load.ratio" = [0, 0.5]\n'
RANDOM = """\
[study]
samples = 1e3
seed = 1
[study.random]
"law.C" = {type = "lognormal", median = 1e-10, sigma = 0.3}
law.m = {type = "normal", mean = 3.0, std = 0.1}
[[study.correlation]]
between = ["law.C", "law.m"]
coefficient = -0.98
"""
BASE_INSTALL = """\
import sys
sys.modules.update(dict.fromkeys(["pandas", "pyarrow", "dask", "distributed", "cloudpickle"]))
from striation.cli import main
main()
"""


def test_a_sweep_prints_its_lives_and_the_contracts_json(tmp_path):
    case = study_file(tmp_path, SWEEP)
    found, life = json.loads(striation_study(case, "--json", "--workers", 2).stdout), paris_life()
    expected = {"mean": 4.5 * life, "std": 7 * life / 2**0.5, "median": 4.5 * life, "min": life, "max": 8 * life}
    assert found["runs"] == 2 and found["cycles"] == pytest.approx(expected, rel=1e-5)
    assert f"{life:,.0f} cycles: size" in striation_study(case, "--plot", tmp_path / "lives.png").stdout
    assert (tmp_path / "lives.png").exists()


def test_the_base_install_runs_a_study_and_says_what_needs_an_extra(tmp_path):
    case, out = study_file(tmp_path, RANDOM + SWEEP), tmp_path / "out"

    def without_extras(*arguments):
        full = [sys.executable, "-c", BASE_INSTALL, "study", *map(str, (case, *arguments))]
        return subprocess.run(full, capture_output=True, text=True, check=False)

    done = without_extras("--out", out, "--table", out / "runs.csv", "--json")
    assert json.loads(done.stdout)["runs"] == 2000 == len((out / "runs.csv").read_text().splitlines()) - 1
    for arguments, extra in ((("--table", out / "x.parquet"), "tables"), (("--scheduler", "127.0.0.1:0"), "dask")):
        refused = without_extras(*arguments)
        assert refused.returncode == 2 and f"[{extra}]" in refused.stderr and not refused.stdout


def test_a_file_gives_what_python_gives(tmp_path):
    random = {
        "law.C": {"type": "lognormal", "median": 1e-10, "sigma": 0.3},
        "law.m": {"type": "normal", "mean": 3.0, "std": 0.1},
    }
    case = study_file(tmp_path, RANDOM)
    expected = st.monte_carlo(st.load_case(case), random, 1000, seed=1, correlation={("law.C", "law.m"): -0.98})
    assert np.array_equal(st.run_study(case).cycles, expected.cycles)


@pytest.mark.parametrize(
    "study",
    [
        '[study.sweep]\ncrack.a = ["1 mm", "2 mm", "4 mm"]',
        '[study.sweep]\n"crack.a (mm)" = [1, 2, 4]',
        '[study.sweep]\ncrack.a = {start = "1 mm", stop = "4 mm", count = 3, log = true}',
        '[study.rows]\n"crack.a" = ["1 mm", "2 mm", "4 mm"]',
        '[study.rows]\nfile = "rows.csv"',
        '[study]\nrows = "rows.csv"',
    ],
)
def test_the_ways_to_write_values(tmp_path, study):
    (tmp_path / "rows.csv").write_text("crack.a [mm]\n1\n2\n4\n")
    expected = paris_life(a0=np.r_[1e-3, 2e-3, 4e-3])
    assert st.run_study(study_file(tmp_path, study)).cycles == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ("", r"has no \[study\] table"),
        ("[study]\nsample = 5", "study.sample: unknown key; did you mean 'samples'"),
        ("[study]\nsamples = 5", "nothing varies"),
        ("[study]\nsweep = 5", "study.sweep: must be a table"),
        ("[study]\nsamples = 5\n" + SWEEP, "study.samples: no input is random"),
        (RANDOM.replace("samples = 1e3", ""), "study.samples: this key is required"),
        (RANDOM.replace("coefficient", "coeficient"), r"study.correlation\[0\].coeficient: unknown key"),
        (RANDOM + '[study.sweep]\n"law.m" = [3]', "varies already"),
        ('[study.sweep]\n"crack.a" = [1, 2]', 'study.sweep."crack.a": needs a unit'),
        ('[study.sweep]\n"crack.a" = ["1 mm", 2]', 'study.sweep."crack.a": needs a unit'),
        ('[study.sweep]\n"crak.a" = ["1 mm"]', "did you mean 'crack'"),
        ('[study.sweep]\n"law.m" = {start = 3, stop = 4}', "count: this key is required"),
        (
            '[study]\nsamples = 5\nrandom."crack.a" = {type = "uniform", low = 1, high = 2}',
            '"crack.a".low: needs a unit',
        ),
        ('[study]\nrows = "absent.csv"', "absent.csv"),
        ('[study]\nrows = "bare.csv"', 'bare.csv: study.rows."crack.a": needs a unit'),
        ('[study]\nrows = "text.csv"', "column 'crack.a' must hold bare numbers"),
    ],
)
def test_mistakes_name_their_key(tmp_path, study, message):
    (tmp_path / "bare.csv").write_text("crack.a\n1\n")
    (tmp_path / "text.csv").write_text("law.m,crack.a\n3,1 mm\n4,2 mm\n")
    with pytest.raises(st.InputError, match=message):
        st.run_study(study_file(tmp_path, study))


def test_an_output_never_replaces_an_input(tmp_path):
    (tmp_path / "rows.csv").write_text("law.m\n3\n")
    done = striation_study(study_file(tmp_path, '[study]\nrows = "rows.csv"'), "--table", tmp_path / "rows.csv")
    assert done.returncode == 2 and "already an input" in done.stderr and "Traceback" not in done.stderr
    assert (tmp_path / "rows.csv").read_text() == "law.m\n3\n"


def test_ctrl_c_ends_a_run_that_would_take_days(tmp_path):
    endless = PLATE_FILE + '[solver]\nmethod = "exact"\n'
    case, out = study_file(tmp_path, '[study.sweep]\n"law.C" = [1e-10, 1e-18]', endless), tmp_path / "out"
    answering = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}  # a background job ignores it
    with subprocess.Popen(command(case, "--out", out), stderr=subprocess.PIPE, text=True, **answering) as process:
        try:
            while not list(out.glob("chunks/*.zip")) and process.poll() is None:
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=120)[1] and process.returncode == 130
        finally:
            process.kill()
