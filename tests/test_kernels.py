"""A kernel is right whatever happened to its cache."""

import errno
import os
import runpy
import sys
from importlib import import_module
from pathlib import Path

import pytest

SOURCE = "from toptwo_sym.kernels import kernel\n@kernel()\ndef scaled(x):\n    return x * 1.2345\n"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Define the kernel afresh, as a new process does, and call it."""
    (tmp_path / "sample.py").write_text(SOURCE)
    monkeypatch.setitem(sys.modules, "sample", sys.modules["toptwo_sym"])

    def run():
        scaled = runpy.run_path(str(tmp_path / "sample.py"), run_name="sample")["scaled"]
        assert scaled(2.0) == 2.469
        return scaled.stats

    return run


@pytest.mark.parametrize("suffix", ["nbi", "nbc", "sha256"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 4] + bytes(8) + data[len(data) // 4 + 8 :]],
    ids=["empty", "zeroed middle"],
)
def test_a_damaged_cache_is_compiled_again_and_then_used(start, suffix, damage):
    [path] = Path(start().cache_path).glob(f"*.{suffix}")
    content = path.read_bytes()
    path.write_bytes(damage(content))
    assert bool(start().cache_misses) == (damage(content) != content)
    assert not start().cache_misses


def test_a_cache_that_cannot_be_saved_is_done_without(start, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert not list(Path(start().cache_path).iterdir())


def test_an_edit_to_a_kernel_of_another_file_is_noticed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    caller = SOURCE.replace("x * 1.2345", "inner(x)") + "from callee import scaled as inner\n"
    (tmp_path / "caller.py").write_text(caller)
    for factor in ("1.5", "2.25"):
        (tmp_path / "callee.py").write_text(SOURCE.replace("1.2345", factor))
        result = import_module("caller").scaled(1.0)
        del sys.modules["caller"], sys.modules["callee"]
        assert result == float(factor)
