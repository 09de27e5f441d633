"""Definite integrals as formulas, against mpmath's quadrature wherever their conditions hold."""
import random
import tempfile
import unittest
from pathlib import Path

import mpmath as mp
import sympy

from forms import reduced, value
from program import STRICT, output, run, shell
from test_conditions import listed

# The integrand, its limits, and the functions that its formula may have.
INTEGRALS = [
    ("x^(a-1)*(1-x)^(b-1)", "0", "1", "beta"),
    ("(x-a)^m*(b-x)^n*x", "a", "b", "beta"),
    ("x^m*(a^2-x^2)^n", "0", "a", "beta"),
    ("(a+b*x+c*x^2)^(-m)", "-oo", "oo", "beta"),
    ("x^a/(1+x^n)", "0", "oo", "sin"),
    ("x^a/((b+x)^2*(c+x))", "0", "oo", "sin"),
    ("x^a/(1+x+x^2)", "0", "oo", "sin"),
    ("x^a*exp(-b*x)*cos(c*x)", "0", "oo", "gamma cos atan"),
    ("x^2*exp(-a*x)*sin(b*x+1)", "0", "oo", "cos sin"),
    ("(x-c)^a*exp(-b*x)", "c", "oo", "gamma exp"),
    ("(exp(-a*x)-exp(-b*x))/x", "0", "oo", "log"),
    ("x^a*(1-x)^b*(1+c*x)^m", "0", "1", "beta hyper"),
    ("x^a*(1-x)^b*(1+c*x)^m*(2+x)^n", "0", "1", "beta appellf1"),
    ("x^2*sqrt(1-m*x^2)*sqrt(1-x^2)", "0", "1", "elliptic_k elliptic_e"),
    ("sqrt(1-x^2)/((1+n*x^2)*sqrt(1-m*x^2))", "-1", "1", "elliptic_k elliptic_e elliptic_pi"),
    ("(x+a)^(-3/2)/sqrt((x+b)*(x+c))", "0", "oo", "elliprd"),
    ("1/((x^2+a^2)*(x^2+b^2))", "-oo", "oo", ""),
    ("1/((x+a)*(x+b))", "0", "oo", "log"),
    ("1/((x+a)*sqrt(x^2+b^2))", "oo", "0", "atanh"),
    ("x^2*sqrt(a^2-x^2)", "0", "b", "atan asin"),
    ("1/sqrt(1-x^2)", "-w", "w/2", "asin"),
    ("x^a*log(x)", "0", "w", "log"),
    ("log(1+x^2)/x^2", "0", "oo", ""),
    ("1/(1+x^3)", "0", "1", "log"),
    ("x^2", "sqrt(a)", "e", ""),
]


def read(text):
    return sympy.sympify(text)


class DefiniteForms(unittest.TestCase):
    def test_formulas_hold_under_their_conditions(self):
        rng = random.Random(16)
        for text, lower, upper, functions in INTEGRALS:
            with self.subTest(text):
                tree, remarks = reduced(text, "--from", lower, "--to", upper)
                used = {type(call).__name__ for call in tree.atoms(sympy.Function)}
                self.assertLessEqual(used, set(functions.split()))
                self.assertFalse(tree.has(sympy.I))
                self.compare(tree, listed(remarks, "positive"), *map(read, (text, lower, upper)), rng)

    def compare(self, tree, conditions, integrand, lower, upper, rng):
        symbols = sorted(str(s) for s in sympy.Tuple(integrand, lower, upper).free_symbols if str(s) != "x")
        function = sympy.lambdify(["x", *symbols], integrand, "mpmath")
        compared = 0
        for _ in range(3000):
            names = {name: mp.mpf(rng.uniform(0.1, 3) * rng.choice([1, 1, -1])) for name in symbols}
            # Near the edge of convergence the quadrature is too slow.
            if not all(value(condition, names) > 0.4 for condition in conditions):
                continue
            ends = [value(end, names) for end in (lower, upper)]
            integral, error = mp.quad(lambda x: function(x, *names.values()), ends, error=True)
            if not error < 1e-11 * abs(integral):
                continue
            self.assertLess(abs(value(tree, names) - integral), 1e-9 * abs(integral), names)
            compared += 1
            if compared == 3:
                return
        self.fail("the conditions admit too few draws")

    def test_conditions_are_those_of_convergence(self):
        for text, upper, wanted in [("x^(a-1)*(1-x)^(b-1)", "1", "a, b"), ("x^(a-1)/(1+x)", "inf", "a, 1 - a"),
                                    ("x^a*exp(-b*x)", "inf", "b, a + 1"), ("1/sqrt((1-x^2)*(1-m*x^2))", "1", "1 - m")]:
            remarks = reduced(text, "--from", "0", "--to", upper)[1]
            self.assertEqual(set(listed(remarks, "holds where these are positive")), set(read(f"[{wanted}]")), text)

    def test_every_notation(self):
        flags = ["x^(a-1)*(1-x)^(b-1)", "--from", "0", "--to", "1", "--format"]
        for notation, wanted in [("text", "beta(a, b)"), ("mathematica", "Beta[a, b]"),
                                 ("latex", r"\mathrm{B}\left(a, b\right)")]:
            self.assertEqual(output("reduce", *flags, notation).splitlines()[0], wanted)

    def test_cpp(self):
        code = output("reduce", "x^a*exp(-b*x)+x^(a-1)/(1+x)^(a+b)", "--from", "0", "--to", "inf", "--format", "cpp")
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "f.cpp")
            source.write_text(code + '#include <cstdio>\nint main() { std::printf("%.17g", F(1.5, 2.25)); }\n')
            shell("g++", *STRICT, source, "-o", Path(folder, "f"))
            wanted = mp.quad(lambda x: x**1.5 * mp.exp(-2.25 * x) + x**0.5 / (1 + x)**3.75, [0, 1, mp.inf])
            self.assertLess(abs(float(shell(Path(folder, "f"))) - wanted), 1e-14)

    def test_refusals(self):
        for flags, message in [(["a/x", "--from", "0", "--to", "1"], "divergent"),
                               (["a*x", "--from", "0"], "both limits"),
                               (["a*x", "--from", "0", "--to", "x"], "holds the variable"),
                               (["x", "--from", "0", "--to", "I"], "not real"),
                               (["x", "--from", "0", "--to", "1", "--at", "0"], "no limits"),
                               (["log(x)/(a+x)", "--from", "0", "--to", "1"], "no formula")]:
            status, _, error = run("reduce", *flags)
            self.assertEqual(status, 1, flags)
            self.assertIn(message, error)

    def test_a_parameter_without_a_value_points_to_reduce(self):
        for arguments in [("a*x", "0", "1"), ("x", "0", "w")]:
            self.assertIn("reduce --from", run("integrate", *arguments)[2])
