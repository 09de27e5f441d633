"""Values that take care: principal values, branch cuts, huge and tiny constants, deep cancellation.

The references are mpmath's quadrature or a formula.
"""
import random
import unittest

import mpmath as mp

from program import batch

mp.mp.dps = 50
LEGENDRE = {"ellint_f": mp.ellipf, "ellint_e": mp.ellipe, "ellint_pi": mp.ellippi}


def integral(integrand, start, end, **fields):
    return {"integrand": integrand, "from": str(start), "to": str(end), **fields}


def principal(integrand, start, end):
    return integral(integrand, start, end, principal_value=True)


def principal_value(f, start, pole, end):
    """Adds the two sides of the pole at equal distances, by a rule whose nodes keep away from it."""
    reach = min(pole - start, end - pole) / 2
    near = mp.quad(lambda s: f(pole + s) + f(pole - s), [0, reach / 2, reach], method="gauss-legendre")
    return near + mp.quad(f, [start, pole - reach]) + mp.quad(f, [pole + reach, end])


def third_kind_by_quadrature(n, phi, m):
    """For real n and m the poles and cuts lie on the axes and on the strip's edges, which this path keeps off."""
    corners = [0, phi.real / 4 + 0.5j * phi.imag, phi.real / 2 + 1j * phi.imag, phi - phi.real / 8, phi]
    return mp.quad(lambda t: 1 / ((1 - n * mp.sin(t) ** 2) * mp.sqrt(1 - m * mp.sin(t) ** 2)), corners)


