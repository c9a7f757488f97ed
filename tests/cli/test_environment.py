"""The command on a full disk, and on a console that lacks Greek."""

import io
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from toptwo_sym import __version__
from toptwo_sym.cli.streams import make_readable
from toptwo_sym.files import write_text
from toptwo_sym.report.documents.atomic_directory import staging
from toptwo_sym.verify import verify


@contextmanager
def room_for(size):
    """Writing past this many bytes of a file fails, as it does on a full disk."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture
def cramped(toptwo, monkeypatch):
    """Run a command with little room, and expect it to fail for that reason."""
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run(*arguments):
        with room_for(2000):
            run = toptwo(*arguments)
        message = run.err.splitlines()[-1]
        assert run.status == 2 and "Traceback" not in run.err
        assert message.startswith("toptwo: cannot write") and message.endswith("File too large")
        return message

    return run


def test_version(toptwo):
    run = toptwo("--version")
    assert (run.status, run.out) == (0, f"toptwo {__version__}\n")


@pytest.mark.parametrize("name", ["amse.pdf", "amse.csv"])
def test_a_file_that_finds_no_room_leaves_the_earlier_one(cramped, tmp_path, name):
    import matplotlib.font_manager  # noqa: F401  (writes its own cache)

    (tmp_path / name).write_text("earlier")
    assert name in cramped("amse", "--n", 1000, "--out", tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_report_that_finds_no_room_leaves_nothing(cramped, tmp_path, monkeypatch):
    verification = verify("eq-3.19/*")  # first, so that no worker inherits the limit
    monkeypatch.setattr("toptwo_sym.report.publish.verify", lambda *_, **__: verification)
    cramped("report", "eq-3.19/*", "--claims-only", "--out", tmp_path / "report")
    assert not (tmp_path / "report").exists()


def test_a_study_that_finds_no_room_resumes(cramped, toptwo, tmp_path):
    grid = tmp_path / "grid.toml"
    grid.write_text('model = "pareto"\nblock_size = 10\nblocks = 20\nreplications = 100\n')
    assert "0-0.npy" in cramped("simulate", grid, "--out", tmp_path / "study")
    assert toptwo("simulate", grid, "--out", tmp_path / "study").status == 0


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("option", ["--version", "--help"])
def test_full_standard_output_gets_one_line(option):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "toptwo_sym", option]
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert run.returncode == 2
    assert run.stderr == "toptwo: cannot write the output: No space left on device\n"


def test_files_are_synced_whole_before_they_get_their_names(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(
        os, "fsync", lambda file: synced.append((os.fstat(file).st_size, target.exists()))
    )
    target = tmp_path / "alone"
    write_text(target, "12345")
    target = tmp_path / "together"
    with staging(tmp_path) as scratch:
        (scratch / target.name).write_text("123")
    assert {(5, False), (3, False)} <= set(synced)


@pytest.mark.parametrize(
    ("encoding", "text", "shown"),
    [
        ("cp1252", "Fréchet, α = 1/ξ, ρ̂₀ ≤ 1 − η", "Fréchet, alpha = 1/xi, rho_hat0 <= 1 - eta"),
        ("cp1252", "Σ, Λ and r′ ∉ ℚ", "Sigma, Lambda and r' not in Q"),
        ("ascii", "Fréchet ± 10⁻¹⁴ α²", "Frechet +/- 10^-14 alpha^2"),
        ("utf-8", "α − ρ̂₀", "α − ρ̂₀"),
    ],
)
def test_what_an_encoding_lacks_is_spelled_out(monkeypatch, encoding, text, shown):
    streams = {name: io.TextIOWrapper(io.BytesIO(), encoding) for name in ("stdout", "stderr")}
    for name, stream in streams.items():
        monkeypatch.setattr(sys, name, stream)
    make_readable()
    for stream in streams.values():
        print(text, end="", file=stream, flush=True)
        assert stream.buffer.getvalue().decode(encoding) == shown


@pytest.mark.parametrize("command", [[], ["audit"], ["fit"]])
def test_help_shows_no_value_for_a_flag(toptwo, command):
    run = toptwo(*command, "--help")
    assert "--help" in run.out
    assert "<bool>" not in run.out


def test_the_citation_names_this_release():
    citation = (Path(__file__).parents[2] / "CITATION.cff").read_text("utf-8")
    assert f"\nversion: {__version__}\n" in citation
