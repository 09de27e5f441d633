"""Each folder includes only itself and those listed before it."""
import re
import unittest

from program import ROOT

# The public headers that hold plain values, and that any folder may include.
VALUE_TYPES = {"result.hpp", "rational.hpp", "exponent.hpp", "reduction.hpp", "verdict.hpp"}
HEADER_FOLDERS = ["number", "simd", "integrand", "normal", "reduce", "series", "kernel", "special", "evaluate",
                  "evaluate/prepared", "evaluate/models", "check", "."]
SOURCE_FOLDERS = ["compiled", "exact", "enclose", "special", "text", "text/read", "text/print", "substitute",
                  "formula", "reduce", "definite", "substituted_forms", ".", "rounded", "plan", "c", "cli"]


def rank(path, folders):
    """A subfolder that is not listed counts as its parent."""
    folder = path.rpartition("/")[0] or "."
    while folder not in folders:
        folder = folder[:folder.rindex("/")]
    return folders.index(folder)


def includes(root, pattern):
    for path in sorted(root.rglob("*.[ch]pp")):
        for included in re.findall(pattern, path.read_text(), re.MULTILINE):
            yield path.relative_to(root).as_posix(), included


class Layout(unittest.TestCase):
    def assert_ordered(self, pairs, folders):
        self.assertGreater(len(pairs), 100)
        self.assertEqual([pair for pair in pairs if rank(pair[1], folders) > rank(pair[0], folders)], [])

    def test_headers(self):
        pairs = includes(ROOT / "include" / "antideriv", r"^#include <antideriv/(.*)>")
        self.assert_ordered([pair for pair in pairs if pair[1] not in VALUE_TYPES], HEADER_FOLDERS)

    def test_headers_never_reach_into_the_sources(self):
        self.assertEqual(list(includes(ROOT / "include", r'^#include "(.*)"')), [])

    def test_sources(self):
        self.assert_ordered(list(includes(ROOT / "src", r'^#include "(.*)"')), SOURCE_FOLDERS)
