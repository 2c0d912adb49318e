"""Sets a report's content as an unsigned PDF."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from cothrom.errors import InputError
from cothrom.maps.shapes import Shapes, schematic_shapes, unit_shapes
from cothrom.report.content import ReportContent
from cothrom.report.html import printing_of, report_html
from cothrom.report.interpreter import with_room
from cothrom.report.parts import Draft, Picture, Size
from cothrom.report.pictures import LARGEST_THUMBNAIL, Illustrator
from cothrom.report.typeset import Typesetter
from cothrom.report.typesetting_process import ProcessLostError, TypesettingProcess
from cothrom.scores.scorecard import score

_FIRST_PAGE_SCALES = (1, 0.94, 0.87, 0.78, 0.6)
_FEWEST_UNITS_FOR_A_PROCESS = 1000
"""Smaller maps are drawn in less time than a process takes to start."""


@with_room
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
    drafter = _Drafter(content)

    def first_page(scale: float) -> Draft:
        return drafter.draft(lambda name: [LARGEST_THUMBNAIL], scale, first_page_only=True)

    def unmeasured(scale: float) -> Draft:
        return drafter.draft(lambda name: [(0, 0)] * illustrator.likely_parts(name), scale)

    typesetter.expect(first_page(1))
    problem = content.problem
    illustrator = given or Illustrator(score(content.plan, problem), problem, _shapes(content))
    unmeasured(1)  # While the first page is tried.
    fitting = (it for it in _FIRST_PAGE_SCALES if typesetter.page_count(first_page(it)) == 1)
    scale = next(fitting, _FIRST_PAGE_SCALES[-1])
    typesetter.expect_text(unmeasured(scale))
    # A map's size is known before it is drawn. Only a key, which few need, changes the layout.
    typesetter.expect(drafter.draft(lambda name: illustrator.sizes(name, content), scale))
    pictures: dict[str, Picture] = {}

    def draw(name: str) -> list[Size]:
        parts = illustrator.parts(name, content)
        pictures.update(_by_address(name, parts))
        return [part.size for part in parts]

    draft = drafter.draft(draw, scale)
    return typesetter.pdf(draft, pictures, content.attachments, content.manifest.issued)


class _Drafter:
    """Keeps each text, which stays the same while its figures have as many parts."""

    def __init__(self, content: ReportContent) -> None:
        self._content = content
        self._texts: dict[tuple[float, bool], tuple[str, dict[str, list[str]]]] = {}

    def draft(
        self,
        sizes_of: Callable[[str], Sequence[Size]],
        scale: float,
        *,
        first_page_only: bool = False,
    ) -> Draft:
        sizes: dict[str, Size] = {}
        figures: dict[str, list[str]] = {}

        def addresses(name: str) -> list[str]:
            sizes.update(parts := _by_address(name, sizes_of(name)))
            return figures.setdefault(name, list(parts))

        html, earlier = self._texts.get((scale, first_page_only), ("", {}))
        if not html or any(addresses(name) != parts for name, parts in earlier.items()):
            html = report_html(
                self._content, addresses, first_page_scale=scale, first_page_only=first_page_only
            )
            self._texts[scale, first_page_only] = html, figures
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
