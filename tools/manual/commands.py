"""Write docs/commands.md from the commands' own help.

python -m tools.manual.commands
"""

import inspect
import re
from typing import Any

from typer import Context
from typer.main import get_command

from tools.manual import ROOT
from toptwo_sym.cli import app

PAGE = ROOT / "docs/commands.md"
INTRODUCTION = """<!-- Written by `python -m tools.manual.commands`. Edit the commands' help. -->

# Commands

Every command and flag, as `toptwo COMMAND --help` gives them.
`toptwo --version` prints the version.
"""


def as_text(help_text: str) -> str:
    """Help as Markdown: a flag is code, and no other sign is markup."""
    parts = re.split(r"(`[^`]+`|(?<![\w-])--[a-z][\w-]*)", " ".join(help_text.split()))
    return "".join(
        f"`{part.strip('`')}`"
        if part.startswith(("`", "--"))
        else re.sub(r"([*_<$])", r"\\\1", part)
        for part in parts
    ).replace("|", r"\|")


def row(spelling: str, help_text: str) -> str:
    """Typer writes `--seed <int>` and `The seed.  [default: 0]`, with brackets around words."""
    spelling = re.sub(r"<(\w+)>", lambda kind: kind[1].upper(), spelling)
    spelling = spelling.replace(" STR", " VALUE").replace("list[Path]", "PATH")
    spelling = re.sub(r"[<>]", "", spelling).replace("|", r"\|").strip()
    meaning, _, note = help_text.partition("  [")
    default = note.removesuffix("]").removeprefix("default: ")
    if default.startswith("("):
        default = default.removeprefix("(").removesuffix(")")
    return f"| `{spelling}` | {as_text(meaning)} | {as_text(default)} |"


def section(name: str, command: Any) -> str:
    context = Context(command, help_option_names=[])
    parameters = command.get_params(context)
    arguments = [each for each in parameters if each.param_type_name == "argument"]
    names = [each.name.upper() if each.required else f"[{each.name.upper()}]" for each in arguments]
    usage = " ".join(["toptwo", name, *names, "[FLAGS]"])
    rows = [
        row(each.name.upper() if each in arguments else record[0], record[1])
        for each in parameters
        if (record := each.get_help_record(context))
    ]
    table = "\n".join(["| argument or flag | meaning | default |", "|---|---|---|", *rows])
    help_text = inspect.cleandoc(command.help or "") + "\n\n" + (command.epilog or "")
    paragraphs = [as_text(text) for text in help_text.split("\n\n") if text.strip()]
    return "\n\n".join([f"## {name}", f"```text\n{usage}\n```", *paragraphs, table])


def page() -> str:
    sections = [section(name, command) for name, command in get_command(app).commands.items()]
    return INTRODUCTION + "\n" + "\n\n".join(sections) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
