"""Fourier, real, sine and cosine transforms, on NumPy arrays and on any CUDA array that speaks DLPack."""

from ._arrays import DeviceArray, UnsupportedError
from ._backend import scipy_backend
from ._convolution import convolve_exact, correlate, fftconvolve, next_fast_len
from ._core import CudaError
from ._fft import dct, dctn, dst, dstn, fft, fft2, fftn, hfft, hfft2, hfftn, idct, idctn, idst, idstn, ifft, ifft2, ifftn, ihfft, ihfft2, ihfftn, irfft, irfft2, irfftn, rfft, rfft2, rfftn
from ._plan import Plan
from ._poisson import solve_poisson
from ._recipes import clear_cache

__all__ = ['CudaError', 'DeviceArray', 'Plan', 'UnsupportedError', 'clear_cache', 'convolve_exact', 'correlate', 'dct', 'dctn', 'dst', 'dstn', 'fft', 'fft2', 'fftconvolve', 'fftn', 'hfft', 'hfft2', 'hfftn', 'idct', 'idctn', 'idst', 'idstn', 'ifft', 'ifft2', 'ifftn', 'ihfft', 'ihfft2', 'ihfftn', 'irfft', 'irfft2', 'irfftn', 'next_fast_len', 'rfft', 'rfft2', 'rfftn', 'scipy_backend', 'solve_poisson']
