"""A cluster without workers, or without the package, says so and never waits in silence."""

import asyncio
import contextlib
import os
import subprocess
import sys

import dask
import pytest
from cases import INFINITE_PLATE
from distributed import Client, LocalCluster
from study_cases import LOGNORMAL_C, assert_same

import striation as st
from striation.studies.execution.folder import Folder

PATIENCE = "distributed.scheduler.no-workers-timeout"
SERVER = """\
import asyncio, sys
from distributed import Scheduler, Worker
async def serve(*scheduler):
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Worker(*scheduler, nthreads=1, **options) if scheduler else Scheduler(port=0, **options) as server:
        print(server.address, flush=True)
        await server.finished()
asyncio.run(serve(*sys.argv[1:]))
"""
NO_PACKAGE = "import sys; sys.modules['striation'] = None\n"
OTHER_VERSION = "import striation._version; striation._version.__version__ = '0.0.1'\n"


@contextlib.contextmanager
def server(*scheduler, prelude=""):
    """A scheduler in a process of its own, or a worker of the given one. Gives its address and its process."""
    arguments = [sys.executable, "-c", prelude + SERVER, *scheduler]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            yield process.stdout.readline().strip(), process
        finally:
            process.kill()


@contextlib.contextmanager
def empty_cluster(folder):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=0, threads_per_worker=1, local_directory=folder, silence_logs=60, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def study(client, **options):
    return st.monte_carlo(INFINITE_PLATE, LOGNORMAL_C, 40, client=client, chunk_size=2, **options)


def kill_after_a_chunk(process, monkeypatch):
    write = Folder.write
    monkeypatch.setattr(Folder, "write", lambda *given: write(*given) or process.kill())


def test_no_workers_is_a_spoken_wait_and_then_a_refusal(tmp_path, capsys):
    with server() as (address, _), dask.config.set({PATIENCE: "2s"}):
        with pytest.raises(st.InputError, match=f"no workers for .* 'dask worker {address}'"):
            study(address)
        assert "has no workers; waiting up to 2 s" in capsys.readouterr().err
        assert_same(study(None, out=tmp_path), study(address, out=tmp_path))  # nothing is left to run
        assert "no workers" not in capsys.readouterr().err


def test_the_schedulers_own_limit_on_waiting_is_a_refusal_too():
    limit = f"import dask; dask.config.set({{'{PATIENCE}': '1s'}})\n"
    with server(prelude=limit) as (address, _), pytest.raises(st.InputError, match="no workers for 1 s"):
        study(address)


def test_losing_every_worker_is_refused_and_the_study_resumes(tmp_path, monkeypatch):
    with server() as (address, _), server(address) as (_, worker), dask.config.set({PATIENCE: "2s"}):
        kill_after_a_chunk(worker, monkeypatch)
        with pytest.raises(st.InputError, match="has had no workers"):
            study(address, out=tmp_path)
    assert 0 < len(os.listdir(tmp_path / "chunks")) < 20
    assert_same(study(None, out=tmp_path), study(None))


def test_losing_the_scheduler_is_refused(tmp_path, monkeypatch):
    with server() as (address, scheduler), server(address):
        kill_after_a_chunk(scheduler, monkeypatch)
        with pytest.raises(st.InputError, match="the cluster is gone"):
            study(address, out=tmp_path)


def test_an_adaptive_cluster_is_waited_for_however_slowly_it_starts(tmp_path, capsys):
    with empty_cluster(tmp_path) as client, dask.config.set({PATIENCE: "2s"}):
        client.cluster.new_spec["options"]["preload"] = ["import time; time.sleep(5)"]
        client.cluster.adapt(minimum=0, maximum=1, interval="100ms")
        assert_same(study(client), study(None))
    assert "waiting for those that the cluster is starting" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("prelude", "message"),
    [(NO_PACKAGE, "cannot import .* every worker needs striation"), (OTHER_VERSION, "has striation 0.0.1")],
    ids=["none", "another version"],
)
def test_a_worker_without_this_package_is_named_and_lives_on(prelude, message):
    with server() as (address, _), server(address, prelude=prelude) as (worker, process):
        with pytest.raises(st.InputError, match=f"worker {worker}: {message}"):
            study(address)
        assert process.poll() is None


def test_the_scheduler_needs_no_package_to_pass_on_results_or_refusals():
    with server(prelude=NO_PACKAGE) as (address, _):
        with server(address):
            assert_same(study(address), study(None))
        with server(address, prelude=OTHER_VERSION), pytest.raises(st.InputError, match="has striation 0"):
            study(address)


def test_an_asynchronous_client_is_told_so():
    async def ask(address):
        async with Client(address, asynchronous=True, set_as_default=False) as client:
            st.monte_carlo(INFINITE_PLATE, LOGNORMAL_C, 10, client=client)

    with server() as (address, _), pytest.raises(st.InputError, match=r"^client: is asynchronous"):
        asyncio.run(ask(address))
