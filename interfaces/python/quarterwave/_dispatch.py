"""What the functions with SciPy's signatures have in common."""

import operator
from collections.abc import Iterable
from typing import Any, NamedTuple

from numpy import ascontiguousarray, empty, ndarray

from ._arrays import (
    HOST,
    Array,
    CallContext,
    DType,
    Shape,
    UnsupportedError,
    complex_of,
    floating,
    is_tensor,
    real_of,
)
from ._cache import cached
from ._planning import AxisTransform, PlannedTransform, Transform, check_norm, inverse_of, plan_transform
from ._workers import thread_count

Integers = int | Iterable[int] | None

#: The CPU's method, and so the last bits of a result, follow the layout, as SciPy's do not. An array of up to
#: this many bytes is put in C order first, which costs little and also saves a plan for each layout.
_SMALL_BYTES = 64 << 10


class Family(NamedTuple):
    """A function of scipy.fft, apart from how it names its axes."""

    last: str  # the operation on the last axis listed
    others: str
    forward: bool
    sign: int = -1


FAMILIES = {
    "fft": Family("dft", "dft", True),
    "ifft": Family("dft", "dft", False, 1),
    "rfft": Family("real_to_half", "dft", True),
    "irfft": Family("half_to_real", "dft", False, 1),
    "hfft": Family("half_to_real", "dft", True),
    "ihfft": Family("real_to_half", "dft", False, 1),
}
for _kind in (f"{name}{number}" for name in ("dct", "dst") for number in (1, 2, 3, 4)):
    FAMILIES[_kind] = Family(_kind, _kind, True)
    FAMILIES[f"i{_kind}"] = Family(inverse_of(_kind), inverse_of(_kind), False)


def typed(name: str, number: int) -> str:
    if number not in (1, 2, 3, 4):
        raise ValueError(f"invalid {name[-3:].upper()} type {number!r}: it must be 1, 2, 3 or 4")
    return f"{name}{int(number)}"


def integers(values: Any, name: str) -> Shape | None:
    if values is None:
        return None
    try:
        if type(values) is tuple or (isinstance(values, Iterable) and getattr(values, "ndim", 1) != 0):
            return tuple(map(operator.index, values))
        return (operator.index(values),)
    except TypeError as error:
        raise ValueError(f"{name} must be a scalar or iterable of integers") from error


def checked_axes(axes: Shape, rank: int) -> Shape:
    if any(not -rank <= axis < rank for axis in axes):
        raise ValueError(f"axes exceeds dimensionality of input: got {axes} for {rank} dimensions")
    positions = tuple(axis % rank for axis in axes)
    if len(set(positions)) != len(positions):
        raise ValueError(f"all axes must be unique, got {axes}")
    return positions


def _lines(
    family: Family, lengths: Any, axes: Any, shape: Shape, one_axis: bool
) -> tuple[AxisTransform, ...]:
    if one_axis:
        axis = operator.index(axes)
        if lengths is not None and operator.index(lengths) < 1:
            raise ValueError(f"invalid number of data points ({lengths}) specified")
        if not -len(shape) <= axis < len(shape):
            raise IndexError(f"axis {axis} is out of range for shape {shape}")
        positions: Shape = (axis % len(shape),)
        given = [shape[axis] if lengths is None else operator.index(lengths)]
    else:
        if axes is None and lengths is not None and len(lengths) > len(shape):
            raise ValueError(f"shape requires more axes than are present: got {lengths} for shape {shape}")
        positions = checked_axes(
            axes if axes is not None else tuple(range(-len(shape if lengths is None else lengths), 0)),
            len(shape),
        )
        if lengths is not None and len(lengths) != len(positions):
            raise ValueError("when given, axes and shape arguments have to be of the same length")
        given = [
            shape[axis] if lengths is None or lengths[i] == -1 else lengths[i]
            for i, axis in enumerate(positions)
        ]
    if not positions and family.last != family.others:
        raise ValueError("at least 1 axis must be transformed")
    if family.last == "half_to_real" and lengths is None and given[-1] > 0:
        given[-1] = max(2 * (given[-1] - 1), 0 if one_axis else 1)
    if min(given, default=1) < 1:
        word = "Invalid" if one_axis and family.last == "half_to_real" else "invalid"
        raise ValueError(f"{word} number of data points ({given[0] if one_axis else given}) specified")
    return tuple(
        AxisTransform(axis, family.last if axis == positions[-1] else family.others, n)
        for axis, n in zip(positions, given, strict=True)
    )


