"""Gathers a plan, its studies and its proofs into a manifest."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache

from cothrom.analysis.examine import compute_findings, plans_shown
from cothrom.analysis.floors import Proofs
from cothrom.analysis.question import Question
from cothrom.analysis.rivals import Found
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.report.manifest import Printing, ReportManifest, Trace, first_runs
from cothrom.scores.registry import SCORES
from cothrom.signing.signer import Signer
from cothrom.study.manifest import software_versions
from cothrom.study.study import Study

_PLANS_REMEMBERED = 500


def found_in(studies: Sequence[Study]) -> Found:
    holders = {plan_id: study for study in reversed(studies) for plan_id in study.plans["plan_id"]}
    return Found(
        holders,
        lru_cache(_PLANS_REMEMBERED)(lambda plan_id: holders[plan_id].plan(plan_id)),
        total=len(first_runs([study.manifest for study in studies])),
        specs=[study.problem.spec for study in studies],
    )


def make_manifest(
    plan: Plan,
    problem: Problem,
    question: Question,
    studies: Sequence[Study],
    *,
    proofs: Proofs | None,
    signer: Signer,
    printing: Printing | None,
) -> ReportManifest:
    """All but `software` and `issued` follows from the arguments."""
    origins, found = first_runs([study.manifest for study in studies]), found_in(studies)
    findings = compute_findings(plan, problem, question, found, proofs or ())
    shown = plans_shown(findings)
    # The runs behind the plan itself and behind the witness, or failing that any other.
    plotted = [
        origins[each] for each in [plan.id, *(shown or list(origins))[:1]] if each in origins
    ]
    return ReportManifest.checked(
        "The report",
        software=software_versions(),
        issued=datetime.now(UTC).date(),
        signer=signer,
        findings=findings,
        titles={name: SCORES[name].title for name in findings.plan.scores},
        problem=problem.spec,
        question=question,
        plan=plan.to_record(),
        plans_shown={plan_id: found.plan(plan_id).to_record() for plan_id in shown},
        studies=[study.manifest for study in studies],
        traces=[
            _trace(studies[index], index, run_id)
            for index, run_id in dict.fromkeys(plotted)
            if studies[index].manifest.method.has_temperatures
        ],
        proofs=proofs,
        printing=printing,
    )


def _trace(study: Study, index: int, run_id: str) -> Trace:
    columns = study.traces.filter(run_id=run_id).drop("run_id", "step")
    return Trace(study=index, run_id=run_id, columns={each.name: tuple(each) for each in columns})
