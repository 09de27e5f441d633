"""plot_digits.py OUT.svg BENCH.txt draws time against digits from what scripts/bench printed."""
import re
import sys
from pathlib import Path

from figures import new_figure, save

SECONDS = {"ns": 1e-9, "µs": 1e-6, "ms": 1e-3}


def main(output: str, report: str) -> None:
    times: dict[str, dict[int, float]] = {}
    pattern = r"^ +(?:digits|PARI)/(\d+)/(.*?) +([\d.]+) (ns|µs|ms)"
    for digits, method, time, unit in re.findall(pattern, Path(report).read_text(), re.MULTILINE):
        times.setdefault(method, {}).setdefault(int(digits), float(time) * SECONDS[unit])
    figure, axes = new_figure()
    for method, points in times.items():
        axes.loglog(list(points), list(points.values()), marker="o", label=method)
    axes.set(xlabel="digits", ylabel="seconds for one integral")
    save(figure, axes, output)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
