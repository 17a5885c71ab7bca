"""The functions of scipy.fft, against SciPy's own."""

import inspect
import re
import subprocess
import sys
import threading
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import scipy.fft

import quarterwave as qw
from tests.python.compare import assert_same, is_hermitian, output_of, random_view

NAMES = [name for name in qw.__all__ if re.fullmatch(r"i?([rh]?fft[2n]?|d[cs]tn?)", name)]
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
    assert set(scipy.fft.__all__) <= set(qw.__all__)
    assert (
        f"quarterwave VERSION {qw.__version__} " in (Path(__file__).parents[2] / "CMakeLists.txt").read_text()
    )


@pytest.mark.parametrize("name", scipy.fft.__all__)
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


@pytest.mark.parametrize("name", ["fftn", "ifftn"])
@pytest.mark.parametrize("dtype", ["f", "d", "i4"])
def test_the_spectrum_of_real_data_is_exactly_hermitian(name, dtype):
    random = np.random.default_rng(0)
    shapes = [(n,) for n in (*range(1, 40), 1000, 16411)] + [random.integers(1, 20, 3) for _ in range(60)]
    for shape in shapes:
        x = random_view(random, shape, dtype)
        axes = random.permutation(x.ndim)[: random.integers(1, 4)].tolist()
        s = random.integers(1, 24, len(axes)).tolist() if x.ndim > 1 and random.random() < 0.3 else None
        spectrum = getattr(qw, name)(x, s, axes)
        assert_same(spectrum, getattr(scipy.fft, name)(x, s, axes))
        assert is_hermitian(spectrum, axes), (shape, s, axes)
    assert is_hermitian(qw.fft(x), [-1]) and is_hermitian(qw.ifft2(x.tolist()), [-2, -1])


def test_the_helpers():
    x = np.arange(30).reshape(5, 6)
    for name in ("fftshift", "ifftshift"):
        for axes in (None, 0, (-1,)):
            assert_same(getattr(qw, name)(x.tolist(), axes), getattr(scipy.fft, name)(x, axes))
    assert qw.fftfreq(4, 0.5).tolist() == [0, 0.5, -1, -0.5]
    assert qw.rfftfreq(4, d=0.5).tolist() == [0, 0.5, 1]
    with pytest.raises(ValueError, match="device"):
        qw.fftfreq(4, device="cuda")
    for real in (False, True):
        fast = {0, 1} | {n for n in range(300) if qw.next_fast_len(n, real) == n}
        assert all(qw.prev_fast_len(n, real) == max(m for m in fast if m <= n) for n in range(300))
    line = np.exp(-(np.linspace(-3, 3, 32) ** 2))
    offset = qw.fhtoffset(0.1, 0.5)
    assert_same(qw.fht(line, 0.1, 0.5, offset), scipy.fft.fht(line, 0.1, 0.5, offset))
    assert_same(qw.ifht(qw.fht(line, 0.1, 0.5, offset), 0.1, 0.5, offset), line)


def test_an_argument_of_the_wrong_type_does_not_find_a_cached_plan():
    x = np.ones(4)
    qw.fft(x, 4, 0, workers=1)
    for options in ({"n": 4.0}, {"axis": 0.0}, {"workers": 1.0}):
        with pytest.raises(TypeError):
            qw.fft(x, **{"n": 4, "axis": 0, "workers": 1} | options)


@pytest.mark.parametrize("function", [qw.fftn, qw.rfftn, qw.dctn])
def test_a_small_array_gives_the_same_bits_in_any_layout(function):
    x = np.random.default_rng(0).random((8, 7, 13), np.float32)
    for other in (np.asfortranarray(x), x[::-1].copy()[::-1]):
        assert np.array_equal(function(other), function(x))
        assert np.array_equal(other, x)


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


def test_the_backend_declines_long_double():
    x = np.arange(4, dtype=np.longdouble)
    with pytest.raises(qw.UnsupportedError, match="double precision"):
        qw.fft(x)
    with scipy.fft.set_backend(qw.scipy_backend):
        assert scipy.fft.fft(x).dtype == np.clongdouble
    with scipy.fft.set_backend(qw.scipy_backend, only=True), pytest.raises(NotImplementedError):
        scipy.fft.fft(x)


def test_scipy_does_what_the_global_backend_declines():
    script = """
import numpy as np, scipy.fft, quarterwave as qw
x = np.arange(1.0, 9.0)
expected = scipy.fft.fht(x, 0.1, 0)
scipy.fft.set_global_backend(qw.scipy_backend)
print(scipy.fft.rfft(x.astype("g")).dtype.char, np.allclose(scipy.fft.fht(x, 0.1, 0), expected))
print(scipy.fft.dct(x=x.astype("g")).dtype.char, np.array_equal(scipy.fft.dct(x=x), qw.dct(x)))
print("torch" in sys.modules)
"""
    assert output_of("import sys" + script).split() == ["G", "True", "g", "True", "False"]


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


def test_a_tensor_on_the_host():
    class Tensor:
        def __init__(self, values):
            self.__dlpack__, self.__dlpack_device__ = values.__dlpack__, values.__dlpack_device__

    x, out = np.arange(12.0).reshape(3, 4).T, np.zeros((4, 3))
    assert_same(qw.dctn(Tensor(x)), scipy.fft.dctn(x))
    qw.Plan(x.shape, float, "dst1").forward(Tensor(x), out=Tensor(out))
    assert_same(out, scipy.fft.dstn(x, 1))
