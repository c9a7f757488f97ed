"""The repository's Markdown as Sphinx's sources: one flat folder, with links that follow."""

import re
import shutil
from pathlib import Path

from tools.manual import ROOT
from tools.manual.api import api_pages, link_public_names

DOCS = ROOT / "docs"
# The site's page for each file or folder outside docs/.
OUTSIDE = {
    "README.md": "readme",
    "CONTRIBUTING.md": "contributing",
    "derivations/README.md": "derivations",
    "derivations": "derivations",
    "notebooks": "derivations",
}
CODE_OR_LINK = re.compile(
    r"^ *(?P<fence>`{3,})[^\n]*\n.*?^ *(?P=fence)$|`[^`\n]+`"
    r'|(?:(?<=\]\()|(?<=<img src="))(?!https?:)(?P<path>[^)"#\s]+)',
    re.M | re.S,
)


def page_name(path: Path) -> str | None:
    """The site's page for a path of the repository, or None if it has none."""
    if not path.exists() or not path.is_relative_to(ROOT):
        return None
    name = path.relative_to(ROOT).as_posix()
    if name in OUTSIDE:
        return OUTSIDE[name]
    if name.startswith("examples"):
        return name.replace("/", "-").replace(".", "-")
    if re.fullmatch(r"docs/.*\.md|derivations/\d.*\.py|notebooks/.*\.ipynb", name):
        return path.stem
    return None


def relink(source: Path, out: Path) -> str:
    """The text of a page, its links leading within the site. Other files are copied into it."""

    def follow(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = (source.parent / match["path"]).resolve()
        if name := page_name(target):
            return f"{name}.md"
        if target.is_file():
            shutil.copy(target, out)
            return target.name
        return match[0]  # Sphinx reports it

    return CODE_OR_LINK.sub(follow, source.read_text("utf-8"))


def toctree(pages: list[str], *options: str) -> str:
    return "\n".join(["", "```{toctree}", *options, "", *pages, "```", ""])


def navigation(index: str) -> str:
    """One part for each heading of the table of contents, with the first link of each item."""
    trees = []
    for part in re.split(r"^## ", index, flags=re.M)[1:]:
        items = re.findall(r"^- \[([^\]]+)\]\(([^)#]+)\.md\)", part, re.M)
        entries = [f"{title.replace('`', '')} <{page}>" for title, page in items]
        trees.append(toctree(entries, ":hidden:", f":caption: {part.splitlines()[0]}"))
    return "".join(trees)


def example_pages(path: Path) -> dict[str, str]:
    """A file of examples/ as a listing, or a folder as the list of what it holds."""
    heading = f"# {path.name}\n\n"
    if path.is_file():
        listing = f"````{path.suffix.lstrip('.')}\n{path.read_text('utf-8')}````\n"
        return {page_name(path): f"{heading}The file `{path.relative_to(ROOT)}`.\n\n{listing}"}
    children = [child for child in sorted(path.iterdir()) if not child.name.startswith(("_", "."))]
    pages = {page_name(path): heading + toctree([page_name(child) for child in children])}
    for child in children:
        pages |= example_pages(child)
    return pages


def write_sources(out: Path, notebooks: dict[str, str]) -> None:
    out.mkdir()
    written = [*DOCS.glob("*.md"), *(ROOT / name for name in OUTSIDE if name.endswith(".md"))]
    pages = {page_name(path): relink(path, out) for path in written}
    modules = api_pages()
    pages["index"] += navigation(pages["index"])
    pages["api"] = link_public_names(pages["api"]) + toctree(list(modules), ":hidden:")
    pages["derivations"] += "\n## The pages\n" + toctree(list(notebooks), ":titlesonly:")
    for name, text in (pages | notebooks | example_pages(ROOT / "examples")).items():
        (out / f"{name}.md").write_text(text, encoding="utf-8")
    for name, text in modules.items():
        (out / f"{name}.rst").write_text(text, encoding="utf-8")
