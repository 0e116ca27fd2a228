"""The `brils` command."""

import sys

try:
    from brils._core import dispatch  # noqa: F401  (a wrong BRILS_SIMD fails here)
except ImportError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)

from brils.cli.commands import main

__all__ = ["main"]
