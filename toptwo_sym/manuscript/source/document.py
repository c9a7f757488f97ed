r"""Read a manuscript: its files through `\input`, its macros expanded, its passages and formulas.

Nothing is executed. Whatever LaTeX itself would stop at, such as an unclosed brace or a missing
file, is refused with its place.
"""

import os
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ...checker.syntax.latex.definitions import Macro
from ...checker.syntax.latex.macros import Expander, expanded
from ...checker.syntax.latex.normalisation import normalised
from ...checker.syntax.latex.renaming import Symbol, renamed
from ...checker.syntax.latex.tokens import PAR, SPACE, Token, fault, spelled, texts, tokenize
from ...errors import InputError, shorten
from .files import Folders, SourceFile
from .passages import NEXT_DOCUMENT, Outline, Passage
from .statements import Statement, statements_of

FileName = str | os.PathLike[str]

_AT_BEGIN, _AT_END = r"\AtBeginDocument", r"\AtEndDocument"
_END_OF_FILE = "end of file"  # no token of a text has this spelling


@dataclass(frozen=True)
class Manuscript:
    """`tokens` has the body of each of the `roots`, macros expanded; passages index into it.

    `former_names` has, for each formula with renamed symbols, our name for each of them. The
    `statements` and `normal` are in our names, whereas `tokens` stay the author's.
    """

    roots: tuple[Path, ...]
    files: dict[str, SourceFile]
    tokens: list[Token]
    macros: dict[str, Macro]
    labels: dict[str, Passage]
    environments: list[Passage]
    statements: list[Statement]
    former_names: dict[Passage, dict[Symbol, Symbol]] = field(default_factory=dict)

    @property
    def path(self) -> Path:
        return self.roots[0]

    @property
    def folder(self) -> Path:
        """The innermost folder that holds all its files."""
        return Path(os.path.commonpath([file.path.parent for file in self.files.values()]))

    def statements_in(self, passage: Passage) -> list[Statement]:
        first, last = (
            bisect_left(self.statements, index, key=lambda statement: statement.start)
            for index in (passage.start, passage.end)
        )
        return self.statements[first:last]

    def normal(self, passage: Passage) -> list[Token]:
        tokens = normalised(self.tokens[passage.start : passage.end])
        return renamed(tokens, self.former_names.get(passage, {}))

    def as_written(self, normal: Sequence[str]) -> tuple[str, ...]:
        """Normalised tokens in our symbols, as they are in the author's."""
        names = {old: new for own in self.former_names.values() for new, old in own.items()}
        return texts(renamed([Token(text, self.tokens[0].origin) for text in normal], names))

    def proofs_of(self, label: str) -> list[Passage]:
        return [passage for passage in self.environments if label in passage.proves]


def read_manuscript(
    path: FileName | Sequence[FileName], edited: Mapping[str, str] | None = None
) -> Manuscript:
    """The manuscript with this root file, or with several, such as a paper and its supplement.

    `edited` has other texts for files, by name.
    """
    roots = (Path(path),) if isinstance(path, str | os.PathLike) else tuple(map(Path, path))
    if not roots:
        raise InputError("no LaTeX file is given")
    folders = Folders(roots)
    tokens: list[Token] = []
    macros: dict[str, Macro] = {}
    for root in roots:
        reader = _Reader(root, folders, edited or {}, macros)
        if tokens:
            tokens.append(Token(NEXT_DOCUMENT, tokens[-1].origin))
        tokens += reader.run()
        macros = reader.macros | macros
    return outlined(roots, folders.files, tokens, macros)


def outlined(
    roots: tuple[Path, ...],
    files: dict[str, SourceFile],
    tokens: list[Token],
    macros: dict[str, Macro],
) -> Manuscript:
    """The manuscript with these tokens, cut into passages and statements."""
    outline = Outline(tokens)
    statements = [found for math in outline.formulas for found in statements_of(math, tokens)]
    statements.sort(key=lambda statement: statement.start)
    return Manuscript(roots, files, tokens, macros, outline.labels, outline.passages, statements)


