"""The visible sheets of an xlsx workbook."""

import io
import warnings
import zipfile

from cothrom.errors import InputError
from cothrom.tables.cells import clean
from cothrom.tables.grid import Grid, Row, check_size

MAX_UNPACKED_BYTES = 100_000_000
MAX_PARTS = 10_000


def read_workbook(content: bytes, source: str) -> list[Grid]:
    try:
        _check_archive(content, source)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops, and none affects a value.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            return _read_sheets(content, source)
    except InputError:
        raise
    except Exception as error:  # A damaged workbook raises errors of a dozen unrelated types.
        raise InputError(
            f"{source} is a damaged workbook ({error}). Save it again as xlsx or CSV."
        ) from None


def _check_archive(content: bytes, source: str) -> None:
    """zipfile stops at a part's declared size, provided that it is stored or deflated."""
    too_large = InputError(
        f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes or "
        f"{MAX_PARTS:,} parts. Save the sheet that is needed as CSV."
    )
    if content.count(b"PK\x01\x02") > MAX_PARTS:
        raise too_large
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise too_large
        packings = {part.compress_type for part in archive.infolist()}
        is_plain = packings <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
        if not is_plain or "[Content_Types].xml" not in archive.namelist():
            raise InputError(
                f"{source} is an archive, but not an xlsx workbook. Save the table as xlsx or CSV."
            )


def _read_sheets(content: bytes, source: str) -> list[Grid]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True, keep_links=False
    )
    grids, row_count, cell_count = [], 0, 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # Some programs declare too few rows, and some far too many.
        rows = []
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            row_count, cell_count = row_count + 1, cell_count + len(values)
            check_size(source, rows=row_count, cells=cell_count)
            if any(cells := tuple("" if value is None else clean(value) for value in values)):
                rows.append(Row(number, cells))
        grids.append(Grid(rows, sheet=sheet.title))
    return grids
