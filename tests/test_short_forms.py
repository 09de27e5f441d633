"""Formulas are real, short and of the lowest class, and still match mpmath's quadrature."""
import tempfile
import unittest
from pathlib import Path

import mpmath as mp
import sympy

from forms import difference, reduced
from program import STRICT, output, shell

USUAL = {"a": 2, "b": 3, "c": 0.5, "d": 1.25}


class ShortForms(unittest.TestCase):
    def check(self, text, kind, start=0.25, end=0.5, notation="sympy"):
        tree, remarks = reduced(text, notation=notation)
        self.assertIn(f"class: {kind}", remarks[-1], text)
        self.assertFalse(tree.has(sympy.I, sympy.RootSum), text)
        function = sympy.lambdify(["x", *USUAL], sympy.sympify(text), "mpmath")
        wanted = mp.quad(lambda x: function(x, *map(mp.mpf, USUAL.values())), [start, end])
        self.assertLess(abs(difference(tree, start, end, **USUAL) - wanted), 1e-18 * abs(wanted), text)
        return tree

    def test_poles_in_radicals(self):
        for text in ["1/(a+b*x^3)", "1/(a+b*x^2+c*x^4)", "(a+b*x)^(1/4)/(c+d*x)^(1/4)", "x/(a+b*x^5)", "1/(a+b*x^8)",
                     "x/(1+x^3+x^6)"]:
            self.check(text, "elementary")

    def test_genus_one(self):
        for text in ["1/sqrt(a+b*x^3)", "(a+b*x)^(4/3)*(c+d*x)^(1/3)", "(c+d*x)^(5/4)/(a+b*x)^(5/2)",
                     "1/((a+b*x)*sqrt(1-x^3))"]:
            self.check(text, "elliptic")

    def test_pseudo_elliptic(self):
        self.check("1/((3-x^2)*(1-3*x^2)^(1/3))", "elementary", -0.5, 0.25)
        self.check("x/((x^3+8)*sqrt(x^3-1))", "elementary", 1.25, 9)
        self.check("x/sqrt(x^4+10*x^2-96*x-71)", "elementary", 5, 9)
        self.check("x/((8*c-d*x^3)*sqrt(c+d*x^3))", "elementary")

    def test_sizes(self):
        for text, kind, most in [("x*(b+2*c*x^2)*(a+b*x^2+c*x^4)^13", "algebraic", 30),
                                 ("x^2/sqrt(16-x^4)", "elliptic", 70), ("1/(a+b*x+c*x^2)", "elementary", 70),
                                 ("1/sqrt(x^3+x+1)", "elliptic", 160),
                                 ("x/sqrt(x^4-2*x^3+3*x^2+4*x+1)", "elementary", 160)]:
            self.check(text, kind)
            self.assertLessEqual(len(output("reduce", text).splitlines()[0]), most, text)

    def test_a_high_power_stays_standing(self):
        self.assertLess(len(output("reduce", "x^(-9/10)*(1-x)^3999").splitlines()[0]), 60)
        self.check("x^(-9/10)*(1-x)^3999", "hypergeometric", 2**-12, 2**-11)

    def test_named_parts_are_read_back(self):
        for text, kind in [("1/sqrt(x^3+x+1)", "elliptic"), ("x/(a+b*x^2+c*x^4)^2+1/(a+b*x^2+c*x^4)", "elementary")]:
            for notation in ["text", "latex"]:
                self.assertIn("where", output("reduce", text, "--format", notation).splitlines()[0])
                self.check(text, kind, notation=notation)

    def test_named_parts_in_cpp(self):
        code = output("reduce", "1/(a+b*x^2+c*x^4)", "--format", "cpp")
        self.assertIn("const auto s1", code)
        main = 'int main() { std::printf("%.17g", F(1, 2, 3, 0.5) - F(0, 2, 3, 0.5)); }\n'
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "f.cpp").write_text(code + "#include <cstdio>\n" + main)
            shell("g++", *STRICT, Path(folder, "f.cpp"), "-o", Path(folder, "f"))
            wanted = mp.quad(lambda x: 1 / (2 + 3 * x**2 + x**4 / 2), [0, 1])
            self.assertLess(abs(float(shell(Path(folder, "f"))) - wanted), 1e-14)
