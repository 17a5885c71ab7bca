"""A backend for scipy.fft.set_backend."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from . import _fft
from ._arrays import HOST, UnsupportedError, device_of

#: Our functions, and the position of `workers` among the arguments of each.
_FUNCTIONS = {
    name: (function, list(inspect.signature(function).parameters).index("workers"))
    for name, function in vars(_fft).items()
    if inspect.isfunction(function) and function.__module__ == _fft.__name__
}


class ScipyBackend:
    """It declines what Quarterwave cannot do, such as long double, so SciPy goes on to its own code."""

    __ua_domain__ = "numpy.scipy.fft"

    @staticmethod
    def __ua_function__(method: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        if method.__name__ not in _FUNCTIONS:
            return NotImplemented
        function, position = _FUNCTIONS[method.__name__]
        if args and device_of(args[0]) == HOST:  # SciPy's result for host data is NumPy's
            args = (np.asarray(args[0]), *args[1:])
        if len(args) > position and args[position] is None:
            args = (*args[:position], _default_workers(), *args[position + 1 :])
        elif len(args) <= position and kwargs.get("workers") is None:
            kwargs = {**kwargs, "workers": _default_workers()}
        try:
            return function(*args, **kwargs)
        except UnsupportedError:
            return NotImplemented


def _default_workers() -> int:
    from scipy.fft import get_workers

    return int(get_workers())


scipy_backend = ScipyBackend()
