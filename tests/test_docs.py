"""The examples in the README, the docs and the docstrings run."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
from pathlib import Path

import pytest

import toptwo_sym
from tools.manual import commands

ROOT = Path(__file__).parents[1]
PAGES = [
    *sorted(ROOT.glob("*.md")),
    ROOT / "derivations/README.md",
    *sorted(ROOT.glob("docs/*.md")),
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.mark.slow
@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = tmp_path / "examples.py"
    script.write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    runpy.run_path(str(script))


@pytest.mark.slow
@pytest.mark.parametrize("page", pages_with("console"))
def test_commands_and_their_output(page, toptwo, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(
        r"^\$ toptwo (.*)\n((?:(?!\$).*\n)*)", "".join(blocks(page, "console")), re.M
    )
    assert examples
    for command, shown in examples:
        run = toptwo(*shlex.split(command, comments=True))
        assert run.status == 0, (command, run.err)
        for line in shown.splitlines():
            assert " ".join(line.rstrip("… ").split()) in " ".join(run.out.split()), command


@pytest.mark.slow
def test_claim_file_examples(toptwo, tmp_path):
    files = [text for text in blocks(ROOT / "docs" / "claims.md", "toml") if "format = 1" in text]
    assert files
    for text in files:
        (tmp_path / "claims.toml").write_text(text, encoding="utf-8")
        assert toptwo("verify", "--strict", "--claims", tmp_path / "claims.toml").status == 0


@pytest.mark.slow
def test_docstrings():
    modules = pkgutil.walk_packages(toptwo_sym.__path__, "toptwo_sym.")
    results = [doctest.testmod(importlib.import_module(module.name)) for module in modules]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


def anchors(text):
    """Those that GitHub gives to the headings."""
    prose = re.sub(r"^```.*?^```", "", text, flags=re.M | re.S)
    headings = re.findall(r"^#+ (.+)$", prose, re.M)
    return {re.sub(r"[^\w\- ]", "", it.lower()).replace(" ", "-") for it in headings}


def dead_links(page):
    def leads_somewhere(link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target.read_text("utf-8")))

    links = re.findall(r"\]\(((?!http)[^)\s]+)\)", page.read_text("utf-8"))
    return [link for link in links if not leads_somewhere(link)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_a_file_and_a_heading(page):
    assert dead_links(page) == []


def test_dead_links_are_found(tmp_path):
    page = tmp_path / "a.md"
    text = "# It's `so`\n```\n# code\n```\n[a](#its-so) [b](a.md#its-so) [c](a.md#code) [d](b.md)"
    page.write_text(text, encoding="utf-8")
    assert dead_links(page) == ["a.md#code", "b.md"]


def test_the_table_of_contents_lists_every_page_once():
    index = ROOT / "docs/index.md"
    listed = re.findall(r"^- \[.*?\]\(([\w-]+\.md)\)", index.read_text("utf-8"), re.M)
    assert sorted([*listed, index.name]) == sorted(page.name for page in ROOT.glob("docs/*.md"))


def test_the_page_of_commands_is_current():
    assert commands.PAGE.read_text("utf-8") == commands.page(), "python -m tools.manual.commands"
