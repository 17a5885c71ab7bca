"""The helper functions of scipy.fft."""

import operator
import sys
from typing import Any

import numpy as np

from . import _core
from ._arrays import HOST, UnsupportedError, device_of, library_of
from ._dispatch import Integers


def next_fast_len(target: int, real: bool = False) -> int:
    """The least length from `target` on that has no prime factor over 7, and for real data is even."""
    return operator.index(target) and _core.next_fast_length(operator.index(target), bool(real))


def prev_fast_len(target: int, real: bool = False) -> int:
    """The greatest length up to `target` that `next_fast_len` gives, or `target` itself if that is 0 or 1."""
    target = operator.index(target)
    if not 0 <= target <= 2**59:
        raise ValueError(f"a length must be from 0 to 2^59, got {target}")
    low, high = min(target, 1), target
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if next_fast_len(middle, real) <= target else (low, middle - 1)
    return low


def _frequencies(name: str, n: int, d: float, xp: Any, device: Any) -> Any:
    if xp is not None and xp is not np:
        return getattr(xp.fft, name)(n, d=d, **({} if device is None else {"device": device}))
    if device not in (None, "cpu"):
        raise ValueError(f"NumPy's arrays are on the host, got device {device!r}; name a library as xp")
    return getattr(np.fft, name)(n, d)


def fftfreq(n: int, d: float = 1.0, *, xp: Any = None, device: Any = None) -> Any:
    """The frequency of each bin of `fft`, for samples `d` apart, as an array of the library `xp`."""
    return _frequencies("fftfreq", n, d, xp, device)


def rfftfreq(n: int, d: float = 1.0, *, xp: Any = None, device: Any = None) -> Any:
    """The frequency of each bin of `rfft`."""
    return _frequencies("rfftfreq", n, d, xp, device)


def _shifted(name: str, x: Any, axes: Integers) -> Any:
    library = library_of(x)
    if library == "torch":
        return getattr(sys.modules[library].fft, name)(x, dim=axes)
    namespace = x.__array_namespace__() if hasattr(x, "__array_namespace__") else sys.modules.get(library)
    if namespace is not None and hasattr(namespace, "fft"):
        return getattr(namespace.fft, name)(x, axes=axes)
    if device_of(x) != HOST:
        raise UnsupportedError(f"{name} needs the array's own library to have one, got a {type(x).__name__}")
    return getattr(np.fft, name)(np.from_dlpack(x) if hasattr(x, "__dlpack__") else x, axes)


def fftshift(x: Any, axes: Integers = None) -> Any:
    """Moves bin 0 to the middle of `axes` (by default all), within the array's own library."""
    return _shifted("fftshift", x, axes)


def ifftshift(x: Any, axes: Integers = None) -> Any:
    """The inverse of `fftshift`."""
    return _shifted("ifftshift", x, axes)
