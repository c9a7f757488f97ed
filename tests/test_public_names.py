"""`__all__`, `dir()` and the manual agree, and the notebooks keep to them."""

import ast
import inspect
import json
import pkgutil
import re
from importlib import import_module
from pathlib import Path

import pytest

from tools.manual.api import constant_docstring, is_constant, public_names

ROOT = Path(__file__).parents[1]
PUBLIC = public_names()


@pytest.mark.parametrize("name", PUBLIC)
def test_all_and_dir_are_what_the_manual_lists(name):
    module = import_module(name)
    assert sorted(module.__all__) == dir(module) == PUBLIC[name]
    assert all(hasattr(module, each) for each in module.__all__)


def test_the_manual_lists_every_subpackage_and_report_module_with_public_names():
    packages = pkgutil.iter_modules([ROOT / "toptwo_sym"], "toptwo_sym.")
    reports = pkgutil.iter_modules([ROOT / "toptwo_sym/report"], "toptwo_sym.report.")
    names = ["toptwo_sym", *(it.name for it in packages if it.ispkg), *(it.name for it in reports)]
    assert {name for name in names if getattr(import_module(name), "__all__", ())} <= set(PUBLIC)


def faults_of_docstring(name, value):
    if is_constant(value):
        return [] if constant_docstring(name, value) else ["no docstring"]
    # A dataclass or a named tuple without a docstring gets its signature as one.
    if not value.__doc__ or value.__doc__.startswith(f"{name}("):
        return ["no docstring"]
    if inspect.isclass(value) and issubclass(value, Exception | str):
        return []
    section = inspect.cleandoc(value.__doc__).partition("\nArgs:\n")[2].partition("\n\n")[0]
    described = set(re.findall(r"^    \**(\w+): \S", section, re.M))
    return sorted(described ^ set(inspect.signature(value).parameters))


@pytest.mark.parametrize("module", PUBLIC)
def test_each_docstring_describes_exactly_the_arguments(module):
    values = {name: getattr(import_module(module), name) for name in PUBLIC[module]}
    faults = {name: faults_of_docstring(name, value) for name, value in values.items()}
    assert {name: found for name, found in faults.items() if found} == {}


def test_faults_of_docstrings_are_found():
    def shift(series, *, lag):
        """Shift by `lag`.

        Args:
            series: the values.
            steps: how far.
        """

    assert faults_of_docstring("shift", shift) == ["lag", "steps"]
    assert faults_of_docstring("f", lambda: 0) == faults_of_docstring("N", 3) == ["no docstring"]


@pytest.mark.parametrize(
    "path",
    [
        *("analyse", "fit", "fit_gev", "read_station", "FrechetWelsch", "derive.derive"),
        *("theory.evaluate", "theory.exact", "theory.floats", "theory.amse_curves"),
        *("verify.verify", "verify.check", "study.replicate", "report.amse.plot_amse"),
    ],
)
def test_the_main_names_have_an_example(path):
    """test_docs.py runs them."""
    module, _, name = f"toptwo_sym.{path}".rpartition(".")
    assert ">>>" in getattr(import_module(module), name).__doc__


def private_names(source):
    """What code imports from the package, or takes from one of its modules, that is not public."""
    nodes, bound, used = list(ast.walk(ast.parse(source))), {}, set()
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            bound |= {it.asname or it.name: prefix + it.name for it in node.names}
    for node in nodes:
        if isinstance(node, ast.Attribute):
            first, _, rest = ast.unparse(node).partition(".")
            used.add(f"{bound.get(first)}.{rest}")
    names = [f"{module}.{name}." for module in PUBLIC for name in PUBLIC[module]]
    return {
        path
        for path in used | set(bound.values())
        if path.startswith("toptwo_sym") and path not in PUBLIC
        if not f"{path}.".startswith(tuple(names)) or "._" in path
    }


def test_private_names_are_found():
    source = "from toptwo_sym import study as s\nfrom toptwo_sym.files import sync\ns.plan, s.Row"
    assert private_names(source) == {"toptwo_sym.files.sync", "toptwo_sym.study.plan"}


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_use_only_public_names(path):
    cells = json.loads(path.read_text("utf-8"))["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    assert not private_names(re.sub(r"(?m)^%.*", "", code))


def test_only_documented_parts_of_numba_are_imported():
    documented = {"numba", "numba.types", "numba.extending.intrinsic", "numba.core.event"}
    for path in ROOT.glob("toptwo_sym/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                names = {prefix + it.name for it in node.names}
                assert {name for name in names if name.startswith("numba")} <= documented, path
