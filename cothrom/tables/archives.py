"""The files inside a zip or gzip archive, within limits."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from cothrom.errors import InputError
from cothrom.tables.grid import MAX_TABLE_BYTES

ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
MAX_ENTRIES = 10_000
TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".json")
_CLUTTER = re.compile(r"(^|/)(__MACOSX|\._|read_?me\.txt|licen[cs]e\.txt)", re.IGNORECASE)
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


def entries_of(archive: zipfile.ZipFile, source: str) -> dict[PurePosixPath, zipfile.ZipInfo]:
    if len(entries := archive.infolist()) > MAX_ENTRIES:
        raise InputError(f"{source} has over {MAX_ENTRIES:,} entries. Unzip the one that is meant.")
    return {PurePosixPath(it.filename): it for it in entries if not _CLUTTER.search(it.filename)}


def check_packing(entry: zipfile.ZipInfo, source: str) -> None:
    """zipfile stops at an entry's stated size, provided that it is stored or deflated."""
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{source} uses an unusual kind of compression. Unzip it first.")


def packed_tables(content: bytes, source: str) -> dict[str, bytes]:
    """{name: content}. Empty for a workbook, and for anything else that packs no table."""
    too_large = InputError(
        f"{source} unpacks to more than the limit of {MAX_TABLE_BYTES:,} bytes. "
        "Keep only the table that is needed."
    )
    try:
        if content.startswith(GZIP):
            table = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_TABLE_BYTES + 1)
            if len(table) > MAX_TABLE_BYTES:
                raise too_large
            return {"": table}
        if not content.startswith(ZIP) or content.count(b"PK\x01\x02") > MAX_ENTRIES:
            return {}
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if "[Content_Types].xml" in archive.namelist():
                return {}
            entries = entries_of(archive, source).items()
            tables = {name: it for name, it in entries if name.suffix.lower() in TABLE_ENDINGS}
            if sum(entry.file_size for entry in tables.values()) > MAX_TABLE_BYTES:
                raise too_large
            for entry in tables.values():
                check_packing(entry, source)
            return {str(name): archive.read(entry) for name, entry in tables.items()}
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{source} is a damaged workbook or archive ({error}). Save it again."
        ) from None
