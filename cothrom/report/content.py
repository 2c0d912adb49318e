"""All that a report is made from. It follows from the manifest and the dataset alone."""

from dataclasses import dataclass

from cothrom.analysis.findings import Findings
from cothrom.export.plan_files import plan_to_csv
from cothrom.model.plan import Plan
from cothrom.model.stored_dataset import dataset_to_files
from cothrom.problem.problem import Problem
from cothrom.report.manifest import MANIFEST_FILE, PLAN_FILES, ReportManifest
from cothrom.report.parts import Attachment
from cothrom.signing.attachments import check_sizes

_DESCRIPTIONS = {
    MANIFEST_FILE: "Every figure, setting, seed and proof of this report, and every plan shown",
    **PLAN_FILES,
    "dataset.json": "The dataset's name, hash, credits and enacted plans",
    "units.csv": "The divisions and their figures",
    "edges.csv": "The pairs of adjacent divisions",
    "corners.csv": "The pairs that touch only at a point",
    "faces.csv": "The junctions of the map",
    "water.csv": "The pairs that meet only in open water",
    "towns.csv": "The towns, and their people in each division",
}


@dataclass(frozen=True)
class ReportContent:
    manifest: ReportManifest
    problem: Problem
    """Its boundaries are for the maps only."""
    plan: Plan
    witness: Plan | None
    attachments: tuple[Attachment, ...]

    @property
    def findings(self) -> Findings:
        return self.manifest.findings


def make_content(manifest: ReportManifest, problem: Problem) -> ReportContent:
    plans = manifest.attached_plans(problem)
    files = {
        MANIFEST_FILE: manifest.to_json(),
        **{name: plan_to_csv(plan, problem.dataset) for name, plan in plans.items()},
        **dataset_to_files(problem.dataset),
    }
    check_sizes("The report", map(len, files.values()))
    attachments = tuple(
        Attachment(
            name,
            content,
            _DESCRIPTIONS[name],
            "text/csv" if name.endswith(".csv") else "application/json",
        )
        for name, content in files.items()
    )
    return ReportContent(
        manifest, problem, plans["plan.csv"], plans.get("witness.csv"), attachments
    )
