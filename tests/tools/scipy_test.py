"""Compares `qw transform` with SciPy in long double: scipy_test.py QW BACKEND [SIMULATOR]"""

import itertools
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import scipy.fft

QW, BACKEND, *SIMULATOR = sys.argv[1:]
NORMS = ("backward", "ortho", "forward", "none")
SINE_AND_COSINE = [family + number for family in ("dct", "dst") for number in "1234"]


def qw(x, *options, version=None):
    environment = {**os.environ, "LD_PRELOAD": SIMULATOR[0]} if SIMULATOR else None
    with tempfile.TemporaryDirectory() as directory:
        source, result = Path(directory, "in.npy"), Path(directory, "out.npy")
        with source.open("wb") as file:
            np.lib.format.write_array(file, x, version)
        command = [QW, "transform", source, result, "--backend", BACKEND, *options]
        subprocess.run(command, check=True, env=environment)
        return np.load(result)


def exact(x):
    return x.astype(np.clongdouble if np.iscomplexobj(x) else np.longdouble)


def scipy_norm(norm, inverse):
    """SciPy has no "none", but one of its norms leaves each direction unscaled."""
    return norm if norm != "none" else "forward" if inverse else "backward"


def packed(x, norm, inverse):
    if inverse:
        bins = [x[..., :1], x[..., 2::2] + 1j * x[..., 3::2], x[..., 1:2]]
        return scipy.fft.irfft(np.concatenate(bins, axis=-1), norm=norm)
    bins = scipy.fft.rfft(x, norm=norm)
    result = np.stack([bins.real, bins.imag], axis=-1)[..., :-1, :].reshape(x.shape)
    result[..., 1] = bins[..., -1].real
    return result


def reference(x, kind, norm, inverse):
    x, norm, prefix = exact(x), scipy_norm(norm, inverse), "i" if inverse else ""
    if kind == "packed":
        for _ in range(x.ndim):
            x = np.moveaxis(packed(x, norm, inverse), -1, 0)
        return x
    if kind == "dft":
        return getattr(scipy.fft, prefix + ("fftn" if inverse or np.iscomplexobj(x) else "rfftn"))(
            x, norm=norm
        )
    return getattr(scipy.fft, prefix + kind[:3] + "n")(x, type=int(kind[3]), norm=norm)


class AgainstSciPy(unittest.TestCase):
    def setUp(self):
        self.generator = np.random.default_rng(1)

    def random(self, shape, dtype):
        real, imaginary = self.generator.uniform(-1, 1, (2, *shape))
        return (real + 1j * imaginary if np.dtype(dtype).kind == "c" else real).astype(dtype)

    def check(self, actual, expected, source):
        epsilon = np.finfo(scipy.fft.fft(source.astype(source.dtype.newbyteorder("="))).dtype).eps
        self.assertEqual(actual.shape, expected.shape)
        self.assertEqual(np.iscomplexobj(actual), np.iscomplexobj(expected))
        self.assertEqual(np.finfo(actual.dtype).eps, epsilon)
        error = np.linalg.norm((actual - expected).ravel()) / np.linalg.norm(expected.ravel())
        self.assertLessEqual(error, epsilon * (1 + 1.2 * np.sqrt(np.log2(source.size))))

    def test_every_kind_norm_and_direction(self):
        kinds = ["dft", "packed", *SINE_AND_COSINE]
        for kind, norm, inverse, dtype in itertools.product(kinds, NORMS, (False, True), "fdFD"):
            if kind == "packed" and dtype in "FD":
                continue
            with self.subTest(kind=kind, norm=norm, inverse=inverse, dtype=dtype):
                x = self.random((6, 34, 16) if kind == "packed" else (6, 17, 16), dtype)
                actual = qw(x, "--kind", kind, "--norm", norm, *["--inverse"] * inverse)
                self.check(actual, reference(x, kind, norm, inverse), x)

    def test_real_inverse_of_any_spectrum(self):
        for length, norm, dtype, order in itertools.product((16, 17), NORMS, "FD", "CF"):
            with self.subTest(length=length, norm=norm, dtype=dtype, order=order):
                x = self.random((9, 5, 12), dtype).copy(order)
                actual = qw(x, "--inverse", "--axes", "-1,0", "--length", str(length), "--norm", norm)
                expected = scipy.fft.irfftn(exact(x), (12, length), (2, 0), scipy_norm(norm, True))
                self.check(actual, expected, x)

    def test_a_kind_for_each_axis(self):
        x = self.random((10, 3, 15, 8), "d")
        expected = scipy.fft.rfft(scipy.fft.dct(scipy.fft.dst(exact(x), 1, axis=2), 2, axis=3), axis=0)
        self.check(qw(x, "--kind", "dst1,dft,dct2", "--axes", "2,0,3"), expected, x)

    def test_every_way_that_numpy_saves(self):
        codes = ["b1", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8", "c8", "c16"]
        versions = itertools.cycle([(1, 0), (2, 0), (3, 0)])
        for code, byte_order, order in itertools.product(codes, "<>", "CF"):
            with self.subTest(code=code, byte_order=byte_order, order=order):
                shape = (4, 6, 10)
                values = (
                    self.random(shape, code) if code[0] in "fc" else self.generator.integers(-3, 4, shape)
                )
                x = values.astype(byte_order + code, order=order)
                self.check(qw(x, version=next(versions)), reference(x, "dft", "backward", False), x)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
