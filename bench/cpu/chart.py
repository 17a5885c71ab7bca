"""Draws the ratios that `qw_bench_cpu --json` wrote: chart.py TIMES.json CHART.png"""

import json
import sys
from pathlib import Path

from matplotlib.figure import Figure

RIVALS = {"fftw": ("FFTW", "o", "tab:blue"), "mkl": ("MKL", "s", "tab:orange")}
TICKS = (0.5, 1, 2, 4, 8)


def main() -> None:
    source, picture = sys.argv[1:]
    run = json.loads(Path(source).read_text())
    threads = min(timing["threads"] for timing in run["timings"])
    panels: dict[str, list[tuple[str, str, dict[str, float]]]] = {}
    for timing in run["timings"]:
        if timing["threads"] == threads:
            kind, precision, size = timing["case"].split(" ", 2)
            is_fourier = kind in ("complex", "real")
            label = size if is_fourier else f"{kind} {size}"
            panels.setdefault(kind if is_fourier else "sine and cosine", []).append(
                (label, precision, timing)
            )

    height = 1.5 + 0.13 * max(map(len, panels.values()))
    figure = Figure((4 * len(panels), height), layout="constrained")
    for axes, (title, rows) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels.items(), strict=True
    ):
        for rival, (name, marker, colour) in RIVALS.items():
            for precision, fill in (("f32", colour), ("f64", "none")):
                points = [
                    (times[rival] / times["ours"], label)
                    for label, own, times in rows
                    if own == precision and rival in times
                ]
                if points:
                    axes.plot(
                        *zip(*points, strict=True),
                        marker,
                        color=colour,
                        mfc=fill,
                        label=f"{name}, {precision}",
                    )
        axes.set(title=title, xscale="log")
        axes.set_xticks(TICKS, [f"{tick}×" for tick in TICKS])
        axes.minorticks_off()
        axes.invert_yaxis()
        axes.axvline(1, color="black", linewidth=0.8)
        axes.grid(alpha=0.3)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    figure.suptitle(f"Their time over Quarterwave's ({run['libraries']['ours']}, threads: {threads})")
    figure.savefig(picture, dpi=90)


if __name__ == "__main__":
    main()
