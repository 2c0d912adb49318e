"""Sets a report's content as an unsigned PDF."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from cothrom.errors import InputError
from cothrom.maps.shapes import Shapes, schematic_shapes, unit_shapes
from cothrom.report.content import ReportContent
from cothrom.report.html import printing_of, report_html
from cothrom.report.parts import Draft, Picture, Size
from cothrom.report.pictures import LARGEST_THUMBNAIL, Illustrator
from cothrom.report.typeset import Typesetter, without_collecting
from cothrom.report.typesetting_process import ProcessLostError, TypesettingProcess
from cothrom.scores.scorecard import score

_FIRST_PAGE_SCALES = (1, 0.94, 0.87, 0.78, 0.6)
_FEWEST_UNITS_FOR_A_PROCESS = 1000
"""Smaller maps are drawn in less time than a process takes to start."""


@without_collecting()
def render_report(content: ReportContent, illustrator: Illustrator | None = None) -> bytes:
    """The tagged PDF/A-3 with its attachments, ready to sign. One content gives one file.

    Pass an `illustrator` that has already drawn some of the pictures.
    """
    is_large = content.problem.region.units.height >= _FEWEST_UNITS_FOR_A_PROCESS
    if is_large and (os.cpu_count() or 1) > 1:
        with suppress(ProcessLostError), TypesettingProcess() as typesetter:
            return _render(content, illustrator, typesetter)
    return _render(content, illustrator, Typesetter())


def _render(
    content: ReportContent, given: Illustrator | None, typesetter: Typesetter | TypesettingProcess
) -> bytes:
    def first_page(scale: float) -> Draft:
        return _draft(content, lambda name: [LARGEST_THUMBNAIL], scale, first_page_only=True)

    @cache
    def before_drawing(scale: float) -> Draft:
        """A map's size is known by then. Only a key, which few need, changes the layout."""
        return _draft(content, lambda name: illustrator.sizes(name, content), scale)

    typesetter.expect(first_page(1))
    problem = content.problem
    illustrator = given or Illustrator(score(content.plan, problem), problem, _shapes(content))
    before_drawing(1)  # While the first page is tried.
    fitting = (it for it in _FIRST_PAGE_SCALES if typesetter.page_count(first_page(it)) == 1)
    scale = next(fitting, _FIRST_PAGE_SCALES[-1])
    typesetter.expect(before_drawing(scale))
    pictures: dict[str, Picture] = {}

    def draw(name: str) -> list[Size]:
        parts = illustrator.parts(name, content)
        pictures.update(_by_address(name, parts))
        return [part.size for part in parts]

    draft = _draft(content, draw, scale)
    return typesetter.pdf(draft, pictures, content.attachments, content.manifest.issued)


def _draft(
    content: ReportContent,
    sizes_of: Callable[[str], Sequence[Size]],
    scale: float,
    *,
    first_page_only: bool = False,
) -> Draft:
    sizes: dict[str, Size] = {}

    def addresses(name: str) -> list[str]:
        sizes.update(parts := _by_address(name, sizes_of(name)))
        return list(parts)

    html = report_html(content, addresses, first_page_scale=scale, first_page_only=first_page_only)
    return Draft(html, sizes)


def _by_address(name: str, parts: Sequence[Any]) -> dict[str, Any]:
    return {f"{name}-{number}": part for number, part in enumerate(parts)}


def _shapes(content: ReportContent) -> Shapes:
    """Those that the manifest names, whatever boundaries are at hand."""
    problem, printing = content.problem, printing_of(content)
    if printing.shapes != "boundaries":
        return schematic_shapes(problem.region, problem.dataset)
    shapes = unit_shapes(problem.region, problem.boundaries)
    if shapes.digest != printing.boundaries_digest:
        fault = "none were given" if shapes.schematic else "those given are not the same"
        raise InputError(
            f"The report's maps were drawn on real boundaries, and {fault}. "
            "Give the author's file with --boundaries."
        )
    return shapes
