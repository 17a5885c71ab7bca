"""The transforms and the convolution as PyTorch operators.

Each operator is linear in each of its tensors, and its gradient is the same operator with other settings, so
there are derivatives of every order. Axes are not negative, and tensors already have one floating type.
"""

from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor

from . import _convolution, _dispatch
from ._arrays import CallContext
from ._autograd import Settings, differentiable, resized, weighted
from ._planning import AxisTransform, Transform, has_complex_result, inverse_of, result_shape


def _lines(axes: Sequence[int], operations: str, lengths: Sequence[int]) -> tuple[AxisTransform, ...]:
    return tuple(AxisTransform(*line) for line in zip(axes, operations.split(), lengths, strict=True))


@torch.library.custom_op("quarterwave::transform", mutates_args=())
def _transform(
    x: Tensor,
    axes: Sequence[int],
    operations: str,
    lengths: Sequence[int],
    sign: int,
    norm: str,
    orthogonalize: bool,
    workers: int | None,
) -> Tensor:
    """An operation on each axis, which is first cut or padded. The norm is read as by a forward transform."""
    lines = _lines(axes, operations, lengths)
    if x.numel() == 0:
        return _transformed_like(x, axes, operations, lengths).zero_()
    place = CallContext(x)
    array = place.take(x.detach())
    return _dispatch.apply(
        Transform(lines, True, sign, norm, orthogonalize), place, array, array.dtype, workers
    )


@_transform.register_fake
def _transformed_like(
    x: Tensor, axes: Sequence[int], operations: str, lengths: Sequence[int], *_: Any
) -> Tensor:
    lines = _lines(axes, operations, lengths)
    is_complex = has_complex_result(lines, x.is_complex())
    dtype = x.dtype.to_complex() if is_complex else x.dtype.to_real()
    return x.new_empty(result_shape(lines, tuple(x.shape)), dtype=dtype)


@_transform.register_vmap
def _transform_batch(_: Any, dims: Any, x: Tensor, axes: Sequence[int], *settings: Any) -> tuple[Tensor, int]:
    return _transform(x.movedim(dims[0], 0), [axis + 1 for axis in axes], *settings), 0


def _counted_once(operation: str, n: int, orthogonalize: bool) -> tuple[int, ...] | None:
    """Where the input of an operation stands for one term of its sum, if elsewhere it stands for two."""
    if operation == "half_to_real":
        return (0, -1) if n % 2 == 0 else (0,)
    if operation == "halfcomplex_to_real":
        return (0, n // 2) if n % 2 == 0 else (0,)
    if operation == "packed_to_real":
        return (0, 1)
    return None if orthogonalize else {"dct1": (0, -1), "dct3": (0,), "dst3": (-1,)}.get(operation)


def _transform_gradients(gradient: Tensor, inputs: Sequence[Any], settings: Settings, _: Any) -> list[Tensor]:
    """With D(A) the number of terms that each input of A stands for, and B the unscaled inverse of A, the
    adjoint of A is D(A) B / D(B). For types II and III that is 1 or 1/2, as each other term counts twice too.
    """
    axes, operations, lengths, sign, norm, orthogonalize, workers = settings
    (x,) = inputs
    lines = _lines(axes, operations, lengths)

    def counted(values: Tensor, axis: int, operation: str, n: int, power: int) -> Tensor:
        once = _counted_once(operation, n, orthogonalize)
        if once is None:
            return values
        single, double = (1.0, 2.0) if operation.endswith("_to_real") else (0.5, 1.0)
        return weighted(values, axis, double**power, dict.fromkeys(once, single**power))

    for axis, operation, n in lines:
        gradient = counted(gradient, axis, inverse_of(operation), n, -1)
    inverses = " ".join(inverse_of(line.operation) for line in lines)
    gradient = transform(gradient, axes, inverses, lengths, -sign, norm, orthogonalize, workers)
    for axis, operation, n in lines:
        gradient = resized(counted(gradient, axis, operation, n, 1), axis, 0, x.shape[axis])
    return [gradient if x.is_complex else gradient.real]


_differentiable_transform = differentiable(_transform, 1, _transform_gradients)


@torch.compiler.allow_in_graph
def transform(x: Tensor, *settings: Any) -> Tensor:
    return _differentiable_transform((x,), settings)


@torch.library.custom_op("quarterwave::convolve", mutates_args=())
def _convolve(signal: Tensor, kernel: Tensor, mode: str, axes: Sequence[int], workers: int | None) -> Tensor:
    """The convolution over `axes`. On the others the lengths agree, or one is 1."""
    if signal.numel() == 0 or kernel.numel() == 0:  # an empty batch
        return _convolved_like(signal, kernel, mode, axes, workers)
    place = CallContext(signal)
    arrays = place.take(signal.detach()), place.take(kernel.detach())
    return _convolution.convolve(place, *arrays, mode, tuple(axes), False, workers)


def _kept(mode: str, n: int, k: int) -> tuple[int, int]:
    """Where the part of the full convolution that a mode keeps begins, and its length."""
    if mode == "valid":
        return min(n, k) - 1, max(n, k) - min(n, k) + 1
    return ((k - 1) // 2, n) if mode == "same" else (0, n + k - 1)


@_convolve.register_fake
def _convolved_like(signal: Tensor, kernel: Tensor, mode: str, axes: Sequence[int], _: Any) -> Tensor:
    pairs = enumerate(zip(signal.shape, kernel.shape, strict=True))
    return signal.new_empty(
        [_kept(mode, n, k)[1] if axis in axes else k if n == 1 else n for axis, (n, k) in pairs]
    )


@_convolve.register_vmap
def _convolve_batch(
    _: Any, dims: Any, signal: Tensor, kernel: Tensor, mode: str, axes: Sequence[int], workers: int | None
) -> tuple[Tensor, int]:
    a, b = (
        x[None] if dim is None else x.movedim(dim, 0) for x, dim in zip((signal, kernel), dims, strict=False)
    )
    return _convolve(a, b, mode, [axis + 1 for axis in axes], workers), 0


def _convolve_gradients(
    gradient: Tensor, inputs: Sequence[Tensor], settings: Settings, wanted: Sequence[bool]
) -> list[Tensor | None]:
    """That of either operand is the valid correlation of the full result's gradient with the other."""
    mode, axes, workers = settings
    signal, kernel = inputs
    for axis in axes:
        n, k = signal.shape[axis], kernel.shape[axis]
        gradient = resized(gradient, axis, _kept(mode, n, k)[0], n + k - 1)
    return [
        convolve(gradient, other.conj().flip(axes), "valid", axes, workers).sum_to_size(own.shape)
        if is_wanted
        else None
        for own, other, is_wanted in zip((signal, kernel), (kernel, signal), wanted, strict=True)
    ]


_differentiable_convolve = differentiable(_convolve, 2, _convolve_gradients, is_product=True)


@torch.compiler.allow_in_graph
def convolve(signal: Tensor, kernel: Tensor, *settings: Any) -> Tensor:
    return _differentiable_convolve((signal, kernel), settings)
