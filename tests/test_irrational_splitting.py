"""Binary splitting over the ring of irrational coefficients, against mpmath's hypergeometric series."""
import unittest

import mpmath as mp

from program import batch

DIGITS = 2500


def euler(b, a, x):
    """The integral of t^(b - 1) (1 + x t)^-a from 0 to 1."""
    return mp.hyp2f1(a, b, b + 1, -x) / b


def cases():
    third, root = mp.mpf(1) / 3, mp.sqrt(2)
    return [
        ("x^(-2/3) (1+x/sqrt(6))^(-1/2)", "1", euler(third, 0.5, 1 / mp.sqrt(6))),
        ("x^(-2/3) (1+2^(1/3) x/4+sqrt(2) x/8)^(-1/2)", "1", euler(third, 0.5, mp.cbrt(2) / 4 + root / 8)),
        ("x^(-2/3) (1+x/pi)^(-1/2)", "1", euler(third, 0.5, 1 / mp.pi)),
        ("x^(-2/3) (1+x/(pi+E))^(-1/2)", "1", euler(third, 0.5, 1 / (mp.pi + mp.e))),
        ("x^(-2/3) (1+x/3)^(-sqrt(2))", "1", euler(third, root, third)),
        ("(1+sqrt(3) x) (1+x^2/sqrt(8))^(-1/3)", "1",
         (euler(0.5, third, 1 / mp.sqrt(8)) + mp.sqrt(3) * euler(1, third, 1 / mp.sqrt(8))) / 2),
        ("x^(-2/3) exp(-sqrt(2) x)", "1", 3 * mp.hyp1f1(third, third + 1, -root)),
        ("(2-x^2)^(-1/2) (1+x^2/8)^(-1/3)", "sqrt(2)", mp.pi / 2 * mp.hyp2f1(third, 0.5, 1, -0.25)),
        # With t = x / sqrt(2), Euler's integral from one root to the other.
        ("x^(-2/3) (sqrt(2)-x)^(-1/2) (1+x/4)^(-1/4)", "sqrt(2)",
         root ** (third - 0.5) * mp.beta(third, 0.5) * mp.hyp2f1(0.25, third, third + 0.5, -root / 4)),
    ]


class IrrationalSplitting(unittest.TestCase):
    def test_thousands_of_digits(self):
        with mp.workdps(DIGITS + 10):
            all_cases = cases()
            answers = batch([{"integrand": integrand, "from": "0", "to": end} for integrand, end, _ in all_cases],
                            "--digits", str(DIGITS))
            for (integrand, _, wanted), answer in zip(all_cases, answers):
                with self.subTest(integrand=integrand):
                    self.assertLess(abs(mp.mpf(answer["value"]) / wanted - 1), mp.mpf(10) ** (1 - DIGITS))
