"""Compares two PDFs as the eye would: each page as an image."""

from collections.abc import Iterator
from contextlib import closing
from itertools import zip_longest

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage

_WIDTH, _HEIGHT = 1786, 2526
"""A4, at 216 pixels to the inch."""
_AT_AN_EDGE, _ELSEWHERE = 64, 2
"""How far, of 255, a pixel may be outside the range of its neighbours on the other page."""
_MARK = (230, 0, 126)

Pixels = NDArray[np.uint8]


def differing_pages(given: bytes, typeset: bytes) -> Iterator[tuple[int, Image.Image]]:
    """Each such page's number, and the two side by side with the differences ringed."""
    absent = (np.full((_HEIGHT, _WIDTH, 3), 255, np.uint8), None)
    pairs = zip_longest(_pages(given), _pages(typeset), fillvalue=absent)
    for number, ((ours, our_letters), (theirs, their_letters)) in enumerate(pairs, 1):
        if (marked := _differences(ours, theirs)).any() or our_letters != their_letters:
            yield number, _side_by_side(ours, theirs, marked)


def _pages(pdf: bytes) -> Iterator[tuple[Pixels, list[str] | None]]:
    """Each at one size, whatever size it claims, with its letters: some may be out of sight."""
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        for page in document:
            scale = min(_WIDTH / page.get_width(), _HEIGHT / page.get_height())
            drawn = page.render(scale=scale, rev_byteorder=True).to_numpy()[:_HEIGHT, :_WIDTH, :3]
            pixels = np.full((_HEIGHT, _WIDTH, 3), 255, np.uint8)
            pixels[: drawn.shape[0], : drawn.shape[1]] = drawn
            letters = sorted(filter(str.isalnum, page.get_textpage().get_text_range()))
            page.close()
            yield pixels, letters


def _differences(ours: Pixels, theirs: Pixels) -> NDArray[np.bool_]:
    """Ink may move by a pixel, as type does when it is rounded otherwise. It may not come or go."""
    marked = np.zeros(ours.shape[:2], np.bool_)
    changed = ndimage.maximum_filter1d((ours != theirs).reshape(_HEIGHT, -1).any(axis=1), 7)
    if not changed.any():
        return marked
    for one, other in ((ours[changed], theirs[changed]), (theirs[changed], ours[changed])):
        darkest, lightest = _range(other, 3)
        # Edges are smoothed differently at each offset. Flat colour has no such excuse.
        allowed = np.where(np.equal(*_range(other, 7)), _ELSEWHERE, _AT_AN_EDGE).astype(np.int16)
        marked[changed] |= ((one < darkest - allowed) | (one > lightest + allowed)).any(axis=2)
    return marked


def _range(pixels: Pixels, width: int) -> tuple[Pixels, Pixels]:
    square = (width, width, 1)
    return ndimage.minimum_filter(pixels, square), ndimage.maximum_filter(pixels, square)


def _side_by_side(ours: Pixels, theirs: Pixels, marked: NDArray[np.bool_]) -> Image.Image:
    ring = ndimage.maximum_filter(marked, 37) & ~ndimage.maximum_filter(marked, 29)
    pages = [np.where(ring[..., None], np.array(_MARK, np.uint8), page) for page in (ours, theirs)]
    gutter = np.zeros((len(ours), 4, 3), np.uint8)
    return Image.fromarray(np.hstack([pages[0], gutter, pages[1]]))
