"""Each way of adopting the library, by a project outside the checkout."""
import math
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from program import BUILD, ROOT, shell

PI = "3.141592653590\n"
NO_DEPENDENCIES = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("Arb", "GTest", "fmt", "Boost", "Eigen3")]


class Package(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.consumer = shutil.copytree(ROOT / "tests/package", self.folder / "consumer")
        self.build = self.folder / "build"

    def install(self):
        """The installation is moved afterwards, so that no path can be built in."""
        shell("cmake", "--install", BUILD, "--prefix", self.folder / "first")
        return (self.folder / "first").rename(self.folder / "prefix")

    def configure(self, *options):
        shell("cmake", "-S", self.consumer, "-B", self.build, "-G", "Ninja", *options)

    def assert_headers_alone_build(self, *options):
        self.configure(*options, *NO_DEPENDENCIES)
        shell("cmake", "--build", self.build)
        self.assertEqual(shell(self.build / "in_double"), PI)
        self.assertEqual([file.name for file in self.build.rglob("*.o")], ["in_double.cpp.o"])

    def test_find_package(self):
        prefix = self.install()
        options = ["-DWAY=find_package", f"-DCMAKE_PREFIX_PATH={prefix}"]
        self.assert_headers_alone_build(*options)
        self.configure("-DWANTED=compiled")
        shell("cmake", "--build", self.build, "--target", "precompiled")
        self.assertEqual(shell(self.build / "precompiled"), PI)
        with self.assertRaisesRegex(AssertionError, "needs Arb"):
            self.configure("-DWANTED=certified")
        self.configure(*[option.replace("=ON", "=OFF") for option in NO_DEPENDENCIES])
        shell("cmake", "--build", self.build)
        self.assertEqual(shell(self.build / "proved"), PI)
        self.assertTrue(shell(prefix / "bin/antideriv", "integrate", "4/(1+x^2)", "0", "1").startswith(PI[:12]))

    def test_pkg_config(self):
        environment = {**os.environ, "PKG_CONFIG_PATH": str(next(self.install().rglob("pkgconfig")))}
        for package, source in [("antideriv", "in_double.cpp"), ("antideriv-compiled", "in_double.cpp"),
                                ("antideriv-certified", "proved.cpp")]:
            flags = shell("pkg-config", "--cflags", "--libs", package, env=environment).split()
            shell("g++", "-std=c++20", self.consumer / source, *flags, "-o", self.folder / package)
            self.assertEqual(shell(self.folder / package), PI)

    def test_c_and_fortran_by_cmake(self):
        self.consumer /= "c"
        self.configure(f"-DCMAKE_PREFIX_PATH={self.install()}", f"-DSOURCE={ROOT}", *NO_DEPENDENCIES)
        shell("cmake", "--build", self.build)
        self.assertEqual(shell(self.build / "pendulum"), shell(BUILD / "examples/pendulum"))
        shell(self.build / "module_test")
        rows = re.findall(r"matter (.*): (.*)", shell(self.build / "lookback_time"))
        self.assertEqual(len(rows), 3)
        for matter, time in rows:
            ratio = math.sqrt(1 / float(matter) - 1)
            ages = [math.asinh(ratio / (1 + z) ** 1.5) / (1.5 * math.sqrt(1 - float(matter))) for z in (0, 2)]
            self.assertAlmostEqual(float(time), ages[0] - ages[1], 14)

    def test_c_and_fortran_by_pkg_config(self):
        libraries = next(self.install().rglob("pkgconfig")).parent
        environment = {**os.environ, "PKG_CONFIG_PATH": f"{libraries}/pkgconfig", "LD_LIBRARY_PATH": str(libraries)}
        flags = shell("pkg-config", "--cflags", "--libs", "antideriv-c", env=environment).split()
        module = shell("pkg-config", "--variable=fortran_module", "antideriv-c", env=environment).strip()
        for *command, example in (["gcc", "pendulum.c"], ["gfortran", module, "lookback_time.f90"]):
            shell(*command, ROOT / "examples" / example, *flags, "-o", "program", cwd=self.folder)
            self.assertEqual(len(shell(self.folder / "program", env=environment).splitlines()), 3)
        self.assertRegex(shell("objdump", "-p", self.folder / "program"), r"NEEDED +libantideriv\.so\.1\n")
        exported = re.findall(r"(?m) [^A] (\w+)", shell("nm", "-D", "--defined-only", libraries / "libantideriv.so"))
        declared = re.findall(r"(antideriv_\w+)\(", (ROOT / "include/antideriv.h").read_text())
        self.assertEqual(set(exported), set(declared))

    def test_add_subdirectory(self):
        self.assert_headers_alone_build("-DWAY=add_subdirectory", f"-DSOURCE={ROOT}")
        self.configure("-DANTIDERIV_CERTIFIED=ON", *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{n}=OFF" for n in ("Arb", "fmt")))
        self.assertIn("libantideriv_certified.a", shell("ninja", "-C", self.build, "-t", "commands", "proved"))

    def test_fetch_content(self):
        source = shutil.copytree(ROOT, self.folder / "source", ignore=shutil.ignore_patterns("build*", ".git"))
        git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for command in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Copy the tree"]):
            shell(*git, *command)
        self.assert_headers_alone_build("-DWAY=FetchContent", f"-DSOURCE={source}")

    def test_the_debian_package_installs_and_runs_the_main_job(self):
        shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        [package] = self.folder.glob("antideriv_*.deb")
        self.assertIn("libflint", shell("dpkg-deb", "--field", package, "Depends"))
        root = self.folder / "root"
        (root / "var/lib/dpkg/updates").mkdir(parents=True)
        (root / "var/lib/dpkg/status").touch()
        # The package's script calls ldconfig, which must not be the system's here.
        (self.folder / "ldconfig").symlink_to(shutil.which("true"))
        shell("dpkg", f"--root={root}", "--log=/dev/null", "--force-depends,not-root,bad-path,script-chrootless",
              "--install", package, env={**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}"})
        for name in ("libantideriv_compiled.a", "libantideriv.so.1", "antideriv.h", "antideriv.f90"):
            self.assertEqual(len(list(root.rglob(name))), 1, name)
        job = ["integrate", "(1+2x)^(-1/3) (3+x)^(2/5) (4-x)^(-6/7)", "-1/2", "3", "--digits", "50", "--check"]
        self.assertTrue(subprocess.check_output([root / "usr/bin/antideriv", *job]).endswith(b"agrees\n"))
