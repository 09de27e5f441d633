"""The common look of the manual's plots. The same data gives the same file."""
from typing import Any

import matplotlib
from matplotlib.figure import Figure


def new_figure() -> tuple[Any, Any]:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "antideriv"})
    figure = Figure(figsize=(7, 4), layout="constrained")
    return figure, figure.subplots()


def save(figure: Any, axes: Any, output: str) -> None:
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(output, metadata={"Date": None})
