"""A report's manifest: all that is needed, with the dataset, to work out its figures again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field

from cothrom.analysis import answers
from cothrom.analysis.examine import compute_findings
from cothrom.analysis.findings import Findings
from cothrom.analysis.question import Question
from cothrom.analysis.rivals import Found
from cothrom.bounds.records import Bound, Staircase
from cothrom.errors import InputError
from cothrom.model.plan import Plan, PlanRecord
from cothrom.problem.problem import Problem
from cothrom.problem.spec import ProblemSpec
from cothrom.records import Record
from cothrom.signing.signer import Signer
from cothrom.study.manifest import StudyManifest

MANIFEST_FILE = "manifest.json"
PLAN_FILES = {
    "plan.csv": "The plan audited",
    answers.WITNESS_FILE: "The witness of question 1",
    answers.COUNTIES.file_name: "The plan of question 2, which keeps counties better",
    answers.EQUALITY.file_name: "The plan of question 3, which is more equal",
    answers.BAND_CROSSINGS.file_name: "The plan of question 4 with the fewest crossings",
    answers.BAND_MOVED.file_name: "The plan of question 4 that moves the fewest people",
    "baseline.csv": "The plan from which changes are counted",
}
MAX_STUDIES, MAX_PLANS, MAX_TRACES, MAX_PROOFS = 100, 20_000, 100, 20


class Trace(Record):
    """The measurements of an annealed run, to plot."""

    study: int
    """An index into the report's studies."""
    run_id: str
    columns: dict[str, tuple[float | None, ...]]
    """The engine's columns, with a value for each temperature."""


class Printing(Record):
    """What the pages depend on, beyond the findings."""

    file_name: Annotated[str, Field(max_length=1000)]
    """Of the PDF, for the commands that check it."""
    timestamped: bool
    shapes: Literal["boundaries", "schematic", "layout"]
    boundaries_digest: Annotated[str, Field(pattern="^[0-9a-f]{64}$")] | None


class ReportManifest(Record):
    format: Literal["cothrom-report"] = "cothrom-report"
    format_version: Literal[1, 2] = 2
    software: dict[str, str]
    issued: date
    signer: Signer
    findings: Findings
    titles: dict[str, str]
    """The name under which the pages print each score."""
    problem: ProblemSpec
    question: Question
    plan: PlanRecord
    plans_shown: Annotated[dict[str, PlanRecord], Field(max_length=MAX_PLANS)]
    """By id: every plan that the findings name. With these, a release that
    cannot replay the studies can still re-score everything."""
    studies: Annotated[tuple[StudyManifest, ...], Field(max_length=MAX_STUDIES)]
    traces: Annotated[tuple[Trace, ...], Field(max_length=MAX_TRACES)]
    proofs: Annotated[tuple[Staircase | Bound, ...], Field(max_length=MAX_PROOFS)] | None = None
    """About `posed_like(plan, problem)`: the problem at the audited plan's own seat total."""
    printing: Printing | None = None
    """Both are None in format version 1."""

    @classmethod
    def attached(cls, files: Mapping[str, bytes], source: str) -> Self:
        """The manifest among the attachments of the PDF `source`."""
        if MANIFEST_FILE not in files:
            raise InputError(
                f"{source} has no {MANIFEST_FILE} attached: it is not a cothrom report."
            )
        return cls.from_json(files[MANIFEST_FILE], f"{MANIFEST_FILE} of {source}")

    def findings_from(self, problem: Problem, found: Found) -> Findings:
        """Every figure and sentence, worked out again. The stored proofs are taken as they are."""
        plan = Plan.from_record(self.plan, problem.region.unit_ids)
        if self.question.version and plan.id in first_runs(self.studies):
            # The runs came upon the plan itself, which `found.total` counts and no report shows.
            found = replace(found, ids={*found.ids, plan.id})
        return compute_findings(plan, problem, self.question, found, self.proofs or ())

    def attached_plans(self, problem: Problem) -> dict[str, Plan]:
        """Those of `PLAN_FILES` that the report has. The enacted plan is in the dataset."""
        findings, records = self.findings, {"plan.csv": self.plan}
        if witness := findings.position.witness:
            records[answers.WITNESS_FILE] = self.plans_shown[witness.plan.plan_id]
        for plan in findings.practicable.alternatives if findings.practicable else ():
            records[plan.file_name] = self.plans_shown[plan.plan_id]
        if self.problem.baseline and problem.whole_baseline not in (None, problem.enacted):
            records["baseline.csv"] = self.problem.baseline
        return {
            name: Plan.from_record(records[name], problem.region.unit_ids)
            for name in PLAN_FILES
            if name in records
        }


def first_runs(studies: Sequence[StudyManifest]) -> dict[str, tuple[int, str]]:
    """For every plan found, the study's index and the id of the first run that found it."""
    origins: dict[str, tuple[int, str]] = {}
    for index, study in enumerate(studies):
        for run in study.runs:
            for plan_id in run.plan_ids:
                origins.setdefault(plan_id, (index, run.run_id))
    return origins
