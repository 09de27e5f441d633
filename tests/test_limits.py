"""Input past the stated limits is refused."""
import unittest

from program import batch


class Limits(unittest.TestCase):
    def test_each_is_a_limit_error(self):
        texts = ["(" * 700 + "x" + ")" * 700, "x+" * 600000 + "x", "x^(10^8)", "sqrt(1+x+x^600)", "1e999999*x",
                 "7^7^7^7", "sqrt(1+(1+x)^100000)", "(sqrt(1+x)+sqrt(2+x)+sqrt(3+x)+sqrt(5+x))^100",
                 "(cos(x)+cos(pi*x)+cos(sqrt(2)*x)+exp(x))^100"]
        for answer in batch([{"integrand": text, "from": 0, "to": 1} for text in texts]):
            self.assertEqual(answer.get("error"), "limit")
