"""The fingerprint follows all that can change a number, and nothing that differs between copies."""

import pytest

from toptwo_sym import __version__, release

fingerprint = release.fingerprint.__wrapped__


@pytest.fixture
def with_file(tmp_path, monkeypatch):
    def write(name, text, package="package"):
        monkeypatch.setattr(release, "_PACKAGE", tmp_path / package)
        (tmp_path / package / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / package / name).write_bytes(text)
        return fingerprint()

    return write


def test_every_module_counts(with_file):
    names = ("estimate/fitting.py", "checker/numerics/arrays.py", "__init__.py")
    found = [with_file(name, text) for name in names for text in (b"x = 1\n", b"x = 2\n")]
    assert len(set(found)) == 6
    assert found[0].startswith(f"toptwo-sym {__version__}+")


def test_place_line_ends_and_leftovers_do_not_count(with_file):
    first = with_file("estimate/fitting.py", b"x = 1\n")
    assert with_file("estimate/fitting.py", b"x = 1\r\n", package="elsewhere") == first
    for name in ("._fitting.py", ".#fitting.py", "fitting-checkpoint.py", "fitting.pyc"):
        assert with_file(f"estimate/{name}", b"\xff") == first


@pytest.mark.parametrize(
    "library", ["numpy", "scipy", "sympy", "gmpy2", "mpmath", "python-flint", "numba", "llvmlite"]
)
def test_each_numerical_library_counts_and_is_named(library, with_file, monkeypatch):
    before, version = with_file("a.py", b""), release.metadata.version
    monkeypatch.setattr(
        release.metadata, "version", lambda name: "99" if name == library else version(name)
    )
    assert release.difference(fingerprint(), before) == f"{library} 99"
    assert release.difference(before, fingerprint()) == f"{library} {version(library)}"
