"""`python -m bannerd.daemon` is the `bannerd` command."""

import sys

from bannerd.daemon.cli import main

if __name__ == "__main__":
    sys.exit(main())
