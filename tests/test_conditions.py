"""Formulas with parameters hold wherever their printed conditions do, against mpmath's quadrature."""
import random
import unittest

import mpmath as mp
import sympy

from forms import difference, reduced, value
from program import batch, run

TRINOMIAL = "x^m*(a*x^q+b*x^n+c*x^(2*n-q))^p"
ANY_SIGN = ["sqrt(a^2+2*a*b*x+b^2*x^2)", "a*abs(x)", "x^2/sqrt(a*x^2+b*x^3+c*x^4)", "sqrt(a*x)+1", "sqrt(c*x^2)/x",
            "sqrt(a+b*x)/sqrt(-a-b*x)", "x^6/(sqrt(a+b*x^2)*sqrt(c+d*x^2))", "1/(x-a)^2", "cbrt(a*x-b)*x",
            "sqrt(2+x^2)/((1+x^2)^(3/2)*(a+b*x^2))", "1/((d+e*x^2)^2*sqrt(2+3*x^2+x^4))", "x^m*(a+b*x^n)^p",
            "sqrt((a+b*x)/(c+d*x))", "(a+b*x)^(1/3)/(c+d*x)^(1/3)", "sqrt(d^2-e^2*x^2)/(d+e*x)", "1/(a+b*x^3)",
            "(a^2+2*a*b*x^2+b^2*x^4)^(3/2)", "x^(n-1)/sqrt(a+b*x^(2*n))", "(a+b*x)^m*exp(-c*x)", "cos(a*x)/(x+b)",
            "abs(x-a)+abs(x-b)", "sqrt(a*x^2+b*x^n)/x^2"]


def listed(remarks, title):
    for line in remarks:
        if title in line:
            return list(sympy.sympify(f"[{line.split(': ', 1)[1]}]"))
    return []


def has_one_sign(expression, names, points, signs):
    values = [mp.mpmathify(value(expression, {**names, "x": x})) for x in points]
    return any(all(mp.im(v) == 0 and sign * mp.re(v) > 0 for v in values) for sign in signs)


def as_written(text):
    code = compile(text.replace("^", "**"), "integrand", "eval")
    functions = {"sqrt": mp.sqrt, "exp": mp.exp, "cos": mp.cos, "cbrt": lambda z: mp.sign(z) * mp.cbrt(abs(z))}
    return lambda names: eval(code, {**functions, **names}), set(code.co_names) - {*functions, "abs", "x"}


