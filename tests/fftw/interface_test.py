"""The calls around the transforms, and a C program that is compiled once and linked both ways."""

import ctypes
import re

import numpy as np
import pytest

from tests.fftw.libraries import (
    ESTIMATE,
    LINK_OURS,
    OUR_HEADERS,
    OURS,
    PRESERVE_INPUT,
    ROOT,
    STRICT,
    THEIR_HEADERS,
    Library,
    ints,
    output_of,
)

HEADER = THEIR_HEADERS / "fftw3.h"
fftw = Library(np.float64, ours=True)


def test_every_name_in_fftws_header_is_exported():
    text = output_of("cc", "-E", "-P", HEADER)
    names = set(
        re.findall(r"\b(fftwf?_\w+)\s*\((?!\s*\*)", text)
        + re.findall(r"const char\s+(fftwf?_\w+)\s*\[", text)
    )
    assert len(names) >= 140
    assert [name for name in names if not hasattr(OURS, name)] == []


def test_our_header_has_fftws_macros_and_their_values(tmp_path):
    def macros_of(folder):
        return dict(re.findall(r"#define (FFTW\w+)(.*)", output_of("cc", "-E", "-dM", folder / "fftw3.h")))

    theirs = macros_of(THEIR_HEADERS)
    assert set(theirs) - set(macros_of(OUR_HEADERS)) == {"FFTW_DEFINE_API"}
    numbers = {name: value for name, value in theirs.items() if value.startswith(" (")}
    assert len(numbers) >= 26
    checks = "".join(f"static_assert({name} == {value});\n" for name, value in numbers.items())
    (tmp_path / "values.cpp").write_text("#include <fftw3.h>\n" + checks)
    output_of("c++", "-std=c++17", *STRICT, f"-I{OUR_HEADERS}", "-fsyntax-only", tmp_path / "values.cpp")


@pytest.mark.parametrize("headers", [THEIR_HEADERS, OUR_HEADERS], ids=["theirs", "ours"])
def test_a_program_links_to_either_library(headers, tmp_path):
    source = ROOT / "examples/fftw_program.c"
    output_of("cc", "-std=c99", *STRICT, f"-I{headers}", "-c", source, "-o", tmp_path / "main.o")
    for libraries in (["-lfftw3"], LINK_OURS):
        output_of("cc", tmp_path / "main.o", *libraries, "-lm", "-o", tmp_path / "main")
        printed = output_of(tmp_path / "main")
        assert "correct" in printed
        assert ("quarterwave" in printed) == (len(libraries) > 1)


@pytest.mark.parametrize("ours", [False, True])
def test_impossible_plans_are_null(ours):
    library = Library(np.float64, ours)
    x = np.zeros(64)
    assert not library.plan_dft_1d(0, x, x, -1, ESTIMATE)
    assert not library.plan_dft_2d(4, -2, x, x, -1, ESTIMATE)
    assert not library.plan_dft(-1, ints([4]), x, x, -1, ESTIMATE)
    assert not library.plan_many_dft(1, ints([4]), -1, x, None, 1, 4, x, None, 1, 4, -1, ESTIMATE)
    assert not library.plan_r2r_1d(1, x, x, 3, ESTIMATE)
    if ours:
        assert b"at least 2" in OURS.qw_fftw_last_error()
        assert not library.plan_r2r_1d(4, x, x, 11, ESTIMATE)


def test_rank_zero_transposes_in_place():
    x = np.arange(12.0)
    fftw.execute(fftw.plan_guru_r2r(0, None, 2, ints([(3, 4, 1), (4, 1, 3)]), x, x, None, ESTIMATE))
    assert np.array_equal(x, np.arange(12.0).reshape(3, 4).T.ravel())


def test_negative_strides():
    """They are not among the random problems, since some crash FFTW 3.3.10's planner."""
    x, y = np.arange(12).reshape(3, 4) ** 2 + 1j, np.zeros((3, 4), complex)
    fftw.execute(
        fftw.plan_guru_dft(2, ints([(3, -4, 4), (4, 1, -1)]), 0, None, x[::-1], y[:, ::-1], -1, ESTIMATE)
    )
    assert np.allclose(y[:, ::-1], np.fft.fft2(x[::-1]), rtol=0, atol=1e-12)


def test_swapped_parts_give_the_backward_transform():
    x, y = np.arange(5) + 2j, np.zeros(5, complex)
    fftw.execute(
        fftw.plan_guru_split_dft(1, ints([(5, 2, 2)]), 0, None, x.imag, x.real, y.imag, y.real, ESTIMATE)
    )
    assert np.allclose(y, 5 * np.fft.ifft(x), rtol=1e-14, atol=1e-14)


def test_a_real_inverse_of_rank_two_can_keep_its_input():
    signal = np.random.default_rng(0).random((300, 200))
    spectrum, result = np.fft.rfft2(signal, norm="forward"), np.zeros_like(signal)
    kept = spectrum.copy()
    fftw.execute(fftw.plan_dft_c2r_2d(300, 200, spectrum, result, PRESERVE_INPUT))
    assert np.array_equal(spectrum, kept)
    assert np.allclose(result, signal, rtol=0, atol=1e-14)


