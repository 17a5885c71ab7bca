"""Times the Python package beside scipy.fft, pyFFTW and ducc0, interleaved and on one thread.

Each library is used in its fastest way. SciPy's functions, which allocate, meet our functions, while pyFFTW's
plans and ducc0's `out=` meet our plans. An argument selects the cases that have it in their names.
"""

import functools
import statistics
import sys
import timeit
from collections.abc import Callable, Iterator
from typing import Any

import ducc0
import numpy as np
import pyfftw
import scipy.fft

import quarterwave as qw

Run = Callable[[], Any]
Shape = tuple[int, ...]  # the first length is the batch

LINES = [(4096, 64), (1, 1024), (256, 1024), (256, 1000), (256, 1009), (1, 65536), (1, 1 << 22)]
SHAPES: list[Shape] = [*LINES, (16, 256, 256), (1, 2048, 2048), (1, 128, 128, 128), (1, 256, 256, 256)]
CASES = [(kind, shape) for kind in ("complex", "real", "dct2") for shape in SHAPES]
CASES += [
    ("dct2", (16384, 8, 8)),
    ("dct1", (256, 1025)),
    ("dst1", (256, 1023)),
    ("dst1", (1, 127, 127, 127)),
    ("dct4", (256, 1024)),
]
FFTW_KINDS = {"dct1": "FFTW_REDFT00", "dct2": "FFTW_REDFT10", "dct4": "FFTW_REDFT11", "dst1": "FFTW_RODFT00"}
ROUNDS = 5


def contenders(kind: str, shape: Shape, real: type[np.floating[Any]]) -> dict[str, Run]:
    axes = tuple(range(1, len(shape)))
    is_fourier = kind not in FFTW_KINDS
    x = pyfftw.empty_aligned(shape, np.result_type(real, 1j) if kind == "complex" else real)
    plan = qw.Plan(shape, x.dtype, "dft" if is_fourier else kind, axes, workers=1)
    out = pyfftw.empty_aligned(plan.spectrum_shape, plan.spectrum_dtype)
    fftw = pyfftw.FFTW(
        x, out, axes, "FFTW_FORWARD" if is_fourier else [FFTW_KINDS[kind]] * len(axes), planning_timelimit=2
    )
    np.random.default_rng(0).random(out=x.view(real), dtype=real)

    options = {"axes": axes} if is_fourier else {"axes": axes, "type": int(kind[3])}
    name, ducc = {"complex": ("fftn", "c2c"), "real": ("rfftn", "r2c")}.get(kind, (f"{kind[:3]}n", kind[:3]))
    return {
        "function": functools.partial(getattr(qw, name), x, workers=1, **options),
        "scipy.fft": functools.partial(getattr(scipy.fft, name), x, workers=1, **options),
        "plan": functools.partial(plan.forward, x, out),
        "pyFFTW": fftw,
        "ducc0": functools.partial(getattr(ducc0.fft, ducc), x, out=out, **options),
    }


def best_seconds(runs: dict[str, Run]) -> dict[str, float]:
    count = max(1, int(0.01 / timeit.timeit(next(iter(runs.values())), number=2)))
    rounds = [
        {name: timeit.timeit(run, number=count) / count for name, run in runs.items()} for _ in range(ROUNDS)
    ]
    return {name: min(times[name] for times in rounds) for name in runs}


def ratios(only: str) -> Iterator[tuple[str, list[float]]]:
    for real in (np.float32, np.float64):
        for kind, shape in CASES:
            case = f"{kind} {real.__name__} {'x'.join(map(str, shape[1:]))} *{shape[0]}"
            if only not in case:
                continue
            runs = contenders(kind, shape, real)
            expected = runs["scipy.fft"]()
            for name, run in runs.items():
                if not np.abs(run() - expected).max() < 20 * np.finfo(real).eps * np.abs(expected).max():
                    sys.exit(f"{case}: {name} disagrees with SciPy")
            times = best_seconds(runs)
            yield (
                case,
                [
                    times["scipy.fft"] / times["function"],
                    *(times[rival] / times["plan"] for rival in ("pyFFTW", "ducc0")),
                ],
            )


def main() -> None:
    versions = ", ".join(f"{module.__name__} {module.__version__}" for module in (scipy, pyfftw, ducc0))
    print(f"Their time over ours, with {versions}.\n")
    print("| Case | scipy.fft | pyFFTW | ducc0 |\n|---|---|---|---|")
    rows = []
    for case, row in ratios(" ".join(sys.argv[1:])):
        rows.append(row)
        print(f"| {case} |", *(f"{ratio:.2f} |" for ratio in row), flush=True)
    for title, summary in (("Geometric mean", statistics.geometric_mean), ("Least", min)):
        print(f"| {title} |", *(f"{summary(column):.2f} |" for column in zip(*rows, strict=True)))

    x = np.ones(2, complex)
    plan = qw.Plan(2)
    calls: dict[str, Run] = {
        "Plan.forward with out": functools.partial(plan.forward, x, x.copy()),
        "fft": functools.partial(qw.fft, x),
        "fftn": functools.partial(qw.fftn, x, axes=(0,)),
        "dct": functools.partial(qw.dct, x),
    }
    print("\nA whole call on two points, in microseconds:")
    for name, seconds in best_seconds(calls).items():
        print(f"  {name}: {1e6 * seconds:.2f}")


if __name__ == "__main__":
    main()
