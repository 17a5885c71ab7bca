"""Our library and FFTW itself, loaded side by side."""

import ctypes
import os

import numpy as np

OURS = ctypes.CDLL(os.environ["QW_FFTW_LIBRARY"])
OURS.qw_fftw_last_error.restype = ctypes.c_char_p
ESTIMATE, PRESERVE_INPUT, UNALIGNED = 64, 16, 2


class Pointer(ctypes.c_void_p):
    """As a result it stays a pointer, and is false if null."""


class Library:
    """One precision of one library. `library.name(...)` calls a function; an array stands for its address."""

    def __init__(self, real, ours):
        suffix = "f" if real == np.float32 else ""
        self.prefix = f"fftw{suffix}_"
        self.handle = OURS if ours else ctypes.CDLL(f"libfftw3{suffix}.so.3")

    def __getattr__(self, name):
        function = self.handle[self.prefix + name]
        if name.startswith(("plan_", "copy_plan", "alloc_", "malloc", "sprint", "export_wisdom_to_string")):
            function.restype = Pointer
        elif name.endswith("cost"):
            function.restype = ctypes.c_double
        return lambda *arguments: function(*(a.ctypes if isinstance(a, np.ndarray) else a for a in arguments))


def ints(values, dtype=np.intc):
    return np.array(values, dtype)
