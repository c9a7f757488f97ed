"""Files reach a directory together or not at all."""

import pytest

from toptwo_sym import InputError
from toptwo_sym.report.documents.atomic_directory import staging


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_files_already_moved_are_taken_back(tmp_path):
    (tmp_path / "a").write_text("old")
    (tmp_path / "c").mkdir()
    before = contents(tmp_path)
    with pytest.raises(InputError, match="is a directory"), staging(tmp_path) as scratch:
        for name in "abc":
            (scratch / name).write_text("new")
    assert contents(tmp_path) == before


def test_a_failure_among_the_last_moves_brings_the_old_files_back(tmp_path, monkeypatch):
    def fail(folder):
        if folder.name == "figures":
            raise OSError("the disk is gone")

    (tmp_path / "a").write_text("old")
    before = contents(tmp_path)
    monkeypatch.setattr("toptwo_sym.report.documents.atomic_directory.sync_folder", fail)
    with pytest.raises(InputError, match="disk is gone"), staging(tmp_path) as scratch:
        (scratch / "figures").mkdir()
        for name in ("a", "figures/b", "z"):
            (scratch / name).write_text("new")
    assert contents(tmp_path) == before
