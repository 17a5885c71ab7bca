"""Arrays on the simulated GPU, whose streams run late, so that a missing wait gives wrong values."""

import contextlib
import ctypes
import sys
import types

import numpy as np
import pytest
import scipy.fft
import scipy.signal

import quarterwave as qw
from tests.python.compare import assert_same, random_array
from tests.support import device_memory

pytestmark = pytest.mark.skipif(not device_memory.is_simulated(), reason="the simulator is not loaded")

CUDA = 2
_open = ctypes.pythonapi.PyCapsule_GetPointer
_open.restype, _open.argtypes = ctypes.c_void_p, [ctypes.py_object, ctypes.c_char_p]


class TensorHead(ctypes.Structure):
    """How DLPack's tensor begins."""

    _fields_ = [("data", ctypes.c_void_p), ("device_type", ctypes.c_int), ("device", ctypes.c_int)]


def head_of(capsule):
    return TensorHead.from_address(_open(capsule, b"dltensor"))


class Producer:
    """A device array on a stream of its own. `view` selects a part of it, as it would of the NumPy array."""

    def __init__(self, values, view=lambda whole: whole, stream=None):
        self.stream = stream or device_memory.new_stream()
        self._whole, self._view = values, view(values)
        self._memory = device_memory.DeviceCopy(values, self.stream)
        self.asked_for = []

    def __dlpack_device__(self):
        return CUDA, 0

    def __dlpack__(self, *, stream=None):
        self.asked_for.append(stream)
        device_memory.order(self.stream, stream)
        capsule = self._view.__dlpack__()
        head = head_of(capsule)
        head.data += self._memory.address - self._whole.ctypes.data
        head.device_type = CUDA
        return capsule

    def values(self):
        return device_memory.download(self._memory.address, self._whole, self.stream)


def values_of(result):
    assert result.__dlpack_device__() == (CUDA, 0)
    stream = device_memory.new_stream()
    capsule = result.__dlpack__(stream=stream)
    return device_memory.download(head_of(capsule).data, np.empty(result.shape, result.dtype), stream)


@pytest.mark.parametrize(
    ("name", "dtype"), [("fftn", "F"), ("fftn", "d"), ("rfftn", "f"), ("irfftn", "D"), ("dstn", "d")]
)
@pytest.mark.parametrize("s", [None, (5, 20)])
def test_transforms(name, dtype, s):
    def view(whole):
        return whole[::-1, 1::2].T

    x = random_array(np.random.default_rng(0), (12, 20), dtype)
    assert_same(values_of(getattr(qw, name)(Producer(x, view), s=s)), getattr(scipy.fft, name)(view(x), s=s))


def test_operators():
    random = np.random.default_rng(0)
    f, kernel = random.random((12, 10)), random.random((3, 4))
    assert_same(values_of(qw.solve_poisson(Producer(f), 0.5, "neumann")), qw.solve_poisson(f, 0.5, "neumann"))
    assert_same(values_of(qw.fftconvolve(Producer(f), Producer(kernel))), scipy.signal.fftconvolve(f, kernel))
    a = random.integers(-(2**20), 2**20, 50)
    assert_same(values_of(qw.convolve_exact(Producer(a), Producer(a))), np.convolve(a, a))


def test_a_plan_runs_on_the_given_stream():
    x = np.arange(30.0)
    source, out = Producer(x), Producer(np.zeros(30))
    assert qw.Plan(30, float, "dct4").forward(source, out=out, stream=out.stream) is out
    assert source.asked_for == [out.stream]
    assert_same(out.values(), scipy.fft.dct(x, 4))


@pytest.mark.parametrize("name", ["cupy", "torch"])
def test_a_library_with_a_current_stream(name, monkeypatch):
    stream = device_memory.new_stream()
    kind = type("Array", (Producer,), {"__module__": name, "device": contextlib.nullcontext()})
    current = types.SimpleNamespace(ptr=stream, cuda_stream=stream)
    library = types.SimpleNamespace(
        cuda=types.SimpleNamespace(get_current_stream=lambda: current, current_stream=lambda device: current),
        empty=lambda shape, dtype, device=None: kind(np.zeros(shape, dtype), stream=stream),
        complex128=np.complex128,
    )
    monkeypatch.setitem(sys.modules, name, library)
    x = np.arange(30.0)
    source = kind(x, stream=stream)
    result = qw.rfft(source)
    assert source.asked_for == [stream]
    assert_same(result.values(), scipy.fft.rfft(x))


def test_host_and_device_arrays_do_not_mix():
    with pytest.raises(ValueError, match="all be on the host"):
        qw.fftconvolve(Producer(np.ones(4)), np.ones(2))
