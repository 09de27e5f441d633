"""Adds to an unpacked wheel the licences of the libraries that it carries, or that were compiled into it."""
import importlib.metadata
import re
import shutil
import subprocess
import sys
from pathlib import Path

# The package of each header-only library is that of one of its files.
HEADERS = ["boost/version.hpp", "CLI/CLI.hpp", "eigen3/Eigen/Core", "nlohmann/json.hpp", "xsimd/xsimd.hpp"]


def query(*arguments: str) -> str:
    return subprocess.run(["dpkg-query", *arguments], check=True, capture_output=True, text=True).stdout


def package_of(pattern: str) -> str:
    return query("--search", pattern).partition(":")[0]


def main(wheel: Path) -> None:
    [information] = wheel.glob("*.dist-info")
    folder = information / "licenses" / "third-party"
    folder.mkdir(parents=True)
    # auditwheel puts a hash into each library's name.
    libraries = [re.sub(r"-[0-9a-f]{8}(?=\.so)", "", file.name) for file in wheel.glob("*.libs/*")]
    packages = [package_of(f"*/{name}") for name in libraries] + [package_of(f"/usr/include/{h}") for h in HEADERS]
    sources = ["Each library is Debian's, unchanged. `apt source NAME=VERSION` gets its source.\n"]
    for package in sorted(set(packages)):
        terms = Path("/usr/share/doc", package, "copyright").read_text()
        (folder / f"{package}.txt").write_text(terms)
        for name in re.findall(r"/usr/share/common-licenses/([\w.+-]*\w)", terms):
            if (common := Path("/usr/share/common-licenses", name)).is_file():
                shutil.copy(common, folder / f"{name}.txt")
        sources.append(query("--show", "--showformat=${Package}: ${source:Package}=${source:Version}", package))
    (folder / "SOURCES.txt").write_text("\n".join(sources) + "\n")
    for file in importlib.metadata.files("nanobind") or ():
        if file.name.startswith("LICENSE"):
            owner = "nanobind" if file.parts[0].endswith(".dist-info") else file.parent.name
            (folder / f"{owner}.txt").write_text(file.read_text())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
