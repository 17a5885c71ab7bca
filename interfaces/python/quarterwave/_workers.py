"""How many threads a call may use."""

import contextlib
import inspect
import operator
import os
import sys
import threading
import types
from collections.abc import Iterator

from . import _core


class _Setting(threading.local):
    workers = 0  # outside every set_workers


_setting = _Setting()
_scipys_setting: object = None


def chosen_workers() -> int:
    """What this thread has chosen with our set_workers, or else with SciPy's; or 0."""
    global _scipys_setting
    if _scipys_setting is None and "scipy.fft" in sys.modules:
        # SciPy's get_workers() is 1 where nothing was chosen too. Only its own record tells the two apart.
        ask = getattr(sys.modules["scipy.fft"], "get_workers", None)
        _scipys_setting = getattr(ask, "__globals__", {}).get("_config")
    if _setting.workers or _scipys_setting is None:
        return _setting.workers
    workers: int = _scipys_setting.__dict__.get("default_workers", 0)
    return 0 if workers == 1 and not _is_scipys_block_open() else workers


def _is_scipys_block_open() -> bool:
    """SciPy's record also says 1 after any block. An open one is a generator, which refers to its code, so
    that has more references than a fresh copy. Any other reference errs on the side of one thread.
    """
    block = inspect.unwrap(sys.modules["scipy.fft"].set_workers)
    unused = types.FunctionType(block.__code__.replace(), {}, closure=block.__closure__)
    return sys.getrefcount(block.__code__) != sys.getrefcount(unused.__code__)


def thread_count(workers: int | None) -> int:
    """0 leaves it to the library. A negative number counts back from all the processors."""
    count = chosen_workers() if workers is None else operator.index(workers)
    if count == 0 and workers is not None:
        raise ValueError("workers must not be zero")
    if count < 0:
        processors = os.cpu_count() or 1
        if count < -processors:
            raise ValueError(f"workers value out of range; got {count}, must not be less than {-processors}")
        return processors + 1 + count
    return count if count < 1 << 16 else 1 << 16


@contextlib.contextmanager
def set_workers(workers: int) -> Iterator[None]:
    """Within the `with` block, this thread's calls use that many threads unless they are given `workers`."""
    previous, _setting.workers = _setting.workers, thread_count(operator.index(workers))
    try:
        yield
    finally:
        _setting.workers = previous


def get_workers() -> int:
    """The most threads that a call with no `workers` would use now."""
    return chosen_workers() or _core.default_threads()
