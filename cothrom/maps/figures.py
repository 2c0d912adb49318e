"""What maps and charts share: one style, measured text, and saving. Sizes are in points."""

import io
import re
import textwrap
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

FONT = "DejaVu Sans"
FONT_FOLDER = Path(matplotlib.get_data_path(), "fonts", "ttf")
INK = "#1b2429"
MUTED = "#56626a"
RED = "#b2182b"
BLUE = "#2166ac"

_STYLE: dict[Any, Any] = {
    "font.family": FONT,
    "font.size": 7,
    "text.color": INK,
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "svg.hashsalt": "cothrom",
    "hatch.linewidth": 0.3,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.axisbelow": True,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#d5dadd",
    "grid.linewidth": 0.4,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "legend.frameon": False,
}
_STYLE_LOCK = threading.RLock()


@contextmanager
def figure_style() -> Iterator[None]:
    """Build and save figures inside this. The user's settings neither count nor change."""
    with _STYLE_LOCK, matplotlib.style.context(["default", _STYLE]):
        yield


def figure_bytes(figure: Figure, file_format: str, *, live_text: bool = False) -> bytes:
    """`live_text` keeps an SVG's text as text, for a reader that is sure to have the font."""
    buffer = io.BytesIO()
    metadata = {"Date": None} if file_format == "svg" else None
    with matplotlib.rc_context({"svg.fonttype": "none" if live_text else "path"}):
        figure.savefig(buffer, format=file_format, dpi=200, metadata=metadata)
    return buffer.getvalue()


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
    regular, bold = (FT2Font(str(FONT_FOLDER / f"DejaVuSans{face}.ttf")) for face in ("", "-Bold"))
    return frozenset(regular.get_charmap().keys() & bold.get_charmap().keys())


def one_line(text: str) -> str:
    return " ".join(legible(text).split())


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, *, bold: bool = False) -> float:
    font = FontProperties(family=[FONT], size=size, weight="bold" if bold else "normal")
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0])


def shortened(text: str, width: float, size: float, *, bold: bool = False) -> str:
    """Cuts from the middle, since names often differ only at the end."""
    text = short = one_line(text)
    kept = min(len(text), int(4 * width / size))
    while kept > 3 and (len(short) > kept + 1 or text_width(short, size, bold=bold) > width):
        kept -= 1
        short = f"{text[: kept - kept // 3]}…{text[len(text) - kept // 3 :]}"
    return short


def wrapped(text: str, width: float, size: float) -> list[str]:
    letters = max(int(2 * width / size), 1)
    while True:
        lines = textwrap.wrap(one_line(text), letters)
        if letters == 1 or all(text_width(line, size) <= width for line in lines):
            return lines
        letters = int(letters * 0.93) or 1
