"""Works out every figure of a report. `audit` and `reproduce` both come here."""

from dataclasses import replace

from cothrom.analysis import wording
from cothrom.analysis.answers import what_was_practicable
from cothrom.analysis.changes import changes_from
from cothrom.analysis.constituencies import (
    SHORT_BORDER_M,
    VARIANCE_BAND,
    constituency_rows,
    equality_of,
    schedule,
)
from cothrom.analysis.counties import overlap_rows, threshold_findings
from cothrom.analysis.findings import Average, Findings, Subject
from cothrom.analysis.floors import Proofs
from cothrom.analysis.position import locate, scored_plan
from cothrom.analysis.question import Question
from cothrom.analysis.rivals import Found, gather
from cothrom.model.editions import provenance
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.scores.scorecard import score


def compute_findings(
    plan: Plan, problem: Problem, question: Question, found: Found, proofs: Proofs = ()
) -> Findings:
    if question.version and plan.id in found.ids:  # A plan is no rival of its own.
        found = replace(found, ids=set(found.ids) - {plan.id}, total=found.total - 1)
    card, region, baseline = score(plan, problem), problem.region, problem.baseline
    scored, average = scored_plan(card), card.average
    constituencies, overlaps = constituency_rows(card, region), overlap_rows(card, problem)
    field, origin = gather(card, problem, question, found), provenance(problem.dataset)
    position = locate(field, problem, found)
    explanation = (
        *wording.explain_position(position, scored, question, avoids_water=problem.avoids_water),
        *wording.explain_seat_rules(found.specs, problem),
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
            is_bundled=origin.is_bundled,
            description=origin.description,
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
        changes=baseline and changes_from(baseline, card.plan, region),
        position=position.model_copy(update={"explanation": explanation}),
        schedule=schedule(card.plan, region),
        choices=wording.interpretive_choices(card.plan, problem),
        notes=wording.omissions(problem),
        practicable=question.version and what_was_practicable(field, position, problem, proofs),
        equality=equality_of(constituencies),
        cut_off=card.cut_off,
    )


def plans_shown(findings: Findings) -> list[str]:
    """The ids of the plans that a report draws on, the witness first."""
    position, practicable = findings.position, findings.practicable
    ids = [position.witness.plan.plan_id] if position.witness else []
    ids += [row.plan_id for row in position.improvements if row.plan_id is not None]
    ids += [point.plan_id for point in position.front]
    if practicable is not None:
        ids += [plan.plan_id for plan in practicable.alternatives]
        ids += [point.plan_id for point in (*practicable.staircase, *practicable.price)]
    return list(dict.fromkeys(ids))
