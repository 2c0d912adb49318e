"""Works a report's figures out again from its manifest and its dataset."""

from collections.abc import Mapping, Sequence

from cothrom.analysis.examine import plans_shown
from cothrom.analysis.findings import Findings
from cothrom.analysis.rivals import Found
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan, PlanRecord
from cothrom.model.stored_dataset import bundled_dataset
from cothrom.problem.problem import Problem
from cothrom.report.manifest import PLAN_FILES, ReportManifest, first_runs
from cothrom.reproducing.differences import (
    MismatchError,
    differences,
    require_plan_file,
    require_same,
)
from cothrom.reproducing.page_text import check_pages
from cothrom.reproducing.replaying import Replay, Replayer
from cothrom.scores.registry import SCORES, require_scores

_WORK_A_FIGURE = 50
"""Scoring a plan costs about this many updates for each figure that it reads."""


class ReportCheck:
    """Each method raises `MismatchError` at the first difference. Call them in this order."""

    def __init__(self, manifest: ReportManifest, dataset: Dataset, replayer: Replayer) -> None:
        self.manifest, self.replayer = manifest, replayer
        self.problem = Problem.from_spec(dataset, manifest.problem)
        self.origins = first_runs(manifest.studies)
        question = manifest.question
        require_scores(self.problem, [*question.core, *question.objectives, *question.axes])
        replayer.charge(sum(map(self._scoring_work, manifest.plans_shown.values())))
        self.plan = self._plan(manifest.plan)

    def _plan(self, record: PlanRecord) -> Plan:
        return Plan.from_record(record, self.problem.region.unit_ids)

    def _scoring_work(self, record: PlanRecord) -> int:
        spec, region = self.problem.spec, self.problem.region
        figures = region.units.height * (1 + len(spec.scenarios)) + region.edges.height
        figures += sum(len(community.units) + len(record.names) for community in spec.communities)
        return _WORK_A_FIGURE * (figures + len(record.names) ** 2)

    def plan_replay(self) -> Replay:
        """Checks the seeds and the cost of the runs. Nothing is replayed yet."""
        manifest, dataset = self.manifest, self.problem.dataset
        self.replayer.check_seeds(manifest.studies, dataset)
        for index, study in enumerate(manifest.studies):
            path = f"studies[{index}].problem.counties"
            require_same(study.problem.counties, manifest.problem.counties, path)
        shown = [self.plan.id, *manifest.plans_shown]
        wanted = {self.origins[plan_id] for plan_id in shown if plan_id in self.origins}
        wanted |= {(trace.study, trace.run_id) for trace in manifest.traces}
        return self.replayer.choose(manifest.studies, dataset, wanted)

    def figures(self) -> Findings:
        manifest, position = self.manifest, self.manifest.findings.position
        for plan_id, record in manifest.plans_shown.items():
            require_same(plan_id, self._plan(record).id, "The id of a plan in plans_shown")
        for plan_id in plans_shown(manifest.findings):
            if plan_id not in manifest.plans_shown:
                raise MismatchError(f"The report shows plan {plan_id}, but does not attach it.")
        findings = self._recompute(manifest.plans_shown, position.tally.kept)
        reworded = self._compare(findings)
        for plan_id in manifest.plans_shown:
            if plan_id not in self.origins:
                raise MismatchError(f"The report shows plan {plan_id}, which no run records.")
        titles = {name: score.title for name, score in SCORES.items()}
        reworded += map(str, differences(manifest.titles, titles, "titles"))
        self.replayer.checked.append(
            "Every figure in the manifest was worked out again from the dataset, the plan and the "
            f"other plans shown ({len(manifest.plans_shown):,}). The scores compared are "
            f"{', '.join(position.compared)}."
        )
        if reworded:
            self.replayer.not_checked.append(
                f"Prose that this release words differently ({len(reworded):,} passages). "
                f"The first: {reworded[0]}"
            )
        self._note_dataset()
        return findings

    def _recompute(self, records: Mapping[str, PlanRecord], kept: int | None) -> Findings:
        specs = [study.problem for study in self.manifest.studies]
        found = Found(records, lambda key: self._plan(records[key]), len(self.origins), kept, specs)
        return self.manifest.findings_from(self.problem, found)

    def _compare(self, findings: Findings) -> list[str]:
        """Returns where the prose differs."""
        stated, actual = (
            self.manifest.findings.model_dump(exclude_unset=True),
            findings.model_dump(),
        )
        if witness := actual["position"]["witness"]:
            # Scores that were added after the report was made are not asked of it.
            known = self.manifest.findings.plan.scores
            for verdict in ("better", "equal", "worse"):
                witness[verdict] = [name for name in witness[verdict] if name in known]
        return require_same(stated, actual, "findings")

    def _note_dataset(self) -> None:
        dataset, bundled = self.problem.dataset, bundled_dataset()
        enacted = (each.plans.get(each.enacted or "") for each in (dataset, bundled))
        if dataset.hash == bundled.hash and len(set(enacted)) == 1:
            self.replayer.checked.append(
                f"The dataset's figures and enacted plan are the bundled ones ({bundled.name})."
            )
        else:
            self.replayer.not_checked.append(
                "Whether the dataset and its enacted plan are true. They are the author's, and "
                "are not those bundled with this release."
            )

    def plan_files(self, files: Mapping[str, bytes], *, required: bool) -> None:
        expected = self.manifest.attached_plans(self.problem)
        for name in PLAN_FILES:
            if name in files and name in expected:
                require_plan_file(name, files[name], expected[name].id, self.problem.region)
                self.replayer.checked.append(f"{name} is the plan that the manifest says.")
            elif required and (name in files or name in expected):
                fault = "has no place in this report" if name in files else "is missing"
                raise MismatchError(f"The attachment {name} {fault}.")

    def pages(self, texts: Sequence[str], findings: Findings) -> None:
        found, passed_over = check_pages(texts, findings, self.manifest)
        self.replayer.checked.append(
            "The text of the pages gives the verdict, the legal checks, the ids and the tables of "
            f"scores, constituencies and overlaps ({found:,} rows) as the manifest does."
        )
        if passed_over:
            self.replayer.not_checked.append(
                f"Printed rows whose names are not in Latin letters ({passed_over:,})."
            )
        self.replayer.not_checked.append(
            "The rest of the pages (maps, charts, prose and other tables), and whether the text "
            "that a program reads is the text that the eye sees."
        )

    def runs(self, replay: Replay) -> None:
        manifest, replayer = self.manifest, self.replayer
        traces = {(trace.study, trace.run_id): trace for trace in manifest.traces}
        records = dict(manifest.plans_shown)
        for index, result in replay:
            if trace := traces.pop((index, result.run_id), None):
                require_same(trace.columns, result.trace, f"The trace of run {trace.run_id}")
                replayer.checked.append(f"The plotted trace of run {trace.run_id} came out again.")
            for plan in result.plans:
                if not plan.scores["fragments"]:
                    records.setdefault(plan.plan_id, plan.plan)
        if traces and not replayer.lacks_a_method:
            raise MismatchError(f"A trace is given for run {next(iter(traces))[1]} of no study.")
        complete = replayer.replayed == replayer.runs
        kept = None if complete else manifest.findings.position.tally.kept
        self._compare(self._recompute(records, kept))
        if complete:
            replayer.checked.append("The Pareto position and its counts hold for all plans found.")
        else:
            remedy = "" if replayer.lacks_a_method else " Use --all."
            replayer.not_checked.append(
                "How many plans were found and dropped, and whether a run that was not replayed "
                f"found a better plan than those shown.{remedy}"
            )