class HardValues(unittest.TestCase):
    def expect_values(self, cases, in_double=True):
        records = [record for record, _ in cases]
        modes = [(["--digits", "25"], "radius", 1e-23)] + [(["--double"], "estimate", 1e-12)] * in_double
        for flags, bound, width in modes:
            answers = batch(records, *flags)
            self.assertEqual(len(answers), len(cases))
            for (record, wanted), answer in zip(cases, answers):
                with self.subTest(record=record, flags=flags):
                    self.assertNotIn("error", answer)
                    error = mp.mpc(answer["value"], answer.get("imag", 0)) - wanted
                    self.assertLessEqual(max(abs(error.real), abs(error.imag)),
                                         mp.mpf(answer[bound]) + 1e-30 * abs(wanted))
                    self.assertLessEqual(mp.mpf(answer[bound]), width * abs(wanted))

    def expect_error(self, records, error, modes=([], ["--double"])):
        for flags in modes:
            self.assertEqual([answer.get("error") for answer in batch(records, *flags)], [error] * len(records))

    def test_principal_values_that_diverge_at_an_irrational_root(self):
        self.expect_error([principal(f, 0, 3) for f in (
            "x/(x^2-x-3)+1/abs(x^2-x-3)", "(x^2+1)/(x^3-x-1)+x/abs(x^3-x-1)", "sin(x)/(x^2-2)^2",
            "(2*x-1)/(x^2-x-1)^3", "exp(x)/abs(x^3-pi*x-1)", "sqrt(x^2-x-1)/(x^2-x-1)^2")], "divergent")

    def test_principal_values_at_irrational_roots(self):
        cubic_root = mp.findroot(lambda x: x ** 3 - x - 1, 1.3)
        self.expect_values([(principal(text, 0, 3), principal_value(f, 0, pole, 3)) for text, f, pole in (
            ("cos(2*x+1)/(x^2-3)", lambda x: mp.cos(2 * x + 1) / (x * x - 3), mp.sqrt(3)),
            ("sin(x)/(x^3-x-1)", lambda x: mp.sin(x) / (x ** 3 - x - 1), cubic_root),
            ("(sqrt(1+x)+exp(x))/(x^3-x-1)", lambda x: (mp.sqrt(1 + x) + mp.exp(x)) / (x ** 3 - x - 1), cubic_root),
            ("(1+x)^(1/3)*cos(x)/(x^3-pi*x-1)", lambda x: mp.cbrt(1 + x) * mp.cos(x) / (x ** 3 - mp.pi * x - 1),
             mp.findroot(lambda x: x ** 3 - mp.pi * x - 1, 2)))])

    def test_principal_values_under_a_constant_phase(self):
        exponents = {"-2/5": mp.mpf(-2) / 5, "3/7": mp.mpf(3) / 7, "sqrt(2)": mp.sqrt(2)}
        self.expect_values([(principal(f"(x-4)^({text})/(x^2-x-1)", 0, 3),
                             principal_value(lambda x: mp.mpc(x - 4) ** e / (x * x - x - 1), 0, mp.phi, 3))
                            for text, e in exponents.items()])

    def test_a_principal_value_keeps_equal_distances_in_x(self):
        # The variable of the bases is sqrt(x). The poles are odd about 1, so they add nothing.
        rest = mp.quad(lambda x: 1 / (1 + mp.sqrt(x)), [0, 2])
        self.expect_values([(principal(f"{pole}+1/(1+sqrt(x))", 0, 2), rest)
                            for pole in ("1/(x-1)^3", "1/(x-1)^5", "1/((x-1)*abs(x-1))")], in_double=False)
        self.expect_error([principal("x/(x^2-2)^3", 0, 2)], "divergent")

    def test_a_numerator_that_vanishes_at_an_irrational_root(self):
        self.expect_values([(integral("(x-sqrt(2))/(x^2-2)", 0, 2), mp.log(1 + mp.sqrt(2))),
                            (integral("(x-2^(1/3))/(x^3-2)", 0, 2),
                             mp.quad(lambda x: 1 / (x * x + mp.cbrt(2) * x + mp.cbrt(4)), [0, 2]))], in_double=False)

    def test_legendre_on_the_edge_of_the_strip_is_the_limit_from_inside(self):
        rng = random.Random(1)
        cases = []
        for name in ("ellint_f", "ellint_e", "ellint_pi") * 10:
            side, height = rng.choice([-1, 1]), rng.choice([-1, 1]) * rng.choice([0.125, 0.5, 2])
            m = rng.choice([0.5, 0.875, -1.5, 2] + [0.25 + 1j, 0.25 - 1j] * (name != "ellint_pi"))
            n = rng.choice([0.375, 0.75, -2, 3]) if name == "ellint_pi" else 0
            periods = rng.choice([0, 1, 5]) if max(m.real, n) < 1 else 0
            phi = side * (mp.pi / 2 - mp.mpf(10) ** -40) + 1j * height
            wanted = third_kind_by_quadrature(n, phi, m) if n else LEGENDRE[name](phi, m)
            if periods:
                wanted += 2 * side * periods * LEGENDRE[name](*[n] * (n != 0), mp.pi / 2, m)
            arguments = [f"{side * (2 * periods + 1)}*pi/2+({height})*I", f"{m.real}+({m.imag})*I"]
            cases.append(({"function": name, "args": [str(n)] * (n != 0) + arguments}, wanted))
        self.expect_values(cases)

    def test_legendre_diverges_at_a_pole_on_pi_over_two(self):
        self.expect_error([{"function": "ellint_f", "args": ["pi/2", "1"]},
                           {"function": "ellint_pi", "args": ["1", "-pi/2", "1/2"]}], "divergent")

    def test_large_powers_of_negative_constants(self):
        self.expect_values([(integral(f"({text})^{n}", 0, 1), value ** n)
                            for text, value in (("-pi", -mp.pi), ("3-5*sqrt(2)", 3 - 5 * mp.sqrt(2)),
                                                ("1/(1-pi)", 1 / (1 - mp.pi)), ("log(1/3)", -mp.log(3)))
                            for n in (10001, 10002, -30001)], in_double=False)

    def test_a_tower_of_powers_ends_in_a_limit(self):
        self.expect_error([integral("((((pi^9999)^9999)^9999)^9999)^9999*x", 0, 1)], "limit")

    def test_a_wave_beside_a_tiny_power_is_refused_in_double(self):
        self.expect_error([integral("cos(x)/(3+x^1e-10)", 1, 2)], "limit", [["--double"]])

    def test_a_peak_that_rounding_widens_is_refused_in_double(self):
        centre = "847412718407371/1125899906842624"
        self.expect_error([integral(f"1/((x-{centre})^2+1e-24)", 0, 1)], "limit", [["--double"]])

    def test_features_far_below_the_first_precision(self):
        gap = "(pi-3.14159265358979323846264338327950288)"
        with mp.workdps(100):
            small = mp.pi - mp.mpf("3.14159265358979323846264338327950288")
        self.expect_values([
            *[(integral(f"1/sqrt((x-1)^2+pi*1e-{k})", 1, 2), mp.asinh(mp.sqrt(10 ** k / mp.pi)))
              for k in (45, 70, 120)],
            (integral("1/sqrt((x-sqrt(2))^2+1e-80)", "sqrt(2)-1", "sqrt(2)+1"), 2 * mp.asinh(10 ** 40)),
            (integral(f"x^(1/3)*exp(-{gap}*x)", 0, "inf"), mp.gamma(mp.mpf(4) / 3) / mp.cbrt(small) ** 4),
            (integral(f"cos({gap}*x)/(1+x^2)", 0, "inf"), mp.pi / 2 * mp.exp(-small)),
            (integral("1e60*exp(-1e60*(x-1))*(7+x^3)^(1/3)", 1, 2), 2),
            (integral("(1+exp(1e30)*x)*exp(-1e30)*sqrt(1+x^3)", 0, 1),
             mp.quad(lambda x: x * mp.sqrt(1 + x ** 3), [0, 1])),
            # F1(a; b1, b2; b1 + b2; x, y) = (1 - y)^-a 2F1(a, b1; b1 + b2; (x - y) / (1 - y)), DLMF 16.16.1.
            ({"function": "appell_f1", "args": ["1/2", "1/4", "5/4", "3/2", "2+1e-80*I", "1/2"]},
             mp.sqrt(2) * mp.hyp2f1(0.5, 0.25, 1.5, mp.mpc(3, 2e-80))),
        ], in_double=False)

    def test_a_steep_exponential_at_few_digits(self):
        # The integral is f(1) + O(1e-40).
        records = [integral(f"1e{k}*exp(-1e{k}*(x-1))*(7+x^3)^(1/3)", 1, 2) for k in range(40, 52)]
        for digits in range(1, 6):
            self.assertEqual([float(answer.get("value", "nan")) for answer in batch(records, "--digits", str(digits))],
                             [2] * len(records))

    def test_a_value_far_below_its_terms_gets_its_digits(self):
        def moment(s, z):
            return mp.gamma(s + 1) / mp.mpc(z) ** (s + 1)
        self.expect_values([
            (integral("x^12000*cos(x)*exp(-x)", 0, "inf"), moment(12000, 1 - 1j).real),
            (integral("(2+x)*x^3000.5*sin(7*x)*exp(-2*x)", 0, "inf"),
             (2 * moment(3000.5, 2 - 7j) + moment(3001.5, 2 - 7j)).imag),
            (integral("(2-2*x)^9000*cos(3*x+1)*exp(x)", "-inf", 1),
             (2 ** 9000 * mp.exp(1 + 4j) * moment(9000, 1 + 3j)).real),
            (integral("x*sqrt(1+x^2)", -1, "1+1e-2000"), mp.sqrt(2) * mp.mpf(10) ** -2000),
            (integral("x^10001+(x/2)^10000", -1, 1), mp.mpf(2) ** -9999 / 10001),
        ], in_double=False)

    def test_a_wave_beside_a_real_power_has_a_value_in_double(self):
        for text, power in (("1.8980185", mp.mpf("1.8980185")), ("pi", mp.pi)):
            records = [integral(f"exp(-x)/(1+x^{text})", 0, "inf")]
            [answer] = batch(records, "--double")
            wanted = mp.quad(lambda x: mp.exp(-x) / (1 + x ** power), [0, 1, 10, mp.inf])
            self.assertLess(abs(mp.mpf(answer["value"]) - wanted), float(answer["estimate"]) + 1e-16)
            self.assertLess(float(answer["estimate"]), 1e-13)
            self.assertIn("--double", batch(records)[0]["message"])

    def test_an_odd_integrand_gives_zero_if_it_converges(self):
        records = [integral("sin(1e6*x)/(1+x^2)", "-inf", "inf"), integral("x^100001*cos(x)", -1, 1)]
        self.assertEqual([(answer["value"], answer["radius"]) for answer in batch(records)], [("0", "0")] * 2)
        self.expect_error([integral("x/(1+x^2)", "-inf", "inf"), integral("cos(x)/x", -1, 1)], "divergent")
