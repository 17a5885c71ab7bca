"""Arrays of NumPy and of any library that speaks DLPack, on the host or on a CUDA device."""

import math
import operator
import sys
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _core

Shape = tuple[int, ...]
DType = np.dtype[Any]

HOST = -1
_LEGACY_STREAM = 1
_DLPACK_CUDA = 2
_DLPACK_ON_DEVICE = (_DLPACK_CUDA, 13)  # managed memory too
_DLPACK_CODES = {"i": 0, "u": 1, "f": 2, "c": 5, "b": 6}
_WITH_STREAMS = ("cupy", "torch")
#: They export by a DLPack that has no read-only flag.
_IMMUTABLE = ("jax", "jaxlib", "tensorflow")


class UnsupportedError(TypeError, NotImplementedError):
    """SciPy could do it, but Quarterwave cannot."""


def floating(dtype: DType) -> DType:
    """The type in which SciPy would transform such values."""
    if dtype.char in "gG":
        raise UnsupportedError(f"there are no transforms in {dtype.name}; convert to double precision")
    return np.dtype(dtype.char if dtype.char in "fdFD" else "f" if dtype.char == "e" else "d")


def complex_of(dtype: DType) -> DType:
    return np.dtype(dtype.char.upper())


def real_of(dtype: DType) -> DType:
    return np.dtype(dtype.char.lower())


def row_major(shape: Shape, itemsize: int) -> Shape:
    return tuple(itemsize * math.prod(shape[axis + 1 :]) for axis in range(len(shape)))


class DeviceArray:
    """A finished result on a CUDA device, for any library's `from_dlpack`."""

    def __init__(self, exporter: Any, shape: Shape, dtype: DType, device: int) -> None:
        self._exporter = exporter
        self.shape = shape
        self.dtype = dtype
        self.device = device

    def __dlpack__(self, *, stream: int | None = None, **options: Any) -> Any:
        # The work is complete, so no stream has anything to wait for.
        return self._exporter.__dlpack__(**options)

    def __dlpack_device__(self) -> tuple[int, int]:
        return _DLPACK_CUDA, self.device


