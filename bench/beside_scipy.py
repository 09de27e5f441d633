"""The Python package beside SciPy, on one thread and on seeded random input. scripts/bench --python runs it."""
import math
import statistics
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, special

import antideriv

ROWS = 100_000
QUAD_ROWS = 2_000  # Its loop is timed on these, and checks our values there.
random = np.random.default_rng(15)


def times(ours: Callable[[], object], peer: Callable[[], object]) -> tuple[float, float]:
    """Medians of alternating runs, in seconds."""
    samples: tuple[list[float], list[float]] = ([], [])
    for _ in range(9):
        for work, own in zip((ours, peer), samples):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return statistics.median(samples[0]), statistics.median(samples[1])


def report(name: str, ours: float, peer: float) -> None:
    print(f"| {name} | {ours * 1e9:,.0f} | {peer * 1e9:,.0f} | {peer / ours:.1f} |", flush=True)


def integrals(text: str, upper: float, function: Callable[[float, float], float], low: float, high: float) -> None:
    """quad has its default tolerance of 1.5e-8, and an integrand in plain Python."""
    a = random.uniform(low, high, ROWS)
    some = a[:QUAD_ROWS].tolist()

    def by_quad() -> list[float]:
        return [integrate.quad(function, 0, upper, args=(own,))[0] for own in some]

    np.testing.assert_allclose(antideriv.integrate(text, 0, upper, a=a)[:QUAD_ROWS], by_quad(), rtol=1e-7)
    ours, peer = times(lambda: antideriv.integrate(text, 0, upper, a=a), by_quad)
    report(f"`{text}` to {upper}, an array of a", ours / ROWS, peer / QUAD_ROWS)
    uppers = np.full(ROWS, upper)
    ours, peer = times(lambda: antideriv.integrate(text, 0, uppers, a=a), by_quad)
    report("The same with an array of limits too, so that each row is integrated", ours / ROWS, peer / QUAD_ROWS)
    ours, peer = times(lambda: [antideriv.integrate(text, 0, upper, a=own) for own in some], by_quad)
    report("The same, one call for each", ours / QUAD_ROWS, peer / QUAD_ROWS)


def function(name: str, peer: Callable[..., Any], *ranges: tuple[float, float]) -> None:
    arguments = [random.uniform(low, high, ROWS) for low, high in ranges]
    ours = getattr(antideriv, name)
    assert np.median(abs(ours(*arguments) / peer(*arguments) - 1)) < 1e-14
    own, other = times(lambda: ours(*arguments), lambda: peer(*arguments))
    report(f"`{name}` on arrays", own / ROWS, other / ROWS)


def main() -> None:
    print("| Job | antideriv, ns | SciPy, ns | Ratio |\n|---|--:|--:|--:|")
    integrals("(a+x)^(-1/3) (2+x^2)^(-0.4)", 3, lambda x, a: (a + x) ** (-1 / 3) * (2 + x * x) ** -0.4, 0.1, 5)
    integrals("(a (1+x)^3 + 1 - a)^(-1/2)", 3, lambda x, a: 1 / math.sqrt(a * (1 + x) ** 3 + 1 - a), 0.1, 0.9)
    integrals("((1-x^2) (1-a^2 x^2))^(-1/2)", 1, lambda x, a: 1 / math.sqrt((1 - x * x) * (1 - (a * x) ** 2)), 0, 0.99)
    integrals("sqrt(x) exp(-x)/(a+x)", math.inf, lambda x, a: math.sqrt(x) * math.exp(-x) / (a + x), 0.1, 5)
    integrals("1/sqrt(a+x)", 1, lambda x, a: 1 / math.sqrt(a + x), 1, 5)
    integrals("x^a sqrt(1+x)", 1, lambda x, a: x**a * math.sqrt(1 + x), -0.5, 3)
    function("hyp2f1", special.hyp2f1, (-5, 5), (-5, 5), (0.2, 6), (-0.95, 0.95))
    function("carlson_rf", special.elliprf, *[(0.01, 10)] * 3)
    function("carlson_rd", special.elliprd, *[(0.01, 10)] * 3)
    function("carlson_rj", special.elliprj, *[(0.01, 10)] * 4)
    function("ellint_f", special.ellipkinc, (0, 1.5), (0, 1))
    function("ellint_k", special.ellipk, (0, 1))


if __name__ == "__main__":
    main()
