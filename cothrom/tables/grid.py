"""The cells of a file before its header is known, and the limits on their number."""

from dataclasses import dataclass
from typing import NamedTuple

from cothrom.errors import InputError

MAX_TABLE_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 30_000_000


class Row(NamedTuple):
    number: int
    """As a spreadsheet or an editor shows it, from 1."""
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    rows: list[Row]
    """Blank rows are left out."""
    sheet: str | None = None
    separator: str | None = None
    code_page: str | None = None
    """The encoding, where the file does not mark it and it had to be inferred."""
    starts_with_header: bool = False


def check_size(source: str, *, rows: int, cells: int) -> None:
    for count, most, what in ((rows, MAX_ROWS, "rows"), (cells, MAX_CELLS, "cells")):
        if count > most:
            raise InputError(
                f"{source} has more than {most:,} {what}, which is the limit. "
                "Keep only the rows and columns that are needed."
            )
