"""Draws the maps and charts of a report, each when the pages first ask for it."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain

from matplotlib.figure import Figure

from cothrom.analysis.counties import overlap_rows, threshold_findings
from cothrom.analysis.findings import Changes
from cothrom.charts.axes import WIDTH
from cothrom.charts.convergence import cooling_chart, terms_chart
from cothrom.maps.atlas import Atlas
from cothrom.maps.drawing import Drawing, key_sheets, thumbnail
from cothrom.maps.figures import figure_style
from cothrom.maps.insets import View, find_views
from cothrom.maps.shapes import Shapes
from cothrom.maps.sheet import Sheet
from cothrom.maps.themes import Theme, plan_theme, transfer_theme, variance_theme
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.report.charts.breaches import breach_scatter
from cothrom.report.charts.front import front_chart
from cothrom.report.charts.practicable import practicable_chart
from cothrom.report.content import ReportContent
from cothrom.report.marks import picture_of, size_of
from cothrom.report.parts import Picture, Size
from cothrom.scores.scorecard import Scorecard

_FULL_PAGE, _MOST_OF_A_PAGE, _HALF_PAGE = 600.0, 490.0, 290.0
_THUMBNAIL = (165.0, 178.0)
LARGEST_THUMBNAIL = (167.0, 184.0)
"""With its margins and a schematic's caveat."""

_Part = Figure | Sheet | Drawing
_Parts = Iterator[_Part]


class Illustrator:
    def __init__(self, card: Scorecard, problem: Problem, shapes: Shapes) -> None:
        self._card, self._problem = card, problem
        self._atlas = Atlas(problem.region, shapes)
        self._variances = dict(card.constituencies.select("constituency", "variance").iter_rows())
        self._begun: dict[str, list[_Part]] = {}
        self._drawn: dict[str, list[Picture]] = {}

    @property
    def of_the_plan(self) -> dict[str, list[Picture]]:
        """The figures that depend on no search."""
        return {name: self.parts(name) for name in self._own_figures}

    def likely_parts(self, name: str) -> int:
        """A guess that needs no shapes: a crowded plan has a second sheet, of insets."""
        if name in self._drawn:
            return len(self._drawn[name])
        return 2 if name == "plan" and not _is_sparse(self._card.plan) else 1

    def sizes(self, name: str, content: ReportContent) -> list[Size]:
        """Until a map is drawn, this lacks any key that it turns out to need."""
        if name in self._drawn:
            return [picture.size for picture in self._drawn[name]]
        parts = self._begin(name, content)
        return [size_of(part.sheet if isinstance(part, Drawing) else part) for part in parts]

    def parts(self, name: str, content: ReportContent | None = None) -> list[Picture]:
        if name not in self._drawn:
            with figure_style():
                finished = chain.from_iterable(map(_finished, self._begin(name, content)))
                self._drawn[name] = list(map(picture_of, finished))
        return self._drawn[name]

    def _begin(self, name: str, content: ReportContent | None) -> list[_Part]:
        if name not in self._begun:
            with figure_style():
                if content is None or name in self._own_figures:
                    self._begun[name] = list(self._own_figures[name]())
                else:
                    self._begun[name] = list(self._of_the_findings(name, content))
        return self._begun[name]

    @cached_property
    def _own_figures(self) -> dict[str, Callable[[], _Parts]]:
        card, problem = self._card, self._problem
        overlaps = overlap_rows(card, problem)
        thresholds = threshold_findings(overlaps, problem)
        figures: dict[str, Callable[[], _Parts]] = {
            "thumbnail": self._thumbnail,
            "plan": self._plan_maps,
            "variance_map": self._variance_map,
        }
        if thresholds and len(problem.region.counties) > 1:
            figures["breach_scatter"] = lambda: iter([breach_scatter(overlaps, thresholds)])
        return figures

    def _of_the_findings(self, name: str, content: ReportContent) -> _Parts:
        findings, witness = content.findings, content.findings.position.witness
        kind, _, number = name.partition("-")
        if kind == "changes" and findings.changes:
            yield from self._changes_map(content.plan, findings.changes)
        elif kind == "witness" and content.witness and witness and witness.changes:
            yield from self._changes_map(content.witness, witness.changes)
        elif kind == "practicable" and findings.practicable:
            yield practicable_chart(findings, findings.practicable)
        elif kind == "front":
            yield front_chart(findings)
        else:
            chart = {"terms": terms_chart, "cooling": cooling_chart}[kind]
            yield chart(content.manifest.traces[int(number)].columns)

    def _thumbnail(self) -> _Parts:
        theme = variance_theme(self._atlas, self._card.plan, self._variances, named=False)
        yield thumbnail(self._atlas, theme, *_THUMBNAIL)

    def _plan_maps(self) -> _Parts:
        """The whole map, then its insets on a sheet of their own."""
        plan = self._card.plan
        theme, views = plan_theme(self._atlas, plan), find_views(self._atlas, plan)
        size, height = (7.5, _MOST_OF_A_PAGE) if _is_sparse(plan) else (6.5, _FULL_PAGE)
        yield from self._map(theme, views, (views[:1], []), size, height)
        if len(views) > 1:
            crowded = len(views) > 2 or len(views[1].members) > 3
            height = _FULL_PAGE if crowded else _HALF_PAGE
            yield from self._map(theme, views, (views[1:2], views[2:]), 6.6, height)

    def _variance_map(self) -> _Parts:
        plan = self._card.plan
        theme = variance_theme(self._atlas, plan, self._variances, named=_is_sparse(plan))
        return self._compact_map(plan, theme, find_views(self._atlas, plan, nested=False))

    def _changes_map(self, plan: Plan, changes: Changes) -> _Parts:
        transfers = changes.transfers
        named = {name for it in transfers for name in (it.origin, it.destination)}
        theme = transfer_theme(self._atlas, plan, [it.unit_ids for it in transfers], named)
        among = [label for label, name in enumerate(plan.names) if name in named]
        return self._compact_map(
            plan, theme, find_views(self._atlas, plan, nested=False, among=among)
        )

    def _compact_map(self, plan: Plan, theme: Theme, views: list[View]) -> _Parts:
        size, height = (7.0, _HALF_PAGE) if _is_sparse(plan) else (6.0, _MOST_OF_A_PAGE)
        return self._map(theme, views, (views[:1], views[1:]), size, height)

    def _map(
        self,
        theme: Theme,
        views: list[View],
        shown: tuple[list[View], list[View]],
        size: float,
        height: float,
    ) -> _Parts:
        drawing = Drawing(self._atlas, theme, views, width=WIDTH, size=size)
        drawing.add_panels(*shown, height)
        drawing.add_legend()
        yield drawing


def _finished(part: _Part) -> Iterable[Figure | Sheet]:
    if not isinstance(part, Drawing):
        return [part]
    part.draw_panels()
    return [part.sheet, *key_sheets(part.key, WIDTH)]


def _is_sparse(plan: Plan) -> bool:
    """A map of a few constituencies can be smaller, and have more words on it."""
    return len(plan.names) <= 8
