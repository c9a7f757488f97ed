r"""Read a manuscript: its files through `\input`, its macros expanded, its passages and formulas.

Nothing is executed. Whatever LaTeX itself would stop at, such as an unclosed brace or a missing
file, is refused with its place. A command that may read a file, and is not followed, is listed.
"""

import os
import posixpath
import re
from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from ...checker.syntax.latex.definitions import Macro
from ...checker.syntax.latex.macros import Expander, expanded
from ...checker.syntax.latex.normalisation import normalised
from ...checker.syntax.latex.renaming import Symbol, renamed
from ...checker.syntax.latex.tokens import (
    PAR,
    SPACE,
    Origin,
    Token,
    fault,
    spelled,
    texts,
    tokenize,
)
from ...errors import InputError, shorten
from .files import Folders, SourceFile
from .passages import NEXT_DOCUMENT, Outline, Passage
from .statements import Statement, statements_of
from .styles import Restyling, our_macros, restyling
from .unfollowed import not_followed, unfollowed_in

FileName = str | os.PathLike[str]

_AT_BEGIN, _AT_END = r"\AtBeginDocument", r"\AtEndDocument"
_END_OF_FILE = "end of file"  # no token of a text has this spelling
_IMPORTS = (r"\import", r"\inputfrom", r"\includefrom")
_SUBIMPORTS = (r"\subimport", r"\subinputfrom", r"\subincludefrom")
_SUBFILES = (r"\subfile", r"\subfileinclude")
_BEGIN_DOCUMENT = (r"\begin", "{", *"document", "}")
_SUBFILE_CLASS = re.compile(r"\\documentclass\s*(\[[^\]]*\]\s*)?\{subfiles\}")
_LONG = 25  # tokens of a formula that a paper seldom repeats
_FEW_REPEATS, _MANY_REPEATS = 5, 100


@dataclass(frozen=True)
class Manuscript:
    """`tokens` has the body of each of the `roots`, macros expanded; passages index into it.

    `former_names` has, for each formula with renamed symbols, our name for each of them. The
    `statements` and `normal` are in our names, whereas `tokens` stay the author's, but for
    the macros that are `restyled`: those have our definitions, at these calls.
    `unfollowed` describes each command that may read a file which we did not.
    """

    roots: tuple[Path, ...]
    files: dict[str, SourceFile]
    tokens: list[Token]
    macros: dict[str, Macro]
    labels: dict[str, Passage] = field(default_factory=dict)
    environments: list[Passage] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    former_names: dict[Passage, dict[Symbol, Symbol]] = field(default_factory=dict)
    restyled: dict[Restyling, list[Origin]] = field(default_factory=dict)
    unfollowed: list[tuple[Origin, str]] = field(default_factory=list)

    @property
    def path(self) -> Path:
        return self.roots[0]

    @property
    def folder(self) -> Path:
        """The innermost folder that holds all its files."""
        try:
            return Path(os.path.commonpath([file.path.parent for file in self.files.values()]))
        except ValueError:
            raise InputError("the root files are on different drives; put them on one") from None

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
    readers: list[_Reader] = []
    restyled = defaultdict[Restyling, list[Origin]](list)
    for root in roots:
        readers.append(reader := _Reader(root, folders, edited or {}, macros, restyled))
        if tokens:
            tokens.append(Token(NEXT_DOCUMENT, tokens[-1].origin))
        tokens += reader.run()
        macros = reader.macros | macros
    for reader in readers:
        macros |= reader.restored
    unfollowed = [line for reader in readers for line in reader.unfollowed()]
    read = Manuscript(roots, folders.files, [], macros, restyled=restyled, unfollowed=unfollowed)
    manuscript = outlined(read, tokens)
    _refuse_two_versions(manuscript.statements)
    return manuscript


def outlined(manuscript: Manuscript, tokens: list[Token]) -> Manuscript:
    """The manuscript with these tokens, cut into passages and statements."""
    outline = Outline(tokens)
    statements = [found for math in outline.formulas for found in statements_of(math, tokens)]
    statements.sort(key=lambda statement: statement.start)
    return replace(
        manuscript,
        tokens=tokens,
        labels=outline.labels,
        environments=outline.passages,
        statements=statements,
    )


def _refuse_two_versions(statements: list[Statement]) -> None:
    """A supplement may restate theorems, but not most long formulas, nor very many of them.

    What one file repeats within itself is its own text.
    """
    places = defaultdict(list)
    for statement in statements:
        if len(statement.tokens) >= _LONG:
            places[texts(statement.tokens)].append(statement.origin)
    repeated = list(filter(_are_of_two_files, places.values()))
    if len(repeated) >= max(_FEW_REPEATS, min(_MANY_REPEATS, len(places) / 2)):
        first, *_, last = max(repeated, key=lambda origins: origins[0].file != origins[-1].file)
        raise InputError(
            f"{len(repeated)} long formulas stand twice, as at {first} and {last}; "
            "give one version of the paper, and each of its files once"
        )


