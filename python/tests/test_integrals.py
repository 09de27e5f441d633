"""Integrals on arrays, against formulas, SciPy, mpmath and the proved digits."""
from decimal import Decimal
from fractions import Fraction

import mpmath as mp
import numpy as np
from scipy import special

import antideriv
from antideriv import Status, integrate
from support import PROMISE, TestCase

# The parameters a, b and c are in (0.1, 3), and m and n in (-0.9, 2.5). Each integrand is positive.
POSITIVE = [
    ("(a+x)^m (b+x^2)^n", "0", "c"),
    ("(a+x)^(-1/3) (b+x^2)^(-0.4)", "0", "c"),
    ("(a^2 - x^2)^m", "-a", "a"),
    ("(a^2 - x^2)^(-1/2) (b+x^2)^(-1/2)", "-a", "a"),
    ("(a/3 - b x)^(-2/3)", "0", "a/(3b)"),
    ("(a - x^2)^(-1/2)", "0", "sqrt(a)"),
    ("((x-a)^2 + (b/10^6)^2)^(-1/2)", "0", "4"),
    ("1/((x-a)^2 + (b/1000)^2)", "-inf", "inf"),
    ("(a (1+x)^3 + b (1+x)^2 + c)^(-1/2)", "0", "inf"),
    ("x^m exp(-a x)/(b+x)", "0", "inf"),
    ("exp(-100 a x + 100 b) sqrt(x)", "c", "c+1"),
    ("(1 + x^a)^(-b)", "0", "c"),
    ("x^m/(1 + b x^(2a))", "0", "c"),
    ("abs(x-a)^m (b+x)", "0", "4"),
    ("cbrt(x-a)^2/(b+x)", "0", "4"),
    ("sqrt(a + b sqrt(x))", "0", "c"),
    ("sqrt(1 + (x-a)^(1/3))", "a", "a+b"),
    ("log(1+a x)^2/sqrt(b+x)", "0", "c"),
    ("(2 + cos(a x + b))/(c+x)", "0", "30"),
    ("(x-a)^m (a+b-x)^n", "a", "a+b"),
    ("((x-a)/(x+b))^m", "a", "4"),
    ("(a+x)^(-1/2) (a+b/10^9+x)^(-1/2)", "-a", "1"),
    ("sqrt(a+x) + b/(c+x)^2", "0", "1"),
    ("(exp(a) + log(1+b) x + pi x^2)^m", "0", "c"),
]


class RandomRows(TestCase):
    def columns(self, texts, rows, shared):
        ranges = dict(a=(0.1, 3), b=(0.1, 3), c=(0.1, 3), m=(-0.9, 2.5), n=(-0.9, 2.5))
        letters = "".join(texts)
        for word in ("abs", "cbrt", "cos", "inf"):
            letters = letters.replace(word, "")
        return {name: self.random.uniform(*ends, None if name in shared else rows)
                for name, ends in ranges.items() if name in letters}

    def test_values_agree_with_the_proved_digits(self):
        for case in POSITIVE:
            for shared in ("mn", ""):
                with self.subTest(case=case, shared=shared):
                    columns = self.columns(case, 9, shared)
                    proved = integrate(*case, digits=20, **columns).astype(float)
                    value, estimate, status = integrate(*case, errors="status", **columns)
                    self.assert_close(value, proved)
                    self.assertFalse(status.any())
                    np.testing.assert_array_less(abs(value - proved), 4 * estimate + 2.3e-16 * proved)
                    first = {name: float(np.ravel(column)[0]) for name, column in columns.items()}
                    self.assert_close(integrate(*case, **first), proved[0])

    def test_a_long_array_of_one_input_agrees_with_its_rows_alone(self):
        for case in POSITIVE[:6] + POSITIVE[8:]:
            columns = self.columns(case, 1, "")
            for name in columns:
                with self.subTest(case=case, name=name):
                    long = self.columns(case, 4000, "")[name]
                    value, estimate, _ = integrate(*case, errors="status", **{**columns, name: long})
                    alone = integrate(*case, errors="status", **{**columns, name: long[:100]})
                    self.assert_close(value[:100], alone.value)
                    np.testing.assert_array_less(abs(value[:100] - alone.value), 2 * (estimate[:100] + alone.estimate))

    def test_derivatives_agree_with_differences_of_proved_digits(self):
        step = Fraction(1, 10**25)
        for case in POSITIVE:
            columns = self.columns(case, 3, "mn")
            row = {name: Fraction(float(np.ravel(column)[-1])) for name, column in columns.items()}
            for name in columns:
                with self.subTest(case=case, name=name), mp.workdps(60):
                    value, derivatives = antideriv.gradient(*case, wrt=name, errors="status", **columns)
                    scale = max(value.value[-1], derivatives[name].estimate[-1] / PROMISE)
                    above, below = (integrate(*case, digits=45, **{**row, name: row[name] + own}).to_mpmath()
                                    for own in (step, -step))
                    self.assert_close(derivatives[name].value[-1], (above - below) * 10**25 / 2, 4 * PROMISE, scale)


