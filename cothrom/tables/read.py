"""Reads a table as people save it: text cells under a header, with their row numbers."""

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, TypeAlias

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.files import PathLike, read_bytes
from cothrom.tables.archives import ZIP, packed_tables
from cothrom.tables.cells import clean, fold
from cothrom.tables.delimited import read_delimited
from cothrom.tables.grid import MAX_TABLE_BYTES, Grid, Row, check_size
from cothrom.tables.json_tables import grid_of, is_json, read_json_table
from cothrom.tables.workbook import read_workbook

if TYPE_CHECKING:
    import pandas as pd

TableSource: TypeAlias = "PathLike | pl.DataFrame | pd.DataFrame | Mapping[Any, Any] | Table"
HeaderRank: TypeAlias = Callable[[Sequence[str]], int]

_ROWS_TO_SEARCH = 60
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Table:
    source: str
    """What to call it in a message."""
    header: tuple[str, ...]
    rows: list[Row]
    """Each is as wide as the header. A blank cell is ""."""
    code_page: str | None = None
    """The encoding, where it had to be inferred."""
    header_number: int = 0
    """Its row in the file, or 0 if it is no row: the titles of a frame, the keys of JSON."""

    def column(self, name: str) -> int:
        """The position of the one column of this name, in any case or spacing."""
        exact = [i for i, title in enumerate(self.header) if title == name]
        found = exact or [i for i, title in enumerate(self.header) if fold(title) == fold(name)]
        if len(found) > 1:
            raise InputError(f"{self.source} has {len(found)} columns called {name!r}. Keep one.")
        if not found:
            titles = listing(filter(None, self.header), 20)
            raise InputError(f"{self.source} has no column {name!r}. Its columns are: {titles}.")
        return found[0]

    def values(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.rows]


def read_table(
    source: TableSource, *, header_rank: HeaderRank | None = None, sheet: str | None = None
) -> Table:
    """Reads CSV, TSV, xlsx or JSON, zipped or not, a polars or pandas frame, or a dictionary.

    The header is the first row to which `header_rank` gives its highest value above 0. Failing
    that, it is the first row as full as most rows are, which passes over a title.
    """
    if isinstance(source, Table):
        return source
    if isinstance(source, Mapping):
        return under_header(grid_of(source, "The dictionary"), 0, "The dictionary")
    if not isinstance(source, str | os.PathLike):
        return _from_frame(source)
    name = str(source)
    grids = [grid for grid in _read_grids(Path(source), sheet) if grid.rows]
    if not grids:
        raise InputError(f"{name} is empty. Check that it is the right file.")
    found = [(*_find_header(grid, header_rank), grid) for grid in grids]
    best = max(rank for rank, _, _ in found)
    (start, grid), *rivals = [(start, grid) for rank, start, grid in found if rank == best]
    if rivals:
        sheets = listing(repr(grid.sheet) for rank, _, grid in found if rank == best)
        raise InputError(
            f"{name} has several sheets or files that could be meant: {sheets}. "
            "Save one of them alone, or name it with --sheet."
        )
    return under_header(grid, start, f"{name}, sheet {grid.sheet!r}" if grids[1:] else name)


def _read_grids(path: Path, sheet: str | None) -> list[Grid]:
    content = read_bytes(path, MAX_TABLE_BYTES)
    packed = packed_tables(content, str(path))
    grids = [
        replace(grid, sheet=grid.sheet or name or None)
        for name, table in (packed or {"": content}).items()
        for grid in _grids_of(table, f"{path}, {name}" if name else str(path))
    ]
    if sheet is None or not any(grid.sheet for grid in grids):
        return grids
    names = [PurePosixPath(grid.sheet or "") for grid in grids]
    chosen = [
        grid
        for grid, name in zip(grids, names, strict=True)
        if fold(sheet) in map(fold, (str(name), name.name, name.stem) if packed else (str(name),))
    ]
    if not chosen:
        sheets = listing(repr(grid.sheet) for grid in grids)
        raise InputError(f"{path} has no sheet {sheet!r}. Its sheets are: {sheets}.")
    return chosen


def _grids_of(content: bytes, source: str) -> list[Grid]:
    """Formats are told apart by content."""
    if content.startswith(_OLD_EXCEL):
        raise InputError(
            f"{source} is an old or password-protected Excel file. Save it as plain xlsx or CSV."
        )
    if content.startswith(ZIP):
        return read_workbook(content, source)
    return [(read_json_table if is_json(content) else read_delimited)(content, source)]


def _find_header(grid: Grid, header_rank: HeaderRank | None) -> tuple[int, int]:
    """The header's rank and position."""
    top = [row.cells for row in grid.rows[: 1 if grid.starts_with_header else _ROWS_TO_SEARCH]]
    if header_rank and any(ranks := [header_rank(cells) for cells in top]):
        return max(ranks), ranks.index(max(ranks))
    filled = [sum(map(bool, cells)) for cells in top]
    widths = Counter(count for count in filled if count > 1) or Counter(filled)
    usual = max(widths, key=lambda count: (widths[count], count))
    # pandas and R leave the header of their index column blank.
    full = (
        count + (count > 1 and not cells[0]) >= usual
        for count, cells in zip(filled, top, strict=True)
    )
    return 0, next(position for position, is_full in enumerate(full) if is_full)


def under_header(grid: Grid, start: int, source: str) -> Table:
    """The table whose header is the grid's row at `start`."""
    header = grid.rows[start].cells
    width, rows = len(header), []
    check_size(source, rows=len(grid.rows), cells=len(grid.rows) * width)
    for number, cells in grid.rows[start + 1 :]:
        if grid.separator and any(cells[width:]):
            raise InputError(
                f"{source}, row {number} has more cells than the header: {listing(cells, 6)}. "
                f"Put quotation marks around any value that contains {grid.separator!r}."
            )
        cells = cells[:width] + ("",) * (width - len(cells))
        if any(cells) and cells != header:
            rows.append(Row(number, cells))
    return Table(source, header, rows, grid.code_page, grid.rows[start].number)


def _from_frame(frame: "pl.DataFrame | pd.DataFrame") -> Table:
    if isinstance(frame, pl.DataFrame):
        records = frame.iter_rows()
    elif hasattr(frame, "itertuples"):
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index()
        frame = frame.loc[:, frame.dtypes.astype(str) != "geometry"]
        records = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    else:
        raise InputError(
            f"A table is a file's path, a frame or a dictionary, not a {type(frame).__name__}."
        )
    rows = (Row(number, tuple(map(clean, cells))) for number, cells in enumerate(records, start=1))
    header = tuple(map(clean, frame.columns))
    return Table("The frame", header, [row for row in rows if any(row.cells)])
