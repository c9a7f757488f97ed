"""Puts a set of files into a directory all together, or not at all."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ...errors import InputError
from ...files import sync, sync_folder, writing
from ...scratch import OLD, READY, files_in, remove_if_empty, scratch_folder


@contextmanager
def staging(directory: Path) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `directory` only if the block succeeds.

    They replace the files of the same names. Nothing else in `directory` is touched.
    """
    with writing(f"to {directory}"), ExitStack() as undo:
        _make_folder(directory, undo)
        with scratch_folder(directory) as scratch:
            new = scratch / "new"
            new.mkdir()
            try:
                yield new
            except InputError as error:  # name a file by where it was to go
                error.args = (str(error).replace(str(new), str(directory)),)
                raise
            _move_in(new, directory)
        undo.pop_all()


def _move_in(new: Path, directory: Path) -> None:
    """In the order from which `scratch_folder` recovers. It also puts the old files back."""
    names, old, ready = files_in(new), new.with_name(OLD), new.with_name(READY)
    for name in names:
        sync(new / name)
    with ExitStack() as undo:
        for name in names:
            target = directory / name
            _make_folder(target.parent, undo)
            if target.is_dir():
                raise InputError(f"cannot write {target}: it is a directory")
            if target.exists():
                (old / name).parent.mkdir(parents=True, exist_ok=True)
                target.replace(old / name)
        undo.callback(new.replace(ready).replace, new)
        for name in names:
            target = (ready / name).replace(directory / name)
            undo.callback(target.replace, ready / name)
            sync_folder(target.parent)
        undo.pop_all()


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for path in (*reversed(folder.parents), folder):
        if path.is_file():
            raise InputError(f"cannot write to {folder}: {path} is a file")
        if not path.exists():
            path.mkdir()
            undo.callback(remove_if_empty, path)
