"""From a transform and the layout of its arrays to a compiled plan."""

import functools
import math
import operator
import os
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

from . import _core
from ._arrays import DType, Shape, complex_of, real_of, row_major

#: As the compiled module numbers them.
_OPERATIONS = (
    *("dft", "real_to_half", "half_to_real", "real_to_packed", "packed_to_real"),
    *("dct1", "dct2", "dct3", "dct4", "dst1", "dst2", "dst3", "dst4"),
    *("real_to_halfcomplex", "halfcomplex_to_real", "hartley"),
)

_MOST_PLANS = 32
_caches: list[Any] = []
_Function = TypeVar("_Function", bound=Callable[..., Any])


def cached(function: _Function) -> _Function:
    """Keeps the plans that were used last."""
    _caches.append(functools.lru_cache(_MOST_PLANS, typed=True)(function))
    return cast(_Function, _caches[-1])


def clear_cache() -> None:
    """Lets go of every cached plan, with its tables and its workspace."""
    for cache in _caches:
        cache.cache_clear()


class ShortAxisError(ValueError, RuntimeError):
    """DCT-I of one point, for which SciPy raises a RuntimeError."""


class Line(NamedTuple):
    """The transform along one axis. An input of another length is cut, or padded with zeros."""

    axis: int
    operation: str
    length: int


class Transform(NamedTuple):
    lines: tuple[Line, ...]
    forward: bool  # which says whether a norm scales it
    sign: int
    norm: str | None
    orthogonalize: bool


class Recipe(NamedTuple):
    """There is no plan if the result is empty, or if it is zero because the input is empty."""

    plan: _core.Transform | None
    shape: Shape
    dtype: DType
    can_be_in_place: bool


def inverse_of(operation: str) -> str:
    if "_to_" in operation:
        return "_to_".join(reversed(operation.split("_to_")))
    return operation.translate({ord("2"): "3", ord("3"): "2"})


def thread_count(workers: int | None) -> int:
    """0 leaves it to the library. A negative number counts back from all the processors."""
    if workers is None:
        return 0
    count = operator.index(workers)
    processors = os.cpu_count() or 1
    if count == 0:
        raise ValueError("workers must not be zero")
    if count < -processors:
        raise ValueError(f"workers value out of range; got {count}, must not be less than {-processors}")
    return min(count if count > 0 else processors + 1 + count, 1 << 16)


def _scale(transform: Transform) -> float:
    period = 1
    for _, operation, n in transform.lines:
        period *= (
            n if operation[:3] not in ("dct", "dst") else 2 * (n + {"dct1": -1, "dst1": 1}.get(operation, 0))
        )
    if transform.norm == "ortho":
        return math.sqrt(1 / period)
    if transform.norm not in (None, "backward", "forward"):
        raise ValueError(f'Invalid norm value {transform.norm!r}, should be "backward", "ortho" or "forward"')
    return 1 / period if (transform.norm == "forward") == transform.forward else 1.0


def result_of(transform: Transform, dtype: DType, shape: Shape) -> tuple[Shape, DType]:
    lengths = list(shape)
    for axis, operation, n in transform.lines:
        if operation == "dct1" and n < 2:
            raise ShortAxisError(f"axis {axis}: dct1 needs at least 2 points, got {n}")
        lengths[axis] = n // 2 + 1 if operation == "real_to_half" else n
        dtype = {"real_to_half": complex_of(dtype), "half_to_real": real_of(dtype)}.get(operation, dtype)
    return tuple(lengths), dtype


def make_recipe(
    transform: Transform,
    dtype: DType,
    shape: Shape,
    strides: Shape,
    threads: int,
    result_strides: Shape | None = None,
) -> Recipe:
    result_shape, result_dtype = result_of(transform, dtype, shape)
    if math.prod(max(n, 1) for n in result_shape) * result_dtype.itemsize >= 2**62:
        raise ValueError(f"a result of shape {result_shape} is too big")
    scale = _scale(transform)
    size = real_of(dtype).itemsize
    result_strides = result_strides or row_major(result_shape, result_dtype.itemsize)
    dimensions = {
        axis: (n, a // size, b // size)
        for axis, (n, a, b) in enumerate(zip(shape, strides, result_strides, strict=True))
    }
    axes = []
    for axis, operation, n in transform.lines:
        stored, source_stride, result_stride = dimensions.pop(axis)
        is_short = stored < (n // 2 + 1 if operation == "half_to_real" else n)
        axes.append(
            (_OPERATIONS.index(operation), n, source_stride, result_stride, stored if is_short else -1)
        )
    plan = None
    if 0 not in shape:
        batch = [dimension for dimension in dimensions.values() if dimension[0] > 1]
        is_complex = (dtype.kind == "c", result_dtype.kind == "c")
        plan = _core.Transform(
            size == 8, is_complex, axes, batch, transform.sign, scale, transform.orthogonalize, threads
        )
    return Recipe(
        plan,
        result_shape,
        result_dtype,
        (shape, strides, dtype) == (result_shape, result_strides, result_dtype),
    )
