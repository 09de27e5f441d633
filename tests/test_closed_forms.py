"""Closed forms, read back by SymPy, mpmath and the compiler, against the certified integral."""
import os
import pathlib
import random
import subprocess
import tempfile
import unittest
from fractions import Fraction

import mpmath as mp
import sympy

from forms import difference, reduced, value
from program import batch, output, run

WORKED_EXAMPLE = "(a+b*x)^m*(c+d*x)^(1-m)*(e+f*x)^3"
OPENING_EXAMPLE = "(1-x+3*x^2)/((1+x+x^2)^2*sqrt(1-x+x^2))"
CANCELLING_POLES = "x/sqrt(x^4-2*x^3+3*x^2+4*x+1)"

# The integrand, the lowest class, and two points of one interval.
FORMS = [
    ("x*(2+x)^16", "algebraic", "-3", "1"),
    ("(1+2*x)^(2/7)*(3+x)^(-16/7)", "algebraic", "0", "4"),
    ("x^2*exp(-x)*sin(3*x)", "algebraic", "-1", "2"),
    ("1/(1+x^4)", "elementary", "-9", "7"),
    ("1/(x^5+x+3)", "elementary", "0", "5"),
    ("sqrt(1-x)/(x*sqrt(2+x))", "elementary", "1/9", "8/9"),
    ("x^4*(6+9*x^3)^(1/3)", "elementary", "-3/4", "5"),
    ("1/(x^(1/3)+x^(1/2))", "elementary", "1/8", "3"),
    ("(1-x^2)/((1+x^2)*sqrt(1+x^4))", "elementary", "-4", "5"),
    (OPENING_EXAMPLE, "elementary", "-30", "20"),
    ("sqrt(1-2*x)*sqrt(2+3*x)/((3+5*x)^(3/2)*(1+x))", "elliptic", "-1/2", "2/5"),
    ("x^2/sqrt(1+x^4)", "elliptic", "-5", "6"),
    ("1/((x-3)*sqrt(1+x^3))", "elliptic", "4", "50"),
    ("(1+x^2)^(1/3)", "elliptic", "-7", "3"),
    ("(2+9*x)^(1/4)/(11+6*x)^(3/4)", "elliptic", "0", "9"),
    (CANCELLING_POLES, "elementary", "0", "2"),
    ("1/sqrt(x^3+x+1)", "elliptic", "0", "9"),
    ("exp(-x)/sqrt(x)", "gamma", "1/4", "3"),
    ("cos(2*x+1)/(x^2*(x+1))", "gamma", "1/4", "3"),
    ("x^(2/7)*sin(3*x)", "gamma", "1/4", "3"),
    ("(1+2*x)^(2/7)*(3+x)^(1/7)*(2+5*x)^3", "hypergeometric", "0", "3"),
    ("x^2*(1+x^3)^(1/7)+(3+x^5)^(1/3)", "hypergeometric", "-1/2", "3"),
    ("(1+2*x)^(-1/3)*(3+x)^(2/5)*(4-x)^(-6/7)", "appell", "0", "3"),
    ("exp(x)/sqrt(1+x^2)", "humbert", "-1", "2"),
    ("x^(1/3)*(1+x)^(1/5)*(2+x)^(1/7)*(5-x)^(1/2)", "lauricella", "1", "3"),
]
SYMBOLIC = [WORKED_EXAMPLE, "x^2/((a+b*x)*(c+d*x)^2)", "1/(a+b*x+c*x^2)^2", "sqrt(a+b*x)/(c+d*x)",
            "x^2*sqrt(a+b*x+c*x^2)", "sqrt(a+b*x)*sqrt(c+d*x)/x", "(a+b*x)^(1/3)/x", "x^m*(a+b*x^2)^n",
            "(a+b*x)^m*(c+d*x)^(-m-3)", "(a+b*x)^m*(c+d*x)^n/(e+f*x)", "x^m*(a*x+b*x^3+c*x^5)^n",
            "x/sqrt((a+b*x)*(c+d*x)*(e+f*x))", "x^2*exp(a*x)*cos(b*x)", "(a+b*x)^m*exp(-c*x)"]