class Conditions(unittest.TestCase):
    def compared_draws(self, text, rng, wanted):
        """Compares at draws of every sign on which the integrand is smooth, and returns their parameters."""
        tree, remarks = reduced(text)
        integrand, parameters = as_written(text)
        either = listed(remarks, "negative instead")
        compared = []
        for _ in range(400):
            names = {name: mp.mpf(rng.uniform(0.4, 2.4) * rng.choice([1, -1])) for name in sorted(parameters)}
            start = mp.mpf(rng.uniform(-3, 2.5))
            points = mp.linspace(start, start + 0.5, 9)
            if not all(has_one_sign(condition, names, points, [1, -1] if condition in either else [1])
                       for condition in listed(remarks, "positive")):
                continue
            with mp.workdps(18):
                integral, error = mp.quad(lambda x: integrand({**names, "x": x}), [start, points[-1]], maxdegree=3,
                                          error=True)
            if error > 1e-15 * abs(integral):
                continue
            got = difference(tree, start, points[-1], **names)
            self.assertLess(abs(got - integral), 1e-9 * abs(integral), f"{names} from {start}")
            compared.append({**names, "x": start})
            if len(compared) == wanted:
                break
        self.assertEqual(len(compared), wanted)
        return compared

    def test_every_sign_that_the_conditions_allow(self):
        rng = random.Random(10)
        for text in ANY_SIGN:
            with self.subTest(text):
                compared = self.compared_draws(text, rng, 10)
                self.assertTrue(any(number < 0 for draw in compared for number in draw.values()))

    def test_a_piecewise_constant_stands_in_for_a_condition(self):
        for text in ["sqrt(a^2+2*a*b*x+b^2*x^2)", "a*abs(x)", "x^2/sqrt(a*x^2+b*x^3+c*x^4)", "sqrt(a*x)+1",
                     "sqrt(a+b*x)/sqrt(-a-b*x)", "x^6/(sqrt(a+b*x^2)*sqrt(c+d*x^2))"]:
            self.assertEqual(listed(reduced(text)[1], "positive"), [], text)

    def test_continuous_across_a_kink(self):
        for text, names, kink in [("sqrt(a^2+2*a*b*x+b^2*x^2)", {"a": 1, "b": -2}, 0.5), ("a*abs(x)", {"a": -3}, 0),
                                  ("x^2/sqrt(a*x^2+b*x^3+c*x^4)", {"a": 2, "b": 1, "c": 3}, 0)]:
            integrand, _ = as_written(text)
            wanted = mp.quad(lambda x: integrand({**names, "x": x}), [-1, kink, 2], method="gauss-legendre")
            self.assertLess(abs(difference(reduced(text)[0], -1, 2, **names) - wanted), 1e-20, text)

    def test_a_pole_rules_out_the_whole_line(self):
        remarks = reduced("1/(x-a)^2")[1]
        self.assertFalse(any("continuous from" in line for line in remarks))
        self.assertEqual(listed(remarks, "non-zero"), [sympy.sympify("x - a")])
        self.assertIn("# continuous from -oo to oo", reduced("a*x^2*exp(x)")[1])

    def test_roots_of_any_size_are_seen(self):
        for base in ["a+b*x", "a/10**30+b*x", "10**12*a+b*x"]:
            # The formula's artanh jumps at the root of this base.
            self.assertEqual(listed(reduced(f"sqrt(x)*sqrt({base})")[1], "positive"), [sympy.sympify(base)])

    def test_sympy_gets_radicals_for_roots_with_parameters(self):
        for text in ["sqrt(a+b*x^2)*sqrt(c+d*x^2)/(e+f*x^2)^(3/2)", "(a+b*x+x^3)^(1/5)", "(a+b*x+x^4)^(1/5)"]:
            tree, _ = reduced(text)
            self.assertFalse(tree.has(sympy.CRootOf))
            names = {"a": 7, "b": 2, "c": 3, "d": 1, "e": 5, "f": 4}
            integrand, _ = as_written(text)
            wanted = mp.quad(lambda x: integrand({**names, "x": x}), [0.25, 0.5])
            self.assertLess(abs(difference(tree, 0.25, 0.5, **names) - wanted), 1e-14, text)
        self.assertIn("SymPy has no name", run("reduce", "(a+x+x^5)^(1/3)", "--format", "sympy")[2])

    def test_the_trinomial_with_symbolic_powers(self):
        names = {"a": 3, "b": 1, "c": 2, "m": 0.25, "n": 2.5, "p": -0.75, "q": 1.125}
        integrand, _ = as_written(TRINOMIAL)
        wanted = mp.quad(lambda x: integrand({**names, "x": x}), [0.5, 2])
        self.assertLess(abs(difference(reduced(TRINOMIAL)[0], 0.5, 2, **names) - wanted), 1e-14)

    def test_an_irrational_power_inside_a_base(self):
        text = "x^(1/3)*(2*x^(pi/5)+x^sqrt(3)+3*x^(2*sqrt(3)-pi/5))^(-1/2)"
        low, high = mp.pi / 5, mp.sqrt(3)
        wanted = mp.quad(lambda x: mp.cbrt(x) / mp.sqrt(2 * x**low + x**high + 3 * x**(2 * high - low)), [0.5, 3])
        for flags, tolerance in [(["--digits", "25"], 1e-24), (["--double"], 1e-14)]:
            [answer] = batch([{"integrand": text, "from": "1/2", "to": "3"}], *flags)
            self.assertLess(abs(mp.mpf(answer["value"]) - wanted), tolerance)
        self.assertLess(abs(difference(reduced(text)[0], 0.5, 3) - wanted), 1e-14)

    def test_a_wave_beside_a_tiny_power_is_refused_and_not_dropped(self):
        for flags in ([], ["--double"]):
            [answer] = batch([{"integrand": "cos(x)/(1+x^1e-10)", "from": 1, "to": 2}], *flags)
            self.assertEqual(answer.get("error"), "limit")
