"""The kernel's table holds Gauss rules: each integrates the monomials that its order allows."""
import math
import re
import unittest

from program import ROOT

TEXT = "".join(path.read_text() for path in (ROOT / "include/antideriv/kernel").glob("gauss_*table.hpp"))
ORDERS = [*range(8, 40, 4), *range(40, 97, 8)]


def table(name):
    return [float(number) for number in re.search(name + r"\[\d+\] = \{(.*?),\s*\}", TEXT, re.DOTALL)[1].split(",")]


class GaussTable(unittest.TestCase):
    def assert_exact(self, nodes, weights, alpha, gamma=0):
        """The integral of u^(alpha + k) (1 - u)^gamma, where the weights have the second power in them."""
        wanted = math.pi if gamma else 1 / (alpha + 1)
        for k in range(2 * len(nodes)):
            got = math.fsum(weight * u ** k * u ** alpha for u, weight in zip(nodes, weights))
            self.assertAlmostEqual(got / wanted, 1, delta=(k + 4) * 2e-16)
            wanted *= (alpha + k + 1) / (alpha + gamma + k + 2)

    def test_fixed_rules(self):
        numbers = iter(table("fixed_rules"))
        for alpha, gamma in ((0, 0), (-0.5, 0), (-0.5, -0.5)):
            for order in ORDERS:
                complements, nodes, weights = ([next(numbers) for _ in range(order)] for _ in range(3))
                self.assertLess(max(abs(v + u - 1) for v, u in zip(complements, nodes)), 3e-16)
                self.assert_exact(nodes, [weight * v ** gamma for v, weight in zip(complements, weights)], alpha, gamma)
        self.assertIsNone(next(numbers, None))

    def test_fitted_rules(self):
        numbers = iter(table("fitted_rules"))
        for centre in (-0.75, -0.25):
            for order in ORDERS[:10]:
                rows = [[next(numbers) for _ in range(2 * order)] for _ in range(16)]
                for s in (-0.9375, 0.375, 1):
                    b = centre + s / 4 + 1
                    fitted = [math.fsum(row[i] * s ** k for k, row in enumerate(rows)) for i in range(2 * order)]
                    nodes = [fitted[0] * b, *fitted[1:order // 2], *(1 + u for u in fitted[order // 2:order])]
                    self.assert_exact(nodes, [fitted[order] / b ** b, *fitted[order + 1:]], b - 1)
        self.assertIsNone(next(numbers, None))

    def test_fixed_slopes_integrate_the_logarithm(self):
        """The derivative in alpha of the integral of u^(alpha + k)."""
        rules, slopes = table("fixed_rules"), iter(table("fixed_slopes"))
        for kind, alpha in enumerate((0, -0.5)):
            for rank, order in enumerate(ORDERS[:10]):
                start = 3 * (kind * sum(ORDERS) + sum(ORDERS[:rank])) + order
                nodes, weights = rules[start:start + order], rules[start + order:start + 2 * order]
                node_slopes, weight_slopes = ([next(slopes) for _ in range(order)] for _ in range(2))
                for k in range(2 * order):
                    got = math.fsum(w * u ** (alpha + k) * (math.log(u) + dw + (alpha + k) * du / u)
                                    for u, w, du, dw in zip(nodes, weights, node_slopes, weight_slopes))
                    self.assertAlmostEqual(got, -1 / (alpha + k + 1) ** 2, delta=1e-14)
        self.assertIsNone(next(slopes, None))
