"""A program of two files that uses every header-only call, under the strictest flags."""
import subprocess
import tempfile
import unittest

from program import COMPILERS, ROOT, STRICT, shell


class Guest(unittest.TestCase):
    def test_two_files_link_and_run(self):
        for compiler in COMPILERS:
            with tempfile.TemporaryDirectory() as folder:
                shell(compiler, *STRICT, *(ROOT / "tests/guest").glob("*.cpp"), "-o", f"{folder}/guest")
                self.assertEqual(subprocess.run(f"{folder}/guest").returncode, 0)
