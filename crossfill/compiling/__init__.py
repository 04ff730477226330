"""How inner loops are compiled and cached. No other folder uses Numba's private names."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable

from crossfill.compiling.caching import cached, was_compiled_now
from crossfill.compiling.references import by_reference
from crossfill.compiling.shortcuts import InnerKernel, InnerKernelCompiler, Kernel, KernelCompiler

__all__ = [
    "allocating_kernel",
    "by_reference",
    "inlined",
    "inner_kernel",
    "kernel",
    "subroutine",
    "was_compiled_now",
]

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile to machine code that is cached on disk and runs outside the GIL.

    Reference counting is off, since it would cost more than most calls do. So a kernel cannot
    allocate: its caller passes in all the room that it works in.
    """
    return cached(_compiled(function, Kernel, pipeline_class=KernelCompiler))


def allocating_kernel(function: Function) -> Function:
    """A kernel that may make arrays of its own. Only Python and its like can call it."""
    return cached(numba.njit(nogil=True)(function))


def inlined(function: Function) -> Function:
    """A kernel that is small and hot enough to be copied into its callers."""
    return _inner(function, forceinline=True)


def inner_kernel(function: Function) -> Function:
    """A kernel that only kernels call, which makes it quicker to compile."""
    return _inner(function, forceinline=False)


def subroutine(function: Function) -> Function:
    """A function that kernels call. It compiles faster than one, since Python calls it as it is."""
    return register_jitable(_nrt=False)(function)


def _inner(function: Function, forceinline: bool) -> Function:
    options = {"pipeline_class": InnerKernelCompiler, "no_cpython_wrapper": True}
    return _compiled(function, InnerKernel, forceinline=forceinline, **options)


def _compiled(function: Function, dispatcher: type, **options: Any) -> Any:
    options |= {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    compiled = numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:
        compiled.__class__ = dispatcher
    return compiled
