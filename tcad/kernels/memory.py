"""Teaches Numba the arrays and the named tuples that Python passes to an entry.

Numba's own are copied field by field at every call, and index with checks for negative numbers. Here an array is an
address and a shape, and a named tuple is the address of its fields. Kernels compile faster that way, and run faster.
"""

import operator
from typing import Annotated, Any, get_args, get_origin

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import lower_builtin, lower_getattr_generic, models, register_model

from tcad.kernels.jit import group_of, parameter_types
from tcad.kernels.lanes import DATA_WORD, SHAPE_WORD

WORD = ir.IntType(64)
ADDRESS = WORD.as_pointer()


class Array(types.Type):
    """A contiguous array. Fewer indices than dimensions give a sub-array."""

    def __init__(self, dtype: types.Type, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"Array({dtype}, {ndim})")


class Fields(types.Type):
    def __init__(self, name: str, kinds: dict[str, Any]) -> None:
        self.fields: dict[str, tuple[types.Type, int]] = {}  # each one's type, and its offset in words
        self.words = 0
        for field in sorted(kinds, key=lambda field: group_of(kinds[field])):
            own = numba_type(kinds[field])
            self.fields[field] = own, self.words
            self.words += getattr(own, "words", 1)
        super().__init__(name)


def numba_type(kind: Any) -> types.Type:
    """The Numba type for an annotation."""
    if kind in (int, float):
        return types.int64 if kind is int else types.float64
    if get_origin(kind) is Annotated:
        _, dtype, ndim = get_args(kind)
        return Array(numba.from_dtype(np.dtype(dtype)), ndim)
    return Fields(f"{kind.__module__}.{kind.__name__}", dict(zip(kind._fields, parameter_types(kind), strict=True)))


@register_model(Array)
class ArrayModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Array) -> None:
        super().__init__(manager, kind, ir.LiteralStructType([ADDRESS] + [WORD] * kind.ndim))


@register_model(Fields)
class FieldsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Fields) -> None:
        super().__init__(manager, kind, ADDRESS)


def read(context: Any, builder: Any, address: Any, offset: int, kind: types.Type) -> Any:
    """Loads the value that Python packed `offset` words after `address`. No kernel changes it, so it is invariant."""

    def word(start: Any, place: int, llvm_type: ir.Type) -> Any:
        pointer = builder.bitcast(builder.gep(start, [WORD(place)], source_etype=WORD), llvm_type.as_pointer())
        value = builder.load(pointer, typ=llvm_type)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, Fields):
        return builder.gep(address, [WORD(offset)], source_etype=WORD)
    if isinstance(kind, Array):  # the word is the address of the NumPy array itself
        array = word(address, offset, ADDRESS)
        shape = word(array, SHAPE_WORD, ADDRESS)
        return _array(builder, word(array, DATA_WORD, ADDRESS), [word(shape, axis, WORD) for axis in range(kind.ndim)])
    return word(address, offset, context.get_value_type(kind))


def _array(builder: Any, data: Any, shape: list[Any]) -> Any:
    array = ir.LiteralStructType([ADDRESS] + [WORD] * len(shape))(ir.Undefined)
    for place, value in enumerate([builder.bitcast(data, ADDRESS), *shape]):
        array = builder.insert_value(array, value, place)
    return array


def element_address(builder: Any, array: Any, indices: list[Any], element: ir.Type) -> Any:
    offset = indices[0]
    for axis in range(1, len(array.type.elements) - 1):
        offset = builder.mul(offset, builder.extract_value(array, 1 + axis), flags=["nsw"])
        if axis < len(indices):
            offset = builder.add(offset, indices[axis], flags=["nsw"])
    data = builder.bitcast(builder.extract_value(array, 0), element.as_pointer())
    return builder.gep(data, [offset], inbounds=True, source_etype=element)


@infer_getattr
class FieldTyping(AttributeTemplate):
    key = Fields

    def generic_resolve(self, kind: Fields, name: str) -> Any:  # type: ignore[override]
        return kind.fields[name][0] if name in kind.fields else None


@lower_getattr_generic(Fields)
def get_field(context: Any, builder: Any, kind: Fields, address: Any, name: str) -> Any:
    own, offset = kind.fields[name]
    return read(context, builder, address, offset, own)


def _index_type(index: types.Type) -> types.Type:
    return types.UniTuple(types.int64, len(index)) if isinstance(index, types.BaseTuple) else types.int64


@infer_global(operator.getitem)
class GetTyping(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        array, index = arguments
        if not isinstance(array, Array):
            return None
        left = array.ndim - (len(index) if isinstance(index, types.BaseTuple) else 1)
        return (Array(array.dtype, left) if left else array.dtype)(array, _index_type(index))


@infer_global(operator.setitem)
class SetTyping(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        array, index, _ = arguments
        return types.none(array, _index_type(index), array.dtype) if isinstance(array, Array) else None


@infer_global(len)
class LengthTyping(AbstractTemplate):
    def generic(self, arguments: Any, _: Any) -> Any:
        return types.int64(*arguments) if isinstance(arguments[0], Array) else None


def _locate(context: Any, builder: Any, signature: Any, array: Any, index: Any) -> Any:
    kind, index_type = signature.args[:2]
    indices = (
        [builder.extract_value(index, k) for k in range(len(index_type))] if index_type != types.int64 else [index]
    )
    return element_address(builder, array, indices, context.get_value_type(kind.dtype))


@lower_builtin(operator.getitem, Array, types.Any)
def get_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address, kind, part = _locate(context, builder, signature, *values), signature.args[0], signature.return_type
    if isinstance(part, Array):
        axes = range(kind.ndim - part.ndim, kind.ndim)
        return _array(builder, address, [builder.extract_value(values[0], 1 + axis) for axis in axes])
    return builder.load(address, typ=context.get_value_type(part))


@lower_builtin(operator.setitem, Array, types.Any, types.Any)
def set_item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _locate(context, builder, signature, *values[:2]))
    return context.get_dummy_value()


@lower_builtin(len, Array)
def length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_value(values[0], 1)
