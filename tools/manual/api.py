"""A page of docstrings for each module in the table of docs/api.md."""

import ast
import inspect
import re
import sys
from functools import cache
from importlib import import_module
from itertools import pairwise
from textwrap import indent

from tools.manual import ROOT

ROW = re.compile(r"^\| `(toptwo_sym[\w.]*)` \|(.*)\|(.*)\|$", re.M)


def public_names() -> dict[str, list[str]]:
    rows = ROW.findall((ROOT / "docs/api.md").read_text("utf-8"))
    return {module: sorted(re.findall(r"`(\w+)`", names)) for module, _, names in rows}


def link_public_names(page: str) -> str:
    """docs/api.md, with each module and name of its table leading to the docstring."""

    def linked(row: re.Match[str]) -> str:
        module, purpose, names = row.groups()
        names = re.sub(r"`(\w+)`", rf"{{py:obj}}`~{module}.\1`", names)
        return f"| {{py:mod}}`{module}` |{purpose}|{names}|"

    return ROW.sub(linked, page)


def is_constant(value: object) -> bool:
    return not inspect.isclass(value) and not inspect.isroutine(inspect.unwrap(value))


@cache
def documented_constants(module: str) -> dict[str, str]:
    """The string that follows an assignment is the docstring of the name."""
    found = {}
    for statement, following in pairwise(ast.parse(inspect.getsource(sys.modules[module])).body):
        match statement, following:
            case (
                ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(target=ast.Name(name)),
                ast.Expr(ast.Constant(str(text))),
            ):
                found[name] = inspect.cleandoc(text)
    return found


def constant_docstring(name: str, value: object) -> str:
    for module in [module for module in sys.modules if module.startswith("toptwo_sym")]:
        if vars(sys.modules[module]).get(name) is value and name in documented_constants(module):
            return documented_constants(module)[name]
    return ""


def entry(module: str, name: str, first_home: str) -> str:
    value = getattr(import_module(module), name)
    if is_constant(value):
        return f".. py:data:: {name}\n\n{indent(constant_docstring(name, value), '   ')}\n"
    kind = "class" if inspect.isclass(value) else "function"
    if first_home != module:
        return f".. py:{kind}:: {name}\n\n   The same as :py:obj:`{first_home}.{name}`.\n"
    if kind == "function":
        return f".. autofunction:: {name}\n"
    return f".. autoclass:: {name}\n   :members:\n"


def api_pages() -> dict[str, str]:
    """reStructuredText by module. What several modules offer is described under the first."""
    pages, homes = {}, {}
    for module, names in public_names().items():
        parts = [f"{module}\n{'=' * len(module)}\n", f".. automodule:: {module}\n"]
        for name in names:
            home = homes.setdefault(id(getattr(import_module(module), name)), module)
            parts.append(entry(module, name, home))
        pages[module] = "\n".join(parts)
    return pages
