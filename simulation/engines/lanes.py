"""A 1,024-bit vector for Numba, seen as 64 lanes of 16 bits or as 16 words of 64 bits.

A loop over arrays of lanes loads and stores its state at every step; a vector stays in registers.
These operations are plain LLVM, which maps them to whatever the processor has, such as AVX-512,
AVX2 or SSE2. The numbers are the same on each.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 64
WORDS = 16

# Callers leave out an intrinsic's first parameter, which Numba's own annotations do not know.
intrinsic: Callable[..., Callable[..., Any]] = extending.intrinsic


class Vector(types.Type):
    def __init__(self, bits: int) -> None:
        self.element = ir.IntType(bits)
        self.llvm = ir.VectorType(self.element, 16 * LANES // bits)
        super().__init__(f"Vector{bits}")


@register_model(Vector)
class VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


Lanes, Words = Vector(16), Vector(64)


def _spread(builder: Any, value: Any, vector: Vector) -> Any:
    """A vector as it is, or a 64-bit number repeated in every element."""
    if value.type == vector.llvm:
        return value
    index = ir.IntType(32)
    element = builder.trunc(value, vector.element)
    first = builder.insert_element(vector.llvm(None), element, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, vector.llvm.count)(None))


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    @type_callable(symbol)
    def result_type(context: Any) -> Any:
        return lambda left, right: left if isinstance(left, Vector) else None

    @lower_builtin(symbol, Vector, Vector)
    @lower_builtin(symbol, Vector, types.Integer)
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        right = _spread(builder, values[1], signature.args[0])
        return getattr(builder, instruction)(values[0], right)


_define(operator.add, "add")
_define(operator.mul, "mul")
_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.lshift, "shl")
_define(operator.rshift, "lshr")


def _operation(signature: Any, emit: Callable[..., Any]) -> Any:
    return signature, lambda context, builder, _, values: emit(builder, *values)


def _address(context: Any, builder: Any, array_type: Any, array: Any, vector: Vector) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(data, vector.llvm.as_pointer())


@intrinsic
def load_words(typing: Any, array: Any) -> Any:
    """The first 16 numbers of a contiguous uint64 array."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, values[0], Words), align=8)

    return Words(array), emit


@intrinsic
def store_lanes(typing: Any, array: Any, lanes: Any) -> Any:
    """Write the first 64 numbers of a contiguous uint16 array."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[1], _address(context, builder, array, values[0], Lanes), align=2)
        return context.get_dummy_value()

    return types.void(array, Lanes), emit


@intrinsic
def as_lanes(typing: Any, words: Any) -> Any:
    return _operation(Lanes(Words), lambda builder, words: builder.bitcast(words, Lanes.llvm))


@intrinsic
def in_every_lane(typing: Any, number: Any) -> Any:
    return _operation(Lanes(types.int64), lambda builder, number: _spread(builder, number, Lanes))


@intrinsic
def lanes_equal_to(typing: Any, lanes: Any, number: Any) -> Any:
    """A mask whose bit i says whether lane i holds the number."""

    def emit(builder: Any, lanes: Any, number: Any) -> Any:
        flags = builder.icmp_unsigned("==", lanes, _spread(builder, number, Lanes))
        return builder.bitcast(flags, ir.IntType(LANES))

    return _operation(types.int64(Lanes, types.int64), emit)


@intrinsic
def with_lane(typing: Any, lanes: Any, lane: Any, number: Any) -> Any:
    """The same lanes, but for one."""

    def emit(builder: Any, lanes: Any, lane: Any, number: Any) -> Any:
        positions = Lanes.llvm(list(range(LANES)))
        chosen = builder.icmp_unsigned("==", positions, _spread(builder, lane, Lanes))
        return builder.select(chosen, _spread(builder, number, Lanes), lanes)

    return _operation(Lanes(Lanes, types.int64, types.int64), emit)


@intrinsic
def lowest_lane(typing: Any, mask: Any) -> Any:
    return _operation(
        types.int64(types.int64), lambda builder, mask: builder.cttz(mask, ir.IntType(1)(0))
    )
