"""Takes the maps' outlines past WeasyPrint, which spends a fifth of its time parsing them.

A path of straight lines is the same numbers in SVG and in PDF. Each long one is replaced by a
single move to a point that no picture has, and put back where that move is in the finished PDF.
"""

import re
from typing import Any

_LONG_PATH = re.compile(rb' d="((?:[ML][-0-9.]+ [-0-9.]+z?){12,})"')
_NOWHERE = -1_000_000


class LongPaths:
    def __init__(self) -> None:
        self._operations: dict[bytes, bytes] = {}

    def take_from(self, svg: bytes) -> bytes:
        def stand_in(path: re.Match[bytes]) -> bytes:
            point = b"%d 0" % (_NOWHERE - len(self._operations))
            steps = re.sub(rb"([ML])([^MLz]+)", rb"\2 \1\n", path[1])
            self._operations[point + b" m"] = steps.lower().replace(b"z", b"h\n")
            return b' d="M%s"' % point

        return _LONG_PATH.sub(stand_in, svg)

    def put_into(self, pdf: Any) -> None:
        """`pdf` is pydyf's, and not yet written."""
        missing = set(self._operations)
        for operations in (getattr(each, "stream", []) for each in pdf.objects):
            for index, operation in enumerate(operations):
                if isinstance(operation, bytes) and operation in self._operations:
                    operations[index] = self._operations[operation]
                    missing.discard(operation)
        if missing:
            raise RuntimeError("This release of WeasyPrint draws paths in a way that is not known.")