def integral(integrand, start, end, *flags):
    [answer] = batch([{"integrand": integrand, "from": start, "to": end}], "--digits", "25", *flags)
    return mp.mpc(answer["value"], answer.get("imag", 0))


def number(text):
    return mp.mpmathify(Fraction(text))


def leaf_count(tree):
    own = 3 if tree.is_Rational and not tree.is_Integer else 1
    return own + sum(leaf_count(operand) for operand in tree.args)


def draw_parameters(rng):
    values = {name: Fraction(rng.randint(3, 40), 13) for name in "abcdef"}
    return {**values, "m": Fraction(rng.randint(-6, 20), 7) + Fraction(1, 17), "n": Fraction(rng.randint(-9, 9), 11)}


def assignments(values):
    return ",".join(f"{name}={given}" for name, given in values.items())


class ClosedForms(unittest.TestCase):
    def assert_close(self, got, wanted, tolerance=1e-18):
        self.assertLessEqual(abs(got - wanted), tolerance * abs(wanted))

    def test_lowest_class_real_and_continuous(self):
        for integrand, kind, start, end in FORMS:
            with self.subTest(integrand):
                tree, remarks = reduced(integrand, "--at", start)
                self.assertIn(f"# class: {kind}", remarks)
                self.assert_close(difference(tree, number(start), number(end)), integral(integrand, start, end))
                self.assertLess(abs(mp.im(value(tree, {"x": number(start)}))), 1e-20)
                if kind in ("algebraic", "elementary", "elliptic"):
                    self.assertFalse(tree.has(sympy.I))

    def test_the_opening_example_holds_on_the_whole_line(self):
        self.assertEqual(reduced(OPENING_EXAMPLE)[1], ["# continuous from -oo to oo", "# class: elementary"])

    def test_at_picks_the_interval(self):
        self.assertEqual(reduced("sqrt(x^2-2)", "--at", "-3")[1][0], "# continuous from -oo to -sqrt(2)")
        self.assertEqual(reduced("sqrt(x^2-2)")[1][0], "# continuous from sqrt(2) to oo")

    def test_every_notation_reads_back(self):
        for integrand, _, start, end in [FORMS[i] for i in (1, 3, 5, 9, 10, 11, 17, 20, 22)]:
            for notation in ("text", "mathematica", "latex"):
                with self.subTest(integrand, notation=notation):
                    tree, _ = reduced(integrand, "--at", start, notation=notation)
                    self.assert_close(difference(tree, number(start), number(end)), integral(integrand, start, end))

    def test_a_batch_answer_holds_across_roots_and_on_them(self):
        ranges = [("sqrt(x^2+x^4)", "-2", "1"), ("1/sqrt(1-x^3)", "0", "2"), ("sqrt((1-x)/(1+x))", "-1", "1"),
                  ("x*(9-6*x+x^2)^(3/2)", "0", "5"), ("(1+2*x)^(-1/3)*(3+x)^(2/5)", "-4", "1"),
                  ("1/sqrt((1+2*x)*(1-2*x)*(2+3*x))", "1/2", "-1/2"), ("sqrt(2-x^2)/(3+x)", "0", "2"),
                  ("exp(9*x)/(x^2-2)", "-9", "-8")]
        records = [{"integrand": integrand, "from": start, "to": end} for integrand, start, end in ranges]
        for (integrand, start, end), answer in zip(ranges, batch(records, "--closed-form", "--digits", "25")):
            with self.subTest(integrand):
                got = difference(sympy.sympify(answer["antiderivative"]), number(start), number(end))
                self.assert_close(got, mp.mpc(answer["value"], answer.get("imag", 0)), 1e-12)

    def test_symbolic_answers_at_random_parameters(self):
        rng = random.Random(8)
        for integrand in SYMBOLIC:
            tree, _ = reduced(integrand)
            for _ in range(3):
                values = draw_parameters(rng)
                # An Appell function on its cut is beyond the reader here; the C++ test has those.
                while tree.has(sympy.appellf1) and any(
                        mp.im(z) == 0 and mp.re(z) > 0.99 for call in tree.atoms(sympy.appellf1)
                        for z in (value(argument, {"x": 1, **values}) for argument in call.args[4:])):
                    values = draw_parameters(rng)
                with self.subTest(integrand, values=assignments(values)):
                    self.assert_close(difference(tree, 0.5, 1, **values),
                                      integral(integrand, "1/2", "1", "--set", assignments(values)), 1e-15)

    def test_the_worked_example_is_compact_and_states_its_assumptions(self):
        formula, *remarks = output("reduce", WORKED_EXAMPLE, "--format", "sympy").splitlines()
        self.assertEqual(formula.count("hyper"), 1)
        self.assertLessEqual(leaf_count(sympy.sympify(formula)), 2 * 445)
        self.assertTrue(any(line.startswith("# assumed non-zero: b, d, m + 1, a*d - b*c") for line in remarks))
        self.assertIn("# assumed not to be 0, -1, -2, ...: m + 2", remarks)

    def test_each_step_is_an_identity(self):
        _, remarks = reduced("x^3/((1+x)^2*(2+x)^(3/2))", "--steps")
        steps = [remarks[i:i + 3] for i, line in enumerate(remarks) if line.startswith("# step")]
        self.assertTrue(steps[-1][0].endswith("terminal, elementary"))
        recurrences = [step for step in steps if "raise" in step[0] or "lower" in step[0]]
        self.assertGreaterEqual(len(recurrences), 3)
        for _, before, after in recurrences:
            gap = sympy.sympify(before[2:].strip()) - sympy.sympify(after[6:])
            [variable] = gap.free_symbols
            self.assertLess(abs(value(gap.diff(variable), {variable.name: 0.75})), 1e-25)

    def test_three_points_under_an_exponential_have_no_closed_form(self):
        self.assertIn("unsupported", run("reduce", "exp(x)/sqrt(x*(1+x)*(2+x))")[2])

    def test_cpp_compiles_and_gives_the_integral(self):
        rng = random.Random(9)
        calls = [(integrand, ["--at", start], start, end, {}) for integrand, _, start, end in FORMS]
        # Its closed form cancels in double.
        calls.append(("x^12/sqrt(1+x/100)", [], "1/2", "1", {}))
        calls += [(integrand, [], "1/2", "1", draw_parameters(rng)) for integrand in SYMBOLIC]
        includes, functions, prints = set(), [], []
        for i, (integrand, flags, start, end, values) in enumerate(calls):
            lines = output("reduce", integrand, "--format", "cpp", *flags).splitlines()
            includes |= {line for line in lines if line.startswith("#")}
            functions.append(f"namespace n{i} {{\n" + "\n".join(x for x in lines if not x.startswith("#")) + "\n}")
            given = "".join(f", {float(values[name])}" for name in sorted(values)
                            if sympy.Symbol(name) in sympy.sympify(integrand).free_symbols)
            prints.append(f'std::printf("%.17g,%.17g\\n", n{i}::F({float(Fraction(end))}{given}), '
                          f"n{i}::F({float(Fraction(start))}{given}));")
        with tempfile.TemporaryDirectory() as folder:
            source = pathlib.Path(folder, "forms.cpp")
            source.write_text("\n".join([*includes, "#include <cstdio>", *functions, "int main() {", *prints, "}"]))
            include = pathlib.Path(__file__).resolve().parent.parent / "include"
            subprocess.run([os.environ.get("CXX", "g++"), "-std=c++20", "-Wall", "-Wextra", "-Werror", f"-I{include}",
                            source, "-o", f"{folder}/forms"], check=True)
            printed = subprocess.run([f"{folder}/forms"], check=True, capture_output=True, text=True).stdout.split()
        self.assertEqual(len(printed), len(calls))
        for (integrand, _, start, end, values), got in zip(calls, printed):
            with self.subTest(integrand):
                flags = ["--set", assignments(values)] if values else []
                high, low = map(mp.mpf, got.split(","))
                wanted = integral(integrand, start, end, *flags)
                self.assertLessEqual(abs(high - low - wanted),
                                     1e-10 * (abs(high) + abs(low)) if values else 1e-12 * abs(wanted))
