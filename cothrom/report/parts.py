"""What the typesetter is handed besides HTML. This imports nothing, so that its process starts
quickly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

HATCH_TILE = 72
Size = tuple[float, float]
"""Width and height, in points."""


@dataclass(frozen=True)
class Draft:
    """All that the layout of the pages depends on."""

    html: str
    sizes: Mapping[str, Size]
    """Of the pictures, by address."""


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    description: str
    media_type: str


@dataclass(frozen=True)
class Ink:
    operators: str
    opacity: float = 1
    hatch: str | None = None
    """The operators of a tile that the shape is filled with."""


@dataclass(frozen=True, kw_only=True)
class Lettering:
    """A line of text, whose baseline passes through `x`, `y`."""

    text: str
    x: float
    y: float
    size: float
    colour: tuple[float, float, float]
    is_bold: bool
    is_italic: bool
    share_before: float = 0
    """How much of its width lies before that point."""
    degrees: float = 0


@dataclass(frozen=True)
class Picture:
    """In points, with y running upwards."""

    size: Size
    top_left: tuple[float, float]
    marks: Sequence[Ink | Lettering]
