#!/usr/bin/python3
"""Prints the numbers of include/antideriv/kernel/grade.hpp: the two fitted polynomials, and the base demand that
seeded products of powers need. docs/methods.md has the formulas."""
import functools
import random
from typing import Any

import mpmath as mp
from gauss_table import gauss_jacobi

MARGIN = 1  # The slit's ratios span this many bits more than the singular points' do.
DEMAND_PER_POLE = 2.5
RANGES = [2 + k / 10 for k in range(201)]

rule = functools.cache(gauss_jacobi)


def critical_ratio(c: Any) -> Any:
    """The size of u / v at the cubic's critical point next to u = 0."""
    middle = 3 * c * c - 1
    return (middle - mp.sqrt(middle ** 2 - 4 * c * c)) / (2 * c)


def slit_bits(c: Any) -> Any:
    r = critical_ratio(c)
    return -2 * mp.log(r * (1 - c * r) ** 2 / (c - r) ** 2, 2)


def grade(bits: float) -> Any:
    return mp.findroot(lambda c: slit_bits(c) - bits - MARGIN, (1.001, 20), solver="bisect", tol=1e-24)


def log_rho(c: Any) -> Any:
    """The slit's preimage is nearest at its ends or in its middle."""
    return min(2 * mp.atanh(mp.sqrt(critical_ratio(c))), mp.log((3 * c + 1) / (c - 1)) / 2)


def fitted(values: list[Any], weights: list[Any], degree: int) -> list[float]:
    rows = mp.matrix([[weight * x ** k for k in range(degree + 1)] for x, weight in zip(RANGES, weights)])
    return [float(mp.nstr(c, 4)) for c in mp.qr_solve(rows, [v * w for v, w in zip(values, weights)])[0]]


def base_demand(draw: random.Random) -> Any:
    """log(error) + 2n log(rho) less the poles' share, for one product at about the order that double needs."""
    bits = draw.uniform(2, 22)
    ratios = [2 ** (side * bits / 2) for side in (-1, 1, *(draw.uniform(-1, 1) for _ in range(draw.randrange(4))))]
    exponents = [mp.mpf(draw.uniform(-3.5, 3.5)) for _ in ratios]
    alpha, near, far = draw.choice((0, -0.5)), draw.choice((0, 0, 1, 3, 8)), draw.choice((0, 0, 1, 3, 8))
    exponents[draw.randrange(len(ratios))] -= sum(exponents) + alpha + near + far + 2
    c = grade(bits)

    def integral(order: int) -> Any:
        total = 0
        for t, weight in rule(order, mp.mpf(alpha)):
            first, second = 1 - t + c * t, t + c * (1 - t)
            u, v = t * first ** 2, (1 - t) * second ** 2
            total += (weight * first * second * (c + (3 * c + 1) * (c - 1) * t * (1 - t)) * u ** (alpha + near) *
                      v ** far * mp.fprod((u + ratio * v) ** e for ratio, e in zip(ratios, exponents)))
        return total

    poles = DEMAND_PER_POLE * sum(-e for e in exponents if e < 0)
    order = 4 * int(mp.ceil((36 + poles) / (8 * log_rho(c))))
    return mp.log(abs(integral(order) / integral(order + 16) - 1)) + 2 * order * log_rho(c) - poles


def main() -> None:
    grades = [grade(bits) for bits in RANGES]
    print("grade_series", fitted(grades, [mp.diff(slit_bits, c) for c in grades], 4))
    nodes = [1 / (2 * log_rho(c)) for c in grades]
    print("graded_nodes_series", fitted(nodes, [1 / count for count in nodes], 3))
    draw = random.Random(1)
    print("graded_base_demand, at least", mp.nstr(max(base_demand(draw) for _ in range(1000)), 3))


if __name__ == "__main__":
    main()
