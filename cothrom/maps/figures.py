"""What maps and charts share: one style, measured text, and saving. Sizes are in points."""

import io
import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font, LoadFlags

from cothrom.maps.glyphs import FONT, font_folder
from cothrom.maps.glyphs import one_line as one_line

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
    "axes.titley": 1,  # Otherwise every tick is measured to place a title.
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


def figure_bytes(figure: Figure, file_format: str) -> bytes:
    buffer = io.BytesIO()
    metadata = {"Date": None} if file_format == "svg" else None
    figure.savefig(buffer, format=file_format, dpi=200, metadata=metadata)
    return buffer.getvalue()


@cache
def _font(bold: bool) -> FT2Font:
    return FT2Font(str(font_folder() / f"DejaVuSans{'-Bold' if bold else ''}.ttf"))


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """Without kerning, which only ever brings this font's letters closer."""
    return size * sum(_advance(char, bold) for char in text)


@cache
def _advance(char: str, bold: bool) -> float:
    font = _font(bold)
    return font.load_char(ord(char), LoadFlags.NO_SCALE).horiAdvance / font.units_per_EM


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
