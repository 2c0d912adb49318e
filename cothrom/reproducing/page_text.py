"""Holds the pages of a report of this release to the text that its manifest gives, word for word.

The manifest gives HTML. What the style sheet adds to that is modelled here: the margins, the
numbers of figures and tables, a table's heading on a new page, and the contents' page numbers.
"""

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import tinyhtml5

from cothrom.report.content import ReportContent
from cothrom.report.html import report_html
from cothrom.reproducing.pdf_text import PdfText
from cothrom.reproducing.printed import PageError, Printed, Surroundings, require_captioned

_COUNTED = {"figcaption": "Figure", "caption": "Table"}
_RUNNING = ("running-title", "running-id")


def check_text(pdf: PdfText, content: ReportContent) -> None:
    # Two parts to each figure, since a further part has its own text for screen readers.
    html = report_html(content, lambda name: ("first", "further"))
    document = tinyhtml5.parse(html, namespace_html_elements=False)

    def text_of(path: str) -> list[str]:
        return ["".join(element.itertext()) for element in document.iterfind(path)]

    title, plan_id = (text_of(f".//*[@class='{name}']")[0] for name in _RUNNING)
    around = Surroundings(
        title=text_of("head/title")[0],
        author=document.find("head/meta[@name='author']").get("content"),
        running_title=title,
        running_id=plan_id,
        sections=text_of(".//h1"),
        alternatives=[image.get("alt", "") for image in document.iterfind(".//img")],
    )
    reading = _Reading(Printed(pdf, around))
    reading.whole(document.find("body"))
    require_captioned(pdf, reading.pages_with_figures)


class _Reading:
    """Goes through the HTML and the printed text together."""

    def __init__(self, printed: Printed) -> None:
        self._printed, self._position = printed, 0
        self._counts: Counter[str] = Counter()
        self.pages_with_figures: set[int] = set()
        self._pages: dict[str, int] = {}
        self._pages_stated: list[tuple[str, str]] = []

    def whole(self, body: Element) -> None:
        self._element(body, "", in_contents=False)
        if self._position < len(self._printed.text):
            raise self._printed.mismatch(self._position, None)
        for anchor, stated in self._pages_stated:
            if stated != str(page := self._pages[anchor]):
                raise PageError(f"The contents give page {stated} for the section on page {page}.")

    def _skip(self, text: str) -> bool:
        end = self._printed.after(self._position, text)
        self._position = self._position if end is None else end
        return end is not None

    def _take(self, text: str | None) -> None:
        if text and not text.isspace() and not self._skip(text):
            raise self._printed.mismatch(self._position, text)

    def _element(self, element: Element, heading: str, *, in_contents: bool) -> None:
        tag, classes = element.tag, element.get("class", "").split()
        if not isinstance(tag, str) or set(classes) & set(_RUNNING):
            return
        page = self._printed.page_of(self._position)
        if anchor := element.get("id"):
            self._pages[anchor] = page
        if tag in _COUNTED:
            self._counts[tag] += 1
            self._take(f"{_COUNTED[tag]} {self._counts[tag]}.")
        if tag == "table":
            heading = " ".join(_texts(element.find("thead")))
        elif tag == "tr" and self._starts_a_page():
            self._skip(heading)
        self._take(element.text)
        for child in element:
            inherited = "" if child.tag == "thead" else heading
            self._element(child, inherited, in_contents=in_contents or "contents" in classes)
            self._take(child.tail)
        if tag == "img":
            before = self._printed.page_of(self._position - 1)
            self.pages_with_figures.update(range(before, page + 1))
        elif tag == "a" and in_contents:
            self._page_number(element.get("href", "").removeprefix("#"))

    def _starts_a_page(self) -> bool:
        return self._printed.page_of(self._position) > self._printed.page_of(self._position - 1)

    def _page_number(self, anchor: str) -> None:
        while self._skip("."):
            pass
        number = self._printed.word_at(self._position)
        self._position += len(number)
        self._pages_stated.append((anchor, number))


def _texts(element: Element | None) -> Iterator[str]:
    return iter(()) if element is None else element.itertext()
