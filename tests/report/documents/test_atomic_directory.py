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
