"""One use of each requirement that the README's example does not reach. CI runs these on the lowest versions too."""

import io
import math

import nptdms
import numpy as np
import pandas as pd
import pytest
from cases import SURFACE
from command import striation
from distributed import Client, LocalCluster
from study_cases import assert_same

import striation as st

GRID = {"law.C": [1e-10, 2e-10]}


def test_typer_gives_help_and_refuses_a_missing_argument():
    helped, refused = striation("run", "--help"), striation("run")
    assert (helped.returncode, refused.returncode) == (0, 2)
    assert "--json" in helped.stdout and "Missing argument" in refused.stderr


def test_pint_reads_a_rare_unit():
    assert st.Crack(a="1e-5 furlong").a == pytest.approx(2.01168e-3, rel=1e-5)


def test_a_study_reaches_pandas_parquet_and_a_report(tmp_path):
    study = st.sweep(SURFACE, GRID)
    study.save_table(tmp_path / "runs.parquet")
    study.report(tmp_path / "report.html")
    assert pd.read_parquet(tmp_path / "runs.parquet")["cycles"].equals(study.to_pandas()["cycles"])
    assert "law.C" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_study_runs_on_dask(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=1, processes=False, protocol="tcp", local_directory=tmp_path, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        assert_same(st.sweep(SURFACE, GRID, client=client), st.sweep(SURFACE, GRID))


def test_nptdms_works_with_this_numpy():
    file = io.BytesIO()
    with nptdms.TdmsWriter(file) as writer:
        writer.write_segment([nptdms.ChannelObject("rig", "load", np.array([1.0, math.pi]))])
    file.seek(0)
    assert nptdms.TdmsFile.read(file)["rig"]["load"][:].tolist() == [1.0, math.pi]
