"""Sends calls to our PyTorch operators, which are imported only when a tensor has arrived."""

import functools
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

from ._arrays import is_tensor

_Solve = TypeVar("_Solve", bound=Callable[..., Any])


def are_for_torch(first: Any, *others: Any) -> bool:
    """A result is of the first array's library, unless that would lose another's derivative."""
    if is_tensor(first) or not any(is_tensor(x) for x in others):
        return is_tensor(first)
    from . import _torch

    return any(_torch.is_traced(x) for x in others)


def _leaves(given: Any) -> list[Any]:
    if isinstance(given, dict | list | tuple):
        return [
            leaf for item in (given.values() if isinstance(given, dict) else given) for leaf in _leaves(item)
        ]
    return [given]


def solves_tensors(solve: _Solve) -> _Solve:
    @functools.wraps(solve)
    def either(f: Any, *arguments: Any, **options: Any) -> Any:
        if "torch" not in sys.modules or not (
            is_tensor(f) or are_for_torch(f, *_leaves([arguments, options]))
        ):
            return solve(f, *arguments, **options)
        from . import _torch_poisson

        return _torch_poisson.solve_poisson(f, *arguments, **options)

    return cast(_Solve, either)
