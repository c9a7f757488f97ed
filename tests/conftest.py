import json
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from toptwo_sym.cli import main
from toptwo_sym.memory import collect_rarely

collect_rarely()

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"
SOURCES = {
    "paper": "download the TeX source of arXiv 2502.15036, as CONTRIBUTING.md describes",
    "data": "CONTRIBUTING.md names the service that provides each record",
    "cases": "it quotes the paper, and only the maintainers have it",
}


@pytest.fixture(scope="session", autouse=True)
def own_cache_folder(tmp_path_factory):
    """No test, nor a process that it starts, uses the user's cache of derived numbers."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TOPTWO_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """The path of a file that is kept beside the checkout; skips where it is absent."""

    def find(name):
        if not (SHARED / name).exists():
            source = SOURCES[name.partition("/")[0]]
            pytest.skip(f"../shared/{name} is not distributed with the project; {source}")
        return SHARED / name

    return find


@pytest.fixture(scope="session")
def reference():
    """Independently computed values. Never regenerate them with the package."""
    return lambda name: json.loads((Path(__file__).parent / "reference" / name).read_text("utf-8"))


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def toptwo(capsys):
    """Run the command in this process."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def paper_verdicts():
    """One run over the whole paper, for the tests that need it."""
    from toptwo_sym.verify import verify

    return verify()
