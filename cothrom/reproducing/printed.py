"""The text of a report's pages as one string, in which to look for what they should say."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from cothrom.maps.glyphs import legible
from cothrom.reproducing.differences import MismatchError
from cothrom.reproducing.pdf_text import PdfText

_UNSEEN = re.compile("[\\s\u0300-\u036f\u0591-\u05bd\u064b-\u065f]")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u07ff]")
_MIRRORED = str.maketrans(")]}", "([{")


class PageError(MismatchError):
    """The pages do not say what the manifest does."""


def _folded(text: str) -> str:
    """Without what typesetting may change: spaces, ligatures, accents and the side of a bracket."""
    return _UNSEEN.sub("", unicodedata.normalize("NFKD", text)).translate(_MIRRORED)


@lru_cache(maxsize=1024)
def _as_printed(text: str) -> tuple[str, bool]:
    folded = _folded(legible(text))
    return folded, bool(_RIGHT_TO_LEFT.search(folded))


def _has(printed: str, start: int, text: str) -> int | None:
    """Where `text` ends, if it starts here. Hebrew and Arabic are set in another order."""
    folded, is_reordered = _as_printed(text)
    end = start + len(folded)
    if printed.startswith(folded, start) or (
        is_reordered and sorted(printed[start:end]) == sorted(folded)
    ):
        return end
    return None


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """What a report says in its margins and its metadata."""

    title: str
    author: str
    running_title: str
    running_id: str
    sections: Collection[str]
    alternatives: Collection[str] = ()
    """The texts that stand for its pictures."""


class Printed:
    def __init__(self, pdf: PdfText, around: Surroundings) -> None:
        self._runs: dict[int, str] = {}
        self._page_starts: list[int] = []
        self._word_starts: set[int] = set()
        bodies, length = [], 0
        for number, runs in enumerate(pdf.pages, 1):
            self._page_starts.append(length)
            bodies.append(_without_margins(runs, around, number, len(pdf.pages)))
            start, length = length, length + len(bodies[-1])
            for run in runs:
                if start < length:
                    self._runs[start] = run
                    for word in run.split():
                        self._word_starts.add(start)
                        start += len(_folded(word))
        self.text = "".join(bodies)
        self._check_metadata(pdf, around)

    def _check_metadata(self, pdf: PdfText, around: Surroundings) -> None:
        for what in ("title", "author"):
            stated, true = getattr(pdf, what), getattr(around, what)
            if stated and _folded(stated) != _as_printed(true)[0]:
                raise PageError(f"The PDF's {what} is given as {stated!r}, but is {true!r}.")
        alternatives = {_as_printed(text)[0] for text in around.alternatives}
        for text in pdf.spoken:
            if _folded(text) not in alternatives:
                raise PageError(f"A screen reader would say {text[:200]!r}, which is no report's.")
        for label in (bookmark.removesuffix("…") for bookmark in pdf.bookmarks):
            if not any(_has(self.text, start, label) is not None for start in self._runs):
                raise PageError(f"The bookmark {label!r} is not on any page.")

    def after(self, start: int, text: str) -> int | None:
        """Where `text` ends, if it is printed here and not as the end of a longer number."""
        end = _has(self.text, start, text)
        if end is None or start in self._word_starts:
            return end
        return None if re.match("[0-9,.][0-9]", self.text[start - 1 : start + 1]) else end

    def word_at(self, start: int) -> str:
        ends = (end for end in range(start + 1, len(self.text)) if end in self._word_starts)
        return self.text[start : next(ends, None)]

    def page_of(self, position: int) -> int:
        return bisect_right(self._page_starts, position)

    def mismatch(self, start: int, expected: str | None) -> PageError:
        """Quotes both from a little before they part."""
        words = (expected or "").split()
        while len(words) > 8 and _has(self.text, start, " ".join(words[:8])) is not None:
            start += len(_as_printed(words.pop(0))[0])
        starts = list(self._runs)
        first = max(bisect_right(starts, start) - 1, 0)
        runs = " ".join(self._runs[each] for each in starts[first : first + 12])
        printed = " ".join(runs.split())[:240]
        if start >= len(self.text):
            return PageError(f"The pages end without “{' '.join(words[:30])}”.")
        wanted = f"“{' '.join(words[:30])}”" if words else "nothing more"
        return PageError(
            f"Page {self.page_of(start)} prints “{printed}”, where the manifest gives {wanted}."
        )


def require_captioned(pdf: PdfText, pages_with_figures: set[int]) -> None:
    """Only images can check the words of a picture, so one may stand only where a figure does."""
    if stray := pdf.pictured - pages_with_figures:
        raise PageError(f"Page {min(stray)} has a picture, where the report has no figure.")


def _without_margins(runs: list[str], around: Surroundings, number: int, count: int) -> str:
    text, footer = _folded("".join(runs)), f"{around.running_id} Page {number} of {count}"
    headers = [f"{around.running_title} {section}" for section in (*around.sections, "")]
    for margins in (f"{header} {footer}" for header in (headers if number > 1 else [""])):
        start = len(text) - len(_as_printed(margins)[0])
        if start >= 0 and _has(text, start, margins) is not None:
            return text[:start]
    raise PageError(
        f"The margins of page {number} do not say “{headers[-1].strip()}” and “{footer}” alone."
    )
