"""Findings and report content for made-up maps, without any search."""

import html
import random
import re
from datetime import date

from support.maps import grid_dataset, unit_id

from cothrom.analysis.examine import compute_findings, plans_shown
from cothrom.analysis.question import Question
from cothrom.analysis.rivals import Found
from cothrom.auditing.comparison_search import prove_floors
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.report.content import make_content
from cothrom.report.html import report_html
from cothrom.report.manifest import Printing, ReportManifest
from cothrom.scores.registry import SCORES
from cothrom.scores.scorecard import score
from cothrom.signing.signer import Signer


def grown_plan(problem, seats, seed):
    """A contiguous plan, grown at random from one unit for each constituency."""
    draw, neighbours = random.Random(seed), problem.figures.neighbours
    labels = {
        row: label for label, row in enumerate(draw.sample(range(len(neighbours)), len(seats)))
    }
    frontier = [(other, labels[row]) for row in labels for other in neighbours[row]]
    while frontier:
        row, label = frontier.pop(draw.randrange(len(frontier)))
        if row not in labels:
            labels[row] = label
            frontier += [(other, label) for other in neighbours[row]]
    names = tuple(f"Area {number + 1}" for number in range(len(seats)))
    ordered = [labels[row] for row in range(len(neighbours))]
    return Plan(problem.region.unit_ids, ordered, names, tuple(seats), title=f"Grown {seed}")


def drawn(rows, seats):
    """A plan from rows of letters."""
    letters = "".join(rows)
    assignment = {unit_id(row): letter for row, letter in enumerate(letters)}
    return Plan.from_assignment(assignment, dict(zip(sorted(set(letters)), seats, strict=True)))


def findings_among(plan, problem, rivals, objectives=(), *, proofs=(), max_moved=None):
    plans = {rival.id: rival for rival in rivals}
    question = Question.about(score(plan, problem), problem, objectives, max_moved=max_moved)
    found = Found(plans, plans.__getitem__, len(plans))
    return compute_findings(plan, problem, question, found, proofs)


def content_among(plan, problem, rivals, objectives=(), **changes):
    """`changes` are to the manifest."""
    card = score(plan, problem)
    proofs = prove_floors(card, problem)
    findings = findings_among(plan, problem, rivals, objectives, proofs=proofs)
    shown, has_points = plans_shown(findings), not problem.region.units["x"].has_nulls()
    manifest = ReportManifest(
        software={"cothrom": "0.2.0"},
        issued=date(2026, 1, 2),
        signer=Signer(
            subject="CN=Test", issuer="CN=Test", fingerprint=":".join(["AB"] * 32), self_signed=True
        ),
        findings=findings,
        titles={name: SCORES[name].title for name in findings.plan.scores},
        problem=problem.spec,
        question=Question.about(card, problem, objectives),
        plan=plan.to_record(),
        plans_shown={rival.id: rival.to_record() for rival in rivals if rival.id in shown},
        studies=(),
        traces=(),
        proofs=proofs,
        printing=Printing(
            file_name="report.pdf",
            timestamped=False,
            shapes="schematic" if has_points else "layout",
            boundaries_digest=None,
        ),
    )
    return make_content(manifest.model_copy(update=changes), problem)


def grid_content():
    """The audit of a poor plan, which some of its rivals dominate."""
    problem = Problem(grid_dataset())
    rivals = [problem.enacted, *(grown_plan(problem, (3, 3, 3), seed) for seed in range(1, 60))]
    return content_among(grown_plan(problem, (3, 3, 3), 0), problem, rivals)


def text_of(content, **options):
    inline = re.sub(r"</?(b|i|code|span)\b[^>]*>", "", report_html(content, **options))
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", inline)).split())
