"""The command line."""

from opfstudy.cli.commands import main

__all__ = ["main"]
