"""Integrands with logarithms, against known values and mpmath's quadrature."""
import random
import unittest

import mpmath as mp
import sympy

from program import batch, output, run

mp.mp.dps = 40


def number(answer):
    return mp.mpc(answer["value"], answer.get("imag", 0))


def records(rows):
    return [{"integrand": text, "from": str(start), "to": str(end)} for text, start, end, *_ in rows]


class Logarithms(unittest.TestCase):
    def expect_values(self, rows):
        for row, exact, near in zip(rows, batch(records(rows), "--digits", "25"), batch(records(rows), "--double")):
            with self.subTest(row=row[:3]):
                self.assertLess(abs(number(exact) - row[3]), 1e-24 * max(abs(row[3]), 1e-5), exact)
                self.assertLessEqual(abs(number(near) - row[3]), 1.5 * float(near["estimate"]), near)
                self.assertLess(float(near["estimate"]), 1e-11 * max(abs(row[3]), 1))

    def test_known_values(self):
        self.expect_values([
            ("log(1+x)", 0, 1, 2 * mp.log(2) - 1), ("log(1+x)/x", 0, 1, mp.pi ** 2 / 12),
            ("log(x)^2/(1-x)^2", 0, 1, mp.pi ** 2 / 3), ("log(1+1/x)/x", 1, "inf", mp.pi ** 2 / 12),
            ("log(x)", -1, 1, -2 + mp.pi * 1j), ("log(abs(x))", -1, 2, 2 * mp.log(2) - 3),
            ("log(x)*exp(-x)", 0, "inf", -mp.euler), ("log(x)*sin(x)/x", 0, "inf", -mp.euler * mp.pi / 2),
            ("log((1+x)/(1-x))/x", -1, 1, mp.pi ** 2 / 2), ("log(1+sqrt(x))", 0, 4, 3 * mp.log(3)),
            ("x^1000*log(x)^5", 0, 1, -120 / mp.mpf(1001) ** 6), ("log(x)^20", 0, 1, mp.factorial(20)),
            ("log2(x)*log10(x)", 0, 1, 2 / mp.log(2) / mp.log(10)),
            ("log(x)*log(1-x)", 0, 1, 2 - mp.pi ** 2 / 6)])

    def test_seeded_products(self):
        rng = random.Random(14)
        rows = []
        for _ in range(12):
            a, b, c = (rng.randint(1, 9) for _ in range(3))
            m, j, k = rng.randint(-3, 6), rng.randint(0, 3), rng.randint(1, 2)

            def in_fourth_root(t):
                x = t ** 4
                return 4 * t ** (m + 3) * mp.log(x) ** j * mp.log(a + b * x * x) ** k / mp.cbrt(c + x)
            rows.append((f"x^({m}/4)*log(x)^{j}*log({a}+{b}x^2)^{k}/({c}+x)^(1/3)", 0, 1,
                         mp.quad(in_fourth_root, [0, 0.5, 1])))
        self.expect_values(rows)

    def test_refusals(self):
        rows = [("log(x)/x", 0, 1, "divergent"), ("log(x)/x", 1, "inf", "divergent"),
                ("log(x)*cos(x)", 1, "inf", "divergent"), ("log(x)/(x-1)^2", 0, 2, "divergent"),
                ("1/log(x)", 2, 3, "unsupported"), ("sqrt(log(x))", 2, 3, "unsupported")]
        for flags in ((), ("--double",)):
            self.assertEqual([answer.get("error") for answer in batch(records(rows), *flags)], [row[3] for row in rows])

    def test_reduce_integrates_by_parts(self):
        x = sympy.Symbol("x")
        for text in ("log(x)", "x**2*log(x)**3", "log(1+x**2)", "log(x)**2/x", "sqrt(x)*log(1+x)"):
            formula = sympy.sympify(output("reduce", text, "--at", "2", "--format", "sympy").splitlines()[0])
            residual = (formula.diff(x) - sympy.sympify(text)).subs(x, sympy.Rational(7, 4))
            self.assertLess(abs(residual.evalf(30)), 1e-25, text)
        self.assertIn("unsupported", run("reduce", "log(x)/(1+x)")[2])
