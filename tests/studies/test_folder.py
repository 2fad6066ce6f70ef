import io
import json
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from cases import INFINITE_PLATE, SURFACE
from scipy import stats
from study_cases import C_AND_FLAW, PLATE_FILE, assert_same, command, striation_study, study_file

import striation as st
from striation.output import storage
from striation.studies import api

RELEASED = Path(__file__).parents[1] / "compatibility" / "v1"

SLOW_STUDY = """\
[solver]
method = "exact"
[study]
samples = 100
[study.random]
"law.C" = {type = "lognormal", median = 1e-10, sigma = 0.3}
"""


def run(folder, case=SURFACE, random=C_AND_FLAW, samples=50, **options):
    options = {"grid": {"stop.a": [1e-3, 9e-3]}, "chunk_size": 10} | options
    return st.monte_carlo(case, random, samples, out=folder, **options)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_only_what_is_missing_or_damaged_is_run_again(tmp_path, monkeypatch):
    whole, chunks = run(tmp_path), sorted((tmp_path / "chunks").iterdir())
    chunks[2].unlink()
    chunks[7].write_bytes(chunks[7].read_bytes().replace(whole.cycles[70].tobytes(), bytes(8)))
    with pytest.raises(st.InputError, match="20 of 100 runs are missing"):
        st.load_study(tmp_path)
    solved, solve = [], api.solve_chunk
    monkeypatch.setattr(api, "solve_chunk", lambda *given: solved.extend(range(*given[1:3])) or solve(*given))
    assert_same(whole, run(tmp_path, chunk_size=3))
    assert sorted(solved) == [*range(20, 30), *range(70, 80)]
    assert_same(whole, run(None))


def test_a_folder_gives_its_study_back(tmp_path):
    random = C_AND_FLAW | {"law.m": stats.truncnorm(-1, 1, 3, 0.1)}
    options = {"correlation": {("law.C", "law.m"): -0.9}, "rows": {"load.max": [90, 95], "load.ratio": [-1, 0]}}
    written = run(tmp_path / "new" / "study", random=random, seed=4, sampling="sobol", **options)
    loaded = st.load_study(tmp_path / "new" / "study")
    assert_same(written, loaded)
    assert loaded.case == SURFACE and loaded.to_pandas().equals(written.to_pandas())
    manifest = json.loads((tmp_path / "new" / "study" / "study.json").read_text())
    assert (manifest["seed"], manifest["package_version"], manifest["format_version"]) == (4, st.__version__, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 2}, "its seed is 0, not 2"),
        ({"samples": 51}, "its samples is 50, not 51"),
        ({"sampling": "sobol"}, "its sampling"),
        ({"case": SURFACE.replace(law=st.Paris(C=1e-10, m=3.0001))}, "its case differs"),
        ({"grid": {"stop.a": [1e-3, 8e-3]}}, "its varied inputs differ"),
        ({"random": C_AND_FLAW | {"law.C": stats.lognorm(0.31, scale=1e-10)}}, "its varied inputs differ"),
        ({"correlation": {("law.C", "crack.a"): 0.1}}, "its varied inputs differ"),
    ],
)
def test_a_different_study_is_refused_and_nothing_is_touched(tmp_path, change, message):
    run(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(st.InputError, match=message):
        run(tmp_path, **change)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("key", "message"), [("package_version", "written by"), ("format_version", "format version")])
def test_another_version_is_refused(tmp_path, key, message):
    run(tmp_path)
    (tmp_path / "study.json").write_text(json.dumps(json.loads((tmp_path / "study.json").read_text()) | {key: 99}))
    with pytest.raises(st.InputError, match=message):
        run(tmp_path)


def test_another_version_is_named_before_the_case_that_it_wrote_down_differently(tmp_path):
    run(tmp_path)
    manifest = json.loads((tmp_path / "study.json").read_text()) | {"package_version": "0.0.1", "case": "other"}
    (tmp_path / "study.json").write_text(json.dumps(manifest))
    with pytest.raises(st.InputError, match=r"written by striation 0\.0\.1"):
        run(tmp_path)


