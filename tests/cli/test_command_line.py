import os
import select
import signal
import subprocess
import sys

import numpy as np
import pytest
import typer
from cases import CASE_FILE
from command import COMMAND, answer, striation

import striation as st
from striation.cli.app import app
from striation.files import read_columns


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.toml").write_text(CASE_FILE)
    return tmp_path / "case.toml"


def test_run_and_its_files(case, tmp_path):
    files = {"--plot": "p.png", "--history": "h.csv", "--report": "r.html", "--save": "s.striation"}
    fields = answer("run", case, *(part for flag, name in files.items() for part in (flag, tmp_path / name)))
    assert (fields["cycles"], fields["c"]) == pytest.approx((155_684, 0.011185), rel=1e-4)
    assert (fields["stop"], fields["a"], len(fields["warnings"])) == ("size", pytest.approx(0.00943), 1)
    assert st.load_result(tmp_path / "s.striation").summary() == fields
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    assert "155,684" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert read_columns(tmp_path / "h.csv").names == ("cycles", "a", "c", "k_a", "k_c")


def test_the_table_is_in_the_cases_units_and_warnings_stay_out_of_it(case):
    case.write_text(CASE_FILE.replace('"2.42 mm"', '"0.0952756 inch"'))
    done = striation("run", case)
    assert "0.37126 inch" in done.stdout and "warning" not in done.stdout
    assert "warning: geometry: " in done.stderr and "a/thickness is above 0.8" in done.stderr


def test_sif_by_formula_and_by_finite_elements(case):
    case.write_text(
        CASE_FILE.replace("11 mm", "10 mm")
        .replace("28 mm", "50 mm")
        .replace("35 kN", "50 kN")
        .replace("2.42", "3")
        .replace("2.54", "3")
    )
    by_formula, by_elements = answer("sif", case), answer("sif", case, "--method", "fe", "--resolution", "coarse")
    assert (by_formula["a"], by_formula["c"]) == pytest.approx((6.556, 7.419), abs=1e-3)
    assert (by_elements["a"], by_elements["c"]) == pytest.approx((6.556, 7.419), rel=0.05)


def test_count(tmp_path):
    (tmp_path / "loads.txt").write_text("0 10\n2 8 -4 6  # a comment\n")
    repeating, once = answer("count", tmp_path / "loads.txt"), answer("count", tmp_path / "loads.txt", "--once")
    assert [tuple(cycle.values()) for cycle in repeating["cycles"]] == [(-4, 10, 1), (2, 8, 1), (0, 6, 1)]
    assert (repeating["counting"], once["counting"], sum(c["count"] for c in once["cycles"])) == (
        "repeating",
        "once",
        2.5,
    )
    outputs = "--out", tmp_path / "c.csv", "--signal-out", tmp_path / "s.csv", "--plot", tmp_path / "p.png"
    done = striation("count", tmp_path / "loads.txt", "--clip", 0.9, "--gate", 6.5, *outputs)
    assert "as a repeating block" in done.stdout and (tmp_path / "p.png").exists()
    assert st.Spectrum(file=tmp_path / "c.csv").rows.tolist() == [[9, -4, 1]]
    assert np.array_equal(st.Spectrum(file=tmp_path / "s.csv").sequence, [0, 9, -4, 6])


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["run", "absent.toml"], "absent.toml"),
        (["run", "case.toml", "--report", "case.toml"], "case.toml"),
        (["run", "case.toml", "--plot", "no/such.png"], "no such folder"),
        (["sif", "case.toml", "--vtk", "x.vtu"], "--method fe"),
        (["count", "case.toml"], "case.toml"),
        (["init", "surface"], "surface-crack"),
        (["init", "lug", "--out", "case.toml"], "case.toml"),
    ],
)
def test_bad_input_is_one_line_and_status_2(case, arguments, named):
    done = striation(*arguments, cwd=case.parent)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert named in done.stderr and case.read_text() == CASE_FILE


def commands_that_plot(command, words=()):
    if any("--plot" in parameter.opts for parameter in command.params):
        yield " ".join(words)
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands_that_plot(inner, (*words, word))


@pytest.mark.parametrize("command", list(commands_that_plot(typer.main.get_command(app))))
def test_a_bad_name_for_a_plot_is_refused_before_any_input_is_read(command, tmp_path):
    done = striation(*command.split(), "absent", "--plot", "plot.txt", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr == "error: plot.txt: cannot save the plot: its name must end in .png, .svg or .pdf\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_run_shows_a_bar_and_ends_on_ctrl_c(case):
    case.write_text(CASE_FILE.replace("35 kN", "1 kN") + '[solver]\nmethod = "exact"\n')
    ours, theirs = os.openpty()
    with subprocess.Popen([*COMMAND, "run", case], stderr=theirs, env=os.environ | {"TERM": "xterm"}) as running:
        try:
            shown = b""
            while b"cycles, a =" not in shown:
                assert select.select([ours], [], [], 300)[0]
                shown += os.read(ours, 4096)
            running.send_signal(signal.SIGINT)
            assert running.wait(60) == 130  # the life itself would take hours
        finally:
            running.kill()
            os.close(ours)
            os.close(theirs)
