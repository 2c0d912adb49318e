"""Keeps text to the characters of the one font that is used. It does not import matplotlib."""

import re
import unicodedata
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

FONT = "DejaVu Sans"


@cache
def font_folder() -> Path:
    """Where matplotlib keeps DejaVu."""
    package = PathFinder.find_spec("matplotlib")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("cothrom takes its fonts from matplotlib. Install it.")
    return Path(package.origin).with_name("mpl-data") / "fonts" / "ttf"


def legible(text: str) -> str:
    """Control characters become spaces, and a character that the font lacks shows its code."""

    def shown(found: re.Match[str]) -> str:
        char = found[0]
        if unicodedata.category(char) in ("Cc", "Cf", "Zl", "Zp"):
            return " "
        return char if ord(char) in _font_characters() else f"[U+{ord(char):04X}]"

    return re.sub(r"[^\n -~]", shown, text)


@cache
def _font_characters() -> frozenset[int]:
    faces = []
    for face in ("", "-Bold"):
        with TTFont(font_folder() / f"DejaVuSans{face}.ttf") as font:
            faces.append(frozenset(font.getBestCmap()))
    return frozenset.intersection(*faces)


def one_line(text: str) -> str:
    return " ".join(legible(text).split())
