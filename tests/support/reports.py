"""Findings and report content for made-up maps, without any search."""

import random
from datetime import date

from support.maps import grid_dataset

from cothrom.analysis.examine import compute_findings
from cothrom.analysis.position import Found, Question
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.report.content import Attachment, ReportContent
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


def findings_among(plan, problem, rivals, objectives=()):
    plans = {rival.id: rival for rival in rivals}
    question = Question.about(score(plan, problem), problem, objectives)
    return compute_findings(plan, problem, question, Found(plans, plans.__getitem__, len(plans)))


def content_among(plan, problem, rivals, objectives=()):
    findings = findings_among(plan, problem, rivals, objectives)
    witness = findings.position.witness
    return ReportContent(
        findings=findings,
        problem=problem,
        plan=plan,
        witness=witness and next(rival for rival in rivals if rival.id == witness.plan.plan_id),
        studies=(),
        traces=(),
        signer=Signer(
            subject="CN=Test", issuer="CN=Test", fingerprint=":".join(["AB"] * 32), self_signed=True
        ),
        timestamped=False,
        issued=date(2026, 1, 2),
        software={"cothrom": "0.1.0"},
        file_name="report.pdf",
        attachments=(Attachment("manifest.json", b"{}", "The manifest", "application/json"),),
    )


def grid_content():
    """The audit of a poor plan, which some of its rivals dominate."""
    problem = Problem(grid_dataset())
    rivals = [problem.enacted, *(grown_plan(problem, (3, 3, 3), seed) for seed in range(1, 60))]
    return content_among(grown_plan(problem, (3, 3, 3), 0), problem, rivals)
