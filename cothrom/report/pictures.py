"""Draws every map and chart of a report as SVG."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from cothrom.charts.axes import WIDTH
from cothrom.charts.convergence import cooling_chart, terms_chart
from cothrom.maps.atlas import Atlas
from cothrom.maps.drawing import Drawing
from cothrom.maps.figures import figure_bytes, figure_style
from cothrom.maps.insets import find_views
from cothrom.maps.themes import Theme, change_theme, plan_theme, variance_theme
from cothrom.model.plan import Plan
from cothrom.report.charts.breaches import breach_scatter
from cothrom.report.charts.front import front_chart
from cothrom.report.charts.rows import overlap_charts, variance_charts
from cothrom.report.content import ReportContent

_FULL_PAGE, _MOST_OF_A_PAGE, _HALF_PAGE = 575.0, 500.0, 290.0


@dataclass(frozen=True)
class Picture:
    name: str
    svg: bytes
    key: Sequence[str]
    """The names for which a map's numbers stand."""


def draw_pictures(content: ReportContent, atlas: Atlas) -> dict[str, list[Picture]]:
    """The parts of each figure. A figure that does not apply is left out."""
    pictures: dict[str, list[Picture]] = {}

    def add(name: str, figure: Figure, key: Sequence[str] = ()) -> None:
        parts = pictures.setdefault(name, [])
        svg = figure_bytes(figure, "svg", live_text=True)
        parts.append(Picture(f"{name}-{len(parts)}.svg", svg, key))

    with figure_style():
        for name, drawing in _maps(content, atlas):
            drawing.add_legend()
            add(name, drawing.sheet.figure(), drawing.key)
        for name, figures in _charts(content):
            for figure in figures:
                add(name, figure)
    return pictures


def _maps(content: ReportContent, atlas: Atlas) -> Iterator[tuple[str, Drawing]]:
    findings, plan = content.findings, content.plan
    yield from _plan_maps("plan", atlas, plan, _MOST_OF_A_PAGE if _is_sparse(plan) else _FULL_PAGE)
    variances = {one.name: one.variance for one in findings.constituencies}
    theme = variance_theme(atlas, plan, variances, named=_is_sparse(plan))
    yield "variance_map", _compact_map(atlas, plan, theme)
    if findings.changes and findings.changes.transfers:
        moved = [unit for transfer in findings.changes.transfers for unit in transfer.unit_ids]
        yield "changes", _compact_map(atlas, plan, change_theme(atlas, plan, moved))
    if witness := content.witness:
        height = _HALF_PAGE if _is_sparse(witness) else _MOST_OF_A_PAGE
        yield from _plan_maps("witness", atlas, witness, height)


def _plan_maps(name: str, atlas: Atlas, plan: Plan, height: float) -> Iterator[tuple[str, Drawing]]:
    """The whole map, then its insets on a sheet of their own."""
    theme, views = plan_theme(atlas, plan), find_views(atlas, plan)
    size = 7.5 if _is_sparse(plan) else 6.5
    whole = Drawing(atlas, theme, views, width=WIDTH, size=size)
    whole.add_panels(views[:1], [], height)
    yield name, whole
    if len(views) > 1:
        insets = Drawing(atlas, theme, views, width=WIDTH, size=6.6)
        crowded = len(views) > 2 or len(views[1].members) > 3
        insets.add_panels(views[1:2], views[2:], _FULL_PAGE if crowded else _HALF_PAGE)
        yield f"{name}_insets", insets


def _compact_map(atlas: Atlas, plan: Plan, theme: Theme) -> Drawing:
    views = find_views(atlas, plan, nested=False)
    size, height = (7.0, _HALF_PAGE) if _is_sparse(plan) else (6.0, _MOST_OF_A_PAGE)
    drawing = Drawing(atlas, theme, views, width=WIDTH, size=size)
    drawing.add_panels(views[:1], views[1:], height)
    return drawing


def _is_sparse(plan: Plan) -> bool:
    """A map of a few constituencies can be smaller, and have more words on it."""
    return len(plan.names) <= 8


def _charts(content: ReportContent) -> Iterator[tuple[str, Iterable[Figure]]]:
    findings = content.findings
    yield "variances", variance_charts(findings.constituencies, findings.variance_band)
    if len(findings.subject.counties) > 1:
        yield "overlaps", overlap_charts(findings.overlaps, findings.thresholds)
        if findings.thresholds:
            yield "breach_scatter", [breach_scatter(findings.overlaps, findings.thresholds)]
    if findings.position.front:
        yield "front", [front_chart(findings)]
    for number, trace in enumerate(content.traces, 1):
        yield f"terms_{number}", [terms_chart(trace.columns)]
        yield f"cooling_{number}", [cooling_chart(trace.columns)]
