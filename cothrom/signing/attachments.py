"""Reads a stranger's PDF and its attachments, within limits."""

import io
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate

import pypdf
from pypdf.errors import LimitReachedError

from cothrom.errors import InputError

MAX_ATTACHMENTS = 32
MAX_ATTACHED_BYTES = 128_000_000
"""In all, once inflated."""
MAX_PAGES = 5_000

Pdf = bytes | pypdf.PdfReader
"""The latter is from `open_pdf`, so that a file that is read for two things is parsed once."""

logging.getLogger("pypdf").addHandler(logging.NullHandler())


def check_sizes(source: str, sizes: Iterable[int]) -> None:
    if any(total > MAX_ATTACHED_BYTES for total in accumulate(sizes)):
        raise InputError(
            f"{source} has attachments over the limit of {MAX_ATTACHED_BYTES:,} bytes in all."
        )


@contextmanager
def reading(pdf: Pdf, source: str, most_bytes: int) -> Iterator[pypdf.PdfReader]:
    try:
        # With its default settings, pypdf hands one kind of stream to another program.
        with pypdf.apply_configuration(
            zlib_maximum_output_length=most_bytes,
            page_tree_maximum_entries=2 * MAX_PAGES,
            jbig2dec_binary=None,
        ):
            yield pypdf.PdfReader(io.BytesIO(pdf)) if isinstance(pdf, bytes) else pdf
    except InputError:
        raise
    except LimitReachedError as error:
        raise InputError(f"{source} is over a limit of size, so it is not read: {error}") from None
    except Exception as error:  # A hostile file can fail anywhere in the parser, in any way.
        raise InputError(f"{source} is not a readable PDF ({error!r}).") from None


def open_pdf(pdf: bytes, source: str) -> pypdf.PdfReader:
    with reading(pdf, source, MAX_ATTACHED_BYTES) as reader:
        return reader


def read_attachments(pdf: Pdf, source: str) -> dict[str, bytes]:
    """Their names are only ever keys: none is used as a path."""
    with reading(pdf, source, MAX_ATTACHED_BYTES) as reader:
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
