"""The plot command: its curves are read back from the SVG."""
import math
import re
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from program import output, run

SVG = "{http://www.w3.org/2000/svg}"


def plot(*arguments):
    return ElementTree.fromstring(output("plot", *arguments, "-o", "-"))


def curves(picture, part="real"):
    """The integrand's and the antiderivative's unbroken stretches, as lists of points."""
    return [[[tuple(map(float, point.split())) for point in stretch.split("L")]
             for stretch in path.get("d").split("M")[1:]]
            for path in picture.iter(SVG + "path") if path.get("class") == part]


def texts(picture):
    return [text.text for text in picture.iter(SVG + "text")]


class Plot(unittest.TestCase):
    def assert_shape(self, points, function):
        """The points are the function on [0, 1], stretched and shifted to the pixel."""
        (left, first), (right, last) = points[0], points[-1]
        self.assertGreater(len(points), 20)
        for x, y in points:
            share = (function((x - left) / (right - left)) - function(0)) / (function(1) - function(0))
            self.assertAlmostEqual(y, first + share * (last - first), delta=0.5)
        self.assertGreater(abs(last - first), 100)

    def test_both_curves_have_their_shape(self):
        [integrand], [antiderivative] = curves(plot("1/(1+x^2)", "0", "3"))
        self.assert_shape(integrand, lambda t: 1 / (1 + 9 * t * t))
        self.assert_shape(antiderivative, lambda t: math.atan(3 * t))

    def test_it_is_unbroken_across_a_branch_point_and_broken_at_a_pole(self):
        picture = plot("sqrt(t)/(t-1)", "-2", "3")
        self.assertIn("branch point at t = 0", texts(picture))
        self.assertIn("diverges at t = 1", texts(picture))
        self.assertEqual([len(stretches) for stretches in curves(picture, "imaginary")], [3, 2])

    def test_an_infinite_range_and_parameters(self):
        picture = plot("exp(-a*x)", "0", "inf", "--set", "a=1000")
        self.assertIn("∞", texts(picture))
        self.assertIn("0.001", texts(picture))
        self.assertEqual(curves(picture, "imaginary"), [])

    def test_extreme_scales_give_plain_numbers(self):
        for arguments in [("x^300", "0", "10"), ("x", "1", "1+1e-12"), ("0*x", "0", "1"), ("1/x", "-1e300", "1e300")]:
            self.assertIsNone(re.search(r"nan|inf", output("plot", *arguments, "-o", "-")), arguments)

    def test_a_failure_writes_no_file(self):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "plot.svg"
            self.assertEqual(run("plot", "x^x", "1", "2", "-o", str(file))[0], 1)
            self.assertEqual(run("plot", "x", "1", "1", "-o", str(file))[0], 1)
            self.assertFalse(file.exists())
            self.assertEqual(run("plot", "x", "0", "1", "-o", folder)[0], 2)
            output("plot", "x", "0", "1", "-o", str(file))
            self.assertEqual(ElementTree.parse(file).getroot().tag, SVG + "svg")
