"""How the planner's inner loops are compiled."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from numba import njit

Function = TypeVar("Function", bound=Callable[..., object])


@functools.cache
def source_stamp(folder: Path = Path(__file__).parent / "planner") -> str:
    """A hash of the files that define a kernel, or a tuple that a kernel takes."""
    sources = [path.read_bytes() for path in sorted(folder.rglob("*.py"))]
    compiled = [text for text in sources if b"crossfill.compiling" in text or b"NamedTuple" in text]
    return hashlib.sha256(b"".join(compiled)).hexdigest()


def kernel(function: Function) -> Function:
    """Compile to machine code that is cached on disk and runs outside the GIL.

    Reference counting is off, since it would cost more than most calls do. So a kernel cannot
    allocate: its caller passes in all the room that it works in.
    """
    compiled = njit(nogil=True, error_model="numpy", _nrt=False)(function)
    # Without a folder that it can write to, Numba raises, and each process compiles for itself.
    with contextlib.suppress(RuntimeError, AttributeError):
        compiled.enable_caching()
        # Numba looks only at the kernel's own file, so an upgrade could leave old callees in it.
        compiled._cache._cache_file._source_stamp = source_stamp()
    return compiled


def was_compiled_now(function: Callable[..., object]) -> bool:
    """Whether a kernel that has been called was missing from the cache."""
    return hasattr(function, "stats") and bool(function.stats.cache_misses)


def inlined(function: Function) -> Function:
    """A kernel that is small and hot enough to be copied into its callers."""
    return njit(nogil=True, error_model="numpy", _nrt=False, forceinline=True)(function)
