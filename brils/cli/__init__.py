"""The `brils` command."""

from brils.cli.commands import main

__all__ = ["main"]