def test_a_copy_outlives_its_plan_and_describes_itself():
    x = np.ones(8, complex)
    plan = fftw.plan_dft_1d(8, x, x, -1, 0)
    copy = fftw.copy_plan(plan)
    fftw.destroy_plan(plan)
    fftw.execute(copy)
    assert x.tolist() == [8, 0, 0, 0, 0, 0, 0, 0]
    assert b"dft" in ctypes.string_at(fftw.sprint_plan(copy))
    counts = np.zeros(3)
    fftw.flops(copy, counts[0:], counts[1:], counts[2:])
    assert counts.sum() == fftw.estimate_cost(copy) == fftw.cost(copy) == 5 * 8 * 3


def test_new_arrays_may_lie_at_any_distance():
    x = np.zeros(8, complex)
    plan = fftw.plan_dft_1d(8, x, x.copy(), -1, ESTIMATE)
    for distance in [*range(-18, 19)] * 2:  # the second time, each kind of overlap has been planned
        memory = np.random.default_rng(0).random(56)
        source, result = (memory[start : start + 16].view(complex) for start in (20, 20 + distance))
        expected = memory.copy()
        expected[20 + distance : 36 + distance] = np.fft.fft(source).view(float)
        fftw.execute_dft(plan, source, result)
        assert np.allclose(memory, expected, rtol=0, atol=1e-14), distance


def test_a_plan_that_has_run_refuses_unfit_arrays_and_success_clears_the_message():
    x, y = np.ones(9, complex), np.zeros(9, complex)
    plan = fftw.plan_dft_1d(8, x, y, -1, ESTIMATE)
    without_arrays = fftw.plan_dft_1d(8, None, None, -1, ESTIMATE)
    for call, cause in [
        (lambda: fftw.execute_dft(plan, x, ctypes.c_void_p(y.ctypes.data + 4)), b"aligned to 8 bytes"),
        (lambda: fftw.execute_dft(plan, None, y), b"must be as far apart"),
        (lambda: fftw.execute_dft_r2c(plan, x, y), b"another kind of transform"),
        (lambda: fftw.execute(without_arrays), b"null pointer"),
    ]:
        y[:] = 0
        call()
        assert cause in OURS.qw_fftw_last_error()
        assert not y.any()
        fftw.execute(plan)
        assert (y[0], OURS.qw_fftw_last_error()) == (8, b"")


def test_memory_and_threads():
    memory = fftw.alloc_complex(ctypes.c_size_t(3))
    assert fftw.alignment_of(memory) == 0
    assert fftw.alignment_of(ctypes.c_void_p(memory.value + 8)) == 8
    fftw.free(memory)
    assert not fftw.alloc_real(ctypes.c_size_t(2**61))
    assert fftw.init_threads()
    fftw.plan_with_nthreads(3)
    assert fftw.planner_nthreads() == 3
    fftw.cleanup_threads()
    assert fftw.planner_nthreads() == 1


def test_a_threads_callback_runs_the_work():
    pointer = ctypes.c_void_p
    x = np.random.default_rng(0).random((256, 512)) + 0j
    y, seen = np.zeros_like(x), []

    @ctypes.CFUNCTYPE(
        None, ctypes.CFUNCTYPE(pointer, pointer), pointer, ctypes.c_size_t, ctypes.c_int, pointer
    )
    def loop(job, jobs, size, count, data):
        for i in range(count):
            job(jobs + i * size)
        seen.append((count, data, y.any()))

    fftw.plan_with_nthreads(3)
    plan = fftw.plan_dft_2d(256, 512, x, y, -1, ESTIMATE)
    fftw.cleanup_threads()
    fftw.threads_set_callback(loop, pointer(7))
    fftw.execute(plan)
    fftw.threads_set_callback(None, None)
    assert set(seen) == {(3, 7, True)}
    assert np.allclose(y, np.fft.fft2(x), rtol=0, atol=1e-9)
    seen.clear()
    fftw.execute(plan)
    assert seen == []


def test_wisdom_is_accepted(tmp_path):
    path = bytes(tmp_path / "wisdom")
    assert not fftw.import_wisdom_from_filename(path)
    assert fftw.export_wisdom_to_filename(path)
    assert fftw.import_wisdom_from_filename(path)
    assert fftw.import_wisdom_from_string(Library(np.float64, ours=False).export_wisdom_to_string())
    assert not fftw.import_wisdom_from_string(b"(cut short")
    assert b"cut short" in OURS.qw_fftw_last_error()


def test_wisdom_that_cannot_be_read_or_written_says_why(tmp_path):
    for call, argument, cause in [
        (fftw.import_wisdom_from_filename, bytes(tmp_path / "absent"), b"absent: No such file"),
        (fftw.import_wisdom_from_filename, None, b"name is a null pointer"),
        (fftw.import_wisdom_from_file, None, b"file is a null pointer"),
        (fftw.import_wisdom_from_string, None, b"wisdom is a null pointer"),
        (fftw.import_wisdom_from_string, b"folly", b"parenthesis"),
        (fftw.export_wisdom_to_filename, bytes(tmp_path), b"Is a directory"),
        (fftw.export_wisdom_to_filename, b"/dev/full", b"No space"),
    ]:
        assert not call(argument)
        assert cause in OURS.qw_fftw_last_error()