def transform_of(
    name: str,
    one_axis: bool,
    lengths: Any,
    axes: Any,
    norm: str | None,
    orthogonalize: bool | None,
    shape: Shape,
) -> Transform:
    family = FAMILIES[name]
    lines = _lines(family, lengths, axes, shape, one_axis)
    check_norm(norm)
    return Transform(
        lines,
        family.forward,
        family.sign,
        norm,
        norm == "ortho" if orthogonalize is None else bool(orthogonalize),
    )


def needs_complex(name: str, is_complex: bool) -> bool:
    if FAMILIES[name].last == "real_to_half" and is_complex:
        raise TypeError("x must be a real sequence")
    return is_complex or FAMILIES[name].last == "half_to_real"


def _input_type(name: str, dtype: DType) -> DType:
    return complex_of(floating(dtype)) if needs_complex(name, dtype.kind == "c") else floating(dtype)


@cached
def _direct_plan(
    name: str,
    one_axis: bool,
    lengths: Any,
    axes: Any,
    norm: str | None,
    orthogonalize: bool | None,
    threads: int,
    dtype: DType,
    shape: Shape,
    strides: Shape,
) -> PlannedTransform | None:
    """For a NumPy array, with the least work on each call. None if it cannot be read as it is."""
    wanted = _input_type(name, dtype)
    transform = transform_of(name, one_axis, lengths, axes, norm, orthogonalize, shape)
    if not transform.lines or wanted != dtype or any(stride % real_of(dtype).itemsize for stride in strides):
        return None
    return plan_transform(transform, dtype, shape, strides, threads)


_cached_plan = cached(plan_transform)


def apply(transform: Transform, place: CallContext, given: Array, dtype: DType, workers: int | None) -> Any:
    """The transform of any array, which is first converted to `dtype`."""
    array = place.converted(given, dtype)
    planned = _cached_plan(transform, array.dtype, array.shape, array.strides, thread_count(workers))
    is_copy = array is not given
    output = array if is_copy and planned.can_be_in_place else place.empty(planned.shape, planned.dtype)
    planned.run(place, array, output, is_copy)
    if planned.plan is None and 0 not in planned.shape:
        if not isinstance(output.address, ndarray):
            raise UnsupportedError("an empty array on a device cannot be padded")
        output.address.fill(0)
    return place.give(output)


def run(
    name: str,
    one_axis: bool,
    x: Any,
    lengths: Any,
    axes: Any,
    norm: str | None,
    overwrite: bool,
    workers: int | None,
    plan: object = None,
    orthogonalize: bool | None = None,
) -> Any:
    if plan is not None:
        raise UnsupportedError(
            "these functions keep their own plans; quarterwave.Plan is one that you can keep"
        )
    if one_axis:
        lengths, axes = None if lengths is None else operator.index(lengths), operator.index(axes)
    else:
        lengths, axes = integers(lengths, "shape"), integers(axes, "axes")
    original = x
    if type(x) is ndarray:
        flags = x.flags
        if not flags.c_contiguous and x.nbytes <= _SMALL_BYTES:
            x = ascontiguousarray(x)
            flags = x.flags
        threads = thread_count(workers)
        try:
            planned = _direct_plan(
                name, one_axis, lengths, axes, norm, orthogonalize, threads, x.dtype, x.shape, x.strides
            )
        except TypeError:  # the general way raises it again, unless it was an argument that cannot be hashed
            planned = None
        if planned is not None and planned.plan is not None and flags.aligned:
            overwrite = bool(overwrite) and flags.writeable
            result = x if overwrite and planned.can_be_in_place else empty(planned.shape, planned.dtype)
            planned.plan.run(x, result, overwrite, HOST, 0)
            if planned.completion is not None:
                planned.completion.run(result, HOST, 0)
            return result
    elif is_tensor(x):
        from . import _torch

        is_complex = needs_complex(name, x.is_complex())
        transform = transform_of(name, one_axis, lengths, axes, norm, orthogonalize, tuple(x.shape))
        return _torch.transform(_torch.floating(x, is_complex), transform, workers) if transform.lines else x

    place = CallContext(x)
    given = place.take(x)
    dtype = _input_type(name, given.dtype)
    transform = transform_of(name, one_axis, lengths, axes, norm, orthogonalize, given.shape)
    if not transform.lines:
        return original if hasattr(x, "__dlpack__") else given.given
    return apply(transform, place, given, dtype, workers)
