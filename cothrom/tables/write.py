"""Writes tables in which text stays text in a spreadsheet."""

import io
from collections.abc import Mapping

import polars as pl

from cothrom.tables.cells import guard_formula

_WIDEST_COLUMN = 60


def csv_bytes(frame: pl.DataFrame) -> bytes:
    guarded = (
        pl.Series(column.name, [text and guard_formula(text) for text in column], pl.String)
        for column in frame.select(pl.col(pl.String))
    )
    return frame.with_columns(guarded).write_csv().encode()


def xlsx_bytes(sheets: Mapping[str, pl.DataFrame]) -> bytes:
    """Columns whose names end in `variance` are shown as percentages."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        text = book.add_format({"num_format": "@"})
        percentage = book.add_format({"num_format": "0.00%"})
        for title, frame in sheets.items():
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for position, column in enumerate(frame):
                is_text = column.dtype == pl.String
                write = sheet.write_string if is_text else sheet.write_number
                style = (
                    text if is_text else percentage if column.name.endswith("variance") else None
                )
                sheet.write_string(0, position, column.name, bold)
                for row, value in enumerate(column, start=1):
                    if value is not None:
                        write(row, position, value, style)
                width = max(len(str(value)) for value in (column.name, *column.head(1000)))
                sheet.set_column(position, position, min(width + 2, _WIDEST_COLUMN))
    return content.getvalue()
