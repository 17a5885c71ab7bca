"""Convolution and correlation, as in scipy.signal."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Array, CallContext, Shape, complex_of, floating, real_of
from ._cache import cached
from ._dispatch import Integers, checked_axes, integers
from ._integers import correlate_integers, integers_in
from ._tensors import are_for_torch
from ._workers import thread_count

_MODES = ("full", "same", "valid")

_convolution = cached(_core.Convolution)


def check_operands(signal: Shape, kernel: Shape, mode: str) -> None:
    if mode not in _MODES:
        raise ValueError(f"acceptable mode flags are 'valid', 'same', or 'full'; got {mode!r}")
    if len(signal) != len(kernel):
        raise ValueError(f"in1 and in2 should have the same dimensionality, got shapes {signal} and {kernel}")


def convolved_axes(axes: Integers, signal: Shape, kernel: Shape) -> Shape:
    """As in SciPy, an axis on which either has one point is a batch axis, whatever the mode."""
    given = integers(axes, "axes")
    if given == ():
        raise ValueError("when provided, axes cannot be empty")
    positions = checked_axes(tuple(range(len(signal))) if given is None else given, len(signal))
    return tuple(axis for axis in positions if signal[axis] != 1 and kernel[axis] != 1)


def middles(signal: Shape, kernel: Shape, mode: str) -> list[tuple[int, int]]:
    """The axes on which the mode keeps only one element of the kernel, each with that element's index."""
    pairs = enumerate(zip(signal, kernel, strict=True))
    return [(axis, (k - 1) // 2) for axis, (n, k) in pairs if mode == "same" and n == 1 and k > 1]


def convolve(
    place: CallContext,
    signal: Array,
    kernel: Array,
    mode: str,
    axes: Shape,
    correlates: bool,
    workers: int | None,
) -> Any:
    dtype = np.result_type(floating(signal.dtype), floating(kernel.dtype))
    promoted = np.result_type(signal.dtype, kernel.dtype)
    if correlates and promoted.kind != "O":  # SciPy then promotes the types before it makes them floating
        dtype = floating(promoted)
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
        thread_count(workers),
    )
    spectrum = place.empty((plan.spectrum_size(),), complex_of(dtype))
    result = place.empty(tuple(plan.result_shape()[: len(signal.shape)]), dtype)
    plan.run(signal.address, kernel.address, spectrum.address, result.address, place.stream)
    return place.give(result)


def _element(array: Array, axis: int, index: int) -> Array:
    if isinstance(array.address, np.ndarray):
        address: int | NDArray[Any] = array.address[(slice(None),) * axis + (slice(index, index + 1),)]
    else:
        address = array.address + index * array.strides[axis]
    return replace(array, address=address, shape=(*array.shape[:axis], 1, *array.shape[axis + 1 :]))


def fftconvolve(
    in1: Any, in2: Any, mode: str = "full", axes: Integers = None, *, workers: int | None = None
) -> Any:
    """The convolution over `axes` (by default all). On the others the lengths agree, or one is 1."""
    if are_for_torch(in1, in2):
        from . import _torch

        return _torch.fftconvolve(in1, in2, mode, axes, workers)
    place = CallContext(in1)
    signal, kernel = place.take(in1), place.take(in2)
    check_operands(signal.shape, kernel.shape, mode)
    positions = convolved_axes(axes, signal.shape, kernel.shape)
    for axis, index in middles(signal.shape, kernel.shape, mode):
        kernel = _element(kernel, axis, index)
    return convolve(place, signal, kernel, mode, positions, False, workers)


def correlate(in1: Any, in2: Any, mode: str = "full", *, workers: int | None = None) -> Any:
    """The cross-correlation over all axes. That of integers on the host is exact, and has SciPy's type."""
    if are_for_torch(in1, in2):
        from . import _torch

        return _torch.correlate(in1, in2, mode, workers)
    return correlate_arrays(in1, in2, mode, workers)


def check_correlated(signal: Shape, kernel: Shape, mode: str) -> None:
    check_operands(signal, kernel, mode)
    if 0 in signal + kernel:
        raise ValueError(f"a correlation needs elements, got shapes {signal} and {kernel}")


def correlate_arrays(in1: Any, in2: Any, mode: str, workers: int | None) -> Any:
    place = CallContext(in1)
    signal, kernel = place.take(in1), place.take(in2)
    check_correlated(signal.shape, kernel.shape, mode)
    a, b = integers_in(in1, signal), integers_in(in2, kernel)
    if a is not None and b is not None:
        dtype = np.result_type(signal.dtype, kernel.dtype)
        return place.give(place.take(correlate_integers(a, b, mode, dtype, workers)))
    return convolve(place, signal, kernel, mode, tuple(range(len(signal.shape))), True, workers)
