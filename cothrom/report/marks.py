"""Turns maps and charts into PDF's own operators and lines of text. As SVG, WeasyPrint would parse
every point again and set each letter on its own, which takes ten times as long."""

from collections.abc import Sequence
from typing import Any

from matplotlib import rcParams
from matplotlib.backend_bases import FigureCanvasBase, RendererBase
from matplotlib.backends.backend_pdf import PdfFile
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from cothrom.maps.sheet import MARGIN, Shape, Sheet, Text
from cothrom.report.parts import HATCH_TILE, Ink, Lettering, Picture, Size

_SHARE_BEFORE_ANCHOR = {"left": 0, "center": 0.5, "right": 1}
_CAPS, _JOINS = ("butt", "round", "projecting"), ("miter", "round", "bevel")


def size_of(drawn: Figure | Sheet) -> Size:
    """In plain floats, like all in a picture, so that the typesetter need not import numpy."""
    width, height = drawn.size() if isinstance(drawn, Sheet) else 72 * drawn.get_size_inches()
    return float(width), float(height)


def picture_of(drawn: Figure | Sheet) -> Picture:
    """Call it inside `figure_style`."""
    size = size_of(drawn)
    if isinstance(drawn, Sheet):
        shapes = sorted(drawn.shapes, key=lambda shape: shape.style.get("zorder", 1))
        inks = [ink for shape in shapes for ink in _inks(shape)]
        return Picture(size, (-MARGIN, MARGIN), [*inks, *map(_lettering, drawn.texts)])
    drawn.set_dpi(72)
    recorder = _Canvas(drawn).get_renderer()
    drawn.draw(recorder)
    return Picture(size, (0, size[1]), recorder.marks)


def _inks(shape: Shape) -> list[Ink]:
    style, width = shape.style, shape.style.get("linewidth", 1)
    steps = _steps(shape.path)
    dashes = [dash * width for dash in style.get("linestyle", (0, ()))[1]]
    pen = "1 j " + _pen(style["edgecolor"], width, dashes) if width else ""
    inks = [Ink(_painted(steps, style["facecolor"] if style.get("fill", True) else None, pen))]
    if hatch := style.get("hatch"):
        tile = _steps(Path.hatch(hatch), Affine2D().scale(HATCH_TILE))
        pen = _pen(style["edgecolor"], rcParams["hatch.linewidth"], ())
        inks.append(Ink(f"{steps}f", hatch=_painted(tile, style["edgecolor"], pen)))
    return inks


def _lettering(text: Text) -> Lettering:
    return Lettering(
        text=text.text,
        x=float(text.x),
        y=float(text.y),
        size=text.style["fontsize"],
        colour=to_rgb(text.style["color"]),
        is_bold=text.style.get("weight") == "bold",
        is_italic=text.style.get("style") == "italic",
        share_before=_SHARE_BEFORE_ANCHOR[text.style.get("ha", "left")],
    )


def _steps(path: Path, transform: Transform | None = None) -> str:
    (steps,) = PdfFile.pathOperations(path, transform, simplify=False)
    return str(steps.pdfRepr().decode())


def _numbers(*values: float) -> str:
    """PDF has no exponents."""
    return " ".join(f"{value:.4f}".rstrip("0").removesuffix(".") for value in values)


def _pen(colour: Any, width: float, dashes: Sequence[float]) -> str:
    return f"{_numbers(*to_rgb(colour))} RG {_numbers(width)} w [{_numbers(*dashes)}] 0 d\n"


def _painted(steps: str, fill: Any, pen: str) -> str:
    if fill is None:
        return f"{pen}{steps}S"
    return f"{_numbers(*to_rgb(fill))} rg {pen}{steps}{'B' if pen else 'f'}"


class _Recorder(RendererBase):
    """matplotlib draws markers and collections too with these two methods."""

    def __init__(self) -> None:
        super().__init__()
        self.marks: list[Ink | Lettering] = []

    def flipy(self) -> bool:
        return False

    def draw_path(self, gc: Any, path: Path, transform: Transform, rgbFace: Any = None) -> None:
        fill = rgbFace if rgbFace is not None and to_rgba(rgbFace)[3] else None
        pen = ""
        if gc.get_linewidth() and gc.get_rgb()[3]:
            pen = f"{_CAPS.index(gc.get_capstyle())} J {_JOINS.index(gc.get_joinstyle())} j "
            pen += _pen(gc.get_rgb(), gc.get_linewidth(), gc.get_dashes()[1] or ())
        if (pen or fill is not None) and (steps := _steps(path, transform)):
            frame = gc.get_clip_rectangle()
            clip = "" if frame is None else f"{_numbers(*frame.bounds)} re W n\n"
            opacity = to_rgba(gc.get_rgb() if fill is None else fill)[3]
            self.marks.append(Ink(clip + _painted(steps, fill, pen), opacity))

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, *_: Any, **__: Any
    ) -> None:
        self.marks.append(
            Lettering(
                text=s,
                x=float(x),
                y=float(y),
                size=prop.get_size_in_points(),
                colour=to_rgb(gc.get_rgb()),
                is_bold=prop.get_weight() == "bold",
                is_italic=prop.get_style() == "italic",
                degrees=angle,
            )
        )


class _Canvas(FigureCanvasBase):
    """A figure asks its canvas for a renderer whenever it measures text."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self._recorder = _Recorder()

    def get_renderer(self) -> _Recorder:
        return self._recorder
