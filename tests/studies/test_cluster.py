import json
import os
import signal
import subprocess
import threading
import time

import pytest
from cases import INFINITE_PLATE, SURFACE, random_signal
from distributed import Client, LocalCluster
from study_cases import C_AND_FLAW, LOGNORMAL_C, PLATE_FILE, assert_same, command, striation_study, study_file

import striation as st
from striation.core.progress import ProgressBar

# Lives of 1e14 cycles, taken one by one.
ENDLESS_STUDY = '[solver]\nmethod = "exact"\n[study.sweep]\n"law.C" = [1e-19, 2e-19, 3e-19]\n'


def soon(condition):
    deadline = time.monotonic() + 180  # a first run compiles
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def kernels_running(client):
    def count():
        return sum(thread.name == "striation-cancel" for thread in threading.enumerate())

    return sum(client.run(count).values())


def answer_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a job in the background starts with it ignored


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    options |= {"local_directory": tmp_path_factory.mktemp("dask"), "silence_logs": 60}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_a_cluster_gives_the_same_and_gets_the_spectrum_once(client):
    case = SURFACE.replace(load=st.Spectrum(sequence=random_signal(1, 2000), scale=30))
    local = st.monte_carlo(case, C_AND_FLAW, 100, sampling="sobol")
    assert_same(local, st.monte_carlo(case, C_AND_FLAW, 100, sampling="sobol", client=client, chunk_size=10))
    received = client.run(lambda dask_worker: [entry["keys"] for entry in dask_worker.transfer_incoming_log])
    assert all(len(transfers) <= 1 for transfers in received.values())
    assert_same(local, st.monte_carlo(case, C_AND_FLAW, 100, sampling="sobol", client=client))


def test_a_users_function_reaches_the_workers(client):
    case = INFINITE_PLATE.replace(law=st.CustomLaw(function=lambda delta_k, ratio: 1e-10 * delta_k**3))
    assert_same(*(st.sweep(case, {"load.max": [90, 100]}, client=where) for where in (None, client)))


def test_the_command_line_reaches_a_scheduler(client, tmp_path):
    case = study_file(tmp_path, '[study.sweep]\n"load.ratio" = [0, 0.5]\n')
    done = striation_study(case, "--scheduler", client.scheduler.address, "--json")
    assert json.loads(done.stdout) == st.run_study(case).summary()


def test_a_study_that_loses_a_worker_equals_an_undisturbed_one(client, tmp_path):
    case, done_at_loss = INFINITE_PLATE.replace(solver=st.Solver(method="exact")), []
    victim, over = client.cluster.workers[0].process.process, threading.Event()

    def kill_a_worker():
        while len(list(tmp_path.glob("chunks/*.zip"))) < 4 and not over.is_set():
            time.sleep(0.002)
        client.sync(victim.kill)
        done_at_loss.append(len(list(tmp_path.glob("chunks/*.zip"))))

    killer = threading.Thread(target=kill_a_worker)
    killer.start()
    try:
        disturbed = st.monte_carlo(case, LOGNORMAL_C, 100, client=client, chunk_size=2, out=tmp_path)
    finally:
        over.set()
        killer.join()
    assert done_at_loss[0] < 50 and victim.exitcode == -9
    assert_same(disturbed, st.monte_carlo(case, LOGNORMAL_C, 100))


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_the_workers_stop_their_kernels_when_the_command_ends(client, tmp_path, ending):
    case = study_file(tmp_path, ENDLESS_STUDY, PLATE_FILE)
    arguments = command(case, "--scheduler", client.scheduler.address)
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, preexec_fn=answer_ctrl_c) as process:
        try:
            assert soon(lambda: kernels_running(client) or process.poll() is not None) and process.poll() is None
            process.send_signal(getattr(signal, ending))
            assert "Traceback" not in process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert soon(lambda: not kernels_running(client))


def test_an_interrupted_script_frees_the_workers_of_a_client_that_stays_open(client, tmp_path, monkeypatch):
    def interrupt(*_progress):
        if kernels_running(client):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt) as kept_as_a_notebook_does:
        patch.setattr(ProgressBar, "update", interrupt)
        st.run_study(study_file(tmp_path, ENDLESS_STUDY, PLATE_FILE), client=client)
    assert soon(lambda: not kernels_running(client)), kept_as_a_notebook_does
    assert_same(*(st.sweep(INFINITE_PLATE, {"load.max": [90, 100]}, client=where) for where in (None, client)))


def test_what_is_no_cluster_is_refused(client):
    for options, message in (({"client": 5}, "must be a dask"), ({"client": client, "workers": 2}, "one of the two")):
        with pytest.raises(st.InputError, match=message):
            st.sweep(INFINITE_PLATE, {"load.max": [90]}, **options)


def test_small_probabilities_are_the_same_on_a_cluster(client):
    keys = {"inspections": [20_000], "detection": lambda a: 1.0 * (a > 2e-3), "repair": "0.5 mm", "samples": 1}
    local, remote = (st.risk(INFINITE_PLATE, C_AND_FLAW, 40_000, **keys, client=where) for where in (None, client))
    assert local.summary() == remote.summary()
