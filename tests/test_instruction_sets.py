"""Code for different instruction sets in one program."""
import platform
import re
import tempfile
import unittest
from pathlib import Path

from program import BUILD, PROGRAM, ROOT, STRICT, shell

LIBRARY = BUILD / "src/compiled/libantideriv_compiled.a"
# Some of the names whose code depends on the set, also where their only template argument is double.
DEPENDENT = re.compile(r"::(mul_add|Across|PowerProduct|NodeSum|integrate_trilinear|sweep_terms|values_in_cells)\b")


def exported(file):
    return set(shell("nm", "--defined-only", "--extern-only", "--demangle", "--just-symbols", file).splitlines())


@unittest.skipUnless(platform.machine() == "x86_64", "the sets are those of x86-64")
class InstructionSets(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_a_native_and_a_plain_file_share_objects_but_no_kernel(self):
        objects = [self.folder / "native.o", self.folder / "plain.o"]
        for file, flags in zip(objects, [["-march=native"], []]):
            shell("g++", *STRICT, *flags, "-c", ROOT / f"tests/mixed/{file.stem}.cpp", "-o", file)
        native, plain = ({name for name in exported(file) if DEPENDENT.search(name)} for file in objects)
        self.assertGreater(min(len(native), len(plain)), 10)
        self.assertEqual(native & plain, set())
        for order in (objects, objects[::-1]):
            shell("g++", *order, "-o", self.folder / "mixed")
            self.assertEqual(shell(self.folder / "mixed"), "right\n")

    def test_the_wider_kernels_export_only_their_tables(self):
        shell("ar", "x", LIBRARY, cwd=self.folder)
        for name, register in [("antideriv_kernels_avx2", "%ymm"), ("antideriv_kernels_avx512", "%zmm")]:
            self.assertEqual(exported(self.folder / f"{name}.o"), {name})
            self.assertIn(register, shell("objdump", "-d", self.folder / f"{name}.o"))

    def test_the_program_runs_on_older_processors(self):
        for processor in ["Nehalem", "Haswell"]:
            for job in [["integrate", "4/(1+x^2)", "0", "1"], ["integrate", "2 sin(x)/x", "0", "inf"]]:
                printed = shell("qemu-x86_64", "-cpu", processor, PROGRAM, *job, "--double")
                self.assertTrue(printed.startswith("3.1415926535897"), (processor, printed))

    def test_a_user_of_the_library_compiles_no_method_and_may_be_a_shared_object(self):
        file = self.folder / "user.o"
        shell("g++", *STRICT, "-DANTIDERIV_COMPILED", "-fPIC", "-c", ROOT / "tests/portability/numeric.cpp", "-o", file)
        methods = re.compile(DEPENDENT.pattern + r"|::(NormalForm|GeneralPath|CellFitter|lauricella_result)<")
        self.assertEqual([name for name in exported(file) if methods.search(name)], [])
        shell("g++", "-shared", "-Wl,--no-undefined", file, LIBRARY, "-o", self.folder / "user.so")
        shell("g++", self.folder / "user.so", "-o", self.folder / "user")
        self.assertRegex(shell(self.folder / "user"), r"^\d+ passed, 0 failed")
