"""Gathers a shapefile's parts, and settles the encoding of its text."""

import re
from collections.abc import Iterable
from pathlib import Path, PurePath
from typing import TypeVar

SHAPEFILE_ENDINGS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_Name = TypeVar("_Name", bound=PurePath)


def parts_of(shapes: PurePath, names: Iterable[_Name]) -> dict[str, _Name]:
    """{ending: file}. Windows ignores case, so the parts may differ in it."""
    stem = str(shapes.with_suffix(""))
    parts = [
        name
        for name in names
        if name.suffix.lower() in SHAPEFILE_ENDINGS
        and str(name.with_suffix("")).casefold() == stem.casefold()
    ]
    parts.sort(key=lambda name: (name.stem == shapes.stem, name))
    return {name.suffix.lower(): name for name in parts}


def settle_encoding(copy: Path) -> list[str]:
    """Corrects the copy's .cpg where the text belies it, and says so. Without one, GDAL assumes
    Latin-1. Text in a code page is all but never valid UTF-8 by chance."""
    content, declaration = copy.with_suffix(".dbf").read_bytes(), copy.with_suffix(".cpg")
    text = content[int.from_bytes(content[8:10], "little") :]
    stated = declaration.read_bytes()[:40].decode("ascii", "ignore") if declaration.exists() else ""
    says_utf8 = bool(re.search("utf.?8|65001", stated, re.IGNORECASE))
    # A field that is full can end in half a letter, so most of the letters decide.
    letters = text.decode(errors="replace")
    damaged = letters.count("\ufffd")
    is_utf8 = len(letters) - len(letters.encode("ascii", "ignore")) > 2 * damaged
    if text.isascii() or is_utf8 == says_utf8:
        return []
    declaration.write_text("UTF-8" if is_utf8 else "1252")
    if not stated.strip():
        return []
    return [
        f"The shapefile's .cpg says {stated.strip()}, which its text does not fit. "
        f"It was read as {'UTF-8' if is_utf8 else 'Windows-1252'}."
    ]
