"""Draws the families that `qw_bench_cpu --json` timed: chart.py TIMES.json CHART.png"""

import json
import sys
from pathlib import Path
from statistics import geometric_mean

from matplotlib.figure import Figure

PRECISIONS = {"f32": ("float", "tab:blue", -0.14), "f64": ("double", "tab:orange", 0.14)}
TICKS = (0.5, 1, 2, 4, 8, 16)


def main() -> None:
    source, picture = sys.argv[1:]
    run = json.loads(Path(source).read_text())
    leads: dict[str, list[tuple[str, float]]] = {}
    for timing in run["timings"]:
        if timing["threads"] == 1 and timing["family"]:
            peer = min(timing[name] for name in ("fftw", "mkl") if name in timing)
            # A family goes where its last case is, so the sine and cosine transforms come last.
            cases = leads[timing["family"]] = leads.pop(timing["family"], [])
            cases.append((timing["case"].split()[1], peer / timing["relinked"]))

    figure = Figure((9, 1.3 + 0.5 * len(leads)), layout="constrained")
    axes = figure.subplots()
    for precision, (name, colour, shift) in PRECISIONS.items():
        points = [
            (lead, row + shift)
            for row, cases in enumerate(leads.values())
            for own, lead in cases
            if own == precision
        ]
        axes.plot(*zip(*points, strict=True), "o", color=colour, alpha=0.5, markersize=4, label=name)
    means = [geometric_mean(lead for _, lead in cases) for cases in leads.values()]
    axes.plot(means, range(len(means)), "|", color="black", markersize=24, label="geometric mean")
    axes.set(xscale="log", title=f"The faster peer's time over ours ({run['libraries']['ours']}, one thread)")
    axes.set_xticks(TICKS, [f"{tick}×" for tick in TICKS])
    axes.set_yticks(range(len(leads)), list(leads))
    axes.minorticks_off()
    axes.invert_yaxis()
    axes.axvline(1, color="black", linewidth=0.8)
    axes.grid(alpha=0.3, axis="x")
    axes.legend(loc="upper right", frameon=False, markerscale=0.7)
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main()
