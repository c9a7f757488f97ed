"""One seed gives one result: on any workers, on a cluster, and after any interruption."""

import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest
from distributed import LocalCluster

from toptwo_sym.errors import InputError
from toptwo_sym.montecarlo import engine
from toptwo_sym.study import plan, read_grid, run_study

GRID = 'model = ["pareto", "ar:0"]\nblock_size = 10\nblocks = 40000\nreplications = 36\n'


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    path = tmp_path_factory.mktemp("grid") / "grid.toml"
    path.write_text(GRID)
    return path


@pytest.fixture(scope="module")
def experiments(grid):
    experiments = [read_grid(grid)]
    assert sum(len(part.chunks) for part in plan.plan(experiments)) >= 8
    return experiments


@pytest.fixture(scope="module")
def serial(experiments, tmp_path_factory):
    directory = tmp_path_factory.mktemp("serial")
    run_study(experiments, directory, workers=1)
    return contents(directory)


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.rglob("[!.]*.*")}


def chunk_times(directory):
    return {path: path.stat().st_mtime_ns for path in directory.glob("chunks/[!.]*")}


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_a_stopped_run_resumes_with_nothing_lost(how, grid, experiments, serial, tmp_path):
    command = [sys.executable, "-m", "toptwo_sym", "simulate", grid, "--out", tmp_path]
    with subprocess.Popen(
        [*command, "--workers", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        while len(chunk_times(tmp_path)) < 2 and run.poll() is None:
            time.sleep(0.01)
        if how == "kill":
            run.kill()
        else:
            os.killpg(run.pid, signal.SIGINT)  # as a terminal does
        _, messages = run.communicate(timeout=120)  # returns only when the workers have gone too
    if how == "ctrl-c":
        assert run.returncode == 130
        assert "resumes" in messages and "Traceback" not in messages

    kept, reports = chunk_times(tmp_path), []
    run_study(experiments, tmp_path, workers=2, progress=lambda *report: reports.append(report))
    assert kept.items() < chunk_times(tmp_path).items()
    assert contents(tmp_path) == serial
    assert 0 < reports[0][0] < reports[-1][0] == reports[-1][1]


def test_a_cluster_that_loses_a_worker_gives_the_local_results(experiments, serial, tmp_path):
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        victims = [psutil.Process(cluster.workers[0].pid)]

        def kill_a_worker(done, total):
            if 0 < done < total / 2 and victims:
                victims.pop().kill()

        run_study(
            experiments, tmp_path, scheduler=cluster.scheduler_address, progress=kill_a_worker
        )
    assert not victims
    assert contents(tmp_path) == serial


def test_a_scheduler_that_does_not_answer_is_named(experiments, tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed, pytest.raises(InputError, match="cannot reach the scheduler"):
        closed.bind(("127.0.0.1", 0))
        run_study(experiments, tmp_path, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_a_missing_extra_is_named(experiments, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="the cluster extra"):
        run_study(experiments, tmp_path, scheduler="never used")
