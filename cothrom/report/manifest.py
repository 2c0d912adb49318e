"""A report's manifest: all that is needed, with the dataset, to work out its figures again."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field

from cothrom.analysis.findings import Findings
from cothrom.analysis.position import Question
from cothrom.errors import InputError
from cothrom.model.plan import Plan, PlanRecord
from cothrom.problem.problem import Problem
from cothrom.problem.spec import ProblemSpec
from cothrom.records import Record
from cothrom.report.content import Trace
from cothrom.signing.signer import Signer
from cothrom.study.manifest import StudyManifest

MANIFEST_FILE = "manifest.json"
PLAN_FILES = ("plan.csv", "witness.csv", "baseline.csv")
MAX_STUDIES, MAX_PLANS, MAX_TRACES = 100, 20_000, 100


class ReportManifest(Record):
    format: Literal["cothrom-report"] = "cothrom-report"
    format_version: Literal[1] = 1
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
    """By id: the witness, the front and the best plan for each score. With these, a release that
    cannot replay the studies can still re-score everything."""
    studies: Annotated[tuple[StudyManifest, ...], Field(max_length=MAX_STUDIES)]
    traces: Annotated[tuple[Trace, ...], Field(max_length=MAX_TRACES)]

    @classmethod
    def attached(cls, files: Mapping[str, bytes], source: str) -> Self:
        """The manifest among the attachments of the PDF `source`."""
        if MANIFEST_FILE not in files:
            raise InputError(
                f"{source} has no {MANIFEST_FILE} attached: it is not a cothrom report."
            )
        return cls.from_json(files[MANIFEST_FILE], f"{MANIFEST_FILE} of {source}")

    def attached_plans(self, problem: Problem) -> dict[str, Plan]:
        """Those of `PLAN_FILES` that the report has. The enacted plan is in the dataset."""
        witness, baseline = self.findings.position.witness, problem.whole_baseline
        records = (
            self.plan,
            None if witness is None else self.plans_shown[witness.plan.plan_id],
            None if baseline in (None, problem.enacted) else self.problem.baseline,
        )
        return {
            name: Plan.from_record(record, problem.region.unit_ids)
            for name, record in zip(PLAN_FILES, records, strict=True)
            if record is not None
        }


def first_runs(studies: Sequence[StudyManifest]) -> dict[str, tuple[int, str]]:
    """For every plan found, the study's index and the id of the first run that found it."""
    origins: dict[str, tuple[int, str]] = {}
    for index, study in enumerate(studies):
        for run in study.runs:
            for plan_id in run.plan_ids:
                origins.setdefault(plan_id, (index, run.run_id))
    return origins
