"""integrate --route and --steps, and the terminals that skip the series; expected values come from mpmath."""
import json
import random
import unittest

import mpmath as mp

from program import batch, output, run

mp.mp.dps = 50


def integrate(*arguments):
    return json.loads(output("integrate", *arguments, "--digits", "40", "--json"))


def number(answer):
    return mp.mpc(answer["value"], answer.get("imag", "0"))


class Steps(unittest.TestCase):
    def assert_close(self, got, wanted, note):
        self.assertLess(abs(got - wanted), 1e-33 * (1 + abs(wanted)), note)

    def test_the_steps_add_up_to_the_integral(self):
        third = mp.mpf(1) / 3
        for text, function, cuts, names in [
            ("x^2*(1+x)", lambda x: x**2 * (1 + x), [0, 2], set()),
            ("sqrt(1+x^2)/(2+x)", lambda x: mp.sqrt(1 + x**2) / (2 + x), [3, -1], {"logarithms"}),
            ("x*sqrt(x^3+x+3)/(x+5)", lambda x: x * mp.sqrt(x**3 + x + 3) / (x + 5), [0, 1],
             {"elliptic, first kind", "elliptic, second kind", "elliptic, third kind"}),
            ("x^2*(1+x)^(1/3)*(3+x)^(2/5)", lambda x: x**2 * (1 + x)**third * (3 + x)**mp.mpf("0.4"), [0, 1], {"2F1"}),
            ("(2+x)^(1/3)*(3+x)^(2/5)*(4-x)^(1/2)",
             lambda x: (2 + x)**third * (3 + x)**mp.mpf("0.4") * mp.sqrt(4 - x), [0, 1], {"Appell F1"}),
            ("2^(1/3)*sqrt(x^2-1)", lambda x: 2**third * mp.sqrt(x**2 - 1), [0, 1, 2], None),
            ("x*(1+x)^(1/3)*exp(-x)", lambda x: x * (1 + x)**third * mp.exp(-x), [0, 2], {"incomplete gamma"}),
            ("cos(x)*sqrt(1+x)", lambda x: mp.cos(x) * mp.sqrt(1 + x), [0, 2], {"series"}),
            ("1/((1+x)^2*sqrt(2+x^2))", lambda x: 1 / ((1 + x)**2 * mp.sqrt(2 + x**2)), [0, 1, mp.inf], None),
        ]:
            answer = integrate(text, str(cuts[0]), str(cuts[-1]), "--steps")
            terminals = answer["steps"]["terminals"]
            total = number(answer["steps"]["algebraic"]) + sum(number(terminal["coefficient"]) *
                                                               number(terminal["value"]) for terminal in terminals)
            self.assert_close(total, mp.quad(function, cuts), text)
            self.assert_close(total, number(answer), text)
            if names is not None:
                self.assertEqual({terminal["name"] for terminal in terminals}, names, text)
            for terminal in terminals:
                alone = integrate(terminal["integrand"], terminal["from"], terminal["to"], "--route", "series")
                self.assert_close(number(alone), number(terminal["value"]), terminal)

    def test_the_text_names_each_part(self):
        # x sqrt(1 + x^2) / 2 is 15/32, and with t = x^2 the terminal is 2 asinh(3/4) = log 4.
        lines = output("integrate", "sqrt(1+x^2)", "0", "3/4", "--steps", "--digits", "6").splitlines()
        self.assertEqual(lines[3:], ["algebraic part: 0.468750", "terminal 1: logarithms",
                                     "  integral: t^(-1/2)*(1+t)^(-1/2) from 0 to 9/16",
                                     "  coefficient: 0.250000", "  value: 1.38629"])

    def test_the_route_can_be_chosen(self):
        for precision in [[], ["--double"]]:
            for route, method in [("series", "series"), ("closed-form", "elementary")]:
                answer = json.loads(output("integrate", "1/sqrt(1+x^2)", "0", "3/4", "--route", route, "--json",
                                           *precision))
                self.assertEqual(answer["method"], method)
                self.assertLess(abs(number(answer) - mp.log(2)), 1e-15)
        self.assertEqual(run("integrate", "x", "0", "1", "--route", "fast")[0], 2)

    def test_landen_and_the_logarithms_agree_with_the_series(self):
        draw = random.Random(13)

        def line():
            return draw.choice(["x", "(1-x)", f"(2*x+{draw.randint(1, 30)}/7)", f"({draw.randint(12, 50)}/11-x)"])

        def pair():
            return f"((x-{draw.randint(-9, 19)}/8)^2+{draw.randint(1, 30)}/64)"

        methods = []
        for i in range(90):
            if i % 2 == 0:
                bases = draw.choice([[line(), line(), line()], [line(), pair()], [pair(), pair()], ["(x^3+x+5)"],
                                     ["(x^2+5*x+2)", line(), line()], [pair(), line(), line()]])
                text = "*".join(f"{base}^(-1/2)" for base in bases)
            else:
                q = draw.randint(2, 6)
                text = draw.choice([f"{line()}^(1/{q})*{line()}^(-1/{q})", f"{line()}^(-1/{q})", f"sqrt{pair()}"])
                text += "/" + draw.choice([pair(), "(x+9)"])
            limits = draw.choice([("0", "1"), ("1/3", "1"), ("-2", "4"), ("0", "inf"), ("-inf", "inf")])
            status, out, _ = run("integrate", text, *limits, "--digits", "40", "--json")
            if status == 0:
                methods.append(json.loads(out)["method"])
                self.assert_close(number(json.loads(out)), number(integrate(text, *limits, "--route", "series")), text)
        self.assertGreater(min(methods.count("elliptic"), methods.count("elementary")), 20)


class CompleteIntegrals(unittest.TestCase):
    def test_against_mpmath(self):
        half = mp.mpf(1) / 2
        questions = [("ellint_k", ["1/2"], mp.ellipk(half)), ("ellint_k", ["3"], mp.ellipk(3)),
                     ("ellint_k", ["1+2*I"], mp.ellipk(1 + 2j)), ("ellint_e", ["-7"], mp.ellipe(-7)),
                     ("ellint_e", ["1"], 1), ("ellint_e", ["3"], mp.ellipe(3)), ("ellint_k", ["0"], mp.pi / 2),
                     ("ellint_pi", ["-3", "1/2"], mp.ellippi(-3, half)), ("ellint_pi", ["3/4", "0"], mp.pi),
                     ("ellint_pi", ["I", "1/2"], mp.ellippi(1j, half)),
                     ("ellint_pi", ["2", "1/2"], mp.ellipk(half) - mp.ellippi(half / 2, half))]
        records = [{"function": name, "args": arguments} for name, arguments, _ in questions]
        for flags, bound, most in [(["--digits", "40"], "radius", 1e-38), (["--double"], "estimate", 1e-13)]:
            for answer, question in zip(batch(records, *flags), questions):
                self.assertLessEqual(abs(number(answer) - question[2]), 1.5 * mp.mpf(answer[bound]), question)
                self.assertLess(mp.mpf(answer[bound]), most, question)

    def test_poles_diverge(self):
        for arguments in [["ellint_k", "1"], ["ellint_pi", "1", "1/2"], ["ellint_pi", "1/2", "1"]]:
            for flags in [[], ["--double"]]:
                self.assertIn("divergent", run("function", *arguments, *flags)[2])