@dataclass
class Array:
    """What the compiled module needs of an array. Strides are in bytes."""

    address: int | NDArray[Any]
    shape: Shape
    strides: Shape
    dtype: DType
    given: Any  # the object to hand back
    owner: object = None
    writable: bool = True

    @property
    def element_strides(self) -> Shape:
        return tuple(stride // self.dtype.itemsize for stride in self.strides)


def _on_host(values: NDArray[Any]) -> Array:
    return Array(values, values.shape, values.strides, values.dtype, values, None, values.flags.writeable)


def device_of(x: object) -> int:
    if isinstance(x, np.ndarray) or not hasattr(x, "__dlpack_device__"):
        return HOST
    kind, device = x.__dlpack_device__()
    return int(device) if kind in _DLPACK_ON_DEVICE else HOST


def library_of(x: object) -> str:
    """The name of an array's library, if that needs special care; or else the empty string."""
    packages = (kind.__module__.partition(".")[0] for kind in type(x).__mro__)
    return next((name for name in packages if name in _WITH_STREAMS + _IMMUTABLE), "")


def is_tensor(x: object) -> bool:
    """Whether it goes to our PyTorch operators. Before PyTorch 2.5 a tensor is an array like any other."""
    torch = sys.modules.get("torch")
    return hasattr(getattr(torch, "library", None), "register_vmap") and isinstance(x, torch.Tensor)  # type: ignore[union-attr]


def _current_device(x: Any) -> AbstractContextManager[Any]:
    """CuPy and PyTorch find their current stream, and order ours after it, on their current device."""
    library = library_of(x)
    if library == "torch" and hasattr(sys.modules[library].cuda, "device"):
        return cast(AbstractContextManager[Any], sys.modules[library].cuda.device(device_of(x)))
    return cast(AbstractContextManager[Any], x.device) if library == "cupy" else nullcontext()


def _is_lazy(x: Any) -> bool:
    """Whether it is a view that PyTorch has yet to conjugate or negate, which DLPack cannot say."""
    return library_of(x) == "torch" and hasattr(x, "is_neg") and bool(x.is_conj() or x.is_neg())


class CallContext:
    """Where the arrays of one call live, which is where the first of them does, and on which stream it runs.

    CuPy and PyTorch have a current stream, and allocate in its order, so a call only queues its work there.
    With any other library it runs on the default stream, and waits for the result. On the host, a call waits
    for a stream that it is given.
    """

    def __init__(self, first: Any, stream: int | None = None) -> None:
        self.device = device_of(first)
        self._first = first
        name = library_of(first)
        self._name = name if name in _WITH_STREAMS else None
        self._library: Any = sys.modules[self._name] if self._name else None
        if (
            not self._name
            and hasattr(first, "__array_namespace__")
            and not isinstance(first, np.ndarray | np.generic)
        ):
            self._library = first.__array_namespace__()
        self._waits = self.device != HOST and self._name is None and stream is None
        self._written: list[Any] = []
        if stream is not None and operator.index(stream) < 0:
            raise ValueError(f"stream must be the handle of a CUDA stream, got {stream}")
        if self.device == HOST:
            self.stream = 0 if stream is None else stream or _LEGACY_STREAM
            return
        if stream is None:
            stream = self._current_stream()
        else:
            self._name = None  # the library's allocator knows nothing of this stream
        self.stream = stream or _LEGACY_STREAM

    def _current_stream(self) -> int | None:
        if self._name == "torch":
            return int(self._library.cuda.current_stream(self.device).cuda_stream)
        if self._name == "cupy":
            with self._first.device:
                return int(self._library.cuda.get_current_stream().ptr)
        return None

    def take(self, x: Any) -> Array:
        """It copies nothing but PyTorch's lazy views, and the array may be of any type."""
        if device_of(x) != self.device:
            raise ValueError("the arrays of a call must all be on the host, or all on one device")
        if _is_lazy(x):
            x = x.resolve_conj().resolve_neg()
            # PyTorch would reuse the copy's memory in the order of its own stream, which may not be ours.
            self._waits |= self.device != HOST and self._name != "torch"
        if is_tensor(x) and x.requires_grad and not sys.modules["torch"].is_grad_enabled():
            x = x.detach()
        if self.device != HOST:
            return self._take_from_device(x)
        is_foreign = hasattr(x, "__dlpack__") and not isinstance(x, np.ndarray)
        return _on_host(np.from_dlpack(x) if is_foreign else np.asarray(x))

    def _take_from_device(self, x: Any) -> Array:
        # The producer makes our stream wait for its own work on the array.
        with _current_device(x):
            try:
                capsule = x.__dlpack__(stream=self.stream, max_version=(1, 0))
            except TypeError:  # it predates DLPack 1.0
                capsule = x.__dlpack__(stream=self.stream)
        owner, address, shape, strides, code, bits, writable = _core.open_capsule(capsule)
        kind = next((kind for kind, number in _DLPACK_CODES.items() if number == code), None)
        if kind is None or (kind, bits) == ("c", 32):
            raise UnsupportedError(f"there are no transforms of DLPack's type {code} of {bits} bits")
        dtype = np.dtype(f"{kind}{bits // 8}")
        byte_strides = tuple(stride * dtype.itemsize for stride in strides)
        return Array(address, tuple(shape), byte_strides, dtype, x, owner, writable)

    def take_output(self, out: Any, shape: Shape, dtype: DType) -> Array:
        """An array of the caller's for the result. The call ends with finish()."""
        if not hasattr(out, "__dlpack__"):
            raise TypeError(f"out must be an array, got {type(out).__name__}")
        if _is_lazy(out):
            raise ValueError("out must be writable, and cannot be a conjugated or negated view")
        array = self.take(out)
        if (array.shape, array.dtype) != (shape, dtype):
            raise ValueError(
                f"out must be {dtype} of shape {shape}, got {array.dtype} of shape {array.shape}"
            )
        if not array.writable or library_of(out) in _IMMUTABLE:
            raise ValueError("out must be writable, but it is read-only")
        if isinstance(array.address, np.ndarray) and not array.address.flags.aligned:
            raise ValueError("out must be writable and aligned")
        self._written.append(out)
        return array

    def converted(self, array: Array, dtype: DType, *, dense: bool = False) -> Array:
        """The array itself if it has that type, is aligned and, if asked, has no gaps; or else a copy."""
        is_dense = all(
            n == 1 or a == b
            for n, a, b in zip(
                array.shape, array.strides, row_major(array.shape, dtype.itemsize), strict=True
            )
        )
        if isinstance(array.address, np.ndarray):
            values = array.address
            fits = (
                values.dtype == dtype
                and values.flags.aligned
                and not any(stride % dtype.itemsize for stride in values.strides)
            )
            return array if fits and (is_dense or not dense) else _on_host(values.astype(dtype, order="C"))
        if array.dtype == dtype and (is_dense or not dense):
            return array
        if dtype.kind not in "fc" or array.dtype not in (dtype, real_of(dtype)):
            raise UnsupportedError(
                f"on a device this needs {'contiguous ' * dense}{dtype.name} data, got {array.dtype.name}"
            )
        return self._copied(array, dtype)

    def _copied(self, array: Array, dtype: DType) -> Array:
        copy = self.empty(array.shape, dtype)
        size = real_of(dtype).itemsize
        batch = [
            (n, a // size, b // size)
            for n, a, b in zip(array.shape, array.strides, copy.strides, strict=True)
        ]
        assert isinstance(copy.address, int)
        # Real values become complex as one copy of them, and one of them times 0.
        for part in range(1 if array.dtype == dtype else 2) if math.prod(array.shape) else ():
            is_complex = array.dtype.kind == "c"
            plan = _core.Transform(size == 8, (is_complex, is_complex), [], batch, -1, 1 - part, False, 0)
            plan.run(array.address, copy.address + part * size, False, self.device, self.stream)
        copy.owner = (copy.owner, array)
        return copy

    def empty(self, shape: Shape, dtype: DType) -> Array:
        if self._name == "torch":
            tensor = self._library.empty(
                shape, dtype=getattr(self._library, dtype.name), device=self._first.device
            )
            array = self.take(tensor)
            array.given = tensor
            return array
        if self.device == HOST:
            return _on_host(np.empty(shape, dtype))
        if self._name == "cupy":
            with self._first.device:
                return self.take(self._library.empty(shape, dtype))
        self._waits = True
        exporter, address = _core.new_device_array(
            shape,
            math.prod(shape) * dtype.itemsize,
            _DLPACK_CODES[dtype.kind],
            8 * dtype.itemsize,
            self.device,
        )
        return Array(
            address,
            shape,
            row_major(shape, dtype.itemsize),
            dtype,
            DeviceArray(exporter, shape, dtype, self.device),
        )

    def finish(self) -> None:
        for tensor in filter(
            is_tensor, self._written
        ):  # or autograd would trust what it saved of the old values
            sys.modules["torch"].autograd.graph.increment_version(tensor)
        if self._waits:
            _core.synchronize(self.device, self.stream)

    def give(self, result: Array) -> Any:
        """A new array, as one of the first argument's library if that has its type."""
        self.finish()
        if isinstance(result.given, np.ndarray | DeviceArray) and hasattr(self._library, "from_dlpack"):
            theirs = self._library.from_dlpack(result.given)
            if getattr(theirs.dtype, "itemsize", None) in (
                None,
                result.dtype.itemsize,
            ):  # by default JAX narrows 64-bit types
                return theirs
        return result.given
