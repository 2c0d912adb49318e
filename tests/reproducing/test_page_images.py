import io
import re

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfWriter
from support.cli import run_cli
from support.forging import written

from cothrom.errors import InputError
from cothrom.report import render
from cothrom.reproducing.page_images import differing_pages
from cothrom.reproducing.reproduce import reproduce

pytestmark = pytest.mark.usefixtures("remembering")


def edit(page, pattern, replacement, count=1):
    content = page["/Contents"]
    data, made = re.subn(pattern, replacement, content.get_data(), count=count)
    assert made
    content.set_data(data)


def test_a_false_map_and_hidden_text_show_only_in_the_images(report, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pages = report.pages()
    edit(pages.pages[0], rb"(?s)(/Figure.*?\n)0\.[0-9]+ 0\.[0-9]+ 0\.[0-9]+ rg", rb"\g<1>0 1 0 rg")
    edit(pages.pages[1], rb"\nBT\n", b"\nBT\n3 Tr\n")
    forged = report.signed_with(tmp_path / "a.pdf", {}, pages)
    assert "Use --pages" in reproduce(forged).not_checked[-1]
    finished = run_cli("reproduce", forged, "--pages", "--json")
    # That no other page differs shows that an honest report typesets the same again.
    assert (finished.status, finished.json["differing_pages"]) == (1, [1, 2])
    assert "a-differences" in finished.json["difference"]
    left, right = np.hsplit(np.asarray(Image.open("a-differences/page-1.png")), 2)
    assert [(half == (0, 255, 0)).all(axis=2).any() for half in (left, right)] == [True, False]


def test_an_honest_report_passes_and_nothing_is_written(report, tmp_path, monkeypatch):
    monkeypatch.setattr(render, "render_report", lambda content: report.path.read_bytes())
    result = reproduce(report.path, pages=True, differences=tmp_path / "pairs")
    assert result and not list(tmp_path.iterdir())
    assert not any("maps and charts" in line for line in result.not_checked)


def test_pages_that_cannot_be_typeset_leave_it_checked_in_part(old_report, report, tmp_path):
    assert reproduce(old_report.path, pages=True).status == 3
    with pytest.raises(InputError, match="for --pages"):
        reproduce(report.path, boundaries=tmp_path / "a.gpkg")


@pytest.fixture(scope="module")
def first_page(report):
    writer = PdfWriter()
    writer.add_page(report.pages().pages[0])
    return written(writer)


def differs(page, *change, **options):
    writer = PdfWriter(io.BytesIO(page))
    edit(writer.pages[0], *change, **options)
    return bool(list(differing_pages(written(writer), page)))


def digits_differ(page, true, false):
    """With the font's table made to give the true digit, so that only the eye can tell."""
    pages = [PdfWriter(io.BytesIO(page)) for _ in range(2)]
    edit(pages[0].pages[0], true, false)
    for font in (one for each in pages for one in each.pages[0]["/Resources"]["/Font"].values()):
        table = font.get_object()["/ToUnicode"]
        table.set_data(table.get_data().replace(false + b" <0038>", false + b" <0036>"))
    return bool(list(differing_pages(*map(written, pages))))


def test_type_may_move_a_little_but_no_digit_may_change(first_page):
    def shifted(pixels):
        return lambda found: b"%f%s" % (float(found[1]) + pixels, found[2])

    place = rb"([0-9.]+)( [0-9.]+ Tm)"
    assert not differs(first_page, place, shifted(0.3), count=0)
    assert differs(first_page, place, shifted(3))
    # In the report's fonts, these glyphs are 6 and 8, the digits that are most alike.
    assert digits_differ(first_page, b"<0019>", b"<001b>")
    assert differs(first_page, rb"(?s)(/Figure.*?BT\n)", rb"\1 3 Tr [<0036>] TJ 0 Tr\n")
