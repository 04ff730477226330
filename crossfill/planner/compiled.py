"""How the planner's inner loops are compiled."""

from collections.abc import Callable
from typing import TypeVar

from numba import njit

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile to machine code that is cached on disk and runs outside the GIL.

    Reference counting is off, since it would cost more than most calls do. So a kernel cannot
    allocate: its caller passes in all the room that it works in.
    """
    return njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(function)


def inlined(function: Function) -> Function:
    """A kernel that is small and hot enough to be copied into its callers."""
    return njit(nogil=True, error_model="numpy", _nrt=False, forceinline=True)(function)
