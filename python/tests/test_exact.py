"""Proved digits, closed forms and SymPy's expressions."""
import pickle
import warnings
from decimal import Decimal
from fractions import Fraction

import mpmath as mp
import numpy as np
import sympy

import antideriv
from antideriv import integrate
from support import TestCase

x, a = sympy.symbols("x a")


class ProvedDigits(TestCase):
    def test_conversions_lose_nothing(self):
        pi = integrate("4/(1+x^2)", 0, 1, digits=5000)
        converted, decimal = pi.to_mpmath(), Decimal(pi)
        self.assertEqual(len(decimal.as_tuple().digits), 5000)
        self.assertEqual(str(decimal), str(pi))
        self.assertEqual(pickle.loads(pickle.dumps(pi)).radius, pi.radius)
        with mp.workdps(5020):
            self.assertLessEqual(abs(converted - mp.pi), mp.mpf(str(pi.radius)))
            self.assertLess(abs(mp.mpf(pi) - mp.pi), mp.mpf("1e-4999"))

    def test_each_kind_of_number_is_exact(self):
        with mp.workdps(80):
            for given, meant in [(0.1, mp.mpf(0.1)), ("0.1", mp.mpf("0.1")), (Decimal("0.1"), mp.mpf("0.1")),
                                 (Fraction(1, 7), mp.mpf(1) / 7), (+mp.e, mp.e), (sympy.sqrt(2), mp.sqrt(2)),
                                 (10**20 + 1, mp.mpf(10**20 + 1)), (np.float32(0.5), 0.5)]:
                for got in (integrate("1/(1+x)", 0, given, digits=60),
                            integrate("a/(1+a x)", 0, 1, a=given, digits=60)):
                    self.assertLess(abs(got.to_mpmath() / mp.log1p(meant) - 1), 1e-59, given)

    def test_complex_values_derivatives_and_functions(self):
        with mp.workdps(50):
            value, derivatives = antideriv.gradient("x^(a-1) exp(-x)", 1, np.inf, a=2, digits=40)
            for got, wanted in [(integrate("sqrt(x)", -1, 1, digits=40), mp.mpc(2, 2) / 3), (value, 2 / mp.e),
                                (derivatives["a"], mp.diff(lambda a: mp.gammainc(a, 1), 2)),
                                (derivatives["from"], -1 / mp.e),
                                (antideriv.hyp2f1("1/4", 2, 3, 2 + 1j, digits=40), mp.hyp2f1(0.25, 2, 3, 2 + 1j)),
                                (antideriv.ellint_k(0.5, diff=0, digits=40), mp.diff(mp.ellipk, 0.5))]:
                self.assertLess(abs(got.to_mpmath() - wanted), 1e-39)


class SymPy(TestCase):
    def test_an_expression_is_an_integrand(self):
        values = np.array([1.0, 2.0])
        self.assert_close(integrate(sympy.sqrt(a**2 - x**2), -a, a, a=values), np.pi * values**2 / 2)
        self.assert_close(integrate(sympy.exp(-a * x) * sympy.Abs(x) ** sympy.Rational(1, 2), 0, sympy.oo, a=values),
                          np.sqrt(np.pi / values**3) / 2)

    def test_integrands_that_need_a_substitution(self):
        m = np.array([0.25, 0.75])
        delta = sympy.sqrt(1 - a * sympy.sin(x)**2)
        self.assert_close(integrate(delta, 0, 5, a=m), [float(mp.ellipe(5, own)) for own in m])
        self.assert_close(integrate("exp(-a/x-x)", 0, np.inf, a=m),
                          [float(2 * mp.sqrt(own) * mp.besselk(1, 2 * mp.sqrt(own))) for own in m])
        self.assert_close(antideriv.gradient("exp(-a*x^2)", 0, np.inf, a=2.0).derivatives["a"], -np.sqrt(np.pi / 128))
        self.assert_close(antideriv.antiderivative("1/cosh(x)", 0, 2)(1.0), 2 * np.arctan(np.tanh(0.5)))
        self.assertEqual(antideriv.closed_form(delta, x).formula, sympy.elliptic_e(x, a))

    def test_a_symbol_may_have_any_name(self):
        for name in ("e", "pi", "I", "E", "gamma", "lambda", "Omega_m", "x'", "α", "exp", "inf", "j"):
            with self.subTest(name=name):
                own, t = sympy.Symbol(name), sympy.Symbol("theta")
                self.assert_close(antideriv.gradient(own**2 * t, 0, 2, **{name: 3.0}).derivatives[name], 12)
                self.assertEqual(antideriv.reduce(own * t, t), own * t**2 / 2)
                self.assertEqual(antideriv.reduce(own**2, own), own**3 / 3)

    def test_a_formula_differentiates_to_its_integrand(self):
        p = sympy.Symbol("p", positive=True)
        for integrand in (x / sympy.sqrt(1 + x**2), 1 / (p + x**2), x**2 * sympy.exp(p * x), sympy.log(1 + x) / x**2,
                          (1 + x) ** sympy.Rational(1, 3) * (2 + x) ** p, 1 / sympy.sqrt(1 - x**4)):
            formula = antideriv.closed_form(integrand, x, at=None if integrand.has(p) else 0.5).formula
            formula, integrand = (own.subs(p, sympy.Rational(2, 7)) for own in (formula, integrand))
            self.assert_close((formula.subs(x, 0.75) - formula.subs(x, 0.25)).evalf(20),
                              mp.quad(sympy.lambdify(x, integrand, "mpmath"), [0.25, 0.75]))

    def test_a_definite_integral_as_a_formula(self):
        b = sympy.Symbol("b")
        form = antideriv.closed_form(x**a * sympy.exp(-b * x), x, limits=(0, sympy.oo))
        self.assertEqual(set(form.positive), {a + 1, b})
        self.assert_close(form.formula.subs({a: 0.5, b: 3}), mp.quad(lambda t: t**0.5 * mp.exp(-3 * t), [0, mp.inf]))
        self.assertEqual(antideriv.reduce(2 * x, x, limits=(0, a)), a**2)

    def test_conditions_are_not_dropped_in_silence(self):
        with self.assertWarnsRegex(antideriv.ConditionWarning, "-1 to 1"):
            antideriv.reduce("1/sqrt(1-x^2)")
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            self.assertEqual(antideriv.reduce("2 x", format="mathematica"), "x^2")
        self.assertEqual(antideriv.closed_form(1 / sympy.sqrt(1 - x**2)).interval, (-1, 1))
