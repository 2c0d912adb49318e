"""Reads a stranger's PDF within limits: its attachments, and the text of its pages."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate
from typing import Any, cast

import pypdf
from pypdf.errors import LimitReachedError

from cothrom.errors import InputError

MAX_ATTACHMENTS = 32
MAX_ATTACHED_BYTES = 128_000_000
"""In all, once inflated."""
MAX_PAGES = 5_000
MAX_PAGE_BYTES = 128_000_000

_FONT_OR_TEXT = re.compile(rb"(/\w{1,64}) [0-9.]{1,32} Tf|\[([^\[\]]*)\] TJ")
_HEX = re.compile(rb"<([0-9a-f]+)>")
_GLYPH_MEANING = re.compile(rb"<([0-9a-f]{4})> <((?:[0-9a-f]{4}){1,4})>")

logging.getLogger("pypdf").addHandler(logging.NullHandler())


def check_sizes(source: str, sizes: Iterable[int]) -> None:
    if any(total > MAX_ATTACHED_BYTES for total in accumulate(sizes)):
        raise InputError(
            f"{source} has attachments over the limit of {MAX_ATTACHED_BYTES:,} bytes in all."
        )


@contextmanager
def _reading(pdf: bytes, source: str, most_bytes: int) -> Iterator[pypdf.PdfReader]:
    try:
        # With its default settings, pypdf hands one kind of stream to another program.
        with pypdf.apply_configuration(
            zlib_maximum_output_length=most_bytes,
            page_tree_maximum_entries=2 * MAX_PAGES,
            jbig2dec_binary=None,
        ):
            yield pypdf.PdfReader(io.BytesIO(pdf))
    except InputError:
        raise
    except LimitReachedError as error:
        raise InputError(f"{source} is over a limit of size, so it is not read: {error}") from None
    except Exception as error:  # A hostile file can fail anywhere in the parser, in any way.
        raise InputError(f"{source} is not a readable PDF ({error!r}).") from None


def read_attachments(pdf: bytes, source: str) -> dict[str, bytes]:
    """Their names are only ever keys: none is used as a path."""
    with _reading(pdf, source, MAX_ATTACHED_BYTES) as reader:
        listed = list(reader.attachment_list)
        if len(listed) > MAX_ATTACHMENTS:
            raise InputError(
                f"{source} has {len(listed):,} attachments, over the limit of {MAX_ATTACHMENTS}."
            )
        files: dict[str, bytes] = {}
        for attachment in listed:
            # A viewer shows the second name, so it must not pass one file off as another.
            name = attachment.alternative_name or attachment.name
            if name in files:
                raise InputError(f"{source} has two attachments called {name!r}. A report has one.")
            files[name] = attachment.content
            check_sizes(source, map(len, files.values()))
        return files


def read_text(pdf: bytes, source: str) -> list[str]:
    """Each page's runs of text, a line each, in the order in which they were typeset.

    pypdf's own extraction guesses at the spaces between cells, and misreads a whole font if one
    name has a letter that the font lacks. Either would fail an honest report.
    """
    with _reading(pdf, source, MAX_PAGE_BYTES) as reader:
        if len(reader.pages) > MAX_PAGES:
            raise InputError(f"{source} has over {MAX_PAGES:,} pages, which is the limit.")
        texts, inflated = [], 0

        def content(stream: Any) -> bytes:
            nonlocal inflated
            data = b"" if stream is None else bytes(stream.get_data())
            if (inflated := inflated + len(data)) > MAX_PAGE_BYTES:
                raise InputError(f"{source} has pages over the limit of {MAX_PAGE_BYTES:,} bytes.")
            return data

        for page in reader.pages:
            fonts = cast(Any, page)["/Resources"].get("/Font", {})
            letters = {
                name: _letters(content(font.get_object().get("/ToUnicode")))
                for name, font in (fonts and fonts.get_object()).items()
            }
            texts.append("\n".join(_runs(content(page.get_contents()), letters)))
        return texts


def _letters(to_unicode: bytes) -> dict[bytes, str]:
    """{glyph: text} of a font."""
    return {
        glyph: bytes.fromhex(text.decode()).decode("utf-16-be", "replace")
        for glyph, text in _GLYPH_MEANING.findall(to_unicode)
    }


def _runs(page: bytes, fonts: dict[str, dict[bytes, str]]) -> Iterator[str]:
    letters: dict[bytes, str] = {}
    for font, glyphs in _FONT_OR_TEXT.findall(page):
        if font:
            letters = fonts.get(font.decode(), {})
        else:
            codes = (code for run in _HEX.findall(glyphs) for code in re.findall(b"....", run))
            yield "".join(letters.get(code, "") for code in codes)
