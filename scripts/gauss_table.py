#!/usr/bin/python3
"""Prints include/antideriv/kernel/gauss_table.hpp: Gauss rules on (0, 1) for integrands that are a smooth function
times a power at each end. The weights are for the whole integrand, with those powers in it.
With the argument `slopes` it prints gauss_slope_table.hpp: the derivatives of those rules in the power."""
import sys
from typing import Any, Callable, Iterable

import mpmath as mp

mp.mp.dps = 45
ORDERS = [*range(8, 40, 4), *range(40, 97, 8)]
FITTED_ORDERS = [order for order in ORDERS if order <= 48]
TERMS = 16


def gauss_jacobi(order: int, alpha: Any) -> list[tuple[Any, Any]]:
    """Nodes and weights for the power u^alpha, by Newton's method on P_n^(0, alpha)(2u - 1) from Gatteschi's guess."""
    def value_and_slope(x: Any) -> tuple[Any, Any]:
        before, value = mp.mpf(1), ((alpha + 2) * x - alpha) / 2
        for k in range(2, order + 1):
            c = 2 * k + alpha
            before, value = value, ((c - 1) * (c * (c - 2) * x - alpha ** 2) * value -
                                    2 * (k - 1) * (k + alpha - 1) * c * before) / (2 * k * (k + alpha) * (c - 2))
        c = 2 * order + alpha
        return value, order * (2 * (order + alpha) * before - (alpha + c * x) * value) / (c * (1 - x * x))

    rule = []
    for i in range(order):
        x = -mp.cos(mp.pi * (i + 0.75 + alpha / 2) / (order + (alpha + 1) / 2)) if i else mp.mpf(-1) + 1e-12
        step = mp.mpf(1)
        while abs(step) > 1e-24:
            value, slope = value_and_slope(x)
            step = value / slope
            x -= step
        rule.append(((1 + x) / 2, 1 / ((1 - x * x) * value_and_slope(x)[1] ** 2)))
    assert abs(mp.fsum(weight for _, weight in rule) * (alpha + 1) - 1) < 1e-22
    return [(u, weight / u ** alpha) for u, weight in rule]


def gauss_chebyshev(order: int) -> list[tuple[Any, Any]]:
    """The same for the power -1/2 at both ends."""
    angles = [mp.pi * (i + 0.5) / order for i in range(order)]
    return [(mp.sin(angle / 2) ** 2, mp.pi / order * mp.sin(angle) / 2) for angle in angles]


def smooth_rule(order: int, alpha: Any) -> list[Any]:
    """Nodes, then weights. With b = alpha + 1, the first node lacks its factor b, the first weight its b^-b.
    The upper half of the nodes stands as u - 1, which keeps the digits of their distances to 1."""
    nodes, weights = zip(*gauss_jacobi(order, alpha))
    lower, upper = nodes[1:order // 2], [u - 1 for u in nodes[order // 2:]]
    return [nodes[0] / (alpha + 1), *lower, *upper, weights[0] * (alpha + 1) ** (alpha + 1), *weights[1:]]


def slopes(order: int, alpha: Any) -> list[Any]:
    """The derivatives in alpha of the nodes, then of the weights' logarithms, to 28 digits."""
    step = mp.mpf("1e-15")
    pairs = list(zip(gauss_jacobi(order, alpha - step), gauss_jacobi(order, alpha + step)))
    return ([(above[0] - below[0]) / (2 * step) for below, above in pairs] +
            [mp.log(above[1] / below[1]) / (2 * step) for below, above in pairs])


def smooth_slopes(order: int, alpha: Any) -> list[Any]:
    """The first weight's lacks its term -log(alpha + 1)."""
    return [slope + (mp.log(alpha + 1) if i == order else 0) for i, slope in enumerate(slopes(order, alpha))]


def fitted(numbers_at: Callable[[int, Any], list[Any]], order: int, centre: Any) -> list[Any]:
    """For each power of s = 4 (alpha - centre), its coefficient in each of the numbers."""
    points = [mp.cos(mp.pi * (k + 0.5) / TERMS) for k in range(TERMS)]
    samples = mp.matrix([numbers_at(order, centre + s / 4) for s in points])
    powers = mp.matrix([[s ** k for k in range(TERMS)] for s in points])
    # The coefficients fall like 5^-k, so the later ones need fewer digits.
    return [c if k < 3 else mp.mpf(mp.nstr(c, 18 - 2 * k // 3))
            for k, row in enumerate((powers ** -1 * samples).tolist()) for c in row]


def fixed(rule: list[tuple[Any, Any]]) -> list[Any]:
    """1 - u, u, and the weights."""
    return [1 - u for u, _ in rule] + [u for u, _ in rule] + [weight for _, weight in rule]


def print_array(name: str, numbers: Iterable[Any]) -> None:
    texts = [repr(float(number)) for number in numbers]
    print(f"\nalignas(64) inline constexpr double {name}[{len(texts)}] = {{")
    for i in range(0, len(texts), 8):
        print(",".join(texts[i:i + 8]) + ",")
    print("};")


def all_fitted(numbers_at: Callable[[int, Any], list[Any]]) -> Iterable[Any]:
    return (c for centre in (-0.75, -0.25) for order in FITTED_ORDERS
            for c in fitted(numbers_at, order, mp.mpf(centre)))


def main() -> None:
    print("// Made by scripts/gauss_table.py, which describes the layout.\n#pragma once\n")
    print("// clang-format off\nnamespace antideriv::detail {")
    if sys.argv[1:] == ["slopes"]:
        print_array("fixed_slopes", (number for alpha in (0, -0.5) for order in FITTED_ORDERS
                                     for number in slopes(order, mp.mpf(alpha))))
        print_array("fitted_slopes", all_fitted(smooth_slopes))
    else:
        rules = [gauss_jacobi(order, mp.mpf(alpha)) for alpha in (0, -0.5) for order in ORDERS]
        rules += [gauss_chebyshev(order) for order in ORDERS]
        print_array("fixed_rules", (number for rule in rules for number in fixed(rule)))
        print_array("fitted_rules", all_fitted(smooth_rule))
    print("\n}  // namespace antideriv::detail\n// clang-format on")


if __name__ == "__main__":
    main()
