"""Derivatives in a parameter, against mpmath's differences of known values."""
import json
import random
import unittest

import mpmath as mp

from program import batch, output

mp.mp.dps = 40


def number(answer):
    return mp.mpc(answer["value"], answer.get("imag", 0))


def integral(text, start, end, at):
    return {"integrand": text, "from": str(start), "to": str(end), "set": f"a={at}", "diff": "a"}


class Derivatives(unittest.TestCase):
    def expect(self, rows):
        records = [record for record, _ in rows]
        for (record, wanted), exact, near in zip(rows, batch(records, "--digits", "22"), batch(records, "--double")):
            with self.subTest(record=record, exact=exact, near=near):
                size = max(abs(wanted), 1e-3)
                self.assertLess(abs(number(exact) - wanted), 1e-20 * size)
                self.assertLessEqual(abs(number(near) - wanted), 1.5 * float(near["estimate"]) + 1e-25)
                self.assertLess(abs(number(near) - wanted), 1e-12 * size)

    def test_integrals(self):
        self.expect([(integral(text, start, end, at), mp.diff(value, at)) for text, start, end, at, value in [
            ("x^2", "a", "2*a-1", 1, lambda a: ((2 * a - 1) ** 3 - a ** 3) / 3),
            ("(a-x^2)^(-1/3)", 0, "sqrt(a)", 2, lambda a: mp.root(a, 6) * mp.beta(0.5, mp.mpf(2) / 3) / 2),
            ("abs(x-a)/(x-a)", 0, 3, 1, lambda a: 3 - 2 * a),
            ("sin(a*x)/sqrt(x)", 0, "inf", 1, lambda a: mp.sqrt(mp.pi / 2 / a)),
            ("1/sqrt(1-x^a)", 0, 1, 3, lambda a: mp.beta(1 / a, 0.5) / a),
            ("a^x", 0, 1, 2, lambda a: (a - 1) / mp.log(a)),
            ("log(x-a)/sqrt(x-a)", "a", 3, 1, lambda a: 2 * mp.sqrt(3 - a) * (mp.log(3 - a) - 2)),
            ("x^(a-1)*(1-x)^(1/2)", 0, "1/4", 3, lambda a: mp.betainc(a, 1.5, 0, 0.25))]])

    def test_a_derivative_that_does_not_exist(self):
        for flags in ((), ("--double",)):
            [answer] = batch([integral("(x^2-a^2)^(-1/4)", 0, 1, 0)], *flags)
            self.assertEqual(answer.get("error"), "divergent", answer)

    def test_a_limit_stays_on_its_root(self):
        self.expect([(integral("(x-1)^(-1/2)", "a", 2, 1), 0), (integral("(x-a)^(-1/2)", 1, 2, 1), -1)])

    def test_functions_in_each_argument(self):
        rng = random.Random(14)
        calls = [("hyp2f1", mp.hyp2f1, z) for z in ([-2, 0.75, 1.5, 3], [0.25, 0.5, 1.75, 2 + 1j], [1, 1, 2, -99])]
        for _ in range(3):
            a, b, c, m, x = (rng.randint(1, 15) / 16 for _ in range(5))
            calls += [("hyp2f1", mp.hyp2f1, [a, -3 * b, 4 * c, -8 * x]), ("ellint_f", mp.ellipf, [5 * a, m]),
                      ("appell_f1", mp.appellf1, [a, -b, 2 * m, 3 * c, x / 4, -m / 4]),
                      ("ellint_e", mp.ellipe, [5 * a, m]), ("ellint_pi", mp.ellippi, [-b, a, m]),
                      ("ellint_k", mp.ellipk, [m]), ("carlson_rf", mp.elliprf, [a, 2 + b, c]),
                      ("carlson_rd", mp.elliprd, [a, b, b]), ("carlson_rj", mp.elliprj, [a, b, c, 1 + x])]
        rows = []
        for name, function, z in calls:
            texts = [f"({w.real})+({w.imag})*I" for w in z]
            for i in range(len(z)):
                record = {"function": name, "args": [*texts[:i], texts[i] + "+t", *texts[i + 1:]], "set": "t=0"}
                slope = mp.diff(lambda t: function(*z[:i], z[i] + t, *z[i + 1:]), 0, h=mp.mpf(10) ** -14)
                rows.append(({**record, "diff": "t"}, slope))
        self.expect(rows)

    def test_gauss_function_at_one_and_on_its_cut(self):
        self.expect([({"function": "hyp2f1", "args": ["a", "1/2", "3", x], "set": "a=1/4", "diff": "a"},
                      mp.diff(lambda a: mp.hyp2f1(a, 0.5, 3, x), 0.25)) for x in (1, 3)])

    def test_flags(self):
        answer = json.loads(output("function", "ellint_k", "k^2", "--set", "k=1/2", "--diff", "k", "--json"))
        self.assertLess(abs(number(answer) - mp.diff(lambda k: mp.ellipk(k * k), 0.5)), 1e-19)
        answer = json.loads(output("integrate", "t^m", "0", "1", "--set", "m=1", "--diff", "m", "--check", "--json"))
        self.assertEqual(number(answer), -0.25)

    def test_batch_fields(self):
        square = {"integrand": "a*t^2", "from": 0, "to": 3}
        rows = [{**square, "set": "a=2"}, {**square, "set": {"t": 2}, "var": "a"},
                {**square, "set": "a=2", "diff": "a"}]
        self.assertEqual([float(answer["value"]) for answer in batch(rows)], [18, 18, 9])

    def test_columns_of_other_meanings_stay_ignored(self):
        table = b"set,var,diff,integrand,from,to\ntraining,0.25,1e-9,2x,0,3\nB,low,hard,2x,0,3\n"
        lines = output("batch", "-", "--digits", "3", stdin=table).splitlines()
        self.assertEqual([line.split(",")[1] for line in lines[1:]], ["9.00", "9.00"])
