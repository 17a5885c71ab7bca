"""Fourier, real, sine and cosine transforms, on NumPy arrays and on any CUDA array that speaks DLPack."""

from . import _core
from ._arrays import DeviceArray, UnsupportedError
from ._backend import (
    fht,
    fhtoffset,
    ifht,
    register_backend,
    scipy_backend,
    set_backend,
    set_global_backend,
    skip_backend,
)
from ._cache import clear_cache
from ._convolution import correlate, fftconvolve
from ._core import CudaError
from ._fft import (
    dct,
    dctn,
    dst,
    dstn,
    fft,
    fft2,
    fftn,
    hfft,
    hfft2,
    hfftn,
    idct,
    idctn,
    idst,
    idstn,
    ifft,
    ifft2,
    ifftn,
    ihfft,
    ihfft2,
    ihfftn,
    irfft,
    irfft2,
    irfftn,
    rfft,
    rfft2,
    rfftn,
)
from ._helpers import fftfreq, fftshift, ifftshift, next_fast_len, prev_fast_len, rfftfreq
from ._integers import convolve_exact
from ._plan import Plan
from ._poisson import PoissonSolver, solve_poisson
from ._workers import get_workers, set_workers

__version__: str = _core.version

__all__ = [
    "CudaError",
    "DeviceArray",
    "Plan",
    "PoissonSolver",
    "UnsupportedError",
    "clear_cache",
    "convolve_exact",
    "correlate",
    "dct",
    "dctn",
    "dst",
    "dstn",
    "fft",
    "fft2",
    "fftconvolve",
    "fftfreq",
    "fftn",
    "fftshift",
    "fht",
    "fhtoffset",
    "get_workers",
    "hfft",
    "hfft2",
    "hfftn",
    "idct",
    "idctn",
    "idst",
    "idstn",
    "ifft",
    "ifft2",
    "ifftn",
    "ifftshift",
    "ifht",
    "ihfft",
    "ihfft2",
    "ihfftn",
    "irfft",
    "irfft2",
    "irfftn",
    "next_fast_len",
    "prev_fast_len",
    "register_backend",
    "rfft",
    "rfft2",
    "rfftfreq",
    "rfftn",
    "scipy_backend",
    "set_backend",
    "set_global_backend",
    "set_workers",
    "skip_backend",
    "solve_poisson",
]
