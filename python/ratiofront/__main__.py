"""The `ratiofront` command."""

import os
import signal
import sys

from ._native import command


def main() -> None:
    """Runs the command line, and ends the process without waiting for work that it abandoned."""
    # The command catches Ctrl-C itself, to save what it has.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os._exit(command(["ratiofront", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
