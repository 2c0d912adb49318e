"""One table of a stored dataset, as CSV."""

import io
from collections.abc import Callable
from typing import Literal

import polars as pl

from cothrom.model.columns import Schema
from cothrom.tables.cells import guard_formula


def kind_of(dtype: pl.DataType) -> Literal["text", "integer", "number"]:
    return "integer" if dtype.is_integer() else "number" if dtype.is_float() else "text"


def guarded(table: pl.DataFrame) -> pl.DataFrame:
    """The table itself, unless it has text that a spreadsheet would run as a formula."""
    suspects = list(table.columns)
    for column in table:
        if column.dtype == pl.String:
            suspects += column.filter(~column.str.contains("^[0-9A-Za-z]")).to_list()
    is_safe = all(guard_formula(text) == text for text in suspects)
    return table if is_safe else _with_text(table, guard_formula)


def table_to_csv(table: pl.DataFrame) -> bytes:
    spaced = pl.col(pl.List(pl.Int64)).cast(pl.List(pl.String)).list.join(" ")
    return table.with_columns(spaced).write_csv().encode()


def table_from_csv(stored: bytes, schema: Schema, *, has_guards: bool) -> pl.DataFrame:
    """Raises a ValueError if it is damaged."""
    # polars would inflate a compressed file without limit, and none starts like this.
    if not stored.startswith(next(iter(schema)).encode()):
        raise ValueError("its header is wrong")
    try:
        # As a header, polars would leave doubled quotation marks in the titles.
        text = pl.read_csv(io.BytesIO(stored), infer_schema=False, has_header=False)
        text = text[1:].rename(dict(zip(text.columns, map(str, text.row(0)), strict=True)))
        if has_guards:
            text = _with_text(text, _unguarded)
        return pl.DataFrame(_typed(text[name], dtype) for name, dtype in pl.Schema(schema).items())
    except pl.exceptions.PolarsError as error:
        raise ValueError(error) from None


def _with_text(table: pl.DataFrame, change: Callable[[str], str]) -> pl.DataFrame:
    """Changes the titles, and each cell of text."""
    return pl.DataFrame(
        pl.Series(change(column.name), [text and change(text) for text in column], pl.String)
        if column.dtype == pl.String
        else column.alias(change(column.name))
        for column in table
    )


def _unguarded(text: str) -> str:
    """The exact inverse of `guard_formula`."""
    return text[1:] if text[:1] == "'" and guard_formula(text[1:]) == text else text


def _typed(text: pl.Series, dtype: pl.DataType) -> pl.Series:
    if dtype == pl.Boolean:
        return text.replace_strict({"true": True, "false": False}, return_dtype=dtype)
    return (text.str.split(" ") if dtype == pl.List else text).cast(dtype)
