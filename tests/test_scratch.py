"""What a killed run leaves is cleared by the next, and nothing else is."""

import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from toptwo_sym.files import replacing, write_text
from toptwo_sym.report.documents.atomic_directory import staging

fcntl = pytest.importorskip("fcntl")

OLD = {"a": "old", "figures/b": "old", "mine": "mine"}
NEW = {"a": "new", "figures/b": "new", "figures/c": "new", "mine": "mine"}
# Forks a writer for each line that it reads, which gets a signal before its n-th change on disk.
WRITER = """
import os, sys
from pathlib import Path
from toptwo_sym.files import write_text
from toptwo_sym.report.documents.atomic_directory import staging

def stop(event, _):
    global steps
    if event in ("os.mkdir", "os.rename", "os.remove", "os.rmdir") and (steps := steps - 1) < 0:
        os.kill(os.getpid(), int(sys.argv[1]))

for line in sys.stdin:
    steps, folder = line.rstrip().split(" ", 1)
    steps = int(steps)
    if not os.fork():
        sys.addaudithook(stop)
        with staging(Path(folder)) as scratch:
            for name in ("a", "figures/b", "figures/c"):
                write_text(scratch / name, "new")
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


def texts(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_killed_at_any_step_ends_as_one_whole_set(tmp_path, how):
    command, outcomes = [sys.executable, "-c", WRITER, str(int(how))], []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as run:
        for steps in count():
            folder = tmp_path / str(steps)
            (folder / "figures").mkdir(parents=True)
            for name, text in OLD.items():
                (folder / name).write_text(text)
            print(steps, folder, file=run.stdin, flush=True)
            if (status := int(run.stdout.readline())) == 0:
                break
            assert status == -how
            write_text(folder / "mine", "mine")
            assert not list(folder.rglob(".*"))
            outcomes.append([OLD, NEW].index(texts(folder)))
    assert outcomes == sorted(outcomes) and set(outcomes) == {0, 1}


def test_the_scratch_of_a_living_run_stays(tmp_path):
    with staging(tmp_path) as folder, replacing(tmp_path / "b") as file:
        (folder / "a").write_text("1")
        file.write_text("2")
        write_text(tmp_path / "c", "3")
    assert texts(tmp_path) == {"a": "1", "b": "2", "c": "3"}


def test_writers_in_one_folder_never_clear_each_other(tmp_path):
    names = [str(number) for number in range(200)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: write_text(tmp_path / name, name), names))
    assert texts(tmp_path) == dict(zip(names, names, strict=True))


def test_a_users_files_stay_and_are_not_overwritten(tmp_path):
    mine = {".partial-notes/a": "mine", ".a.1.partial": "mine", "kept/b": "mine", "a": "edited"}
    for name, text in (mine | {f".partial-toptwo-{'0' * 16}/old/a": "old"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / f".partial-toptwo-{'1' * 16}").symlink_to(tmp_path / "kept")
    write_text(tmp_path / "c", "new")
    assert texts(tmp_path) == mine | {"c": "new"}


def test_without_locks_files_are_written_and_nothing_is_cleared(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(fcntl, "flock", refuse)
    with replacing(tmp_path / "a") as file:
        file.write_text("1")
        write_text(tmp_path / "b", "2")
    assert texts(tmp_path) == {"a": "1", "b": "2"}
