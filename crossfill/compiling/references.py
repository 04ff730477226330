"""Passes a NamedTuple of arrays to kernels as one pointer."""

import hashlib
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Fields = TypeVar("Fields", bound=tuple[Any, ...])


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
