"""The command line. It only parses and prints; the public API does the work."""

from cothrom.cli.app import main

__all__ = ["main"]
