"""plot_errors.py OUT.svg SURVEY.tsv... draws the survey's errors and prints a table of them."""
import sys
from bisect import bisect_right
from pathlib import Path

from figures import new_figure, save


def main(output: str, surveys: list[str]) -> None:
    figure, axes = new_figure()
    print("| Type | Values | Median | 99% | Worst | Estimate covers |\n|---|--:|--:|--:|--:|--:|")
    for survey in surveys:
        rows = [line.split("\t") for line in Path(survey).read_text().splitlines()]
        errors = sorted(float(row[2]) for row in rows)
        name = rows[0][0].replace("-", " ")
        bounds = [10 ** (k / 20) for k in range(-30, 61)]
        axes.loglog(bounds, [1 - bisect_right(errors, bound) / len(errors) for bound in bounds], label=name)
        covered = sum(row[3] == "1" for row in rows) / len(rows)
        print(f"| {name} | {len(rows)} | {errors[len(errors) // 2]:.1f} | {errors[len(errors) * 99 // 100]:.1f} "
              f"| {errors[-1]:.1f} | {covered:.3%} |")
    axes.axvline(450, color="grey", linestyle="--", label="the bound, 450 ε")
    axes.set(xlabel="error in ε of the scale", ylabel="share of integrals with a larger error", ylim=(1e-5, 1.3))
    save(figure, axes, output)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
