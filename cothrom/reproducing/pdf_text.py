"""Reads the text of a report's pages, and refuses what could show a reader other text.

pypdf's own extraction guesses at the spaces between cells, and misreads a whole font if one name
has a letter that the font lacks. So this reads the few operators that the typesetter writes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from cothrom.errors import InputError, listing
from cothrom.reproducing.differences import MismatchError
from cothrom.signing.attachments import MAX_PAGES, Pdf, reading

MAX_PAGE_BYTES = 128_000_000

_OPERATOR = re.compile(
    rb"(?=[\[/qQcDTBE(%'\"])(?:\[(?P<glyphs>[^\[\]()%]*)\]\s*TJ|(?P<font>/\w+) [0-9.]{1,32} Tf"
    rb"|/Figure(?!\w)|(?<![\w/])(?:q|Q|cm|Do|Tj|TJ|Tf|BI|EMC)(?!\w)|[(%'\"])"
)
_HEX = re.compile(rb"<([^>]*)>")
_GLYPH_MEANING = re.compile(rb"<([0-9a-f]{4})> <((?:[0-9a-f]{4}){0,8})>")
_PAGE_TRANSFORMS = 2
"""The typesetter flips and scales each page. Any further transform places a picture."""
_SPOKEN = ("/Alt", "/ActualText", "/E")
_ACTIVE = {"/AA", "/A", "/AP", "/OpenAction", "/OCProperties", "/JavaScript", "/XFA", "/Collection"}


@dataclass(frozen=True)
class PdfText:
    pages: list[list[str]]
    """Each page's runs of text, in the order in which they were typeset."""
    pictured: set[int]
    """The numbers of the pages with further text inside maps or charts."""
    title: str | None
    author: str | None
    bookmarks: list[str]
    spoken: list[str]
    """What a screen reader says in place of a picture, or of any text."""


def read_text(pdf: Pdf, source: str, *, tagged: bool) -> PdfText:
    """If it should be `tagged`, nothing counts as a picture unless it is marked as one."""
    with reading(pdf, source, MAX_PAGE_BYTES) as reader:
        if len(reader.pages) > MAX_PAGES:
            raise InputError(f"{source} has over {MAX_PAGES:,} pages, which is the limit.")
        foreign, streams = sorted(set(_foreign_parts(reader))), _Streams(source)
        contents = [
            (streams.read(page.get_contents()), streams.fonts(page)) for page in reader.pages
        ]
        about = reader.metadata
        title, author = (about.title, about.author) if about else (None, None)
        bookmarks, spoken = list(_bookmarks(reader.outline)), list(_spoken(reader))
    if foreign:
        raise MismatchError(f"The PDF has parts that no report has: {listing(foreign)}.")
    pages = [list(_runs(*content, number, tagged)) for number, content in enumerate(contents, 1)]
    pictured = {number for number, runs in enumerate(pages, 1) if None in runs}
    return PdfText(
        [list(filter(None, runs)) for runs in pages], pictured, title, author, bookmarks, spoken
    )


def _foreign_parts(reader: Any) -> Iterator[str]:
    """Comments, forms, layers and scripts, which a viewer shows over or in place of a page."""
    root = reader.root_object
    holders = [root, *(root[key] for key in ("/Names", "/AcroForm") if key in root), *reader.pages]
    for page in reader.pages:
        for annotation in (each.get_object() for each in page.annotations or ()):
            left, bottom, right, top = annotation["/Rect"]
            kind = annotation["/Subtype"]
            if kind == "/Link":
                holders.append(annotation)
            elif kind != "/Widget" or (left, bottom) != (right, top):
                yield f"an annotation ({kind})"
    for holder in holders:
        yield from _ACTIVE.intersection(holder)


def _bookmarks(outline: Any) -> Iterator[str]:
    for entry in outline:
        yield from _bookmarks(entry) if isinstance(entry, list) else [str(entry.title)]


def _spoken(reader: Any) -> Iterator[str]:
    waiting, seen = [reader.root_object.get("/StructTreeRoot")], set()
    while waiting:
        element = waiting.pop()
        element = element and element.get_object()
        if isinstance(element, dict | list) and id(element) not in seen:
            seen.add(id(element))
            if isinstance(element, list):
                waiting += element
            else:
                yield from (str(element[key]) for key in _SPOKEN if key in element)
                waiting.append(element.get("/K"))


class _Streams:
    def __init__(self, source: str) -> None:
        self._source, self._inflated = source, 0
        self._letters: dict[bytes, dict[bytes, str]] = {}

    def read(self, stream: Any) -> bytes:
        data = b"" if stream is None else bytes(stream.get_object().get_data())
        self._inflated += len(data)
        if self._inflated > MAX_PAGE_BYTES:
            raise InputError(
                f"{self._source} has pages over the limit of {MAX_PAGE_BYTES:,} bytes."
            )
        return data

    def fonts(self, page: Any) -> dict[bytes, dict[bytes, str]]:
        """{name: {glyph: text}}."""
        fonts, named = page["/Resources"].get("/Font"), {}
        for name, font in fonts.get_object().items() if fonts else ():
            table = self.read(font.get_object().get("/ToUnicode"))
            if table not in self._letters:
                self._letters[table] = {
                    glyph: bytes.fromhex(text.decode()).decode("utf-16-be", "replace")
                    for glyph, text in _GLYPH_MEANING.findall(table)
                }
            named[name.encode()] = self._letters[table]
        return named


def _runs(
    content: bytes, fonts: dict[bytes, dict[bytes, str]], number: int, tagged: bool
) -> Iterator[str | None]:
    """None stands for a run inside a picture."""
    letters: dict[bytes, str] = {}
    transforms, in_figure, saved = 0, not tagged, []
    for found in _OPERATOR.finditer(content):
        operator, shows = found[0], found["glyphs"] is not None
        if found["font"]:
            letters = fonts.get(found["font"], {})
        elif operator == b"q":
            saved.append((transforms, letters))
        elif operator == b"Q" and saved:
            transforms, letters = saved.pop()
        elif operator == b"cm":
            transforms += 1
        elif operator in (b"/Figure", b"EMC"):
            in_figure = operator == b"/Figure" or not tagged
        elif (shows or operator == b"Do") and in_figure and transforms > _PAGE_TRANSFORMS:
            yield None
        elif shows:
            codes = b"".join(_HEX.findall(found["glyphs"]))
            glyphs = (codes[start : start + 4] for start in range(0, len(codes), 4))
            yield "".join(letters.get(glyph, "\N{REPLACEMENT CHARACTER}") for glyph in glyphs)
        else:
            raise MismatchError(f"Page {number} has text or a picture that cothrom did not set.")
