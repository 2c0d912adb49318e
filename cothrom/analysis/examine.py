"""Works out every figure of a report. `audit` and `reproduce` both come here."""

from cothrom.analysis import wording
from cothrom.analysis.changes import changes_from
from cothrom.analysis.constituencies import (
    SHORT_BORDER_M,
    VARIANCE_BAND,
    constituency_rows,
    schedule,
)
from cothrom.analysis.counties import overlap_rows, threshold_findings
from cothrom.analysis.findings import Average, Findings, Subject
from cothrom.analysis.position import Found, Question, locate, scored_plan
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.scorecard import score


def compute_findings(plan: Plan, problem: Problem, question: Question, found: Found) -> Findings:
    card, region, baseline = score(plan, problem), problem.region, problem.baseline
    scored, average = scored_plan(card), card.average
    constituencies, overlaps = constituency_rows(card, region), overlap_rows(card, problem)
    position = locate(card, problem, question, found)
    explanation = (
        *wording.explain_position(position, scored, question),
        *wording.explain_seat_rules(found.specs, is_national=problem.is_national),
    )
    return Findings(
        subject=Subject(
            dataset=problem.dataset.name,
            dataset_hash=problem.dataset.hash,
            region=problem.description,
            is_national=problem.is_national,
            units=region.units.height,
            population=region.population,
            counties=tuple(filter(None, region.counties)),
            credits=problem.dataset.credits,
        ),
        average=Average(
            kind=average.kind,
            population=average.population,
            seats=average.seats,
            value=average.value,
            description=average.description,
        ),
        plan=scored,
        enacted=problem.enacted and scored_plan(score(problem.enacted, problem)),
        baseline=problem.whole_baseline and scored_plan(score(problem.whole_baseline, problem)),
        checks=card.checks,
        constituencies=constituencies,
        variance_band=VARIANCE_BAND,
        beyond_band=sum(row.beyond_band for row in constituencies),
        short_border_m=SHORT_BORDER_M,
        overlaps=overlaps,
        thresholds=threshold_findings(overlaps, problem),
        changes=baseline and changes_from(baseline, card.plan, problem.figures.population),
        position=position.model_copy(update={"explanation": explanation}),
        schedule=schedule(card.plan, region),
        choices=wording.interpretive_choices(card.plan, problem),
        notes=wording.omissions(problem),
    )
