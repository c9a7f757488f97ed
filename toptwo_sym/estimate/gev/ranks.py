"""Falling rows as vectors of `WIDTH` values, so that inserting and merging need no loop or branch.

Each operation reads and writes `WIDTH` values from the start of a row, whatever the row's length.
`prefetch` lets memory work while they run.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ...arrays import Floats
from ...kernels import kernel

WIDTH = 16
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_LANES = range(WIDTH)


class _Rows:
    """Writes the instructions for one operation."""

    def __init__(self, context: Any, builder: Any, signature: Any) -> None:
        self._context, self._builder, self._array = context, builder, signature.args[0]

    def _address(self, rows: Any, row: Any) -> Any:
        builder = self._builder
        array = self._context.make_array(self._array)(self._context, builder, rows)
        offset = builder.mul(row, builder.extract_value(array.shape, 1))
        return builder.bitcast(builder.gep(array.data, [offset]), _VECTOR.as_pointer())

    def load(self, rows: Any, row: Any) -> Any:
        return self._builder.load(self._address(rows, row), align=8)

    def store(self, vector: Any, rows: Any, row: Any) -> None:
        self._builder.store(vector, self._address(rows, row), align=8)

    def pick(self, one: Any, other: Any, lanes: Any) -> Any:
        """The given lanes of two vectors laid end to end."""
        return self._builder.shuffle_vector(
            one, other, ir.VectorType(ir.IntType(32), WIDTH)(list(lanes))
        )

    def better(self, sign: str, one: Any, other: Any) -> Any:
        """The maximum for ">" and the minimum for "<"."""
        return self._builder.select(self._builder.fcmp_ordered(sign, one, other), one, other)


@intrinsic
def _insert(_: Any, rows: Any, source: Any, target: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows, source, target, value = arguments
        emit = _Rows(context, builder, signature)
        old = emit.load(rows, source)
        lane = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
        new = emit.pick(lane, lane, [0] * WIDTH)
        above = emit.pick(old, new, [WIDTH, *_LANES[:-1]])
        emit.store(emit.better(">", emit.better("<", above, new), old), rows, target)

    return types.void(rows, types.int64, types.int64, types.float64), generate


@intrinsic
def _merge(_: Any, left: Any, i: Any, right: Any, j: Any, out: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        left, i, right, j, out, row = arguments
        emit = _Rows(context, builder, signature)
        rising = emit.pick(emit.load(right, j), _VECTOR(None), reversed(_LANES))
        top = emit.better(">", emit.load(left, i), rising)  # it falls and then rises
        for gap in (8, 4, 2, 1):  # Batcher's bitonic merge sorts that
            partner = emit.pick(top, top, (lane ^ gap for lane in _LANES))
            high, low = emit.better(">", top, partner), emit.better("<", top, partner)
            top = emit.pick(high, low, (lane + WIDTH * bool(lane & gap) for lane in _LANES))
        differs = builder.fcmp_unordered("!=", top, emit.load(out, row))
        emit.store(top, out, row)
        return builder.zext(builder.bitcast(differs, ir.IntType(WIDTH)), ir.IntType(64))

    return types.int64(left, types.int64, right, types.int64, out, types.int64), generate


@intrinsic
def _copy(_: Any, rows: Any, source: Any, out: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        emit = _Rows(context, builder, signature)
        emit.store(emit.load(*arguments[:2]), *arguments[2:])

    return types.void(rows, types.int64, out, types.int64), generate


@kernel(forceinline=True, _nrt=False)
def copy(rows: Floats, source: int, out: Floats, target: int) -> None:
    _copy(rows, source, out, target)


@kernel(forceinline=True, _nrt=False)
def insert(rows: Floats, source: int, target: int, value: float) -> None:
    """Row `target` becomes row `source` with one more value, which is not NaN."""
    _insert(rows, source, target, value)


@kernel(forceinline=True, _nrt=False)
def merge(left: Floats, i: int, right: Floats, j: int, out: Floats, row: int) -> int:
    """Write the top of two rows to a row of `out`. The result has a bit for each changed value."""
    return _merge(left, i, right, j, out, row)


@intrinsic
def prefetch(_: Any, series: Any, place: Any) -> Any:
    """Start loading `series[place]` from memory. A place beyond the end does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        flags = [ir.IntType(32)(flag) for flag in (0, 3, 1)]  # to read, into all caches, as data
        kind = ir.FunctionType(ir.VoidType(), [it.type for it in (address, *flags)])
        builder.call(
            builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind),
            [address, *flags],
        )

    return types.void(series, types.int64), generate
