"""What each example prints, against mpmath."""
import re
import unittest

import mpmath as mp

from program import BUILD, shell


def numbers_of(example):
    out = shell(BUILD / "examples" / example)
    return [[mp.mpf(word) for word in re.findall(r"\d[\d.]*(?:e-?\d+)?", line)] for line in out.splitlines()]


class Examples(unittest.TestCase):
    def setUp(self):
        mp.mp.dps = 40

    def assert_close(self, got, wanted, tolerance=1e-14):
        self.assertLess(abs(got / wanted - 1), tolerance, f"{got} is not {wanted}")

    def test_cosmology_fit(self):
        [[matter, vacuum]] = numbers_of("cosmology_fit")
        self.assert_close(matter, 0.315, 1e-11)
        self.assert_close(vacuum, 0.67, 1e-11)

    def test_distances(self):
        rows = numbers_of("distances")
        self.assertEqual(len(rows), 7)
        for z, distance in rows:
            comoving = mp.quad(lambda x: (0.674908 + 0.01 * x**2 + 0.315 * x**3 + 9.2e-5 * x**4) ** -0.5,
                               [(1 + z) ** (mp.mpf(k) / 6) for k in range(7)])
            self.assert_close(distance, 299792.458 / 67.4 * (1 + z) * mp.sinh(comoving / 10) * 10)

    def test_ellipsoid(self):
        [factors] = numbers_of("ellipsoid")
        for got, squares in zip(factors, [(4, 9, 1), (1, 9, 4), (1, 4, 9)], strict=True):
            self.assert_close(got, 2 * mp.elliprd(*squares))

    def test_light_bending(self):
        rows = numbers_of("light_bending")
        self.assertEqual(len(rows), 5)
        for radius, deflection in rows:
            u0 = 1 / radius
            # The orbit equation, with u = u0 (1 - t^2) and its root at the turning point divided out.
            turn = mp.quad(lambda t: 2 / mp.sqrt(2 - t * t - u0 * (3 - 3 * t * t + t**4)), [0, 0.1, 0.4, 1])
            self.assert_close(deflection + mp.pi, 2 * turn, 1e-13)

    def test_pendulum(self):
        rows = numbers_of("pendulum")
        self.assertEqual(len(rows), 3)
        for k, period, derivative in rows:
            self.assert_close(period, 2 * mp.ellipk(k * k) / mp.pi)
            self.assert_close(derivative, 2 * mp.diff(lambda k: mp.ellipk(k * k), k) / mp.pi)

    def test_polygon_sides(self):
        points = [-2, -1, 0, 1.5, 4]
        turns = [mp.mpf(k) / 12 for k in (-6, -4, -3, -5, -6)]
        rows = numbers_of("polygon_sides")
        self.assertEqual(len(rows), 4)
        for side, [length] in enumerate(rows):
            wanted = mp.quad(lambda x: mp.fprod(abs(x - p) ** e for p, e in zip(points, turns)), points[side:side + 2])
            self.assert_close(length, wanted)

    def test_sampling(self):
        def mass(radius):
            return mp.quad(lambda r: mp.sqrt(r) * (1 + r) ** -2.5 / mp.cbrt(4 + r), [0, 1, radius])
        [radius], [share] = numbers_of("sampling")
        self.assert_close(2 * mass(radius), mass(mp.inf))
        self.assert_close(share, mass(1) / mass(mp.inf), 5e-3)

    def test_thousand_digits(self):
        mp.mp.dps = 1020
        [length], [radius] = numbers_of("thousand_digits")
        self.assertLessEqual(abs(length - 2 * mp.pi / mp.agm(1, mp.sqrt(2))), radius)
        self.assertLess(radius, mp.mpf("1e-999"))
