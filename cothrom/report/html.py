"""A report's pages as HTML. Their text needs no Pango, no drawing and no boundaries."""

import hashlib
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import jinja2

from cothrom.analysis.answer_wording import floor_text
from cothrom.analysis.findings import Findings, ScoredPlan
from cothrom.bounds.arithmetic import floor_in_words
from cothrom.errors import InputError
from cothrom.export.schedule import schedule_rows
from cothrom.files import asset_folder
from cothrom.maps.glyphs import legible
from cothrom.report.content import ReportContent
from cothrom.report.formats import FILTERS
from cothrom.report.manifest import MANIFEST_FILE, Printing
from cothrom.report.proofs import describe_proofs
from cothrom.report.searches import describe_searches
from cothrom.scores.registry import SCORES

Pictures = Callable[[str], Sequence[str]]
"""From a figure's name to the addresses of its parts."""

_MAP_NOTES = {
    "boundaries": "Outlines are simplified for printing.",
    "schematic": "This is a schematic: each division is a cell around a point inside it, so "
    "borders are approximate. No figure in this report depends on the drawing.",
    "layout": "The dataset has no coordinates. This schematic places adjacent divisions near one "
    "another, and its shapes, sizes and contacts mean nothing.",
}
_SECTIONS = {
    "findings": "Findings",
    "practicable": "What was practicable",
    "witness": "The witness",
    "maps": "Maps",
    "constituencies": "Constituencies",
    "counties": "Counties",
    "method": "Method",
    "schedule": "Schedule",
    "checking": "Checking this report",
}


def report_html(
    content: ReportContent,
    pictures: Pictures = lambda name: (),
    *,
    first_page_scale: float = 1,
    first_page_only: bool = False,
) -> str:
    """Neither the pictures nor the scale changes a word."""
    values = _values(content) | ({} if first_page_only else _inner_values(content))
    environment = _templates()
    html = environment.get_template("report.html.j2").render(
        values, pictures=pictures, scale=first_page_scale, first_page_only=first_page_only
    )
    return legible(html)


def printing_of(content: ReportContent) -> Printing:
    printing = content.manifest.printing
    if printing is None or content.findings.practicable is None:
        raise InputError("This manifest is from release 0.1.0, whose pages cannot be set again.")
    return printing


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(asset_folder("templates")),
        autoescape=True,
        optimized=False,  # Each template runs about once, so folding constants only costs time.
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(FILTERS, floor_text=floor_text)
    environment.globals["floor_in_words"] = floor_in_words
    environment.globals["SCORES"] = SCORES
    return environment


def _values(content: ReportContent) -> dict[str, Any]:
    findings, printing = content.findings, printing_of(content)
    sections = {id: title for id, title in _SECTIONS.items() if content.witness or id != "witness"}
    columns = _score_columns(findings)
    return {
        "content": content,
        "manifest": content.manifest,
        "printing": printing,
        "law": content.problem.law,
        "is_irish": content.problem.dataset.covers_the_state,
        "findings": findings,
        "plan": findings.plan,
        "subject": findings.subject,
        "position": findings.position,
        "practicable": findings.practicable,
        "sections": sections,
        "section": {id: number for number, id in enumerate(sections, 1)},
        "score_columns": columns,
        "shown_notes": _notes(columns),
        "map_note": _MAP_NOTES[printing.shapes],
    }


def _inner_values(content: ReportContent) -> dict[str, Any]:
    problem, findings = content.problem, content.findings
    (manifest,) = (it.content for it in content.attachments if it.name == MANIFEST_FILE)
    return {
        "manifest_hash": hashlib.sha256(manifest).hexdigest(),
        "searches": describe_searches(content.manifest.studies, problem),
        "proofs": describe_proofs(content.manifest.proofs or ()),
        "schedule": schedule_rows(content.plan, problem.dataset),
        "other_averages": {
            heading: average
            for heading, plan in _score_columns(findings).items()
            if (average := problem.average(plan.total_seats)).seats != findings.average.seats
        },
        "has_lengths": not problem.region.edges["length_mm"].has_nulls(),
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
    """The caveats of the plans shown, each once, under a heading that says whose they are.

    A list of transfers repeats its baseline's caveats, with some words before each.
    """
    notes, seen = {}, set[str]()
    for index, (heading, plan) in enumerate(columns.items()):
        if new := [note for note in plan.notes if not any(it.endswith(note) for it in seen)]:
            notes[f"Note on the {heading.lower()} plan" if index else "Note"] = " ".join(new)
            seen.update(new)
    return notes
