"""Puts a set of files into a directory all together, or not at all."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ...errors import InputError
from ...files import sync, sync_folder, writing


@contextmanager
def staging(directory: Path) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `directory` only if the block succeeds.

    They replace the files of the same names. Nothing else in `directory` is touched.
    """
    with writing(f"to {directory}"), ExitStack() as undo:
        _make_folder(directory, undo)
        with TemporaryDirectory(prefix=".partial-", dir=directory) as scratch:
            new, old = Path(scratch, "new"), Path(scratch, "old")
            new.mkdir()
            old.mkdir()
            try:
                yield new
            except InputError as error:  # name a file by where it was to go
                raise InputError(str(error).replace(str(new), str(directory))) from None
            _move_in(new, old, directory)
        undo.pop_all()


def _move_in(new: Path, old: Path, directory: Path) -> None:
    sources = sorted(it for it in new.rglob("*") if it.is_file())
    for source in sources:
        sync(source)
    with ExitStack() as undo:
        for number, source in enumerate(sources):
            target = directory / source.relative_to(new)
            _make_folder(target.parent, undo)
            if target.is_dir():
                raise InputError(f"cannot write {target}: it is a directory")
            if target.exists():
                undo.callback(target.replace(old / str(number)).replace, target)
            undo.callback(source.replace(target).unlink)
            sync_folder(target.parent)
        undo.pop_all()


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for path in (*reversed(folder.parents), folder):
        if path.is_file():
            raise InputError(f"cannot write to {folder}: {path} is a file")
        if not path.exists():
            path.mkdir()
            undo.callback(_remove_if_empty, path)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
