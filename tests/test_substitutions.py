"""Integrands that need a substitution, against mpmath's quadrature of the text as it is written."""
import random
import re
import unittest

import mpmath as mp
import sympy

from forms import difference, reduced, value
from program import batch, output, run
from test_conditions import listed

FUNCTIONS = {name: getattr(mp, name) for name in "sqrt exp log sin cos tan sec sinh cosh tanh pi acos inf".split()}
# a, b and c are from 1/4 to 3, k is within (-1, 1), p within (-3, 3), q within (-2/3, 2), and n is 1, 2 or 3.
KINDS = {
    "trigonometric": [("(1+k*cos(n*x))^p", "-a", "4*b"), ("(2+k*sin(x)+k*cos(2*x+c))^p*sin(n*x)^2", "b", "-3*a"),
                      ("(1-k^2*sin(a*x)^2)^p", "0", "3*b"), ("sin(x)^q*sec(x)^(-q)/(1+a*tan(x)^2)", "0", "pi/2"),
                      ("(cos(x)-cos(a))^q", "-a", "a"), ("(cos(x)-k)^q", "0", "acos(k)"),
                      ("(3+sin(x+1)+abs(sin(x)))^p*(2+sec(x))^q", "-1", "0"),
                      ("(a+abs(sin(x)))^p", "0", "pi"), ("exp(a*cos(x))*cos(n*x)^2", "0", "3*b")],
    "exponential": [("(a+cosh(b*x))^(-1-q^2)", "-inf", "inf"), ("tanh(x)^q/(c+exp(n*x))", "0", "b"),
                    ("x^(n+1)/(exp(a*x)+k)", "0", "inf"), ("(c+2^x+4^x)^p", "-a", "b"),
                    ("(a+1-exp(x))^q", "-b", "log(a+1)")],
    "wave": [("x^q*exp(-a*x^2+k*x)/(b+x)", "0", "inf"), ("exp(-a*x^2)*cos(b*x+c)", "-inf", "inf"),
             ("x^p*exp(-a/x-b*x)", "0", "inf"), ("(a+x)^p*sin(b*x^3+k*x)", "0", "2"),
             ("exp(-a/(1-x^2))*(2+x)^p", "-1", "1"),
             ("exp(-x^(n+1/2))*(c+x)^p", "0", "inf"), ("cos(a/(b+x^2))*x^2", "-c", "1")],
    "radical": [("(x+sqrt(a+x^2))^p*x^n", "-b", "c"), ("(b+sqrt(a^2-x^2))^p", "-a", "a/2"),
                ("1/(sqrt(x+a)+sqrt(b*x))", "0", "c"), ("(a+sqrt(b+sqrt(x+c)))^p", "-c", "1"),
                ("1/(a+sqrt(x^2-1)-x)", "-1-b", "-1"), ("(a+((1+x)/(b+1+x))^(1/3))^p", "0", "c"),
                ("1/(a+sqrt(1+b*x^3))", "0", "c"), ("sqrt(a+sqrt(1+x^2))", "0", "b")],
}


def draw(rng):
    def share(low, high):
        return f"{rng.randint(round(24 * low) + 1, round(24 * high) - 1)}/24"
    return {"a": share(0.25, 3), "b": share(0.25, 3), "c": share(0.25, 3), "k": share(-1, 1), "p": share(-3, 3),
            "q": share(-0.55, 2), "n": str(rng.randint(1, 3))}


def as_function(text, values):
    code = compile(text.replace("^", "**").replace("1/3", "third").replace("1/2", "0.5"), "text", "eval")
    names = {**FUNCTIONS, "third": mp.mpf(1) / 3, **values}
    return lambda x=None: eval(code, {**names, "x": x})


def quadrature(text, lower, upper, values):
    start, end = (mp.mpf(as_function(limit, values)()) for limit in (lower, upper))
    is_finite = mp.isfinite(start) and mp.isfinite(end)
    inner = (mp.linspace(start, end, 2 + int(abs(end - start)))[1:-1] if is_finite
             else [x for x in (0, 1, 4) if start < x < end])
    integrand = as_function(text, values)

    def finite(x):
        try:
            return integrand(x)
        except ZeroDivisionError:
            return 0
    return mp.quad(finite, [start, *inner, end], error=True)


def numbers(texts):
    return {name: mp.mpf(sympy.Rational(text).p) / sympy.Rational(text).q for name, text in texts.items()}


