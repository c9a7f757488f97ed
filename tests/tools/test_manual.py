"""The site needs no network, follows the repository's links, and fails on a broken one."""

import re

import pytest

from tools.manual import ROOT
from tools.manual.__main__ import build
from tools.manual.pages import navigation, relink


def built(tmp_path, index):
    (tmp_path / "sources").mkdir()
    (tmp_path / "sources/index.md").write_text(index, encoding="utf-8")
    return build(tmp_path / "sources", tmp_path / "site")


def test_mathematics_and_search_need_no_network(tmp_path):
    page = "# A\n## The `ρ₀` rule\n$x^2$ and [it](#the-ρ₀-rule)\n```math\n\\frac{1}{2}\n```\n"
    assert built(tmp_path, page) == 0
    html = (tmp_path / "site/index.html").read_text("utf-8")
    assert "<msup>" in html and "<mfrac>" in html
    for name in ("index.html", "search.html"):
        html = (tmp_path / "site" / name).read_text("utf-8")
        assert not re.findall(r'<(?:script|link|img)[^>]*="(?:https?:)?//', html)


@pytest.mark.slow
@pytest.mark.parametrize("link", ["absent.md", "#absent", "index.md#absent", "../absent.py"])
def test_a_broken_link_fails_the_build(link, tmp_path):
    assert built(tmp_path, f"# A\n[text]({link})\n") == 1


def test_links_out_of_docs_lead_into_the_site(tmp_path):
    readme = relink(ROOT / "README.md", tmp_path)
    index = relink(ROOT / "docs/index.md", tmp_path)
    assert "](docs/" not in readme and 'src="docs/' not in readme and "](../" not in index
    assert "](readme.md)" in index and (tmp_path / "LICENSE").exists()


def test_the_navigation_has_the_four_parts():
    parts = re.findall(r":caption: (.*)", navigation((ROOT / "docs/index.md").read_text("utf-8")))
    assert parts == ["Tutorial", "How-to", "Reference", "Background"]