class Formulas(TestCase):
    def test_parameters_and_limits_broadcast(self):
        a, b, t = self.random.uniform(0.2, 5, (4, 1, 1)), self.random.uniform(0.2, 5, (3, 1)), np.linspace(0.1, 1, 5)
        self.assert_close(integrate("x^(a-1) (1-x)^(b-1)", 0, t, a=a, b=b),
                          special.betainc(a, b, t) * special.beta(a, b))

    def test_a_long_array_is_the_same_in_any_number_of_threads(self):
        m = self.random.uniform(-3, 0.999, 5000)
        alone = integrate("((1-x^2) (1-m x^2))^(-1/2)", 0, 1, m=m)
        self.assert_close(alone, special.ellipk(m))
        for threads in (0, 3):
            np.testing.assert_array_equal(integrate("((1-x^2) (1-m x^2))^(-1/2)", 0, 1, m=m, threads=threads), alone)

    def test_any_stride_and_type(self):
        table = np.arange(1, 25).reshape(4, 6)
        record = np.zeros(3, [("flag", "i1"), ("a", "f8")])
        record["a"] = 1, 2, 3
        for a in (table, table.T, table[::-1, ::2], table.astype("f4"), table.astype(">f8"), table.astype("u1"),
                  table.tolist(), range(1, 4), record["a"], np.broadcast_to(2.0, (3, 2)), np.empty((0, 3)), np.array(2),
                  np.float32(2), True, [Fraction(1, 2), Decimal(2)]):
            self.assert_close(integrate("1/(a+x)", 0, 1, a=a), np.log1p(1 / np.asarray(a, float)))
        self.assertIs(type(integrate("x", 0, np.int64(1))), float)

    def test_exact_values_are_not_rounded(self):
        for third in ("1/3", Fraction(1, 3)):
            self.assert_close(integrate("(1-3x)^(-0.99)", 0, third), 100 / 3)
            self.assert_close(integrate("(a-x)^(-0.99)", 0, "1/3", a=third), 100 / 3**0.01)

    def test_a_parameter_may_be_an_infinite_limit(self):
        self.assert_close(integrate("1/(1+x^2)", 0, "t", t=[1, np.inf]), [np.pi / 4, np.pi / 2])

    def test_complex_and_principal_values(self):
        a = np.array([1.0, 4.0, -1.0])
        self.assert_close(integrate("1/sqrt(x-a)", 0, 9, a=a, dtype=complex), 2 * np.sqrt(9 - a) - [2j, 4j, 2])
        self.assert_close(integrate("1/(x-a)", 0, 9, a=a, principal_value=True), np.log(abs(9 / a - 1)))

    def test_families(self):
        a, b, c = self.random.uniform(0.1, 5, (3, 20))
        self.assert_close(antideriv.family("((a+x) (b+x) (c+x))^(-1/2)", 0, "inf", ["1", "1/(c+x)"], a=a, b=b, c=c),
                          [2 * special.elliprf(a, b, c), special.elliprd(a, b, c) / 1.5])
        self.assert_close(antideriv.family("exp(-a t)", 0, np.inf, ["sqrt(t)", "cos(t) + 2", "a t/3"], a=a),
                          [np.sqrt(np.pi / a**3) / 2, a / (1 + a * a) + 2 / a, 1 / (3 * a)])
        self.assert_close(antideriv.moments("x^a (1-x)^b", 0, 1, 5, a=a, b=b),
                          special.beta(a + 1 + np.arange(5)[:, None], b + 1))

    def test_inverses(self):
        m, u = self.random.uniform(0, 0.9, 30), self.random.uniform(0, 1.5, 30)
        self.assert_close(antideriv.inverse("((1-x^2) (1-m x^2))^(-1/2)", 0, 1, u, m=m), special.ellipj(u, m)[0])
        self.assert_close(antideriv.inverse("x^m", 0, np.inf, u, m=m), (u * (m + 1)) ** (1 / (m + 1)))
        with self.assertRaisesRegex(antideriv.DomainError, "row 1"):
            antideriv.inverse("x", 0, 1, [0.25, 0.75])

    def test_prepared_antiderivatives(self):
        x = self.random.uniform(0, 3, (40, 30))
        for text, upper, values in [("1/sqrt(a^2 - x^2)", "a", dict(a=3)), ("1/sqrt(9 - x^2)", 3, {})]:
            arc = antideriv.antiderivative(text, 0, upper, **values)
            self.assertEqual(arc.limits, (0, 3))
            self.assert_close(arc(x, threads=2), np.arctan2(x, np.sqrt((3 - x) * (3 + x))), scale=1)
            self.assert_close(arc.inverse(x / 2), 3 * np.sin(x / 2), scale=1)
        self.assertEqual(arc([1, 4, np.nan], errors="status").status.tolist(), [0, Status.DOMAIN, Status.DOMAIN])


