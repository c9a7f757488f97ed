"""One seed gives one result: on any workers, on a cluster, and after any interruption."""

import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil
import pytest
from distributed import Client

from toptwo_sym.errors import CrashError, InputError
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


@pytest.mark.slow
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


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The local cluster of the manual, on a free port: its client and its two commands."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    manual = (Path(__file__).parents[2] / "docs/simulation.md").read_text("utf-8")
    lines = re.findall(r"^dask .*(?= &$)", manual.replace("\\\n", ""), re.M)
    lines = [f"{lines[0]} --port {port}", lines[1].replace("8786", port).replace("auto", "2")]
    settings = {
        "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "1",
        "DASK_TEMPORARY_DIRECTORY": str(tmp_path_factory.mktemp("dask")),
    }
    commands = [
        psutil.Popen([sys.executable, "-m", *shlex.split(line)], env=os.environ | settings)
        for line in lines
    ]
    try:
        with Client(f"tcp://127.0.0.1:{port}", timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, commands
    finally:
        for process in family(commands):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(commands)


def family(commands):
    return commands + [child for each in commands for child in each.children(recursive=True)]


@pytest.mark.slow
def test_the_documented_cluster_listens_only_on_loopback(cluster):
    sockets = [each for process in family(cluster[1]) for each in process.net_connections()]
    listening = [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]
    assert len(listening) >= 5 and set(listening) == {"127.0.0.1"}


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_local_results(
    cluster, experiments, serial, tmp_path
):
    client, _ = cluster
    victims = [psutil.Process(min(client.run(os.getpid).values()))]

    def kill_a_worker(done, total):
        if 0 < done < total / 2 and victims:
            victims.pop().kill()

    run_study(experiments, tmp_path, scheduler=client.scheduler.address, progress=kill_a_worker)
    assert not victims
    assert contents(tmp_path) == serial


@pytest.mark.slow
def test_a_task_that_kills_its_workers_is_named(cluster):
    with pytest.raises(InputError, match="killed several Dask workers") as raised:
        list(engine.run_tasks([partial(os._exit, 1)], scheduler=cluster[0].scheduler.address))
    assert isinstance(raised.value, CrashError)


def test_a_killed_local_worker_is_a_crash(toptwo, grid, tmp_path, monkeypatch):
    monkeypatch.setattr(engine.loky, "cpu_count", lambda: 2)
    monkeypatch.setattr("toptwo_sym.study.run.simulate_chunk", lambda *_: os._exit(1))
    run = toptwo("simulate", grid, "--out", tmp_path)
    assert run.status == 4
    assert run.err == "toptwo: a worker was killed; run again, with fewer if memory is short\n"


def test_workers_leave_the_warning_filters_alone(monkeypatch):
    monkeypatch.setattr(engine.loky, "cpu_count", lambda: 2)
    before = list(warnings.filters)
    assert engine.gather([int, str]) == [0, ""]
    assert warnings.filters == before


def test_a_worker_with_another_library_names_it():
    client = re.sub("numba [^,]+", "numba 0.1", engine.fingerprint())
    with pytest.raises(InputError, match=r"has numba [^,]+, but the client has numba 0\.1$"):
        engine._on_worker(int, client)


def test_a_scheduler_that_does_not_answer_is_named(experiments, tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "CONNECT_SECONDS", 0.2)
    with socket.socket() as closed, pytest.raises(InputError, match="cannot reach the scheduler"):
        closed.bind(("127.0.0.1", 0))
        run_study(experiments, tmp_path, scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_a_missing_extra_is_named(experiments, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="the cluster extra"):
        run_study(experiments, tmp_path, scheduler="never used")
