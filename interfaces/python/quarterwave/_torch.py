"""From the arguments of our functions to those of our operators, in code that torch.compile can trace."""

from typing import Any

import numpy as np
import torch
from torch import Tensor

from . import _convolution, _torch_transforms
from ._arrays import Shape, UnsupportedError
from ._dispatch import Integers
from ._plan import check_input
from ._planning import Transform

_SINGLE = (torch.float32, torch.complex64, torch.float16, torch.bfloat16, torch.complex32)


def _floating_type(dtype: torch.dtype, is_complex: bool) -> torch.dtype:
    if dtype in _SINGLE:
        return torch.complex64 if is_complex else torch.float32
    return torch.complex128 if is_complex else torch.float64


def floating(x: Tensor, is_complex: bool) -> Tensor:
    """In the type in which SciPy would transform it."""
    return x.to(_floating_type(x.dtype, is_complex))


def is_traced(x: Any) -> bool:
    """Whether PyTorch follows what is done with it, so that to work on its memory would lose something."""
    return isinstance(x, Tensor) and (torch.compiler.is_compiling() or x.is_meta or has_derivative(x))


def has_derivative(x: Tensor) -> bool:
    """Or is a batch, under torch.vmap."""
    if x.requires_grad and torch.is_grad_enabled():
        return True
    is_wrapped = not torch.compiler.is_compiling() and torch._C._functorch.is_functorch_wrapped_tensor(x)
    return is_wrapped or torch.autograd.forward_ad.unpack_dual(x).tangent is not None


def as_tensor(x: Any, beside: Tensor) -> Tensor:
    """Any array, which must be where another tensor is."""
    if not isinstance(x, Tensor):
        if hasattr(x, "__dlpack__") and not isinstance(x, np.ndarray):
            x = torch.from_dlpack(x)
        elif torch.compiler.is_compiling():
            x = torch.from_numpy(np.asarray(x))
        else:  # PyTorch takes no negative strides, and no other byte order
            x = np.asarray(x)
            x = torch.from_numpy(
                x.astype(float if x.dtype.kind == "O" else x.dtype.newbyteorder("="), order="C")
            )
    if x.device != beside.device:
        raise ValueError("the arrays of a call must all be on the host, or all on one device")
    return x


def transform(x: Tensor, what: Transform, workers: int | None) -> Tensor:
    norm = what.norm or "backward"
    if not what.forward and norm != "ortho":
        norm = "forward" if norm == "backward" else "backward"
    axes = [line.axis for line in what.lines]
    operations = " ".join([line.operation for line in what.lines])
    lengths = [line.length for line in what.lines]
    return _torch_transforms.transform(
        x, axes, operations, lengths, what.sign, norm, what.orthogonalize, workers
    )


def pruned_transform(x: Tensor, what: Transform, workers: int | None) -> Tensor:
    """The operator pads only the ends of lines and drops nothing, so PyTorch does the rest."""
    for axis, operation, n in what.lines:
        modes = x.shape[axis]
        if operation == "dft" and not what.forward and modes < n:
            low, high = x.split([modes - modes // 2, modes // 2], axis)
            gap = x.new_zeros((*x.shape[:axis], n - modes, *x.shape[axis + 1 :]))
            x = torch.cat([low, gap, high], axis)
    x = transform(x, what, workers)
    for (axis, operation, n), count in zip(what.lines, what.kept or (), strict=True):
        if operation == "dft" and what.forward and count < n:
            x = torch.cat(
                [x.narrow(axis, 0, count - count // 2), x.narrow(axis, n - count // 2, count // 2)], axis
            )
        x = x.narrow(axis, 0, count)
    return x.contiguous()


def takes_operator(x: Any, out: Any, stream: int | None) -> bool:
    """Whether a plan runs as an operator. With `out` or `stream` it works on the memory itself if it can."""
    if not is_traced(x) and not is_traced(out):
        return out is None and stream is None
    if stream is not None:
        raise UnsupportedError(
            "a tensor that PyTorch traces runs on its current stream; use torch.cuda.stream"
        )
    if not isinstance(x, Tensor) or not (out is None or isinstance(out, Tensor)):
        raise TypeError("where PyTorch traces the input or out, both must be tensors")
    return True


def as_planned(x: Tensor, shape: Shape, dtype: str) -> Tensor:
    check_input(tuple(x.shape), str(x.dtype), dtype.startswith("complex") or not x.is_complex(), shape, dtype)
    return x.to(getattr(torch, dtype))


def stored(result: Tensor, out: Tensor | None) -> Tensor:
    if out is None:
        return result
    if out.shape != result.shape or out.dtype != result.dtype:
        raise ValueError(
            f"out must be {result.dtype} of shape {tuple(result.shape)}, "
            f"got {out.dtype} of shape {tuple(out.shape)}"
        )
    return as_tensor(out, result).copy_(result)


def _operands(in1: Any, in2: Any) -> tuple[Tensor, Tensor]:
    beside = in1 if isinstance(in1, Tensor) else in2
    return as_tensor(in1, beside), as_tensor(in2, beside)


def fftconvolve(in1: Any, in2: Any, mode: str, axes: Integers, workers: int | None) -> Tensor:
    signal, kernel = _operands(in1, in2)
    shapes = tuple(signal.shape), tuple(kernel.shape)
    _convolution.check_operands(*shapes, mode)
    positions = _convolution.convolved_axes(axes, *shapes)
    for axis, index in _convolution.middles(*shapes, mode):
        kernel = kernel.narrow(axis, index, 1)
    is_complex = signal.is_complex() or kernel.is_complex()
    dtype = torch.promote_types(
        _floating_type(signal.dtype, is_complex), _floating_type(kernel.dtype, is_complex)
    )
    signal, kernel = signal.to(dtype), kernel.to(dtype)
    if signal.numel() == 0 or kernel.numel() == 0:
        return signal.flatten()[:0] + kernel.flatten()[:0]
    return _torch_transforms.convolve(signal, kernel, mode, list(positions), workers)


def _needs_double(dtype: torch.dtype) -> bool:
    """Whether NumPy promotes it and single precision to double."""
    return dtype not in _SINGLE and dtype.itemsize > 2


def correlate(in1: Any, in2: Any, mode: str, workers: int | None) -> Any:
    signal, kernel = _operands(in1, in2)
    if not any(x.is_floating_point() or x.is_complex() for x in (signal, kernel)):
        return torch.compiler.disable(_convolution.correlate_arrays)(in1, in2, mode, workers)
    _convolution.check_correlated(tuple(signal.shape), tuple(kernel.shape), mode)
    is_double = _needs_double(signal.dtype) or _needs_double(kernel.dtype)
    dtype = _floating_type(
        torch.float64 if is_double else torch.float32, signal.is_complex() or kernel.is_complex()
    )
    axes = list(range(signal.ndim))
    return _torch_transforms.convolve(
        signal.to(dtype), kernel.to(dtype).conj().flip(axes), mode, axes, workers
    )
