"""Sets a report's content as an unsigned PDF."""

from cothrom.errors import InputError
from cothrom.maps.shapes import Shapes, schematic_shapes, unit_shapes
from cothrom.report.content import ReportContent
from cothrom.report.html import printing_of, report_html
from cothrom.report.pictures import Illustrator
from cothrom.report.typeset import Typesetter, without_collecting
from cothrom.scores.scorecard import score

_FIRST_PAGE_SCALES = (1.0, 0.94, 0.87, 0.78, 0.6)


@without_collecting()
def render_report(content: ReportContent, illustrator: Illustrator | None = None) -> bytes:
    """The tagged PDF/A-3 with its attachments, ready to sign. One content gives one file.

    Pass an `illustrator` that has already drawn some of the pictures.
    """
    problem = content.problem
    illustrator = illustrator or Illustrator(
        score(content.plan, problem), problem, _shapes(content)
    )
    typesetter = Typesetter()

    def pictures(name: str) -> list[str]:
        parts = enumerate(illustrator.parts(name, content))
        return [typesetter.add_svg(f"{name}-{number}.svg", svg) for number, svg in parts]

    for scale in _FIRST_PAGE_SCALES:
        first = report_html(content, pictures, first_page_scale=scale, first_page_only=True)
        if typesetter.page_count(first) == 1:
            break
    html = report_html(content, pictures, first_page_scale=scale)
    return typesetter.pdf(html, content.attachments, content.manifest.issued)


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
