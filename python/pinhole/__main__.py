"""The `pinhole` program. It is part of the native module, so the wheel holds its code only once."""

import os
import sys

from pinhole import _native


def main() -> int:
    # The program needs the command that starts it, to write desktop entries and to start itself again.
    launcher = [sys.executable, os.path.abspath(sys.argv[0])]
    return _native.run_program(launcher, ["pinhole", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
