"""A call with no status to return prints its failure, and the program aborts unless it collects it."""

import re
import resource
import signal

import pytest

from tests.fftw.libraries import LINK_OURS, OUR_FILE, OUR_HEADERS, PROGRAMS, STRICT, outcome_of, output_of

CAUSES = {
    "memory": "fftw_execute failed: .*(allocate|memory)",
    "null_plan": "fftwf_execute failed: the plan is a null pointer",
    "null_array": "fftw_execute_dft failed: ",
    "other_kind": "fftw_execute_r2r failed: this plan is for another kind",
    "stray_plan": "fftw_execute failed: the plan was not made by Quarterwave",
    "stray_destroy": "fftw_destroy_plan failed: the plan was not made by Quarterwave",
    "print": "fftw_fprint_plan failed: cannot write",
    "flops": "fftw_flops failed: the plan is a null pointer",
    "cost": "fftw_cost failed: the plan is a null pointer",
    "wisdom": "fftw_export_wisdom_to_file failed: cannot write",
}


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    path = tmp_path_factory.mktemp("failure") / "main"
    output_of("cc", *STRICT, f"-I{OUR_HEADERS}", PROGRAMS / "failure.c", *LINK_OURS, "-pthread", "-o", path)
    return path


@pytest.mark.parametrize("how", CAUSES)
def test_it_prints_and_aborts_at_exit(program, how):
    done = outcome_of(program, how, "exit")
    assert re.match(f"quarterwave: {CAUSES[how]}.*\nquarterwave: aborting", done.stderr)
    assert (done.returncode, done.stdout) == (-signal.SIGABRT, "returned\nfinished\n")


@pytest.mark.parametrize("how", CAUSES)
@pytest.mark.parametrize("then", ["collect", "collect_at_exit", "call_elsewhere"])
def test_a_program_that_collects_goes_on(program, how, then):
    done = outcome_of(program, how, then)
    assert done.returncode == 0
    assert re.fullmatch(f"quarterwave: {CAUSES[how]}.*\n", done.stderr)
    assert f"collected: {done.stderr.partition('failed: ')[2]}" in done.stdout


def test_the_end_of_the_thread_aborts(program):
    done = outcome_of(program, "null_plan", "end_thread")
    assert (done.returncode, done.stdout) == (-signal.SIGABRT, "")


def test_every_function_aborts_after_it(program):
    symbols = output_of("nm", "--dynamic", "--defined-only", OUR_FILE)
    functions = re.findall(r" T ((?:fftw|fftwf)_\w+)$", symbols, re.MULTILINE)
    assert len(functions) >= 140
    for function in [*functions, "dfftw_execute_", "sfftw_destroy_plan_", "dfftw_cleanup_"]:
        done = outcome_of(program, "null_plan", function)
        assert (done.returncode, done.stdout) == (-signal.SIGABRT, "returned\n"), function


@pytest.mark.parametrize("then", ["execute", "execute_on_arrays"])
def test_a_call_that_needs_no_checks_aborts_too(program, then):
    done = outcome_of(program, "null_plan", then)
    assert (done.returncode, done.stdout) == (-signal.SIGABRT, "returned\n")


def test_success_prints_nothing(program):
    done = outcome_of(program, "nothing", "collect")
    assert (done.returncode, done.stdout, done.stderr) == (0, "returned\ncollected: \nfinished\n", "")
