"""Printing. Users' text stays text: no markup, and no control character reaches the terminal."""

import io
import json
import sys
from collections.abc import Iterable, Mapping, Sequence

from rich.cells import cell_len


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
    titles, *body = (
        [printable(cell).replace("\n", " ") for cell in row] for row in (header, *rows)
    )
    widths = [max(map(cell_len, column)) for column in zip(titles, *body, strict=True)]

    def line(cells: Sequence[str]) -> str:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True))
        pairs = enumerate(zip(cells, gaps, strict=True))
        padded = (cell + gap if at < left else gap + cell for at, (cell, gap) in pairs)
        return "  ".join(padded).rstrip()

    rule = "─" if "utf" in (sys.stdout.encoding or "utf").lower() else "-"
    width = sum(widths) + 2 * (len(widths) - 1)
    print(line(titles), rule * width, *map(line, body), "", sep="\n")


def print_scores(columns: Mapping[str, Mapping[str, float | None]]) -> None:
    """Scores down the page, with a column for each titled plan."""
    from cothrom.scores.registry import SCORES, TOWN_CAVEAT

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
    if "town_cutoff" in names:
        say(f"{TOWN_CAVEAT}\n")
