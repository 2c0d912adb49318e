"""The exceptions that cothrom raises on purpose, and help with wording messages."""

from collections.abc import Iterable


class CothromError(Exception):
    """The base of every error whose message is meant for the user."""


class InputError(CothromError, ValueError):
    """Bad input. The message names the file, row or unit, and the remedy. Exit status 2."""


class NoPlanError(CothromError):
    """No contiguous plan within the limits exists, or none was found. Exit status 1."""


class CothromWarning(UserWarning):
    """Input that was accepted, but is probably not what the user meant."""


def listing(items: Iterable[object], most: int = 8) -> str:
    """Joins items for a message, and counts those that do not fit."""
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
