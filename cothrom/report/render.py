"""Sets a report's content as an unsigned PDF."""

from functools import cache
from typing import Any

import jinja2

from cothrom.analysis.findings import Findings, ScoredPlan
from cothrom.files import asset_folder
from cothrom.maps.atlas import Atlas
from cothrom.maps.shapes import Shapes, unit_shapes
from cothrom.report.content import ReportContent
from cothrom.report.formats import FILTERS
from cothrom.report.pictures import draw_pictures
from cothrom.report.searches import describe_searches
from cothrom.report.typeset import Typesetter
from cothrom.scores.registry import SCORES

_SUMMARY_SCALES = (1.08, 1.0, 0.92, 0.8, 0.6)
_MAP_NOTES = {
    "boundaries": "Outlines are simplified for printing.",
    "schematic": "This is a schematic: each division is a cell around a point inside it, so "
    "borders and coasts are approximate. No figure in this report depends on the drawing.",
    "layout": "The dataset has no coordinates. This schematic places adjacent divisions near one "
    "another, and its shapes, sizes and contacts mean nothing.",
}


def render_report(content: ReportContent) -> bytes:
    """The report, written as PDF/A-3b with its attachments, ready to sign."""
    region = content.problem.region
    shapes = unit_shapes(region, content.problem.boundaries)
    pictures = draw_pictures(content, Atlas(region, shapes))
    typesetter = Typesetter({one.name: one.svg for parts in pictures.values() for one in parts})
    template = _templates().get_template("report.html.j2")
    values = _values(content, shapes) | {"pictures": pictures}
    for scale in _SUMMARY_SCALES:
        values["summary_scale"] = scale
        if typesetter.page_count(template.render(values, summary_only=True)) == 1:
            break
    return typesetter.pdf(template.render(values, summary_only=False), content.attachments)


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(asset_folder("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(FILTERS)
    environment.globals["SCORES"] = SCORES
    return environment


def _values(content: ReportContent, shapes: Shapes) -> dict[str, Any]:
    findings = content.findings
    position, columns = findings.position, _score_columns(findings)
    return {
        "content": content,
        "findings": findings,
        "plan": findings.plan,
        "subject": findings.subject,
        "position": position,
        "headline_scores": [
            name
            for name, score in SCORES.items()
            if score.core or name in (*position.compared, *position.core)
        ],
        "score_columns": columns,
        "shown_notes": _notes(columns),
        "searches": describe_searches(content.studies, content.problem),
        "other_averages": {
            heading: average
            for heading, plan in columns.items()
            if (average := content.problem.average(plan.total_seats)).seats
            != findings.average.seats
        },
        "has_lengths": not content.problem.region.edges["length_mm"].has_nulls(),
        "map_note": _MAP_NOTES[shapes.kind],
    }


def _score_columns(findings: Findings) -> dict[str, ScoredPlan]:
    """The plans whose scores stand side by side, each once, by heading."""
    plan, enacted, witness = findings.plan, findings.enacted, findings.position.witness
    is_enacted = enacted is not None and enacted.plan_id == plan.plan_id
    columns = {"This plan (enacted)" if is_enacted else "This plan": plan}
    for heading, other in (("Enacted", enacted), ("Baseline", findings.baseline)):
        if other and all(other.plan_id != shown.plan_id for shown in columns.values()):
            columns[heading] = other
    return columns | ({"Witness": witness.plan} if witness else {})


def _notes(columns: dict[str, ScoredPlan]) -> dict[str, str]:
    """The caveats of the plans shown, each once, under a heading that says whose they are."""
    notes, seen = {}, set[str]()
    for index, (heading, plan) in enumerate(columns.items()):
        if new := [note for note in plan.notes if note not in seen]:
            notes[f"Note on the {heading.lower()} plan" if index else "Note"] = " ".join(new)
            seen.update(new)
    return notes
