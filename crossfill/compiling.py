"""How inner loops are compiled and cached. No other module uses Numba's private names."""

import contextlib
import functools
import hashlib
import pickle
import re
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.core.serialize import dumps
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_jitable,
    register_model,
    typeof_impl,
    unbox,
)

Function = TypeVar("Function", bound=Callable[..., object])
Fields = TypeVar("Fields", bound=tuple[Any, ...])

PACKAGE = Path(__file__).parent
IMPORT = re.compile(r"^from crossfill\.([\w.]+) import", re.MULTILINE)
DIGEST_BYTES = hashlib.sha256().digest_size
_KERNEL = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile to machine code that is cached on disk and runs outside the GIL.

    Reference counting is off, since it would cost more than most calls do. So a kernel cannot
    allocate: its caller passes in all the room that it works in.
    """
    return _cached(numba.njit(**_KERNEL)(function))


def allocating_kernel(function: Function) -> Function:
    """A kernel that may make arrays of its own. Only Python and its like can call it."""
    return _cached(numba.njit(nogil=True)(function))


def inlined(function: Function) -> Function:
    """A kernel that is small and hot enough to be copied into its callers."""
    return _for_kernels(function, forceinline=True)


def inner_kernel(function: Function) -> Function:
    """A kernel that only kernels call, which makes it quicker to compile."""
    return _for_kernels(function, forceinline=False)


def _for_kernels(function: Function, forceinline: bool) -> Function:
    options = {"no_cpython_wrapper": True, "pipeline_class": _ForKernels}
    compiled = numba.njit(forceinline=forceinline, **_KERNEL, **options)(function)
    if not numba.config.DISABLE_JIT:
        compiled.__class__ = _NotFromPython
    return compiled


class _NotFromPython(CPUDispatcher):
    def __call__(self, *arguments: object) -> None:
        raise TypeError(f"Only a kernel can call {self.__name__}.")

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Numba would compile it again for each constant that it is called with."""
        return super().get_call_template(tuple(map(_plain, arguments)), keywords)


def _plain(kind: Any) -> Any:
    if isinstance(kind, numba.types.Tuple):
        return numba.types.Tuple(tuple(map(_plain, kind)))
    return numba.types.unliteral(kind)


class _Unassembled(JITCodeLibrary):
    """Numba copies a callee into each caller and compiles it there, so its own code is not made."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _ForKernels(Compiler):
    def compile_extra(self, function: Any) -> Any:
        target = self.state.targetctx
        self.state.library = _Unassembled(target.codegen(), function.__qualname__)
        usual = target.get_executable
        target.get_executable = lambda library, *rest: (
            {}.copy if isinstance(library, _Unassembled) else usual(library, *rest)
        )
        return super().compile_extra(function)


def subroutine(function: Function) -> Function:
    """A function that kernels call. It compiles faster than one, since Python calls it as it is."""
    return register_jitable(_nrt=False)(function)


def by_reference(fields: type[Fields]) -> type[Fields]:
    """Have kernels take a NamedTuple as one pointer. They may read its fields, but not unpack it.

    Otherwise each call copies seven words or more for each array, and compiles as slowly.
    """

    @typeof_impl.register(fields)
    def _(value: Any, context: Any) -> Any:
        members = tuple(typeof_impl(member, context) for member in value)
        return _Reference(fields.__qualname__, value._fields, members)

    return fields


class _Reference(numba.types.Type):
    def __init__(self, name: str, fields: tuple[str, ...], members: tuple[Any, ...]) -> None:
        self.fields, self.members = fields, members
        digest = hashlib.sha256(repr((fields, members)).encode()).hexdigest()[:12]
        super().__init__(f"{name}_{digest}")


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        members = [manager.lookup(member).get_value_type() for member in reference.members]
        super().__init__(manager, reference, ir.LiteralStructType(members).as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return dict(zip(reference.fields, reference.members, strict=True)).get(name)


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, value: Any, name: str) -> Any:
    unchanging = builder.module.add_metadata([])

    def read(pointer: Any) -> Any:
        shape = pointer.type.pointee
        if not isinstance(shape, ir.Aggregate):
            word = builder.load(pointer)
            word.set_metadata("invariant.load", unchanging)
            return word
        whole = shape(None)
        for place in range(len(shape.elements)):
            part = read(cgutils.gep_inbounds(builder, pointer, 0, place))
            whole = builder.insert_value(whole, part, place)
        return whole

    return read(cgutils.gep_inbounds(builder, value, 0, reference.fields.index(name)))


@unbox(_Reference)
def _lay_on_stack(reference: _Reference, value: Any, call: Any) -> NativeValue:
    """The caller's tuple keeps the arrays alive, so no references to them are counted."""
    builder, failed = call.builder, cgutils.false_bit
    pointer = cgutils.alloca_once(builder, call.context.get_value_type(reference).pointee)
    uncounted = call.context.subtarget(enable_nrt=False).get_python_api(builder)
    for place, member in enumerate(reference.members):
        native = uncounted.to_native_value(member, call.pyapi.tuple_getitem(value, place))
        builder.store(native.value, cgutils.gep_inbounds(builder, pointer, 0, place))
        failed = builder.or_(failed, native.is_error)
    return NativeValue(pointer, is_error=failed)


def was_compiled_now(function: Callable[..., object]) -> bool:
    """Whether a kernel that has been called was missing from the cache."""
    return hasattr(function, "stats") and bool(function.stats.cache_misses)


@functools.cache
def source_stamp(file: Path) -> str:
    """A hash of a kernel's file, and of the files with kernels or their tuples that it imports.

    Numba looks only at a kernel's own file, so an upgrade could leave old callees in it.
    """
    sources, waiting = {}, [file]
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


def _cached(compiled: Any) -> Any:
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
