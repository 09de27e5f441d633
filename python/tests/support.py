"""What the tests of the Python package share."""
import subprocess
import unittest
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROMISE = 450 * np.finfo(float).eps


def shell(*command, **options):
    """The output of another program, which has to succeed."""
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{command}:\n{done.stdout[-3000:]}{done.stderr[-6000:]}"
    return done.stdout


class TestCase(unittest.TestCase):
    def setUp(self):
        self.random = np.random.default_rng(15)

    def assert_close(self, got, wanted, tolerance=PROMISE, scale=0):
        got, wanted = np.asarray(got, complex), np.asarray(wanted, complex)
        self.assertEqual(got.shape, wanted.shape)
        np.testing.assert_array_less(abs(got - wanted), tolerance * np.maximum(abs(wanted), scale) + 1e-300)
