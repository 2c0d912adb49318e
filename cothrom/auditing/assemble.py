"""Gathers a plan and its studies into a manifest, and a manifest into a report's content."""

from collections.abc import Sequence
from datetime import UTC, datetime

from cothrom.analysis.examine import compute_findings
from cothrom.analysis.position import Found, Question, plans_shown
from cothrom.export.plan_files import plan_to_csv
from cothrom.model.plan import Plan
from cothrom.model.stored_dataset import dataset_to_files
from cothrom.problem.problem import Problem
from cothrom.report.content import Attachment, ReportContent, Trace
from cothrom.report.manifest import MANIFEST_FILE, ReportManifest, first_runs
from cothrom.scores.registry import SCORES
from cothrom.signing.attachments import check_sizes
from cothrom.signing.signer import Signer
from cothrom.study.manifest import software_versions
from cothrom.study.study import Study

_DESCRIPTIONS = {
    MANIFEST_FILE: "Every figure, setting and seed of this report, and every plan that it shows",
    "plan.csv": "The plan audited",
    "witness.csv": "A plan that dominates it",
    "baseline.csv": "The plan from which changes are counted",
    "dataset.json": "The dataset's name, hash, credits and enacted plans",
    "units.csv": "The divisions and their figures",
    "edges.csv": "The pairs of adjacent divisions",
    "corners.csv": "The pairs that touch only at a point",
    "faces.csv": "The junctions of the map",
}


def make_manifest(
    plan: Plan, problem: Problem, question: Question, studies: Sequence[Study], signer: Signer
) -> ReportManifest:
    holders = {plan_id: study for study in reversed(studies) for plan_id in study.plans["plan_id"]}
    origins = first_runs([study.manifest for study in studies])
    found = Found(
        holders,
        lambda plan_id: holders[plan_id].plan(plan_id),
        total=len(origins),
        specs=[study.problem.spec for study in studies],
    )
    findings = compute_findings(plan, problem, question, found)
    shown = plans_shown(findings.position)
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
    )


def _trace(study: Study, index: int, run_id: str) -> Trace:
    columns = study.traces.filter(run_id=run_id).drop("run_id", "step")
    return Trace(study=index, run_id=run_id, columns={each.name: tuple(each) for each in columns})


def make_content(
    manifest: ReportManifest,
    problem: Problem,
    *,
    file_name: str,
    timestamped: bool = False,
) -> ReportContent:
    plans = manifest.attached_plans(problem)
    files = {
        MANIFEST_FILE: manifest.to_json(),
        **{name: plan_to_csv(plan) for name, plan in plans.items()},
        **dataset_to_files(problem.dataset),
    }
    check_sizes("The report", map(len, files.values()))
    return ReportContent(
        findings=manifest.findings,
        problem=problem,
        plan=plans["plan.csv"],
        witness=plans.get("witness.csv"),
        studies=manifest.studies,
        traces=manifest.traces,
        signer=manifest.signer,
        timestamped=timestamped,
        issued=manifest.issued,
        software=manifest.software,
        file_name=file_name,
        attachments=tuple(
            Attachment(
                name,
                content,
                _DESCRIPTIONS[name],
                "text/csv" if name.endswith(".csv") else "application/json",
            )
            for name, content in files.items()
        ),
    )
