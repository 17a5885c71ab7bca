"""Plans that are kept between calls."""

import functools
import os
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Protocol, TypeVar, cast

from . import _core


class Sized(Protocol):
    def table_bytes(self) -> int: ...


_Make = TypeVar("_Make", bound=Callable[..., Sized | None])
_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


os.register_at_fork(after_in_child=_renew_lock)


class PlanCache:
    """The plans that were used last, within a number and, apart from the newest, within the library's budget.

    A plan builds its tables when it runs, so it is weighed when another becomes the newest.
    """

    def __init__(self, most_plans: int) -> None:
        self._most_plans = most_plans
        self._newest: tuple[Hashable, Sized | None] = (None, None)
        self._older: OrderedDict[Hashable, tuple[Sized | None, int]] = OrderedDict()
        self._older_bytes = 0

    def get(self, make: Callable[..., Any], *arguments: Hashable) -> Any:
        """make(*arguments), or what it gave for equal arguments."""
        key = (make, arguments)
        newest_key, plan = self._newest
        if key == newest_key:
            return plan
        found = self._older.get(key)
        plan = make(*arguments) if found is None else found[0]
        self._promote(key, plan)
        return plan

    def _promote(self, key: Hashable, plan: Sized | None) -> None:
        evicted = []  # destroying a plan may wait for a GPU, so these outlive the lock
        with _lock:
            (previous_key, previous), self._newest = self._newest, (key, plan)
            if previous_key is not None:
                size = 0 if previous is None else previous.table_bytes()
                self._older[previous_key] = previous, size
                self._older_bytes += size
            self._older_bytes -= self._older.pop(key, (None, 0))[1]
            while len(self._older) >= self._most_plans or self._older_bytes > _core.table_budget():
                evicted.append(self._older.popitem(last=False)[1])
                self._older_bytes -= evicted[-1][1]

    def clear(self) -> None:
        with _lock:
            self._newest, self._older, self._older_bytes = (None, None), OrderedDict(), 0


_shared = PlanCache(96)


def cached(make: _Make) -> _Make:
    """Keeps a function's plans in the cache that all share. Arguments such as 4 and 4.0 count as the same."""
    return cast(_Make, functools.partial(_shared.get, make))


def clear_cache() -> None:
    """Lets go of every cached plan, with its tables and its workspace."""
    _shared.clear()
