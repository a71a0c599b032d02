"""The `findable` command, which is also `python -m findable`."""

import sys

from ._native import run_command_line


def main() -> int:
    return run_command_line(["findable", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