class Values(unittest.TestCase):
    rounds = 1

    def test_each_kind_certified_and_in_double(self):
        rng = random.Random(17)
        cases = [(*case, draw(rng)) for cases in KINDS.values() for case in cases for _ in range(self.rounds)]
        records = [{"integrand": text, "from": lower, "to": upper, "set": texts} for text, lower, upper, texts in cases]
        for (*case, texts), proved, rounded in zip(cases, batch(records, "--digits", "20"), batch(records, "--double")):
            with self.subTest(case, **texts):
                wanted, error = quadrature(*case, numbers(texts))
                self.assertLess(error, 1e-13 * abs(wanted))
                self.assertLess(abs(mp.mpf(proved["value"]) - wanted), 1e-13 * abs(wanted))
                gap = abs(mp.mpf(float(rounded["value"])) - mp.mpf(proved["value"]))
                self.assertLessEqual(gap, min(float(rounded["estimate"]) + 1e-19 * abs(wanted), 1e-13 * abs(wanted)))

    def test_derivatives_match_differences_of_certified_values(self):
        rng = random.Random(18)
        step = sympy.Rational(1, 10**12)
        for text, lower, upper in [case for cases in KINDS.values() for case in cases] * self.rounds:
            texts = draw(rng)
            name = rng.choice(sorted(set(re.findall(r"\b[abckpq]\b", f"{text} {lower} {upper}"))))
            record = {"integrand": text, "from": lower, "to": upper}
            moved = [{**record, "set": {**texts, name: str(sympy.Rational(texts[name]) + s)}} for s in (step, -step)]
            with self.subTest(text, diff=name, **texts):
                slope, above, below = batch([{**record, "set": texts, "diff": name}, *moved], "--digits", "29")
                wanted = (mp.mpf(above["value"]) - mp.mpf(below["value"])) * 10**12 / 2
                scale = abs(wanted) + abs(mp.mpf(above["value"]))
                self.assertLess(abs(mp.mpf(slope["value"]) - wanted), 1e-14 * scale)

    def assert_value(self, wanted, *arguments):
        got = output("integrate", *arguments, "--digits", "28").splitlines()[0]
        self.assertLess(abs(mp.mpf(got) - wanted), 1e-26 * abs(wanted), arguments)

    def test_many_periods_cost_one(self):
        self.assert_value(2 * 10**15 * mp.ellipe(0.5), "sqrt(1-sin(x)^2/2)", "0", "10^15*pi")

    def test_oscillating_tails(self):
        self.assert_value(mp.sqrt(mp.pi / 8), "cos(x^2)", "0", "inf")
        self.assert_value(mp.pi * mp.airyai(1), "cos(x^3/3+x)", "0", "inf")
        self.assert_value(mp.sin(1) - mp.ci(1), "sin(1/x)", "0", "1")
        self.assert_value(-mp.sqrt(mp.pi / 32) * (mp.euler + mp.log(4) + mp.pi / 2), "cos(x^2)*log(x)", "0", "inf")

    def test_divergences_cancel_under_a_gaussian(self):
        self.assert_value(mp.sqrt(mp.pi), "(1-exp(-x^2))/x^2", "0", "inf")

    def test_a_principal_value_at_a_simple_pole(self):
        self.assert_value(-mp.log(-mp.cos(2)), "tan(x)", "0", "2", "--principal-value")

    def test_a_negative_base_has_its_principal_power(self):
        [answer] = batch([{"integrand": "cos(x)^(1/3)", "from": "0", "to": "pi"}], "--digits", "25")
        wanted = mp.beta(0.5, mp.mpf(2) / 3) / 2 * (1 + mp.expjpi(mp.mpf(1) / 3))
        self.assertLess(abs(mp.mpc(answer["value"], answer["imag"]) - wanted), 1e-23)

    def test_inverse_hyperbolic_functions_have_their_principal_branches(self):
        for name, lower, upper in [("asinh", -3, 1), ("acosh", 1, 2), ("atanh", -0.5, 0.25), ("atanh", 2, 3),
                                   ("atanh", -3, -2)]:
            [answer] = batch([{"integrand": f"{name}(x)", "from": str(lower), "to": str(upper)}])
            wanted = mp.quad(getattr(mp, name), [lower, upper])
            self.assertLess(abs(mp.mpc(answer["value"], answer.get("imag", 0)) - wanted), 1e-18, (name, lower))
        for text in ["acosh(x)", "acosh(-2)"]:
            self.assertIn("unsupported", run("integrate", text, "-3", "-2")[2])

    def test_constants(self):
        self.assert_value(mp.gamma(mp.mpf(1) / 3) + mp.atan(2) + mp.tan(1) + mp.asin(0.25),
                          "gamma(1/3)+arctan(2)+tan(1)+asin(1/4)", "0", "1")
        self.assert_value(3, "gamma(1+x)", "0", "1", "--set", "gamma=2")
        [answer] = batch([{"function": "hyp2f1", "args": ["1", "1", "2", "0.9*np.exp(1.j*(-0.2*np.pi))"]}])
        z = mp.mpf(9) / 10 * mp.expjpi(mp.mpf(-1) / 5)
        self.assertLess(abs(mp.mpc(answer["value"], answer["imag"]) + mp.log(1 - z) / z), 1e-18)

    def test_messages_name_the_part_and_the_users_point(self):
        for arguments, message in [(("1/sin(x)", "3", "7"), "diverges at x = 3.14159265358979"),
                                   (("1/(exp(x)-2)", "0", "1"), "diverges at x = 0.693147180559945"),
                                   (("exp(1/(x-3))", "0", "5"), "diverges at x = 3"),
                                   (("1/(1-sqrt(5-x^2))", "0", "sqrt(5)"), "diverges at x = 2"),
                                   (("1/(2+sin(x))", "0", "inf"), "periodic"),
                                   (("x/(2+cos(x))", "0", "1"), "column 1: 'x' stands beside a trigonometric base"),
                                   (("1/(3+sin(x)+cos(pi*x))", "0", "1"), "'cos(pi*x)' has a frequency"),
                                   (("sqrt(x)/(1+exp(x))", "0", "1"), "column 6: 'x' stands beside an exponential"),
                                   (("1/(1+sqrt(1-x^2))", "0", "2"), "'sqrt(1-x^2)' is not real"),
                                   (("1/sin(x)^3", "-1", "1", "--principal-value"), "only at simple poles"),
                                   (("exp(exp(x))", "0", "1"), "'exp(exp(x))' has an argument")]:
            for mode in ([], ["--double"]):
                self.assertIn(message, run("integrate", *arguments, *mode)[2], arguments)

    def test_check_and_plot_take_the_integrand_as_written(self):
        for question in [("1/sqrt(abs(sin(x)))", "-1", "4"), ("exp(-x-1/x)", "0", "inf"),
                         ("1/(1+sqrt(1-x^2))", "1", "-1")]:
            self.assertIn("agrees", output("integrate", *question, "--check"))
            self.assertIn("</svg>", output("plot", *question, "-o", "-"))
        derivative = ["sqrt(a+cos(x))", "0", "a", "--set", "a=2", "--diff", "a"]
        self.assertIn("agrees", output("integrate", *derivative, "--check"))