def _are_of_two_files(origins: list[Origin]) -> bool:
    """Or of one file that is read twice."""
    return len({origin.file for origin in origins}) > 1 or len(set(origins)) < len(origins)


class _OpenFile(NamedTuple):
    r"""`search_path` is where its `\input` looks: the folders imported from, innermost first."""

    path: Path
    search_path: tuple[Path, ...]
    is_subfile: bool = False


class _Reader(Expander):
    r"""An expander that also follows `\input` and its kin, and keeps to the document's body."""

    def __init__(
        self,
        root: Path,
        folders: Folders,
        edited: Mapping[str, str],
        earlier: Mapping[str, Macro],
        restyled: defaultdict[Restyling, list[Origin]],
    ) -> None:
        """A root without a preamble of its own takes the macros of the `earlier` ones."""
        self.root = folders.open_root(root)
        has_preamble = r"\begin{document}" in self.root.text
        is_subfile = _SUBFILE_CLASS.search(self.root.text)
        super().__init__(None if has_preamble and not is_subfile else earlier)
        self.edited, self.folders, self.restyled = edited, folders, restyled
        self.restored: dict[str, Macro] = {}
        self.open_files: list[_OpenFile] = []
        self.passed_over: list[tuple[Origin, str]] = []
        self.preamble: list[Token] = []
        self.document: Token | None = None
        self.in_preamble = False
        self.hooks: dict[str, list[Token]] = {_AT_BEGIN: [], _AT_END: []}
        self.handlers |= {
            **dict.fromkeys(self.hooks, self._hook),
            r"\documentclass": self._start_preamble,
            **dict.fromkeys((r"\input", r"\include", *_SUBFILES), self._input),
            **dict.fromkeys((*_IMPORTS, *_SUBIMPORTS), self._import),
            **dict.fromkeys((r"\InputIfFileExists", r"\IfFileExists"), self._if_file_exists),
            **dict.fromkeys((r"\usepackage", r"\RequirePackage"), self._package),
            r"\bibliography": self._bibliography,
            r"\endinput": self._skip_file,
            _END_OF_FILE: self._close_file,
        }
        self.outermost_file = _OpenFile(self.root.path, (self.root.path.parent,))
        self._open_file(self.root, self.outermost_file)

    @property
    def current(self) -> _OpenFile:
        return self.open_files[-1] if self.open_files else self.outermost_file

    def run(self) -> list[Token]:
        tokens = super().run()
        if self.document:
            raise fault(self.document, r"this \begin{document} is never closed")
        if all(token.text in (SPACE, PAR) for token in tokens):
            raise InputError(f"{self.root.name} has no text")
        return tokens

    def unfollowed(self) -> list[tuple[Origin, str]]:
        """To be asked when all roots are read, since one may name another."""
        return [*self.passed_over, *unfollowed_in(self.preamble + self.output, self._is_unread)]

    def _is_unread(self, origin: Origin, name: str) -> bool:
        """Whether a name is that of a LaTeX file which is no part of the manuscript."""
        folders = (self.folders.files[origin.file].path.parent, self.root.path.parent)
        with suppress(InputError):
            if path := self.folders.find(folders, f"{name.removesuffix('.tex')}.tex"):
                return not self.folders.has_read(path)
        return False

    def _call(self, call: Token, macro: Macro) -> None:
        if call.text in our_macros() and (style := restyling(call.text, self.macros)):
            ours = our_macros()[call.text]
            macro = self.restored[call.text] = ours._replace(sized=macro.sized)
            self.restyled[style].append(call.origin)
        super()._call(call, macro)

    def _open_file(self, source: SourceFile, file: _OpenFile) -> None:
        source = replace(source, text=self.edited.get(source.name, source.text))
        self.folders.files[source.name] = source
        tokens = tokenize(source.text, source.name)
        if tokens:
            self.open_files.append(file)
            self.feed([*tokens, Token(_END_OF_FILE, tokens[-1].origin)])

    def _close_file(self, _: Token) -> None:
        del self.open_files[-1:]

    def _skip_file(self, _: Token) -> None:
        while self.stream.stack and self.stream.stack[-1].text != _END_OF_FILE:
            self.stream.pop()

    def _file_name(self, command: Token) -> str:
        if self.stream.peek() == "{":
            macros = self.macros | {r"\subfix": Macro(("#1",), 1)}
            return spelled(expanded(self.stream.argument(command), macros)).strip(' "')
        if self.stream.peek().startswith("\\"):
            return spelled(expanded(self.stream.argument(command), self.macros)) + self._bare_name()
        return self._bare_name()

    def _bare_name(self) -> str:
        name = ""
        while (
            self.stream.stack and len(text := self.stream.stack[-1].text) == 1 and text not in " }"
        ):
            name += self.stream.pop().text
        return name

    def _input(self, command: Token) -> None:
        self._follow(command, self._file_name(command), self.current.search_path)

    def _import(self, command: Token) -> None:
        r"""`\import` starts from the root's folder, and `\subimport` from the last one imported."""
        self.stream.take("*")
        folder, name = self._file_name(command), self._file_name(command)
        search_path = self.current.search_path
        start = search_path[0 if command.text in _SUBIMPORTS else -1]
        self._follow(command, posixpath.join(folder, name), [start], start / folder)

    def _follow(
        self, command: Token, name: str, starts: Sequence[Path], imported: Path | None = None
    ) -> None:
        """Read the file next. Its own inputs are sought first in the `imported` folder."""
        if "\\" in name:
            self.passed_over.append(not_followed(command, f"{{{name}}}"))
            return
        try:
            path = self.folders.find(starts, f"{name}.tex", name)
            if path is None and name == "glyphtounicode":  # comes with TeX, and holds no text
                return
            if path is None:
                raise InputError("is not found")
            if any(file.path == path for file in self.open_files):
                raise InputError("is already being read: the inputs are circular")
            if path in self.folders.roots and self.folders.has_read(path):
                raise InputError("is also given as a root file; give each file once")
            source = self.folders.read(path, self.folders.name(path))
        except InputError as error:
            raise fault(command, f"{command.text} file {shorten(name)} {error}") from None
        search_path, is_subfile = self.current.search_path, command.text in _SUBFILES
        if folder := path.parent if is_subfile else imported:
            search_path = (folder, *search_path)
        self._open_file(source, _OpenFile(path, search_path, is_subfile))

    def _if_file_exists(self, command: Token) -> None:
        """A file that is not in the folder may yet be there for LaTeX."""
        name = self._file_name(command)
        present, absent = self.stream.argument(command), self.stream.argument(command)
        path = None
        with suppress(InputError):
            path = self.folders.find(self.current.search_path, f"{name}.tex", name)
        if path is None:
            remark = f"{command.text} file {shorten(name)} is not in the manuscript's folder"
            self.passed_over.append((command.origin, f"not followed: {remark}"))
        elif command.text == r"\InputIfFileExists":
            self._follow(command, name, self.current.search_path)
        self.stream.push(present if path else absent)

    def _own_file(self, command: Token, name: str, remark: str) -> Path | None:
        """A class, package or bibliography that is the author's and not TeX's gets a line."""
        try:
            path = self.folders.find(self.current.search_path, name)
        except InputError as error:
            path, remark = None, str(error)
        else:
            if path is None:
                return None
        self.passed_over.append((command.origin, f"not followed: {name} {remark}"))
        return path

    def _package(self, command: Token) -> None:
        """Take the macros of a package in the folder, as far as it is plain enough to read."""
        self.stream.optional()
        for name in self._file_name(command).split(","):
            remark = "is read only for its plain macros"
            if path := self._own_file(command, f"{name.strip()}.sty", remark):
                package = Expander(self.macros)
                with suppress(InputError):
                    source = self.folders.read(path, self.folders.name(path))
                    package.feed(tokenize(source.text, source.name))
                    package.run()
                self.macros.update(package.macros)

    def _bibliography(self, command: Token) -> None:
        """In a preamble this is biblatex's command, whose file holds no text."""
        if not self.in_preamble:
            self._own_file(command, f"{self.root.path.stem}.bbl", "is not read")
        self.output.append(command)

    def _start_preamble(self, command: Token) -> None:
        if self.current.is_subfile:
            self._skip_preamble(command)
            return
        self.in_preamble = self.document is None
        self.stream.optional()
        if self.stream.peek() == "{":
            self._own_file(command, f"{self._file_name(command)}.cls", "is not read")

    def _skip_preamble(self, command: Token) -> None:
        """As the subfiles package does."""
        last: deque[str] = deque(maxlen=len(_BEGIN_DOCUMENT))
        while tuple(last) != _BEGIN_DOCUMENT:
            if self.stream.peek() in ("", _END_OF_FILE):
                raise fault(command, r"this subfile has no \begin{document}")
            if (text := self.stream.pop().text) != SPACE:
                last.append(text)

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
        elif self.current.is_subfile:
            if token.text.startswith(r"\end"):
                self._skip_file(token)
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
            self.preamble = self.output.copy()
            self.output.clear()
            self._run_hook(_AT_BEGIN)
