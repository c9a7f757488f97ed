"""How kernels are compiled, with a cache that can neither mislead nor stop a run.

Numba loads cached machine code unchecked, so a damaged file can crash it or change a result. Each
kernel's files therefore get a checksum, and are compiled again unless they match it. Numba notices
edits only in a kernel's own file, so the checksum also covers the files of kernels imported there.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from .errors import InputError
from .files import write_text


def kernel(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Compile on first use, serial and without the GIL, and cache where a folder is writable."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            compiled = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # neither the package's folder nor the user's cache is writable
            return numba.njit(**options)(function)
        if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
            compiled.compile = _Cache(Path(compiled.stats.cache_path), function).guard(compiled)
        return compiled

    return decorate


class _Cache:
    """The files in which Numba keeps one kernel, and their checksum."""

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        name = f"{Path(function.__code__.co_filename).stem}.{function.__name__}"
        self._function = function
        self._files = lambda: sorted(folder.glob(f"{name}-*.nb[ic]"))
        self._record = folder / f"{name}.sha256"

    def guard(self, compiled: Any) -> Callable[[Any], Any]:
        """The kernel's `compile`, which reads and writes the cache. Later calls never reach it."""
        unguarded = compiled.compile

        def compile_or_load(signature: Any) -> Any:
            if signature in compiled.signatures:
                return unguarded(signature)
            if not self._intact():
                for path in self._files():
                    path.unlink(missing_ok=True)
            try:
                entry = unguarded(signature)
            except OSError:  # compiled but not saved, as on a full disk; now it is in memory
                return unguarded(signature)
            if not compiled.stats.cache_hits[signature]:
                with suppress(OSError, InputError):
                    write_text(self._record, self._checksum())
            return entry

        return compile_or_load

    def _intact(self) -> bool:
        try:
            return self._record.read_bytes() == self._checksum().encode()
        except OSError:
            return False

    def _checksum(self) -> str:
        paths = self._files() + _imported_sources(self._function)
        content = b"".join(path.name.encode() + path.read_bytes() for path in paths)
        return hashlib.sha256(content).hexdigest()


def _imported_sources(function: Callable[..., Any]) -> list[Path]:
    """The other files whose kernels a function can reach by name, directly or not."""
    own = function.__code__.co_filename
    seen, pending = {own}, [function]
    while pending:
        for value in list(pending.pop().__globals__.values()):
            if (
                isinstance(value, numba.core.dispatcher.Dispatcher)
                and value.py_func.__code__.co_filename not in seen
            ):
                seen.add(value.py_func.__code__.co_filename)
                pending.append(value.py_func)
    return sorted(map(Path, seen - {own}))
