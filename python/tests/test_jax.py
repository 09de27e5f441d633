"""antideriv.jax under each transformation, against the same formula in JAX."""
import jax
import jax.numpy as jnp
import numpy as np

import antideriv
from antideriv.jax import integrate
from support import TestCase


def ours(a, m, t):
    return integrate("(a+x)^m", 0, t, a=a, m=m)


def formula(a, m, t):
    return ((a + t) ** (m + 1) - a ** (m + 1)) / (m + 1)


def gradient(function):
    return jax.grad(function, (0, 1, 2))


class Jax(TestCase):
    def setUp(self):
        super().setUp()
        self.addCleanup(jax.config.update, "jax_enable_x64", False)
        jax.config.update("jax_enable_x64", True)

    def test_transformations(self):
        a, m, t = jnp.asarray(self.random.uniform(0.5, 2, (3, 6)))
        for name, transformed in {
            "plain": lambda f: f(a, m, t[:, None]),
            "jit": lambda f: jax.jit(f)(a, 2, t),
            "grad": lambda f: gradient(f)(1.5, -0.25, 2.0),
            "vmap": lambda f: jax.vmap(f, (0, None, None))(a, m, 2.0),
            "all three": lambda f: jax.jit(jax.vmap(gradient(f)))(a, m, t),
            "grad of vmap": lambda f: jax.grad(lambda own: jax.vmap(f, (None, 0, 0))(own, m, t).sum())(1.5),
            "jacfwd": lambda f: jax.jacfwd(f, 1)(a, m, t),
        }.items():
            with self.subTest(name):
                self.assert_close(transformed(ours), transformed(formula), 1e-12)

    def test_single_precision(self):
        jax.config.update("jax_enable_x64", False)
        got = jax.jit(gradient(ours))(1.5, -0.25, 2.0)
        self.assertEqual(got[0].dtype, np.float32)
        self.assert_close(got, gradient(formula)(1.5, -0.25, 2.0), 1e-5)

    def test_failures(self):
        with self.assertRaises(antideriv.DivergentError):
            ours(jnp.zeros(2), -1.0, 1.0)
        with self.assertRaises(antideriv.ParseError):
            jax.jit(lambda a: integrate("(a+x", 0, 1, a=a))(1.0)
        with self.assertRaisesRegex(NotImplementedError, "first derivatives"):
            jax.grad(jax.grad(ours))(1.0, 2.0, 3.0)
        self.assertTrue(jnp.isnan(jax.jit(lambda m: integrate("x^m", 0, 1, m=m, errors="nan"))(-1.0)))
