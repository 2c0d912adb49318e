import builtins
import subprocess
import sys
from datetime import date

import numpy as np
import pypdfium2
import pytest
import shapely
from matplotlib.figure import Figure

from cothrom.errors import InputError
from cothrom.maps.figures import figure_bytes, figure_style
from cothrom.maps.sheet import Sheet
from cothrom.report.marks import picture_of
from cothrom.report.parts import Draft
from cothrom.report.typeset import Typesetter, load_weasyprint


@pytest.mark.parametrize(
    "tag",
    ['<link rel="attachment" href="{}">', '<img src="{}">', '<link rel=stylesheet href="{}">'],
)
def test_even_unescaped_markup_cannot_reach_a_local_file(tmp_path, tag):
    secret = tmp_path / "secret.txt"
    secret.write_text("Not for the report")
    with pytest.raises(load_weasyprint().urls.FatalURLFetchingError):
        Typesetter().pdf(Draft(tag.format(secret.as_uri()), {}), {}, [], date(2026, 1, 2))


@pytest.mark.parametrize(
    ("platform", "advice"),
    [("linux", "apt install libpango"), ("darwin", "/opt/homebrew/lib"), ("win32", "pacman -S")],
)
def test_without_pango_the_error_says_what_to_install(monkeypatch, platform, advice):
    real_import = builtins.__import__

    def failing_import(name, *arguments):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *arguments)

    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(builtins, "__import__", failing_import)
    with pytest.raises(InputError, match=advice):
        load_weasyprint()


def test_without_harfbuzz_subset_nothing_is_said():
    script = """
import cffi, logging
logging.basicConfig()
real = cffi.FFI.dlopen
def dlopen(self, name, *flags):
    if "subset" in name:
        raise OSError(name)
    return real(self, name, *flags)
cffi.FFI.dlopen = dlopen
from cothrom.report.typeset import load_weasyprint
weasyprint = load_weasyprint()
print(weasyprint.text.ffi.harfbuzz_subset, weasyprint.HTML(string="Text").write_pdf()[:4])
"""
    finished = subprocess.run(
        [sys.executable, "-W", "error", "-c", script], capture_output=True, text=True
    )
    assert (finished.stdout, finished.stderr) == ("None b'%PDF'\n", "")


def a_map():
    sheet, border = Sheet(200), {"edgecolor": "navy", "linewidth": 1.5}
    sheet.bottom = -144 + 2
    ring = shapely.Point(50, -50).buffer(40) - shapely.Point(50, -50).buffer(15)
    sheet.polygons(shapely.box(40, -70, 70, -40), facecolor="red", linewidth=0, zorder=2)
    sheet.polygons(ring, facecolor="gold", **border)
    sheet.polygons(shapely.box(110, -90, 190, -10), facecolor="pink", hatch="xxxx", **border)
    sheet.lines(shapely.LineString([(5, -100), (195, -110)]), linestyle=(0, (4, 2)), **border)
    sheet.text(100, -130, "Dún Laoghaire", 14, ha="center", weight="bold", color="green")
    sheet.text(198, -130, "Bray", 12, ha="right", style="italic")
    return sheet


def a_chart():
    figure = Figure((3, 2), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1, np.nan, 2, 3], [0, 2, 1, 1, 9], "o--", ms=9, lw=2, label="A line")
    axes.fill_between([0, 3], [0, 1], [2, 3], color="red", alpha=0.4)
    axes.set(ylim=(0, 4), ylabel="Turned on its side")
    axes.legend()
    return figure


@pytest.mark.parametrize("draw", [a_map, a_chart])
def test_a_picture_is_painted_as_matplotlib_would_paint_it(draw):
    with figure_style():
        picture, drawn = picture_of(draw()), draw()
        expected = figure_bytes(drawn.figure() if isinstance(drawn, Sheet) else drawn, "pdf")
    page = "@page {{ size: {}pt {}pt; margin: 0 !important }}".format(*picture.size)
    html = f'<html lang="en"><style>{page}</style><img alt="A picture" src="it" style="margin: 0">'
    painted = Typesetter().pdf(Draft(html, {"it": picture.size}), {"it": picture}, [], date.min)

    def patches(pdf):
        with pypdfium2.PdfDocument(pdf) as document:
            return np.asarray(document[0].render(scale=4).to_pil().reduce(32), float)

    assert patches(expected).std() > 20
    assert np.abs(patches(painted) - patches(expected)).max() < 25
