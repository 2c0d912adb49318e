"""Serialises a PDF's objects once. pydyf does it twice: to write them, and for the identifier."""

import zlib
from concurrent.futures import ThreadPoolExecutor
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
    with ThreadPoolExecutor(1) as other_core:
        packed = [
            (each, other_core.submit(zlib.compress, _content(each), _LEVEL))
            for each in pdf.objects
            if isinstance(each, pydyf.Stream) and each.compress
        ]
        for number, each in enumerate(pdf.objects):
            if isinstance(each, pydyf.Dictionary):
                pdf.objects[number] = _Serialised(each)
    for each, content in packed:
        each.stream, each.compress = [content.result()], False
        each.extra["Filter"] = "/FlateDecode"


def _content(stream: Any) -> bytes:
    plain: bytes = pydyf.Stream(stream.stream).data
    return plain[plain.index(b"\nstream\n") + 8 : -len(b"\nendstream")]
