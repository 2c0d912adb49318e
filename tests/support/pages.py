"""Reads a report as a reader would."""

import io
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from pypdf import PdfReader

MARGIN = 20 / 25.4 * 72


def spaced(text):
    return " ".join(text.split())


class Pages:
    def __init__(self, pdf):
        self.pdf = pdf
        self.reader = PdfReader(io.BytesIO(pdf))
        self.texts = [spaced(page.extract_text()) for page in self.reader.pages]
        self.text = " ".join(self.texts)

    def bookmarks(self):
        """{title: page number} of the top level."""
        tops = (mark for mark in self.reader.outline if not isinstance(mark, list))
        return {spaced(top.title): self.reader.get_destination_page_number(top) + 1 for top in tops}


def layout_faults(pdf):
    """By poppler's measures, the words outside the margins and the pairs that overlap."""
    if not shutil.which("pdftotext"):
        pytest.skip("needs poppler's pdftotext")
    found = subprocess.run(["pdftotext", "-bbox", "-", "-"], input=pdf, capture_output=True)
    pages, faults = ElementTree.fromstring(found.stdout).findall(".//{*}page"), []
    assert pages
    for number, page in enumerate(pages, 1):
        corners = [[word.get(key) for key in ("xMin", "yMin", "xMax", "yMax")] for word in page]
        boxes = shapely.box(*(np.array(corners, float) + np.array([0.4, 1, -0.4, -1])).T)
        text_area = shapely.box(MARGIN - 1, 20, 596.3 - MARGIN, 822)
        faults += [(number, page[row].text) for row in np.flatnonzero(~text_area.contains(boxes))]
        pairs = shapely.STRtree(boxes).query(boxes, "intersects").T.tolist()
        faults += [(number, page[a].text, page[b].text) for a, b in pairs if a < b]
    return faults
