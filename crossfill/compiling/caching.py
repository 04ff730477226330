"""Keeps compiled kernels on disk, and notices when they are damaged or outdated."""

import contextlib
import functools
import hashlib
import pickle
import re
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.serialize import dumps

PACKAGE = Path(__file__).parent.parent
IMPORT = re.compile(r"^from crossfill\.([\w.]+) import", re.MULTILINE)
DIGEST_BYTES = hashlib.sha256().digest_size


def was_compiled_now(function: Callable[..., object]) -> bool:
    """Whether a kernel that has been called was missing from the cache."""
    return hasattr(function, "stats") and bool(function.stats.cache_misses)


@functools.cache
def source_stamp(file: Path) -> str:
    """A hash of a kernel's file, and of the files with kernels or their tuples that it imports.

    Numba looks only at a kernel's own file, so an upgrade could leave old callees in it.
    """
    sources, waiting = {}, [*sorted(Path(__file__).parent.glob("*.py")), file]
    while waiting:
        path = waiting.pop()
        if path not in sources and path.is_file():
            sources[path] = path.read_bytes()
            for module in IMPORT.findall(sources[path].decode()):
                waiting.append(PACKAGE.joinpath(*module.split(".")).with_suffix(".py"))
    marks = (b"numba", b"crossfill.compiling", b"NamedTuple")
    compiled = [text for text in sources.values() if any(mark in text for mark in marks)]
    return hashlib.sha256(b"".join(compiled)).hexdigest()


class CheckedFiles:
    """A kernel's cache: one file for each signature, led by a hash of its code and its source.

    Numba's own files are trusted, so one that a power cut has emptied or holed stops every later
    run. Here a file that is damaged, outdated or unreadable is a miss, and is written again.
    """

    def __init__(self, stem: Path, stamp: str) -> None:
        self._stem = stem
        self._stamp = f"{numba.__version__} {stamp}".encode()

    def load(self, key: tuple[Any, ...]) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        digest, code = content[:DIGEST_BYTES], content[DIGEST_BYTES:]
        if digest != self._digest(code):
            return None
        saved_key, compiled = pickle.loads(code)
        return compiled if saved_key == key else None

    def save(self, key: tuple[Any, ...], compiled: Any) -> None:
        code, path = dumps((key, compiled)), self._path(key)
        draft = path.with_suffix(f".{uuid.uuid4().hex[:12]}.tmp")
        try:
            draft.write_bytes(self._digest(code) + code)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def _digest(self, code: bytes) -> bytes:
        return hashlib.sha256(self._stamp + code).digest()

    def _path(self, key: tuple[Any, ...]) -> Path:
        signature, processor, _ = key
        name = hashlib.sha256(f"{signature} {processor}".encode()).hexdigest()[:12]
        return Path(f"{self._stem}.{name}.nbc")


def cached(compiled: Any) -> Any:
    """Without a cache that can be written, each process compiles for itself."""
    if numba.config.DISABLE_JIT:
        return compiled
    try:
        compiled.enable_caching()
    except RuntimeError:  # Numba found no folder that it can write to.
        return compiled
    cache, source = compiled._cache, Path(compiled.py_func.__code__.co_filename)
    stem = Path(cache.cache_path, cache._impl.filename_base)
    cache._cache_file = CheckedFiles(stem, source_stamp(source))
    cache._guard_against_spurious_io_errors = lambda: contextlib.suppress(OSError)
    return compiled
