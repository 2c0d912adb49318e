"""CSV and TSV in any usual encoding, with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from cothrom.errors import InputError
from cothrom.tables.cells import clean, unguard_formula
from cothrom.tables.grid import Grid, Row, check_size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = {"Windows-1252": "cp1252", "Mac Roman": "mac_roman", "MS-DOS 850": "cp850"}
_LIKELY = re.compile(
    r"[áéíóú](?![A-Z])|(?<![a-z]{2})[ÁÉÍÓÚ]|’(?=[sSA-Z])|(?<=\s)[‘“–—]|[”–](?![a-z])|[\xa0€£©]"
)
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80[\x90-\xa6]")
_SEPARATORS = ("\t", ";", ",", "|")
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|kml)\b", re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 500_000, 200
_RESAVE = "Save it again as CSV UTF-8 or xlsx."


def read_delimited(content: bytes, source: str) -> Grid:
    text, code_page = decode(content, source)
    text = text.rstrip("\x1a")  # MS-DOS marks the end of a file.
    if "\0" in text:
        raise InputError(f"{source} is not a CSV, TSV or xlsx table. {_RESAVE}")
    if _MARKUP.match(text):
        raise InputError(
            f"{source} is XML or a web page, not a table. {_RESAVE} A map in KML must end in .kml."
        )
    lines = max(text.count("\n"), text.count("\r"))
    check_size(source, rows=lines, cells=max(map(text.count, _SEPARATORS)))
    if declared := _DECLARED_SEPARATOR.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _regularity(text[:_SAMPLE_CHARACTERS], mark))
    return Grid(_split(text, separator, source), separator=separator, code_page=code_page)


def decode(content: bytes, source: str) -> tuple[str, str | None]:
    """The text, and the code page if one had to be inferred."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if marked is None and 4 * content[:200].count(0) > len(content[:200]):
        zeros_lead = content[:200:2].count(0) > content[1:200:2].count(0)
        marked = "utf-16-be" if zeros_lead else "utf-16-le"
    try:
        return content.decode(marked or "utf-8"), None
    except UnicodeDecodeError as error:
        if marked or _UTF8_LETTER.search(content):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{source} is not a table, or its encoding is damaged or mixed near line {line}. "
                f"{_RESAVE}"
            ) from None
    # The code pages differ only outside ASCII, so take the one that gives the likeliest letters.
    words = b" ".join(word for word in content[:5_000_000].split() if not word.isascii())
    best = max(
        _CODE_PAGES,
        key=lambda name: len(_LIKELY.findall(" " + words.decode(_CODE_PAGES[name], "replace"))),
    )
    return content.decode(_CODE_PAGES[best], "replace"), best


def _regularity(sample: str, separator: str) -> int:
    """How many rows the separator cuts into the same number of cells, two or more."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        widths.update(len(row) for row in islice(filter(None, reader), _SAMPLE_ROWS) if row[1:])
    return max(widths.values(), default=0)


def _split(text: str, separator: str, source: str) -> list[Row]:
    if separator in '"\r\n ':
        raise InputError(f"{source} declares {separator!r} as its separator. {_RESAVE}")
    # Strict parsing catches a quote that swallows rows, but would refuse a space after a quote.
    text = re.sub(rf'" +(?=[{re.escape(separator)}\r\n]|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    rows, line = [], 1
    try:
        for fields in reader:
            cells = tuple(unguard_formula(clean(field)) for field in fields)
            if any(cells):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{source}, row {line}: a quotation mark is unmatched, or a cell is too long "
            f"({error}). Correct that row."
        ) from None
    return rows
