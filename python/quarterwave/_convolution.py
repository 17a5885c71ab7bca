"""Convolution and correlation, as in scipy.signal, and their exact form for integers."""

import operator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import HOST, Array, Place, Shape, complex_of, floating, real_of
from ._dispatch import Integers, checked_axes, integers
from ._recipes import cached

_MODES = ("full", "same", "valid")
_INT64 = np.dtype(np.int64)

_convolution = cached(_core.Convolution)


def next_fast_len(target: int, real: bool = False) -> int:
    """The least length from `target` on that has no prime factor over 7, and for real data is even."""
    return operator.index(target) and _core.next_fast_length(operator.index(target), bool(real))


def _operands(in1: Any, in2: Any, mode: str) -> tuple[Place, Array, Array]:
    if mode not in _MODES:
        raise ValueError(f"acceptable mode flags are 'valid', 'same', or 'full'; got {mode!r}")
    place = Place(in1)
    signal, kernel = place.take(in1), place.take(in2)
    if len(signal.shape) != len(kernel.shape):
        raise ValueError(
            f"in1 and in2 should have the same dimensionality, got shapes {signal.shape} and {kernel.shape}"
        )
    return place, signal, kernel


def _convolve(place: Place, signal: Array, kernel: Array, mode: str, axes: Shape, correlates: bool) -> Any:
    dtype = np.result_type(floating(signal.dtype), floating(kernel.dtype))
    if correlates:  # SciPy then promotes the types before it makes them floating
        dtype = floating(np.result_type(signal.dtype, kernel.dtype))
    signal, kernel = place.converted(signal, dtype), place.converted(kernel, dtype)
    if 0 in signal.shape + kernel.shape:
        return place.give(place.empty((0,), dtype))
    # With no axis to convolve, one of a single point makes it a product.
    unit = () if axes else (1,)
    plan = _convolution(
        real_of(dtype).itemsize == 8,
        dtype.kind == "c",
        signal.shape + unit,
        kernel.shape + unit,
        _MODES.index(mode),
        correlates,
        axes or (-1,),
        signal.element_strides + unit,
        kernel.element_strides + unit,
        place.device,
    )
    spectrum = place.empty((plan.spectrum_size(),), complex_of(dtype))
    result = place.empty(tuple(plan.result_shape()[: len(signal.shape)]), dtype)
    plan.run(signal.address, kernel.address, spectrum.address, result.address, place.device, place.stream)
    return place.give(result)


def _middle(array: Array, axis: int) -> Array:
    """Only the element at the middle of one axis."""
    index = (array.shape[axis] - 1) // 2
    if isinstance(array.address, np.ndarray):
        address: int | NDArray[Any] = array.address[(slice(None),) * axis + (slice(index, index + 1),)]
    else:
        address = array.address + index * array.strides[axis]
    return replace(array, address=address, shape=(*array.shape[:axis], 1, *array.shape[axis + 1 :]))


def fftconvolve(in1: Any, in2: Any, mode: str = "full", axes: Integers = None) -> Any:
    """The convolution over `axes` (by default all). On the others the lengths agree, or one is 1."""
    place, signal, kernel = _operands(in1, in2, mode)
    rank = len(signal.shape)
    given = integers(axes, "axes")
    if given == ():
        raise ValueError("when provided, axes cannot be empty")
    # As in SciPy, an axis on which either has one point is a batch axis, whatever the mode.
    positions = checked_axes(tuple(range(rank)) if given is None else given, rank)
    for axis in range(rank):
        if mode == "same" and signal.shape[axis] == 1 and kernel.shape[axis] > 1:
            kernel = _middle(kernel, axis)
    return _convolve(
        place,
        signal,
        kernel,
        mode,
        tuple(axis for axis in positions if 1 not in (signal.shape[axis], kernel.shape[axis])),
        False,
    )


def correlate(in1: Any, in2: Any, mode: str = "full") -> Any:
    """The cross-correlation over all axes. That of integers on the host is an exact integer array."""
    place, signal, kernel = _operands(in1, in2, mode)
    dtype = np.result_type(signal.dtype, kernel.dtype)
    if 0 in signal.shape + kernel.shape:
        raise ValueError(f"a correlation needs elements, got shapes {signal.shape} and {kernel.shape}")
    if dtype.kind in "iub" and place.device == HOST:
        return place.give(
            place.take(_correlate_integers(signal.given, kernel.given, mode).astype(dtype, order="C"))
        )
    return _convolve(place, signal, kernel, mode, tuple(range(len(signal.shape))), True)


def _correlate_integers(signal: NDArray[Any], kernel: NDArray[Any], mode: str) -> NDArray[Any]:
    pairs = list(zip(signal.shape, kernel.shape, strict=True))
    if mode == "valid" and any(n > k for n, k in pairs) and any(n < k for n, k in pairs):
        raise ValueError(
            f"for a valid result, one of the shapes {signal.shape} and {kernel.shape} "
            "must be at least the other on every axis"
        )
    full = tuple(n + k - 1 for n, k in pairs)

    # With rows as long as the result's, the arrays convolve as the sequences that they are in memory.
    def flattened(array: NDArray[Any]) -> NDArray[Any]:
        padded = np.zeros(array.shape[:1] + full[1:], array.dtype)
        padded[tuple(map(slice, array.shape))] = array
        return padded.ravel()[
            : int(np.ravel_multi_index([n - 1 for n in array.shape], full)) + 1 if full else 1
        ]

    result: NDArray[Any] = convolve_exact(flattened(signal), flattened(np.flip(kernel))).reshape(full)
    if mode == "full" or not pairs:
        return result
    return result[
        tuple(
            slice((k - 1) // 2, (k - 1) // 2 + n) if mode == "same" else slice(min(n, k) - 1, max(n, k))
            for n, k in pairs
        )
    ]


def _as_int64(place: Place, x: Any) -> Array:
    array = place.take(x)
    if len(array.shape) != 1 or array.shape == (0,):
        raise ValueError(
            f"an exact convolution is of two sequences that are not empty, got shape {array.shape}"
        )
    # NumPy makes objects or reals of Python's integers where no integer type holds them all.
    values: Any = x if isinstance(x, list | tuple) else array.address
    is_wide = (
        array.dtype.kind in "Of" and place.device == HOST and all(isinstance(value, int) for value in values)
    )
    if is_wide or (array.dtype.kind == "u" and place.device == HOST):
        numbers = np.array(values, dtype=object if is_wide else None)
        if not -(2**63) <= int(numbers.min()) <= int(numbers.max()) < 2**63:
            raise ValueError("the result might not fit in int64, since an input does not")
    elif array.dtype.kind not in "iub":
        raise TypeError(f"an exact convolution is of integers, got {array.dtype}")
    return place.converted(array, _INT64, dense=True)


def convolve_exact(a: Any, b: Any) -> Any:
    """The full convolution of two sequences of integers, with no rounding, as int64.

    It raises ValueError unless the sum of one's magnitudes, times the other's largest, is below 2**63.
    """
    place = Place(a)
    first, second = _as_int64(place, a), _as_int64(place, b)
    result = place.empty((first.shape[0] + second.shape[0] - 1,), _INT64)
    _core.convolve_exact(
        first.address,
        first.shape[0],
        second.address,
        second.shape[0],
        result.address,
        place.device,
        place.stream,
    )
    return place.give(result)
