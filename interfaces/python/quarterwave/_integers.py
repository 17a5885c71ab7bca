"""Convolutions of integers, with no rounding."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Array, CallContext
from ._workers import thread_count

_INT64 = np.dtype(np.int64)


def integers_in(x: Any, array: Array) -> NDArray[Any] | None:
    """The values of an argument, if they are integers on the host. `array` is what NumPy made of it."""
    if not isinstance(array.address, np.ndarray):
        return None
    if array.dtype.kind in "iub":
        return array.address
    # NumPy makes objects or reals of Python's integers where no integer type holds them all.
    if array.dtype.kind == "O" or (array.dtype.kind == "f" and isinstance(x, list | tuple)):
        objects = np.array(x, dtype=object)
        if objects.size and all(isinstance(value, int | np.integer) for value in objects.flat):
            return np.array([int(value) for value in objects.flat], dtype=object).reshape(objects.shape)
    return None


def _as_int64(place: CallContext, x: Any) -> Array:
    array = place.take(x)
    if len(array.shape) != 1 or array.shape == (0,):
        raise ValueError(
            f"an exact convolution is of two sequences that are not empty, got shape {array.shape}"
        )
    values = integers_in(x, array)
    if values is None and array.dtype.kind not in "iub":
        raise TypeError(f"an exact convolution is of integers, got {array.dtype}")
    if values is not None and values.dtype.kind in "uO":
        if not -(2**63) <= int(values.min()) <= int(values.max()) < 2**63:
            raise ValueError("the result might not fit in int64, since an input does not")
        array = place.take(values)
    return place.converted(array, _INT64, dense=True)


def convolve_exact(a: Any, b: Any, *, workers: int | None = None) -> Any:
    """The full convolution of two sequences of integers, with no rounding, as int64.

    It raises ValueError unless the sum of one's magnitudes, times the other's largest, is below 2**63.
    """
    place = CallContext(a)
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
        thread_count(workers),
    )
    return place.give(result)


def _convolve_arrays(a: NDArray[Any], b: NDArray[Any], workers: int | None) -> NDArray[Any]:
    """With rows as long as the result's, the arrays convolve as the sequences that they are in memory."""
    full = tuple(n + k - 1 for n, k in zip(a.shape, b.shape, strict=True))

    def flattened(array: NDArray[Any]) -> NDArray[Any]:
        padded = np.zeros(array.shape[:1] + full[1:], _INT64)
        padded[tuple(map(slice, array.shape))] = array
        return padded.ravel()[: int(np.ravel_multi_index([n - 1 for n in array.shape], full)) + 1]

    result: NDArray[Any] = convolve_exact(flattened(a), flattened(b), workers=workers).reshape(full)
    return result


def _bits(array: NDArray[Any]) -> int:
    return max(int(array.max()), -int(array.min()), 1).bit_length()


def _convolve_integers(a: NDArray[Any], b: NDArray[Any], workers: int | None) -> NDArray[Any]:
    """Integers too large for that are polynomials in a power of two, with their digits on one more axis."""
    terms = min(a.size, b.size)
    if _bits(a) + _bits(b) + terms.bit_length() <= 63:
        return _convolve_arrays(a, b, workers)
    width = (63 - (terms * min(_bits(a), _bits(b))).bit_length()) // 2

    def digits(array: NDArray[Any]) -> NDArray[Any]:
        sizes = np.abs(array.astype(object))
        places = range(0, _bits(array), width)
        return np.stack([np.where(array < 0, -1, 1) * ((sizes >> p) % (1 << width)) for p in places], axis=-1)

    sums = _convolve_arrays(digits(a), digits(b), workers).astype(object)
    result: NDArray[Any] = np.sum(sums << (width * np.arange(sums.shape[-1])).astype(object), axis=-1)
    return result


def correlate_integers(
    signal: NDArray[Any], kernel: NDArray[Any], mode: str, dtype: np.dtype[Any], workers: int | None
) -> NDArray[Any]:
    """A type narrower than 64 bits wraps around, as it does in SciPy and in all NumPy's arithmetic."""
    pairs = list(zip(signal.shape, kernel.shape, strict=True))
    if mode == "valid" and any(n > k for n, k in pairs) and any(n < k for n, k in pairs):
        raise ValueError(
            f"for a valid result, one of the shapes {signal.shape} and {kernel.shape} "
            "must be at least the other on every axis"
        )
    result = _convolve_integers(signal[None], np.flip(kernel[None]), workers)
    if mode != "full":
        kept = (
            slice((k - 1) // 2, (k - 1) // 2 + n) if mode == "same" else slice(min(n, k) - 1, max(n, k))
            for n, k in pairs
        )
        result = result[(slice(None), *kept)]
    if result.dtype.kind == "O" and dtype.kind in "iu":
        wide = np.iinfo(f"{dtype.kind}8")
        if not wide.min <= result.min() <= result.max() <= wide.max:
            raise ValueError(f"the result does not fit in {dtype}; arrays of dtype object hold any integer")
        result = result.astype(wide.dtype)
    return result.astype(dtype, order="C").reshape(result.shape[1:])
