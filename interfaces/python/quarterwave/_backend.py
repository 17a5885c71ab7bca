"""A backend for scipy.fft.set_backend, and those functions of scipy.fft that only SciPy can provide."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _fft
from ._arrays import HOST, UnsupportedError, device_of
from ._workers import chosen_workers

#: Our functions, and the position of `workers` among the arguments of each.
_FUNCTIONS = {
    name: (function, list(inspect.signature(function).parameters).index("workers"))
    for name, function in vars(_fft).items()
    if inspect.isfunction(function) and function.__module__ == _fft.__name__
}


def _scipy() -> Any:
    import scipy.fft

    return scipy.fft


class ScipyBackend:
    """It declines what Quarterwave cannot do, such as long double, so SciPy goes on to its own code."""

    __ua_domain__ = "numpy.scipy.fft"

    @staticmethod
    def __ua_function__(method: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        if method.__name__ not in _FUNCTIONS:
            return _decline()
        function, position = _FUNCTIONS[method.__name__]
        if not args and "x" in kwargs:
            args, kwargs = (kwargs["x"],), {name: value for name, value in kwargs.items() if name != "x"}
        if args and device_of(args[0]) == HOST:  # SciPy's result for host data is NumPy's
            args = (np.asarray(args[0]), *args[1:])
        if len(args) > position and args[position] is None:
            args = (*args[:position], _default_workers(), *args[position + 1 :])
        elif len(args) <= position and kwargs.get("workers") is None:
            kwargs = {**kwargs, "workers": _default_workers()}
        try:
            return function(*args, **kwargs)
        except UnsupportedError:
            return _decline()


@functools.cache
def _decline() -> Any:
    """A global backend takes the place of SciPy's own, so that is registered as one to go on to."""
    _scipy().register_backend("scipy")
    return NotImplemented


def _default_workers() -> int:
    return chosen_workers() or int(_scipy().get_workers())


scipy_backend = ScipyBackend()


def fht(a: Any, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Any:
    """SciPy's fast Hankel transform, on our Fourier transforms."""
    with set_backend(scipy_backend):
        return _scipy().fht(a, dln, mu, offset, bias)


def ifht(A: Any, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Any:  # noqa: N803
    """The inverse of `fht`."""
    with set_backend(scipy_backend):
        return _scipy().ifht(A, dln, mu, offset, bias)


def fhtoffset(dln: float, mu: float, initial: float = 0.0, bias: float = 0.0) -> Any:
    """SciPy's offset for a Hankel transform that rings little."""
    return _scipy().fhtoffset(dln, mu, initial, bias)


def set_backend(backend: Any, coerce: bool = False, only: bool = False) -> Any:
    """SciPy's, like the next three. They steer the functions of scipy.fft, and not ours."""
    return _scipy().set_backend(backend, coerce, only)


def skip_backend(backend: Any) -> Any:
    return _scipy().skip_backend(backend)


def set_global_backend(
    backend: Any, coerce: bool = False, only: bool = False, try_last: bool = False
) -> None:
    _scipy().set_global_backend(backend, coerce, only, try_last)


def register_backend(backend: Any) -> None:
    _scipy().register_backend(backend)
