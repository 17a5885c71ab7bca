"""The transforms of scipy.fft, with its signatures, types and values. Its manual has the arguments."""

from typing import Any

from ._dispatch import Integers, run, typed


def fft(
    x: Any,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The discrete Fourier transform."""
    return run("fft", True, x, n, axis, norm, overwrite_x, workers, plan)


def fft2(
    x: Any,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The discrete Fourier transform, over two axes."""
    return run("fft", False, x, s, axes, norm, overwrite_x, workers, plan)


def fftn(
    x: Any,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The discrete Fourier transform, over any axes."""
    return run("fft", False, x, s, axes, norm, overwrite_x, workers, plan)


def ifft(
    x: Any,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `fft`."""
    return run("ifft", True, x, n, axis, norm, overwrite_x, workers, plan)


def ifft2(
    x: Any,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `fft2`."""
    return run("ifft", False, x, s, axes, norm, overwrite_x, workers, plan)


def ifftn(
    x: Any,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `fftn`."""
    return run("ifft", False, x, s, axes, norm, overwrite_x, workers, plan)


def rfft(
    x: Any,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The half spectrum of a real signal."""
    return run("rfft", True, x, n, axis, norm, overwrite_x, workers, plan)


def rfft2(
    x: Any,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The half spectrum of a real signal, over two axes."""
    return run("rfft", False, x, s, axes, norm, overwrite_x, workers, plan)


def rfftn(
    x: Any,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The half spectrum of a real signal, over any axes."""
    return run("rfft", False, x, s, axes, norm, overwrite_x, workers, plan)


def irfft(
    x: Any,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `rfft`."""
    return run("irfft", True, x, n, axis, norm, overwrite_x, workers, plan)


def irfft2(
    x: Any,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `rfft2`."""
    return run("irfft", False, x, s, axes, norm, overwrite_x, workers, plan)


def irfftn(
    x: Any,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `rfftn`."""
    return run("irfft", False, x, s, axes, norm, overwrite_x, workers, plan)


def hfft(
    x: Any,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The real spectrum of a Hermitian signal, given by half."""
    return run("hfft", True, x, n, axis, norm, overwrite_x, workers, plan)


def hfft2(
    x: Any,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The real spectrum of a Hermitian signal, given by half, over two axes."""
    return run("hfft", False, x, s, axes, norm, overwrite_x, workers, plan)


def hfftn(
    x: Any,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The real spectrum of a Hermitian signal, given by half, over any axes."""
    return run("hfft", False, x, s, axes, norm, overwrite_x, workers, plan)


def ihfft(
    x: Any,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `hfft`."""
    return run("ihfft", True, x, n, axis, norm, overwrite_x, workers, plan)


def ihfft2(
    x: Any,
    s: Integers = None,
    axes: Integers = (-2, -1),
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `hfft2`."""
    return run("ihfft", False, x, s, axes, norm, overwrite_x, workers, plan)


def ihfftn(
    x: Any,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    plan: object = None,
) -> Any:
    """The inverse of `hfftn`."""
    return run("ihfft", False, x, s, axes, norm, overwrite_x, workers, plan)


def dct(
    x: Any,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
) -> Any:
    """The discrete cosine transform of type 1 to 4."""
    return run(typed("dct", type), True, x, n, axis, norm, overwrite_x, workers, None, orthogonalize)


def dctn(
    x: Any,
    type: int = 2,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    *,
    orthogonalize: bool | None = None,
) -> Any:
    """The discrete cosine transform of type 1 to 4, over any axes."""
    return run(typed("dct", type), False, x, s, axes, norm, overwrite_x, workers, None, orthogonalize)


def idct(
    x: Any,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
) -> Any:
    """The inverse of `dct` of the same type."""
    return run(typed("idct", type), True, x, n, axis, norm, overwrite_x, workers, None, orthogonalize)


def idctn(
    x: Any,
    type: int = 2,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
) -> Any:
    """The inverse of `dctn` of the same type."""
    return run(typed("idct", type), False, x, s, axes, norm, overwrite_x, workers, None, orthogonalize)


def dst(
    x: Any,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
) -> Any:
    """The discrete sine transform of type 1 to 4."""
    return run(typed("dst", type), True, x, n, axis, norm, overwrite_x, workers, None, orthogonalize)


def dstn(
    x: Any,
    type: int = 2,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
) -> Any:
    """The discrete sine transform of type 1 to 4, over any axes."""
    return run(typed("dst", type), False, x, s, axes, norm, overwrite_x, workers, None, orthogonalize)


def idst(
    x: Any,
    type: int = 2,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
) -> Any:
    """The inverse of `dst` of the same type."""
    return run(typed("idst", type), True, x, n, axis, norm, overwrite_x, workers, None, orthogonalize)


def idstn(
    x: Any,
    type: int = 2,
    s: Integers = None,
    axes: Integers = None,
    norm: str | None = None,
    overwrite_x: bool = False,
    workers: int | None = None,
    orthogonalize: bool | None = None,
) -> Any:
    """The inverse of `dstn` of the same type."""
    return run(typed("idst", type), False, x, s, axes, norm, overwrite_x, workers, None, orthogonalize)