def test_a_chunk_of_another_study_is_not_mixed_in(tmp_path):
    run(tmp_path / "one"), run(tmp_path / "other", seed=1)
    stray = next((tmp_path / "other" / "chunks").iterdir())
    stray.replace(tmp_path / "one" / "chunks" / stray.name)
    with pytest.raises(st.InputError, match="belongs to a different study"):
        run(tmp_path / "one")


def test_other_peoples_files_are_left_alone(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    for path, message in ((tmp_path, "holds other files"), (tmp_path / "thesis.txt", "is a file")):
        with pytest.raises(st.InputError, match=message):
            run(path)
    with pytest.raises(st.InputError, match="is not a study's folder"):
        st.load_study(tmp_path)
    assert contents(tmp_path) == {tmp_path / "thesis.txt": b"mine"}


def test_a_python_distribution_is_recognised_but_not_stored(tmp_path):
    def study(mean):
        return st.monte_carlo(INFINITE_PLATE, {"law.m": stats.Normal(mu=mean, sigma=0.1)}, 9, out=tmp_path)

    assert_same(study(3.0), study(3.0))
    with pytest.raises(st.InputError, match="inputs differ"):
        study(3.1)
    with pytest.raises(st.InputError, match="run that script again"):
        st.load_study(tmp_path)


def test_a_killed_study_resumes_to_the_undisturbed_result(tmp_path):
    case, out = study_file(tmp_path, SLOW_STUDY, PLATE_FILE), tmp_path / "out"
    undisturbed = st.run_study(case)
    with subprocess.Popen(command(case, "--out", out, "--workers", 1), stdout=subprocess.DEVNULL) as process:
        while len(list(out.glob("chunks/*.zip"))) < 2 and process.poll() is None:
            time.sleep(0.002)
        process.kill()
    with pytest.raises(st.InputError, match="runs are missing"):
        st.load_study(out)
    resumed = striation_study(case, "--out", out, "--json")
    assert json.loads(resumed.stdout) == undisturbed.summary()
    assert_same(st.load_study(out), undisturbed)


@pytest.mark.parametrize("platform", ["linux", "darwin", "win32"])
def test_a_released_study_has_the_same_digests_on_every_platform(tmp_path, monkeypatch, platform):
    class HeaderOfThatPlatform(zipfile.ZipInfo):
        def __init__(self, *given):
            with monkeypatch.context() as patch:
                patch.setattr(sys, "platform", platform)
                super().__init__(*given)

    monkeypatch.setattr(zipfile, "ZipInfo", HeaderOfThatPlatform)
    st.run_study(RELEASED / "case.toml", out=tmp_path)
    today, released = (json.loads((folder / "study.json").read_text()) for folder in (tmp_path, RELEASED / "study"))
    assert (today["case"], today["inputs"]) == (released["case"], released["inputs"])


@pytest.mark.parametrize(("usual", "other"), [("<f8", ">f8"), ("<i8", "<i4"), ("<i8", ">i4"), ("<u2", ">u2")])
def test_stored_bytes_depend_on_neither_byte_order_nor_integer_width(usual, other):
    first, second = (storage.to_bytes("chunk", {"x": np.array([1, 2, 300], dtype=kind)}) for kind in (usual, other))
    assert first == second
    assert storage.from_bytes("chunk", second, "stored")["x"].tolist() == [1, 2, 300]


def test_an_array_stored_in_the_other_byte_order_is_read_as_native():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("document.json", '{"format": "striation-chunk", "format_version": 1, "x": {"$array": "0"}}')
        with archive.open("0", "w") as member:
            np.save(member, np.array([1.5], dtype=np.dtype(float).newbyteorder()))
    read = storage.from_bytes("chunk", packed.getvalue(), "stored")["x"]
    assert read.dtype.isnative and read.tolist() == [1.5]


def test_a_digest_holds_the_data_of_a_file_and_not_its_path(tmp_path):
    digests = []
    for name, text in (("a.txt", "1\n0\n"), ("b.txt", "1\r\n0\r\n"), ("a.txt", "1\n0.1\n")):
        (tmp_path / name).write_bytes(text.encode())
        digests.append(storage.case_digest(SURFACE.replace(load=st.Spectrum(file=tmp_path / name, scale=100))))
    assert digests[0] == digests[1] != digests[2]
