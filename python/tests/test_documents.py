"""The docstrings, the manual's Python, the type stubs and the examples."""
import doctest
import re
import runpy
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.image import imread
from scipy.integrate import solve_ivp

import antideriv
import antideriv.jax
from support import ROOT, TestCase, shell

EXAMPLES = ROOT / "examples"


class Documents(TestCase):
    def test_the_docstrings(self):
        for module, at_least in [(antideriv, 30), (antideriv.jax, 2)]:
            failed, tried = doctest.testmod(module)
            self.assertEqual(failed, 0)
            self.assertGreaterEqual(tried, at_least)

    def test_the_manual(self):
        for page in (ROOT / "README.md", ROOT / "docs/python.md"):
            session = "\n".join(re.findall(r"(?ms)^```pycon\n(.*?)^```", page.read_text()))
            test = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
            failed, tried = doctest.DocTestRunner().run(test)
            self.assertEqual(failed, 0)
            self.assertGreater(tried, 2)

    def test_the_stub_names_what_the_module_has(self):
        stub = (Path(antideriv.__file__).parent / "_native.pyi").read_text()
        self.assertEqual(set(re.findall(r"(?m)^(?:(?:class|def) |(?=\w+:))(\w+)", stub)),
                         {name for name in dir(antideriv._native) if not name.startswith("_")})


class Examples(TestCase):
    def columns_of(self, example, lines):
        rows = shell(sys.executable, EXAMPLES / example).splitlines()[1:lines + 1]
        self.assertEqual(len(rows), lines)
        return np.array([row.split()[1:] for row in rows], float).T

    def test_comoving_distances_are_those_of_astropy(self):
        self.assert_close(*self.columns_of("comoving_distances.py", 5), 1e-9)

    def test_the_incomplete_beta_gradient_is_that_of_mpmath(self):
        self.assert_close(*self.columns_of("incomplete_beta.py", 12), 1e-10)

    def test_kerr_rays_cross_the_equator_where_their_equations_of_motion_do(self):
        kerr = runpy.run_path(EXAMPLES / "kerr_image.py")
        spin, tilt = kerr["SPIN"], kerr["INCLINATION"]
        alpha, beta = self.random.uniform(-9, 9, (2, 24))
        momentum, carter = kerr["constants"](alpha, beta)
        radii = kerr["radii_at"](kerr["crossing_times"](momentum, carter, beta > 0), momentum, carter)
        for ours, L, Q, rise in zip(radii.T, momentum, carter, beta):
            def motion(time, state):
                x, dx, u, du = state
                c2 = spin**2 - Q - L**2
                return [dx, c2 * x + 3 * (Q + (L - spin)**2) * x**2 - 2 * spin**2 * Q * x**3,
                        du, c2 * u - 2 * spin**2 * u**3]

            def leaves(time, state):
                return (state[0] + 1e-9) * (1 / kerr["HORIZON"] - state[0])

            leaves.terminal = True
            path = solve_ivp(motion, (0, 20), [0, 1, np.cos(tilt), rise * np.sin(tilt)], "DOP853", rtol=1e-12,
                             atol=1e-13, events=[lambda time, state: state[2], leaves])
            self.assert_close(1 / ours[~np.isnan(ours)], [state[0] for state in path.y_events[0][:3]], 1e-8, 1)
        self.assertGreater(np.isfinite(radii).sum(), 20)

    def test_the_kerr_image_is_bright_on_the_side_that_approaches(self):
        with tempfile.TemporaryDirectory() as folder:
            shell(sys.executable, EXAMPLES / "kerr_image.py", f"{folder}/kerr.png")
            red = imread(f"{folder}/kerr.png")[100:500, 100:560, 0]
        self.assertGreater(red[:, :230].mean(), 1.5 * red[:, 230:].mean())
