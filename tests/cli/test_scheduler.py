"""The shell with a Dask scheduler and workers of this test's own, on loopback."""

import socket
import subprocess
import sys
import time

import pytest
from helpers import python

from sage_legendre._runtime.executors import pause_garbage_collector
from sage_legendre.cli import main

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    """Yield a scheduler, and two workers that are plain processes, which nothing restarts."""
    options = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": None}
    with (
        pause_garbage_collector(),
        distributed.LocalCluster(**options) as local,
        distributed.Client(local) as client,
    ):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
        command += ["--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard"]
        quiet = {"cwd": tmp_path, "stderr": subprocess.DEVNULL}
        workers = [subprocess.Popen(command, **quiet) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.slow
def test_results_are_whole_though_a_worker_stops(cluster, capsys):
    client, workers = cluster

    def printed(line):
        assert main(line.split()) == 0
        return capsys.readouterr().out

    option = f" --scheduler {client.scheduler.address}"
    for line in (
        "verify 7",
        "table --discriminants -3..-24",
        "curve --discriminant -1000011 --bits 64 --algorithm fastest",
        "curve --search --p 2^61-1 --bound 100000",
    ):
        assert printed(line + option) == printed(line)
    line = "solve 110 --algorithm lifting --format json --digits 4"
    command = [sys.executable, "-m", "sage_legendre", *(line + option).split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while not all(client.processing().values()):
            assert process.poll() is None
            time.sleep(0.01)
        workers[0].kill()
        out = process.communicate(timeout=300)[0]
    assert (process.returncode, out) == (0, printed(line)) and len(client.nthreads()) == 1


@pytest.mark.slow
@pytest.mark.parametrize("listening", [False, True])
def test_an_address_that_does_not_answer(listening):
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        if listening:
            own.listen()
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        result = python("-m", "sage_legendre", "solve", "3", "--scheduler", address)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr == f"sage-legendre: error: no Dask scheduler answers at '{address}'\n"


@pytest.mark.slow
def test_a_scheduler_that_dies_is_named_in_one_line(tmp_path):
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        port = own.getsockname()[1]
    address = f"tcp://127.0.0.1:{port}"
    start = [sys.executable, "-m", "distributed.cli.dask_scheduler", f"--port={port}"]
    start += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    command = [sys.executable, "-m", "sage_legendre", "solve", "9", "--scheduler", address]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(start, cwd=tmp_path, **pipes) as scheduler:
        try:
            assert any("Scheduler at" in line for line in scheduler.stderr)
            process = subprocess.Popen(command, **pipes)
            first = process.stderr.readline()
        finally:
            scheduler.kill()
    try:
        out, err = process.communicate(timeout=120)
    finally:
        process.kill()
    assert (process.returncode, out) == (1, "") and first.startswith("waiting for a worker")
    assert err == (
        f"sage-legendre: error: the Dask scheduler at '{address}' stopped answering, "
        "so there is no result\n"
    )
