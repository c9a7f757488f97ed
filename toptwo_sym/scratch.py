"""Folders for output in the making. What a killed run leaves, the next one clears away.

A run holds a lock on its folder, which the system lifts when the run ends in any way. To replace a
set of files, it moves all the old ones to `OLD`, names the folder of the new ones `READY`, and only
then moves those out. So wherever it is killed, one of the two sets can be made whole.
"""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

OLD, READY = "old", "ready"

_PREFIX, _RANDOM_BYTES = ".partial-toptwo-", 8
_PATTERN = _PREFIX + "[0-9a-f]" * 2 * _RANDOM_BYTES


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Yield a new hidden folder in `parent`, after clearing those whose runs have ended."""
    for other in parent.glob(_PATTERN):
        with suppress(OSError), ExitStack() as held:
            if _is_own_folder(other) and _lock(other, held):
                _clear(other)
    with ExitStack() as held:
        folder = _make_locked(parent, held)
        try:
            yield folder
        finally:
            _clear(folder)


def files_in(folder: Path) -> list[Path]:
    """The files and links at any depth, relative to `folder`."""
    files = (path for path in folder.rglob("*") if path.is_symlink() or path.is_file())
    return sorted(path.relative_to(folder) for path in files)


def remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _make_locked(parent: Path, held: ExitStack) -> Path:
    while True:
        folder = parent / (_PREFIX + os.urandom(_RANDOM_BYTES).hex())
        folder.mkdir()
        with suppress(BlockingIOError, FileNotFoundError):  # another run is already clearing it
            _lock(folder, held)
            return folder


def _lock(folder: Path, held: ExitStack) -> bool:
    """Whether the file system has locks. Raises if another run holds this one, or removed it."""
    if sys.platform == "win32":
        return False
    import fcntl

    path = folder / "lock"
    held.callback(remove_if_empty, folder)  # on NFS a removed file stays until it is closed
    stream = held.enter_context(path.open("ab"))
    try:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise
    except OSError:
        return False
    if not os.path.samestat(os.fstat(stream.fileno()), path.stat()):
        raise FileNotFoundError(path)
    return True


def _is_own_folder(path: Path) -> bool:
    return sys.platform != "win32" and not path.is_symlink() and path.stat().st_uid == os.getuid()


def _clear(folder: Path) -> None:
    """Move out the files that are missing beside the folder, and remove it. None is overwritten."""
    owed = folder / (READY if (folder / READY).exists() else OLD)
    for name in files_in(owed):
        if not os.path.lexists(target := folder.parent / name):
            target.parent.mkdir(parents=True, exist_ok=True)
            (owed / name).rename(target)
    shutil.rmtree(folder / OLD, ignore_errors=True)  # before READY, which marks it as replaced
    shutil.rmtree(folder, ignore_errors=True)
