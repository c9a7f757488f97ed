"""The cache of derived numbers, and what it spares `toptwo fit`."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from toptwo_sym import cache, release, theory
from toptwo_sym.analysis.asymptotics import FAMILY, joint_covariances

NUMBERS = np.arange(6).reshape(2, 3) / 7


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    yield tmp_path / "cache"
    release.fingerprint.cache_clear()


def is_derived():
    """Fetch the numbers, which must be right, and say whether the cache missed."""
    calls = []
    release.fingerprint.cache_clear()  # as in a new process
    numbers = cache.cached("sevenths", (2, 3), lambda: calls.append(1) or NUMBERS)
    np.testing.assert_array_equal(numbers, NUMBERS, strict=True)
    return bool(calls)


def test_numbers_are_derived_once(folder):
    assert [is_derived(), is_derived()] == [True, False]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:-8],
        lambda data: data[:-8] + bytes(8),
        lambda data: data + bytes(8),
        lambda data: data[:-1] + bytes([data[-1] ^ 1]),
    ],
    ids=["empty", "cut short", "zeroed tail", "longer", "one bit"],
)
def test_a_damaged_file_is_replaced(folder, damage):
    is_derived()
    (path,) = folder.iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [is_derived(), is_derived()] == [True, False]


def test_an_edit_or_another_library_makes_the_file_stale(folder, tmp_path, monkeypatch):
    source = tmp_path / "package" / "symbolic" / "rules.py"
    source.parent.mkdir(parents=True)
    source.write_text("x = 1")
    monkeypatch.setattr(release, "_PACKAGE", tmp_path / "package")
    is_derived()
    source.write_text("x = 2")
    assert [is_derived(), is_derived()] == [True, False]
    monkeypatch.setattr(release.metadata, "version", lambda library: "99")
    assert [is_derived(), is_derived()] == [True, False]
    assert len(list(folder.iterdir())) == 1


def test_a_folder_that_cannot_be_made_only_costs_time(folder):
    folder.write_text("a file is in the way")
    assert [is_derived(), is_derived()] == [True, True]


def test_concurrent_users_get_the_right_numbers(folder):
    with ThreadPoolExecutor(8) as pool:
        assert any(list(pool.map(lambda _: is_derived(), range(16))))
    is_derived()
    assert not is_derived()
    assert len(list(folder.iterdir())) == 1


@pytest.mark.parametrize("kind", ["disjoint", "sliding"])
def test_the_series_gives_the_derived_covariances_at_any_rho0(kind):
    small = 10.0 ** -np.arange(1, 17)
    rho0 = np.concatenate([[0, 1], small, 1 - small, np.random.default_rng(0).random(300)])
    derived = theory.floats("joint-covariance", FAMILY, rho0=rho0, blocks=kind)
    np.testing.assert_allclose([joint_covariances(it)[kind] for it in rho0], derived, rtol=1e-12)


FIT_AND_NAME_LIBRARIES = """
import atexit, runpy, sys
heavy = {"matplotlib", "scipy.optimize", "scipy.stats", "sympy"}
atexit.register(lambda: print(sorted(heavy & set(sys.modules))))
runpy.run_module("toptwo_sym", run_name="__main__")
"""


@pytest.mark.slow
def test_a_second_fit_imports_neither_sympy_nor_matplotlib(folder, tmp_path):
    record = tmp_path / "record.txt"
    np.savetxt(record, 1 + np.random.default_rng(0).pareto(3, 3000))

    def fit(*options):
        command = [sys.executable, "-c", FIT_AND_NAME_LIBRARIES, "fit", record, "--format", "json"]
        done = subprocess.run(
            [*command, "--block-size", "50", *options], capture_output=True, text=True, check=True
        )
        return done.stdout.splitlines()[-1]

    assert "sympy" in fit("--rho0", "0.37")
    assert fit() == "[]"
