"""`python -m stochdom_core` is the `stochdom` command."""

import sys

from stochdom_core.cli import main

if __name__ == "__main__":
    sys.exit(main())
