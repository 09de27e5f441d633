"""The headers as guests in other people's builds."""
import re
import subprocess
import unittest

from program import COMPILERS, ROOT, STRICT, shell

HEADERS = ROOT / "include/antideriv"
MACROS = ["ALWAYS_INLINE", "NOINLINE", "FLATTEN", "COLD", "INLINE_LAMBDA", "PRAGMA", "UNROLL", "INSTRUCTION_SET",
          "SET_NAMED"]


def complaint(compiler, source, *flags):
    """What the compiler says against the source; nothing if it compiles."""
    command = [compiler, *STRICT, *flags, "-fsyntax-only", "-x", "c++", "-"]
    return subprocess.run(command, input=source, capture_output=True, text=True).stderr


def macros(source):
    listing = shell("g++", *STRICT, "-dM", "-E", "-x", "c++", "-", input=source)
    return set(re.findall(r"^#define (\w+)", listing, re.MULTILINE))


class Headers(unittest.TestCase):
    def test_each_compiles_alone(self):
        for header in sorted(HEADERS.glob("*.hpp")):
            self.assertEqual(complaint("clang++", f"#include <antideriv/{header.name}>\n"), "", header.name)

    def test_their_only_macros_are_the_attributes_and_the_instruction_set(self):
        ours = "".join(f"#include <antideriv/{header.name}>\n" for header in HEADERS.glob("*.hpp"))
        text = "".join(header.read_text() for header in HEADERS.rglob("*.hpp"))
        own = set(re.findall(r"^#\s*define (\w+)", text, re.MULTILINE))
        seen = macros(ours)
        self.assertIn("NAN", seen)
        self.assertEqual(own & seen - {"ANTIDERIV_HAS_XSIMD"}, {f"ANTIDERIV_{name}" for name in MACROS})

    def test_fast_math_is_refused_with_its_reason(self):
        for compiler in COMPILERS:
            for flag in ["-ffast-math", "-ffinite-math-only", "-funsafe-math-optimizations", "-freciprocal-math"]:
                said = complaint(compiler, "#include <antideriv/trilinear.hpp>\n", flag, "-Wfatal-errors")
                self.assertIn("antideriv needs IEEE arithmetic", said, (compiler, flag))

    def test_misuse_gets_a_short_message(self):
        program = "#include <antideriv/trilinear.hpp>\n" + "".join(
            f"antideriv::Trilinear<{name}>* f{i};\n" for i, name in enumerate(["float", "int", "std::complex<double>"]))
        for compiler in COMPILERS:
            said = complaint(compiler, program)
            self.assertNotIn("<stdin>:2:", said)
            for line in (3, 4):
                self.assertIn(f"<stdin>:{line}:", said)
            self.assertIn("Scalar", said)
            self.assertLess(len(said.splitlines()), 60)