class _Reader(Expander):
    r"""An expander that also follows `\input` and keeps to the document's body."""

    def __init__(
        self, root: Path, folders: Folders, edited: Mapping[str, str], earlier: Mapping[str, Macro]
    ) -> None:
        """A root without a preamble of its own takes the macros of the `earlier` ones."""
        self.root = folders.open_root(root)
        has_preamble = r"\begin{document}" in self.root.text and "{subfiles}" not in self.root.text
        super().__init__(None if has_preamble else earlier)
        self.edited, self.folders = edited, folders
        self.open_files: list[Path] = []
        self.document: Token | None = None
        self.in_preamble = False
        self.hooks: dict[str, list[Token]] = {_AT_BEGIN: [], _AT_END: []}
        self.handlers |= {
            **dict.fromkeys(self.hooks, self._hook),
            r"\documentclass": self._start_preamble,
            **dict.fromkeys((r"\input", r"\include", r"\subfile"), self._input),
            r"\usepackage": self._package,
            r"\endinput": self._skip_file,
            _END_OF_FILE: self._close_file,
        }
        self._open_file(self.root)

    def run(self) -> list[Token]:
        tokens = super().run()
        if self.document:
            raise fault(self.document, r"this \begin{document} is never closed")
        if all(token.text in (SPACE, PAR) for token in tokens):
            raise InputError(f"{self.root.name} has no text")
        return tokens

    def _open_file(self, source: SourceFile) -> None:
        tokens = tokenize(self.edited.get(source.name, source.text), source.name)
        if tokens:
            self.open_files.append(source.path)
            self.feed([*tokens, Token(_END_OF_FILE, tokens[-1].origin)])

    def _close_file(self, _: Token) -> None:
        del self.open_files[-1:]

    def _skip_file(self, _: Token) -> None:
        while self.stream.stack and self.stream.stack[-1].text != _END_OF_FILE:
            self.stream.pop()

    def _file_name(self, command: Token) -> str:
        if self.stream.peek() == "{":
            return spelled(expanded(self.stream.argument(command), self.macros)).strip(' "')
        name = ""
        while (
            self.stream.stack and len(text := self.stream.stack[-1].text) == 1 and text not in " }"
        ):
            name += self.stream.pop().text
        return name

    def _input(self, command: Token) -> None:
        name = self._file_name(command)
        try:
            path = self.folders.find(self.root, f"{name}.tex", name)
            if path is None and name == "glyphtounicode":  # comes with TeX, and holds no text
                return
            if path is None:
                raise InputError("is not found")
            if path in self.open_files:
                raise InputError("is already being read: the inputs are circular")
            source = self.folders.read(path, self.folders.name(path))
        except InputError as error:
            raise fault(command, f"{command.text} file {shorten(name)} {error}") from None
        self._open_file(source)

    def _package(self, command: Token) -> None:
        """Take the macros of a package in the folder, as far as it is plain enough to read."""
        self.stream.optional()
        for name in self.stream.name(command).split(","):
            package = Expander(self.macros)
            with suppress(InputError):
                if path := self.folders.find(self.root, f"{name.strip()}.sty"):
                    source = self.folders.read(path, self.folders.name(path))
                    package.feed(tokenize(source.text, source.name))
                    package.run()
            self.macros.update(package.macros)

    def _start_preamble(self, command: Token) -> None:
        self.in_preamble = self.document is None
        self.output.append(command)

    def _hook(self, command: Token) -> None:
        self.stream.optional()
        code = self.stream.argument(command)
        if command.text == _AT_BEGIN and self.document:
            self.stream.push(code)
        else:
            self.hooks[command.text] += code

    def _run_hook(self, name: str) -> None:
        self.stream.push(self.hooks[name])
        self.hooks[name] = []

    def environment(self, token: Token, name: str) -> None:
        """In a preamble, an environment is part of some setting and opens nothing yet."""
        if name != "document":
            if self.in_preamble:
                self.output.append(token)
            else:
                super().environment(token, name)
        elif token.text.startswith(r"\end") and self.hooks[_AT_END]:
            self.stream.push([Token(text, token.origin) for text in (r"\end", "{", *name, "}")])
            self._run_hook(_AT_END)
        elif self.groups:
            raise fault(self.groups[-1][0], f"this {self.groups[-1][0].text} is never closed")
        elif token.text.startswith(r"\end"):
            self.document = None
            self.stream.stack.clear()
        elif self.document:
            raise fault(token, r"a second \begin{document}")
        else:
            self.document, self.in_preamble = token, False
            self.output.clear()
            self._run_hook(_AT_BEGIN)