class Failures(TestCase):
    def test_the_first_row_that_fails_is_named(self):
        m = np.zeros((40, 100))
        m[30, 7] = m[39, 0] = -1
        for threads in (1, 4):
            with self.assertRaisesRegex(antideriv.DivergentError, r"row \(30, 7\): .*diverges at x = 0") as caught:
                integrate("x^m", 0, 1, m=m, threads=threads)
            self.assertEqual(caught.exception.row, (30, 7))

    def test_nan_and_statuses(self):
        a = [1, 0, -0.5, np.nan, np.inf, 1e-300]
        value, _, status = integrate("(a+x)^(-3/2)", 0, 1, a=a, errors="status")
        self.assertEqual(status.tolist(), [0, Status.DIVERGENT, Status.DIVERGENT, Status.DOMAIN, Status.DOMAIN, 0])
        self.assert_close(value[[0, 5]], [2 - 2**0.5, 2e150])
        np.testing.assert_array_equal(np.isnan(integrate("(a+x)^(-3/2)", 0, 1, a=a, errors="nan")), status != 0)

    def test_a_long_array_fails_in_the_right_rows(self):
        a = self.random.uniform(-3, 3, 50000)
        a[:4] = np.nan, 0, 1, 1e-300
        value, _, status = integrate("1/(x-a)^2", 0, 1, a=a, errors="status")
        np.testing.assert_array_equal(status == Status.OK, (a < 0) | (a > 1))
        self.assert_close(value[status == 0], 1 / (a[status == 0] * (a[status == 0] - 1)))

    def test_each_cause_has_its_exception(self):
        for error, words, arguments, keywords in [
            (antideriv.ParseError, "", ("(1+x", 0, 1), {}),
            (antideriv.ParseError, "empty", ("x", "", 1), {}),
            (antideriv.UnsupportedError, "", ("x^x", 0, 1), {}),
            (antideriv.UnsupportedError, r"\ba\b", ("a x", 0, 1), {}),
            (antideriv.DomainError, "complex", ("sqrt(x)", -1, 1), {}),
            (antideriv.DomainError, "NaN", ("x", 0, np.nan), {}),
            (antideriv.LimitError, "overflows", ("exp(a x)", 0, 1), dict(a=1000)),
            (antideriv.DivergentError, "", ("1/(x-a)^2", 0, 1), dict(a=0.1)),
            (TypeError, "digit", ("x", 0, 1), dict(digit=5)),
            (TypeError, "real", ("a x", 0, 1), dict(a=1j)),
            (TypeError, "NoneType", ("a x", 0, 1), dict(a=None)),
            (TypeError, "masked", ("a x", 0, 1), dict(a=np.ma.array([1, 2], mask=[0, 1]))),
            (TypeError, "function", (lambda x: x, 0, 1), {}),
            (ValueError, "broadcast", ("a x", 0, [1, 2]), dict(a=[1, 2, 3])),
            (ValueError, "errors", ("x", 0, 1), dict(errors="ignore")),
            (ValueError, "threads", ("x", 0, 1), dict(threads=-1)),
        ]:
            with self.subTest(arguments=arguments, keywords=keywords), self.assertRaisesRegex(error, words):
                integrate(*arguments, **keywords)

    def test_rounding_does_not_decide_whether_an_integral_exists(self):
        a = self.random.uniform(0.1, 0.9, 12)
        for text in ("1/(x^2 - 2 a x + a^2)", "1/((x-a)^2 + b^2)"):
            values = dict(b=0) if "b" in text else {}
            self.assertTrue((integrate(text, 0, 1, a=a, errors="status", **values).status == Status.DIVERGENT).all())
        self.assert_close(integrate("1/((x-a)^2 + b^2)", 0, 1, a=a, b=1e-12),
                          (np.arctan((1 - a) * 1e12) + np.arctan(a * 1e12)) * 1e12)
        self.assert_close(integrate("(x^2 - a^2)/(x-a)", 0, 1, a=a), 0.5 + a)
