"""The functions of scipy.fft, against SciPy's own."""

import inspect
import os
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import scipy.fft

import quarterwave as qw
from tests.python.compare import assert_same, random_array, random_view

NAMES = [name for name in qw.__all__ if hasattr(scipy.fft, name) and name != "next_fast_len"]
DTYPES = ["f", "d", "F", "D", "f", "d", "F", "D", "e", "i4", "i8", "?", ">d", ">F"]


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except (ValueError, TypeError, IndexError, RuntimeError) as error:
        return error


def scipys(name, x, **options):
    function = getattr(scipy.fft, name)
    if np.iscomplexobj(x) and "orthogonalize" in options:  # SciPy 1.17 ignores it for complex data
        return function(x.real, **options) + 1j * function(x.imag, **options)
    return function(x, **options)


def random_options(random, name, rank):
    parameters = inspect.signature(getattr(scipy.fft, name)).parameters
    axes = [
        int(axis) - rank * int(random.integers(2))
        for axis in random.permutation(rank)[: random.integers(1, rank + 1)]
    ]
    choices = {
        "n": int(random.integers(1, 30)) if random.random() < 0.95 else -1,
        "axis": int(random.integers(-rank, rank + 1)),
        "s": [int(n) for n in random.integers(-1, 14, len(axes))],
        "axes": axes,
        "norm": [None, "backward", "ortho", "forward"][random.integers(4)],
        "type": int(random.integers(1, 5)),
        "orthogonalize": [None, False, True][random.integers(3)],
        "workers": [1, 2, -1][random.integers(3)],
    }
    return {key: value for key, value in choices.items() if key in parameters and random.random() < 0.6}


def test_all_the_families_are_there():
    assert len(NAMES) == 26


@pytest.mark.parametrize("name", NAMES)
def test_signature(name):
    ours, theirs = (
        inspect.signature(getattr(module, name)).parameters.values() for module in (qw, scipy.fft)
    )
    assert [(p.name, p.kind, p.default) for p in ours] == [(p.name, p.kind, p.default) for p in theirs]


@pytest.mark.parametrize("name", NAMES)
def test_random_calls(name):
    random = np.random.default_rng(NAMES.index(name))
    results = 0
    for _ in range(400):
        shape = [int(n) for n in random.integers(1, 13, random.integers(1, 5))]
        x = random_view(random, shape, random.choice(DTYPES))
        options = random_options(random, name, len(shape))
        note = (shape, x.dtype, x.strides, options)
        kept = x.copy()
        expected = outcome(scipys, name, x, **options)
        overwrite = random.random() < 0.3
        found = outcome(getattr(qw, name), x, overwrite_x=overwrite, **options)
        if isinstance(expected, Exception):
            assert isinstance(found, type(expected)), note
            continue
        assert not isinstance(found, Exception), note
        assert_same(found, expected, note)
        assert overwrite or np.array_equal(x, kept), note
        results += 1
    assert results > 80


def test_odd_inputs():
    line = np.arange(6.0)
    misaligned = np.frombuffer(b"." + line.tobytes(), offset=1)
    for x in (
        line.tolist(),
        misaligned,
        np.broadcast_to(line, (3, 6)),
        np.zeros((0, 6)),
        np.zeros(6, "f8, i1")["f0"],
    ):
        assert_same(qw.rfft(x, overwrite_x=True), scipy.fft.rfft(x))
    assert_same(qw.fft(np.zeros((2, 0)), 4), np.zeros((2, 4), complex))
    with pytest.raises(ValueError, match="too big"):
        qw.fft(line, 2**62)


def test_a_strided_array_is_not_copied():
    x = np.zeros((600, 2000))[::-2, ::2].T
    tracemalloc.start()
    result = qw.dctn(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * result.nbytes


def test_other_threads_run_meanwhile():
    x = np.ones(1 << 22, complex)
    plan = qw.Plan(x.shape, workers=1)
    go, ran = threading.Event(), threading.Event()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so only a call that lets go of the GIL gives another thread a turn
    try:
        threading.Thread(target=lambda: go.wait() and ran.set()).start()
        go.set()
        assert any(plan.forward(x, out=x) is x and ran.is_set() for _ in range(20))
    finally:
        sys.setswitchinterval(interval)


def test_the_cache_is_bounded():
    def resident_after(lengths):
        for n in lengths:
            qw.fft(np.zeros(n, complex))
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")

    early = resident_after(range(20000, 20100))
    assert resident_after(range(19400, 20000)) < early + (50 << 20)


def test_the_backend_declines_long_double():
    x = np.arange(4, dtype=np.longdouble)
    with pytest.raises(qw.UnsupportedError, match="double precision"):
        qw.fft(x)
    with scipy.fft.set_backend(qw.scipy_backend):
        assert scipy.fft.fft(x).dtype == np.clongdouble
    with scipy.fft.set_backend(qw.scipy_backend, only=True), pytest.raises(NotImplementedError):
        scipy.fft.fft(x)


def test_scipys_own_tests_pass_through_the_backend(tmp_path):
    done = subprocess.run(
        [sys.executable, Path(__file__).parent / "run_scipy_tests.py"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]


@pytest.mark.parametrize("dtype", ["f", "d"])
def test_a_plan_with_a_kind_on_each_axis(dtype):
    x = random_array(np.random.default_rng(0), (3, 6, 9, 10), dtype)
    plan = qw.Plan(x.shape, dtype, kind=["dst3", "dft", "dft"], axes=(3, 1, 2), norm="ortho")
    expected = scipy.fft.rfftn(scipy.fft.dst(x, 3, norm="ortho"), axes=(1, 2), norm="ortho")
    out = np.zeros(plan.spectrum_shape, plan.spectrum_dtype, order="F")
    assert plan.forward(x, out=out) is out
    assert_same(out, expected)
    assert_same(plan.inverse(expected), x)


def test_out_may_overlap_the_input():
    x = np.arange(101.0)
    expected = scipy.fft.dct(x[1:])
    assert_same(qw.Plan(100, float, "dct2").forward(x[1:], out=x[:-1]), expected)


def test_a_plan_refuses_what_does_not_fit():
    plan, x = qw.Plan(8, float, "dct2"), np.ones(8)
    for error, arguments in [
        (ValueError, [x[1:]]),
        (TypeError, [x + 1j]),
        (ValueError, [x, np.ones(8, "f")]),
        (ValueError, [x, np.broadcast_to(x, 8)]),
        (TypeError, [x, [0] * 8]),
    ]:
        with pytest.raises(error):
            plan.forward(*arguments)
    with pytest.raises(ValueError, match="dct5"):
        qw.Plan(8, float, "dct5")


def test_a_tensor_on_the_host():
    class Tensor:
        def __init__(self, values):
            self.__dlpack__, self.__dlpack_device__ = values.__dlpack__, values.__dlpack_device__

    x, out = np.arange(12.0).reshape(3, 4).T, np.zeros((4, 3))
    assert_same(qw.dctn(Tensor(x)), scipy.fft.dctn(x))
    qw.Plan(x.shape, float, "dst1").forward(Tensor(x), out=Tensor(out))
    assert_same(out, scipy.fft.dstn(x, 1))
