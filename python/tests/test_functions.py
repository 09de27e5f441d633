"""The special functions, against mpmath."""
import mpmath as mp
import numpy as np

import antideriv
from support import TestCase

UNIT, POSITIVE = (0.05, 0.6), (0.1, 5)
FUNCTIONS = [
    ("hyp2f1", mp.hyp2f1, [POSITIVE] * 3 + [UNIT]),
    ("appell_f1", mp.appellf1, [POSITIVE] * 4 + [(0.05, 0.3)] * 2),
    ("carlson_rf", mp.elliprf, [POSITIVE] * 3),
    ("carlson_rd", mp.elliprd, [POSITIVE] * 3),
    ("carlson_rj", mp.elliprj, [POSITIVE] * 4),
    ("ellint_f", mp.ellipf, [POSITIVE, UNIT]),
    ("ellint_k", mp.ellipk, [UNIT]),
    ("ellint_e", mp.ellipe, [UNIT]),
    ("ellint_e", mp.ellipe, [POSITIVE, UNIT]),
    ("ellint_pi", mp.ellippi, [UNIT, UNIT]),
    ("ellint_pi", mp.ellippi, [UNIT, POSITIVE, UNIT]),
]


@mp.workdps(25)
def on_rows(function, *columns):
    return np.vectorize(lambda *row: complex(function(*row)))(*columns)


class Functions(TestCase):
    def test_real_and_complex_arrays_and_scalars(self):
        for name, reference, ranges in FUNCTIONS:
            with self.subTest(name=name):
                function = getattr(antideriv, name)
                columns = [self.random.uniform(*ends, 10)[::-2] for ends in ranges]
                wanted = on_rows(reference, *columns)
                self.assertEqual(function(*columns).dtype, np.float64)
                self.assert_close(function(*columns), wanted)
                self.assert_close(function(*(float(column[0]) for column in columns)), wanted[0])
                columns[-1] = columns[-1] + 0.125j
                self.assert_close(function(*columns), on_rows(reference, *columns))

    def test_derivatives(self):
        for name, reference, ranges in FUNCTIONS:
            point = [self.random.uniform(*ends) for ends in ranges]
            for place in (0, len(point) - 1):
                with self.subTest(name=name, place=place):
                    wanted = mp.diff(reference, point, [int(j == place) for j in range(len(point))])
                    self.assert_close(getattr(antideriv, name)(*point, diff=place), wanted, 1e-12)

    def test_whole_and_single_precision_arguments_broadcast(self):
        x, y = np.arange(1, 4)[:, None], np.array([0.1, 2.5], "f4")
        self.assert_close(antideriv.carlson_rf(x, y, 2), on_rows(mp.elliprf, x.astype(float), y.astype(float), 2))
        z = np.array([3 + 1j, -2j], "c8")
        self.assert_close(antideriv.hyp2f1(1, 1, 2, z), -np.log(1 - z.astype(complex)) / z)

    def test_lauricella_with_equal_arguments_is_gauss(self):
        x = self.random.uniform(-3, 0.9, 7)
        self.assert_close(antideriv.lauricella_fd(0.5, [1, 0.25, 0.5], 3, [x, x, x]),
                          on_rows(mp.hyp2f1, 0.5, 1.75, 3, x))

    def test_failures(self):
        with self.assertRaisesRegex(antideriv.DomainError, "row 2"):
            antideriv.hyp2f1(0.5, 0.5, 2, [0, 0.5, 3])
        with self.assertRaises(antideriv.DivergentError):
            antideriv.ellint_k(1)
        self.assertEqual(np.isnan(antideriv.ellint_k([0.5, 1, np.nan], errors="nan")).tolist(), [False, True, True])
        with self.assertRaises((antideriv.Error, TypeError)):
            antideriv.ellint_e(1, 2, 3)
