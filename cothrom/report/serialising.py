"""Serialises a PDF's objects once. pydyf does it twice: to write them, and for the identifier."""

import zlib
from typing import Any

import pydyf  # type: ignore[import-untyped]

_LEVEL = 4
"""pydyf's level of 9 takes a second longer, to save a twentieth of the file."""


class _Serialised(pydyf.Object):  # type: ignore[misc]
    data = b""

    def __init__(self, original: Any) -> None:
        super().__init__()
        self.number, self.data = original.number, original.data


def serialise_objects(pdf: Any) -> None:
    """`pdf` is pydyf's. Nothing may change in it afterwards."""
    for number, each in enumerate(pdf.objects):
        if isinstance(each, pydyf.Dictionary):
            pdf.objects[number] = _Serialised(each)
        elif isinstance(each, pydyf.Stream) and each.compress:
            plain = pydyf.Stream(each.stream).data
            content = plain[plain.index(b"\nstream\n") + 8 : -len(b"\nendstream")]
            each.stream, each.compress = [zlib.compress(content, _LEVEL)], False
            each.extra["Filter"] = "/FlateDecode"
