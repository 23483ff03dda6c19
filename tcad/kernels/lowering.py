"""Teaches Numba the SIMD type and the operations of `lanes.py`, each as a few LLVM instructions."""

import functools
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, lower_cast, models, register_model

from tcad.kernels import lanes, memory
from tcad.kernels.lanes import WIDTH

DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
WORDS = ir.VectorType(ir.IntType(64), WIDTH)
BITS = ir.VectorType(ir.IntType(1), WIDTH)
MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
FUSED = ("contract",)  # the only fast-math flag: reassociation would undo the cancellation-free forms


class Simd(types.Type):
    def __init__(self, name: str, llvm_type: ir.Type) -> None:
        self.llvm_type = llvm_type
        super().__init__(name)

    def can_convert_from(self, _: Any, other: types.Type) -> Any:
        return Conversion.safe if self is LANES and isinstance(other, types.Float | types.Integer) else None


LANES, MASK = Simd("Lanes", DOUBLES), Simd("Mask", BITS)


@register_model(Simd)
class SimdModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Simd) -> None:
        super().__init__(manager, kind, kind.llvm_type)


@lower_cast(types.Number, Simd)
def broadcast(context: Any, builder: Any, source: types.Type, _: Simd, value: Any) -> Any:
    scalar = context.cast(builder, value, source, types.float64)
    first = builder.insert_element(DOUBLES(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def define(function: Callable[..., Any], signature: Any, emit: Callable[..., Any]) -> None:
    """Gives `function` this signature, emitted by emit(builder, *values). Python's operators keep their others."""
    shared = function.__module__ != lanes.__name__

    @infer_global(function)
    class LanesTyping(AbstractTemplate):
        def generic(self, arguments: Any, _: Any) -> Any:
            if shared and not any(isinstance(argument, Simd) for argument in arguments):
                return None
            fits = all(self.context.can_convert(*pair) for pair in zip(arguments, signature.args, strict=True))
            return signature if fits else None

    @lower_builtin(function, *signature.args)
    def lower(context: Any, builder: Any, _: Any, values: Any) -> Any:
        result = emit(builder, *values)
        return context.get_dummy_value() if signature.return_type == types.none else result


def intrinsic(name: str, result: ir.Type = DOUBLES) -> Callable[..., Any]:
    def emit(builder: Any, value: Any) -> Any:
        prototype = ir.FunctionType(result, [DOUBLES])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, prototype, f"llvm.{name}.v{WIDTH}f64"), [value]
        )

    return emit


def instruction(name: str, **options: Any) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*values, **options)


def comparison(symbol: str) -> Callable[..., Any]:
    name = "fcmp_unordered" if symbol == "!=" else "fcmp_ordered"  # as in Python, NaN is unequal to everything
    return lambda builder, left, right: getattr(builder, name)(symbol, left, right)


def address(builder: Any, table: Any, row: Any, start: Any) -> Any:
    return builder.bitcast(memory.element_address(builder, table, [row, start], ir.DoubleType()), DOUBLES.as_pointer())


def emit_load(builder: Any, *place: Any) -> Any:
    return builder.load(address(builder, *place), align=8, typ=DOUBLES)


def emit_store(builder: Any, table: Any, row: Any, start: Any, value: Any) -> None:
    builder.store(value, address(builder, table, row, start), align=8)


def emit_any(builder: Any, mask: Any) -> Any:
    packed = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, packed), packed(0))


def emit_total(builder: Any, x: Any) -> Any:
    return functools.reduce(builder.fadd, (builder.extract_element(x, ir.IntType(32)(lane)) for lane in range(WIDTH)))


def emit_power_of_two(builder: Any, exponent: Any) -> Any:
    # Adding 2**52 leaves a whole number in the low bits, from where it is shifted into the exponent field.
    low = builder.fadd(exponent, DOUBLES([2.0**MANTISSA_BITS + EXPONENT_BIAS] * WIDTH))
    return builder.bitcast(builder.shl(builder.bitcast(low, WORDS), WORDS([MANTISSA_BITS] * WIDTH)), DOUBLES)


def emit_binary_exponent(builder: Any, x: Any) -> Any:
    field = builder.lshr(builder.bitcast(x, WORDS), WORDS([MANTISSA_BITS] * WIDTH))
    shifted = builder.or_(field, builder.bitcast(DOUBLES([2.0**MANTISSA_BITS] * WIDTH), WORDS))
    return builder.fsub(builder.bitcast(shifted, DOUBLES), DOUBLES([2.0**MANTISSA_BITS + EXPONENT_BIAS] * WIDTH))


for _name, _opcode in (("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")):
    for _form in (_name, f"i{_name}"):
        define(getattr(operator, _form), LANES(LANES, LANES), instruction(_opcode, flags=FUSED))
for _name, _symbol in (("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">="), ("eq", "=="), ("ne", "!=")):
    define(getattr(operator, _name), MASK(LANES, LANES), comparison(_symbol))

PLACE = memory.Array(types.float64, 2), types.int64, types.int64
define(operator.neg, LANES(LANES), instruction("fneg"))
define(operator.and_, MASK(MASK, MASK), instruction("and_"))
define(abs, LANES(LANES), intrinsic("fabs"))
define(lanes.load, LANES(*PLACE), emit_load)
define(lanes.store, types.none(*PLACE, LANES), emit_store)
define(lanes.zero, LANES(), lambda _: DOUBLES(None))
define(lanes.where, LANES(MASK, LANES, LANES), instruction("select"))
define(lanes.any_lane, types.boolean(MASK), emit_any)
define(lanes.largest, types.float64(LANES), intrinsic("vector.reduce.fmax", ir.DoubleType()))
define(lanes.total, types.float64(LANES), emit_total)
define(lanes.sqrt, LANES(LANES), intrinsic("sqrt"))
define(lanes.nearest_integer, LANES(LANES), intrinsic("rint"))
define(lanes.power_of_two, LANES(LANES), emit_power_of_two)
define(lanes.binary_exponent, LANES(LANES), emit_binary_exponent)
