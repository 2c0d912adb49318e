"""Printing. Users' text stays text: no markup, and no control character reaches the terminal."""

import io
import json
import sys
from collections.abc import Iterable, Mapping, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text


def survive_narrow_encodings() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def printable(text: object) -> str:
    return "".join(
        letter if letter.isprintable() or letter == "\n" else ascii(letter)[1:-1]
        for letter in str(text)
    )


def say(text: object = "") -> None:
    print(printable(text))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(note if note.startswith("Warning: ") else f"Note: {note}")


def warn(text: object) -> None:
    print(printable(text), file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=1, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, left: int = 1) -> None:
    """The first `left` columns are aligned left, the rest right. No cell is ever cut short."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for position, title in enumerate(header):
        table.add_column(Text(printable(title)), justify="left" if position < left else "right")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=10_000).print(table)
    print()


def print_scores(columns: Mapping[str, Mapping[str, float | None]]) -> None:
    """Scores down the page, with a column for each titled plan."""
    from cothrom.scores.registry import SCORES

    names = [name for name in SCORES if any(name in scores for scores in columns.values())]
    rows = (
        [
            SCORES[name].title,
            name,
            *(SCORES[name].format(scores.get(name)) for scores in columns.values()),
        ]
        for name in names
    )
    print_table(["score", "name", *columns], rows, left=2)
