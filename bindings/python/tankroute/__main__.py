"""The `tankroute` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would only note a Ctrl-C until the command is over.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run(["tankroute", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
