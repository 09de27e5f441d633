"""Expressions as people type them, files as they save them, and the limits."""
import csv
import io
import json
import math
import unittest

from program import batch, output, run

TABLE = [["id", "integrand", "from", "to"], ["first", "sqrt(1.5+x)", "-0.5", "2.5"],
         ["második", "pow(x,2)", "0", "1.5"]]
VALUES = {"first": 14 / 3, "második": 1.125}


def written(rows, delimiter=",", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def answers(data, delimiter=","):
    return list(csv.DictReader(io.StringIO(run("batch", "-", stdin=data)[1]), delimiter=delimiter))


class Expressions(unittest.TestCase):
    def test_spellings_of_one_integrand(self):
        spellings = ["np.sqrt(1+x**2)*x/math.pi", "x Sqrt[1 + x^2]/Pi", "x*std::pow(1.0f+x*x, 0.5)/M_PI;",
                     "x*dsqrt(1.0_dp+x**2.d0)/pi", "x.*(1+x.^2).^0.5./pi", "π⁻¹·x(1+x²)^½", "θ√(1+θ²)/π",
                     "Power[1+u^2, Rational[1,2]] u/Pi", "x*(1+x^{2})^{1/2}/pi"]
        for text, answer in zip(spellings, batch([{"integrand": s, "from": 0, "to": 1} for s in spellings])):
            self.assertAlmostEqual(float(answer.get("value", "nan")), (8 ** 0.5 - 1) / 3 / math.pi, 15, text)

    def test_precedence(self):
        answers = batch([{"integrand": text, "from": 0, "to": 1} for text in ("-2^2", "2^3^2", "2^-1*4", "cbrt(-8)")])
        self.assertEqual([float(answer["value"]) for answer in answers], [-4, 512, 2, -2])

    def test_the_variable(self):
        self.assertEqual(output("integrate", "x*t", "0", "2", "--var", "t", "--set", "x=3", "--digits", "2").split()[0],
                         "6.0")
        self.assertIn("--var", run("integrate", "s*t", "0", "1")[2])

    def test_e_is_a_parameter_beside_others(self):
        self.assertIn("parameter e", run("integrate", "e+f*x", "0", "1", "--set", "f=1")[2])
        self.assertAlmostEqual(float(output("integrate", "e^-x", "0", "inf").split()[0]), 1)

    def test_messages_name_the_cause_and_the_place(self):
        for text, error, fragment in [("√(1+*x)", "syntax", "column 5"), ("1/2x", "syntax", "ambiguous"),
                                      ("(1+x]", "syntax", "expected ')'"), ("x+exp(2^x)", "unsupported", "'exp(2^x)'"),
                                      ("1/(1+log(x))", "unsupported", "column 3: '(1+log(x))'"),
                                      ("2*sqrt(1+log(x))", "unsupported", "column 3: 'sqrt(1+log(x))'"),
                                      ("erf(x)", "unsupported", "erf"), ("a*x+b", "unsupported", "parameters a, b"),
                                      ("1/(x-I)", "unsupported", "complex coefficient"),
                                      ("sqrt(x+1j)", "unsupported", "complex coefficient"),
                                      ("nan*x", "domain", "nan"), ("x+inf", "domain", "inf")]:
            for flags in ([], ["--double"]):
                [answer] = batch([{"integrand": text, "from": 0, "to": 1}], *flags)
                self.assertEqual(answer.get("error"), error, text)
                self.assertIn(fragment, answer["message"])

    def test_double_owns_up_to_the_rounding_of_its_input(self):
        [short, blurred] = batch([{"integrand": "1", "from": "1/3", "to": "1/3+1e-12"},
                                  {"integrand": "(1+1e-20-2x+x^2)^(-1/2)", "from": 0, "to": 2}], "--double")
        self.assertLessEqual(abs(float(short["value"]) - 1e-12), float(short["estimate"]))
        self.assertEqual(blurred["error"], "limit")


class Files(unittest.TestCase):
    def assert_clean_values(self, rows):
        self.assertEqual({row["id"]: round(float(row["value"].replace(",", ".")), 12) for row in rows},
                         {name: round(value, 12) for name, value in VALUES.items()})

    def test_encodings_and_line_ends(self):
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"):
            for line_end in ("\n", "\r\n", "\r"):
                self.assert_clean_values(answers(written(TABLE, line_end=line_end).encode(encoding)))

    def test_json_lines_in_utf_16(self):
        line = json.dumps({"ID": "𝑥", "Integrand": "2", "from": 0, "to": 1}, ensure_ascii=False) + "\r\n"
        answer = json.loads(output("batch", "-", stdin=line.encode("utf-16")))
        self.assertEqual((answer["id"], float(answer["value"])), ("𝑥", 2))

    def test_semicolons_and_tabs_with_decimal_commas(self):
        rows = [[cell.replace(".", ",") for cell in row] for row in TABLE]
        for delimiter in ";\t":
            self.assert_clean_values(answers(written(rows, delimiter).encode(), delimiter))

    def test_a_title_empty_rows_and_letter_case(self):
        rows = [["My integrals, 2026"], [], [" ID", "Integrand ", "FROM", "To", "note"], [""] * 5, *TABLE[1:], []]
        self.assert_clean_values(answers(written(rows).encode()))

    def test_functions_in_a_table(self):
        [row] = answers(b'function;args\nhyp2f1;"1; 1; 2; 0,5"\n', ";")
        self.assertAlmostEqual(float(row["value"].replace(",", ".")), 2 * math.log(2))

    def test_what_is_ambiguous_is_named(self):
        for data, delimiter, fragment in [(b"integrand,from,to\nx,0,1,5\n", ",", "4 cells"),
                                          (b"integrand\tfrom\tto\nx\t0\t1,250\n", "\t", "thousands"),
                                          (b"integrand;from;to\nx;0,5;1.250\n", ";", "thousands"),
                                          (b"integrand;from;to\npow(1,5,2);0;1\n", ";", "decimal mark"),
                                          (b"integrand,from,to\nx,0,01/02/2026\n", ",", "date"),
                                          (b"integrand,from,to\nx\xb2,0,1\n", ",", "UTF-8")]:
            [row] = answers(data, delimiter)
            self.assertEqual(row["error"], "syntax")
            self.assertIn(fragment, row["message"])

    def test_text_stays_text(self):
        rows = answers(written([TABLE[0], ['=cmd|"x"', "x", "0", "1"], ["@a,\nb", "x", "0", "1"]]).encode())
        self.assertEqual([row["id"] for row in rows], ['\'=cmd|"x"', "'@a,\nb"])
        self.assertEqual(batch([{"id": 'a"\\\n', "integrand": "x", "from": 0, "to": 1}])[0]["id"], 'a"\\\n')
        self.assertIn("p_int", output("reduce", "int*x", "--format", "cpp"))
        self.assertIn(r"\mathit{a\_b}", output("reduce", "a_b*x", "--format", "latex"))
        self.assertIn("Symbol('lambda')", output("reduce", "lambda*x", "--format", "sympy"))
