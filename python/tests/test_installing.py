"""Each way of installing the package, into a clean virtual environment outside the checkout."""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from support import ROOT, TestCase, shell

USE = """
import importlib.metadata, importlib.util, antideriv
assert not any(map(importlib.util.find_spec, ["sympy", "mpmath", "jax"]))
assert antideriv.__version__ == importlib.metadata.version("antideriv")
print(antideriv.integrate("4/(1+x^2)", 0, 1, digits=10), antideriv.integrate("a", 0, 1, a=[2]), antideriv.reduce("2x"))
print(open("/proc/self/maps").read())
"""


class Installing(TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.bin = self.folder / "venv/bin"
        # pip's copy of the tree is then in the folder, and ccache knows its files by their relative paths.
        self.environment = {**os.environ, "TMPDIR": str(self.folder), "CCACHE_BASEDIR": str(self.folder)}
        shell(sys.executable, "-m", "venv", self.bin.parent)

    def copy_tree(self):
        ignored = shutil.ignore_patterns("build", "build-python", ".git")
        return shutil.copytree(ROOT, self.folder / "source", ignore=ignored)

    def install_and_use(self, requirement):
        """The libraries that Python has loaded."""
        shell(self.bin / "pip", "install", "--no-compile", requirement, cwd=self.folder, env=self.environment)
        first, *maps = shell(self.bin / "python", "-c", USE, cwd=self.folder).splitlines()
        self.assertEqual(first, "3.141592654 [2.] x^2")
        self.assertTrue(shell(self.bin / "antideriv", "integrate", "4/(1+x^2)", "0", "1").startswith("3.14159265"))
        return {line.split()[-1] for line in maps if re.search(r"lib(flint|arb|mpfr|gmp|ntl|fmt)", line)}

    def test_from_git(self):
        source = self.copy_tree()
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for command in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Copy the tree"]):
            shell(*git, *command)
        self.assertTrue(self.install_and_use(f"git+file://{source}"))

    def test_missing_packages_are_named(self):
        hidden = "CMAKE_DISABLE_FIND_PACKAGE_Arb=ON;CMAKE_DISABLE_FIND_PACKAGE_fmt=ON"
        done = subprocess.run([self.bin / "pip", "install", self.copy_tree()], capture_output=True, text=True,
                              env={**self.environment, "SKBUILD_CMAKE_DEFINE": hidden})
        self.assertNotEqual(done.returncode, 0)
        self.assertRegex(done.stderr, "apt install libfmt-dev libflint-dev")

    def test_the_wheel_carries_its_libraries_and_their_licences(self):
        shell(ROOT / "scripts/build-wheel", self.folder / "dist")
        [wheel] = (self.folder / "dist").iterdir()
        self.assertIn("manylinux", wheel.name)
        loaded = self.install_and_use(wheel)
        [program] = self.folder.glob("venv/lib/*/site-packages/antideriv/bin/antideriv")
        linked = re.findall(r"=> (\S*lib(?:flint|arb|mpfr|gmp|ntl|fmt)\S*)", shell("ldd", program))
        for libraries in (loaded, linked):
            self.assertGreaterEqual(len(libraries), 4)
            self.assertEqual([path for path in libraries if not path.startswith(str(self.folder))], [])
        licences = " ".join(name for name in zipfile.ZipFile(wheel).namelist() if "/licenses/" in name)
        for name in ("LICENSE", "libflint", "libmpfr", "libgmp", "libboost", "nanobind", "LGPL", "SOURCES"):
            self.assertIn(name, licences)
