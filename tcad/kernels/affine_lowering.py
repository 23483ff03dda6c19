"""Teaches Numba the type and the operations of `affine.py`. A complex one has its real parts first."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from tcad.kernels import affine, memory
from tcad.kernels.affine import SIZE, SLOPES

DOUBLE, INDEX = ir.DoubleType(), ir.IntType(32)
FUSED = ("contract",)


class Affine(types.Type):
    def __init__(self, number: types.Type) -> None:
        self.number, self.parts = number, 2 if number == types.complex128 else 1
        self.llvm_type = ir.VectorType(DOUBLE, self.parts * SIZE)
        super().__init__(f"Affine({number})")


@register_model(Affine)
class AffineModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Affine) -> None:
        super().__init__(manager, kind, kind.llvm_type)


def define(function: Callable[..., Any], typer: Callable[..., Any], *patterns: Any) -> Callable[..., Any]:
    """Decorates emit(context, builder, signature, values), for arguments of these classes. `typer` gives the result."""

    @infer_global(function)
    class AffineTyping(AbstractTemplate):
        def generic(self, arguments: Any, _: Any) -> Any:
            fits = len(arguments) == len(patterns) and all(map(isinstance, arguments, patterns))
            return typer(*arguments)(*map(types.unliteral, arguments)) if fits else None

    return lower_builtin(function, *patterns)


def _parts(builder: Any, kind: types.Type, number: Any) -> list[Any]:
    return [builder.extract_value(number, part) for part in range(2)] if kind == types.complex128 else [number]


def _number(context: Any, builder: Any, kind: Affine, part: Callable[[int], Any]) -> Any:
    """A real or complex number from `part`, which is given 0 for the real part and SIZE for the imaginary one."""
    if kind.parts == 1:
        return part(0)
    number = context.get_value_type(kind.number)(ir.Undefined)
    return builder.insert_value(builder.insert_value(number, part(0), 0), part(SIZE), 1)


def _shuffle(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(INDEX, len(lanes))(lanes))


def _spread(builder: Any, kind: Affine, value: Any) -> Any:
    first = builder.insert_element(kind.llvm_type(ir.Undefined), value, INDEX(0))
    return _shuffle(builder, first, first, [0] * kind.llvm_type.count)


def _start(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    element = context.get_value_type(signature.args[0].dtype)
    return memory.element_address(builder, values[0], list(values[1:3]), element)


@define(affine.affine, lambda number, *_: Affine(number), *[types.Number] * 4)
def emit_affine(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind, function = signature.return_type, signature.return_type.llvm_type(None)
    for lane, (own, value) in enumerate(zip(signature.args, values, strict=True)):
        for part, number in enumerate(_parts(builder, kind.number, context.cast(builder, value, own, kind.number))):
            function = builder.insert_element(function, number, INDEX(part * SIZE + lane))
    return function


@define(affine.slopes, lambda kind: types.UniTuple(kind.number, SLOPES), Affine)
def emit_slopes(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    def slope(lane: int) -> Any:
        return _number(
            context, builder, signature.args[0], lambda at: builder.extract_element(*values, INDEX(at + lane))
        )

    return context.make_tuple(builder, signature.return_type, [slope(lane) for lane in range(SLOPES)])


@define(affine.constants, lambda kind: kind, Affine)
def emit_constants(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vector = signature.return_type.llvm_type
    lanes = [lane + vector.count if lane % SIZE < SLOPES else lane for lane in range(vector.count)]
    return _shuffle(builder, values[0], vector(None), lanes)


def _lane(builder: Any, side: Any, offset: int) -> Any:
    return builder.add(side, side.type(offset + SLOPES))


@define(affine.only_constant, lambda number, _: Affine(number), types.Number, types.Integer)
def emit_only_constant(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    function = signature.return_type.llvm_type(None)
    for part, number in enumerate(_parts(builder, signature.args[0], values[0])):
        function = builder.insert_element(function, number, _lane(builder, values[1], part * SIZE))
    return function


@define(affine.constant_of, lambda kind, _: kind.number, Affine, types.Integer)
def emit_constant_of(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    function, side = values
    return _number(
        context, builder, signature.args[0], lambda at: builder.extract_element(function, _lane(builder, side, at))
    )


@define(affine.read, lambda array, *_: Affine(array.dtype), memory.Array, types.Integer, types.Integer)
def emit_read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vector = signature.return_type.llvm_type
    address = builder.bitcast(_start(context, builder, signature, values), vector.as_pointer())
    return builder.load(address, align=8, typ=vector)


@define(affine.write, lambda *_: types.none, memory.Array, types.Integer, types.Integer, Affine)
def emit_write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    address = builder.bitcast(_start(context, builder, signature, values), values[3].type.as_pointer())
    builder.store(values[3], address, align=8)
    return context.get_dummy_value()


@define(operator.add, lambda kind, _: kind, Affine, Affine)
def emit_sum(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.fadd(*values, flags=FUSED)


@define(operator.sub, lambda kind, _: kind, Affine, Affine)
def emit_difference(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.fsub(*values, flags=FUSED)


@define(operator.mul, lambda _, kind: kind, types.Number, Affine)
def emit_product(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    (number, kind), (factor, function) = signature.args, values
    real, *imaginary = _parts(builder, number, factor)
    product = builder.fmul(_spread(builder, kind, real), function, flags=FUSED)
    if not imaginary:
        return product
    turned = _shuffle(builder, function, builder.fneg(function), [*range(3 * SIZE, 4 * SIZE), *range(SIZE)])  # times j
    return builder.fadd(product, builder.fmul(_spread(builder, kind, *imaginary), turned, flags=FUSED), flags=FUSED)
