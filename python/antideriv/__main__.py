"""The `antideriv` command."""
import os
import signal
import sys
from pathlib import Path

from . import _native


def main() -> None:
    # Python ignores it, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(Path(_native.__file__).parent / "bin" / "antideriv", ["antideriv", *sys.argv[1:]])


if __name__ == "__main__":
    main()