class Formulas(unittest.TestCase):
    def assert_integral(self, got, text, lower, upper, values):
        wanted, _ = quadrature(text, lower, upper, values)
        self.assertLess(abs(got - wanted), 1e-14 * abs(wanted), text)

    def test_they_are_continuous_over_the_whole_line(self):
        for text in ["sqrt(1-sin(x)^2/2)", "1/(2-cos(x))", "cos(x)/(2+sin(x))^2", "1/(3+sin(2*x+1))",
                     "sqrt(7+2*cos(x))", "exp(x-x^2)", "x^2*cos(x^2)", "1/(1+exp(-x))", "1/cosh(x)",
                     "(x+sqrt(1+x^2))^(1/3)"]:
            tree, remarks = reduced(text)
            self.assertEqual(remarks[0], "# continuous from -oo to oo", text)
            self.assert_integral(difference(tree, -4, 7), text, "-4", "7", {})

    def test_they_hold_on_the_interval_that_they_name(self):
        for text, at, interval, upper in [("tan(x)", "2", "pi/2 to 3*pi/2", "4"),
                                          ("exp(-1/x)/x^2", "1", "0 to oo", "4"),
                                          ("1/(1+sqrt(1-x^2))", "-1", "-1 to 1", "1"),
                                          ("1/(x-sqrt(x^2-1))", "-3", "-oo to -1", "-1"),
                                          ("1/(sqrt(x+1)+sqrt(x+2))", "0", "-1 to oo", "3")]:
            tree, remarks = reduced(text, "--at", at)
            self.assertEqual(remarks[0], f"# continuous from {interval}", text)
            self.assert_integral(difference(tree, int(at), int(upper)), text, at, upper, {})

    def test_with_parameters(self):
        values = {"a": mp.mpf(2), "b": mp.mpf(0.75), "k": mp.mpf(-0.5), "m": mp.mpf(0.375)}
        for text in ["sqrt(1-k^2*sin(x)^2)", "1/(a+b*cos(x))", "x^2*exp(-a*x^2)", "sqrt(a+b*exp(k*x))",
                     "(x+sqrt(a+x^2))^m"]:
            tree, remarks = reduced(text)
            for condition in listed(remarks, "positive"):
                self.assertTrue(all(value(condition, {**values, "x": x}) > 0 for x in range(-4, 8)), condition)
            self.assert_integral(difference(tree, -4, 7, **values), text, "-4", "7", values)

    def test_definite(self):
        values = {"a": mp.mpf(2), "b": mp.mpf(0.75)}
        for text, lower, upper in [("sin(x)^a*cos(x)^b", "0", "pi/2"), ("exp(b*x-a*x^2)", "-inf", "inf"),
                                   ("1/(a+b*cos(x))", "0", "2*pi"), ("1/sqrt(cos(x)-cos(a))", "0", "a")]:
            tree, _ = reduced(text, "--from", lower, "--to", upper)
            self.assert_integral(value(tree, values), text, lower, upper, values)

    def test_in_a_batch(self):
        [answer] = batch([{"integrand": "1/(2-cos(x))", "from": "0", "to": "9"}], "--closed-form")
        self.assert_integral(difference(sympy.sympify(answer["antiderivative"]), 0, 9), "1/(2-cos(x))", "0", "9", {})
