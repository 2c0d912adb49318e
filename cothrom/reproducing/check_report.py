"""Works a report's figures out again from its manifest and its dataset."""

from cothrom.analysis.question import Question
from cothrom.analysis.rivals import Found
from cothrom.analysis.seating import posed_like
from cothrom.auditing.assemble import make_manifest
from cothrom.errors import listing
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan, PlanRecord
from cothrom.problem.problem import Problem
from cothrom.report.manifest import ReportManifest, first_runs
from cothrom.reproducing.differences import MismatchError, require_same
from cothrom.reproducing.first_release_pages import in_words_of
from cothrom.reproducing.origins import check_origins
from cothrom.reproducing.replaying import Replayer, StoredProof
from cothrom.scores.registry import require_scores
from cothrom.scores.scorecard import score

_CHECKED_APART = ("format_version", "software", "issued", "studies")
"""Against the releases, the signature and the replay."""
_WORK_A_FIGURE = 50
"""Scoring a plan costs about this many updates for each figure that it reads."""


class ReportCheck:
    """Making one starts the replay. Each step raises `MismatchError` at the first difference."""

    def __init__(self, manifest: ReportManifest, dataset: Dataset, replayer: Replayer) -> None:
        self.manifest, self._replayer, self._notes = manifest, replayer, replayer.notes
        self.problem = Problem.from_spec(dataset, manifest.problem)
        self.release = check_origins(manifest, self.problem, self._notes)
        question = manifest.question
        require_scores(self.problem, [*question.core, *question.objectives, *question.axes])
        replayer.charge(sum(map(self._scoring_work, manifest.plans_shown.values())))
        card = score(self.problem.plan(self._read(manifest.plan)), self.problem)
        self._plan, version = card.plan, 1 if self.release.is_first else 2
        if len(question.objectives) == 1:
            raise MismatchError("question.objectives has one score, and a comparison needs two.")
        if not self.release.is_later:
            asked = Question.about(
                card,
                self.problem,
                question.objectives,
                max_moved=question.max_moved,
                version=version,
            )
            require_same(question, asked, "question", self.release.lacks)
        posed = posed_like(self._plan, self.problem) if manifest.proofs else self.problem
        proofs = [
            StoredProof(f"proofs[{index}]", proved, posed)
            for index, proved in enumerate(manifest.proofs or ())
        ]
        for index, study in enumerate(manifest.studies):
            for choice in ("counties", "region_units", "election", "seat_range"):
                ours, theirs = (getattr(spec, choice) for spec in (study.problem, manifest.problem))
                require_same(ours, theirs, f"studies[{index}].problem.{choice}")
        replayer.start(manifest.studies, dataset, [self._plan.id, *manifest.plans_shown], proofs)

    def _read(self, record: PlanRecord) -> Plan:
        return Plan.from_record(record, self.problem.region.unit_ids)

    def _scoring_work(self, record: PlanRecord) -> int:
        spec, region = self.problem.spec, self.problem.region
        figures = region.units.height * (1 + len(spec.scenarios)) + region.edges.height
        figures += sum(len(community.units) + len(record.names) for community in spec.communities)
        return _WORK_A_FIGURE * (figures + len(record.names) ** 2)

    def figures(self) -> None:
        """Waits for the runs and proofs, and compares the manifest with the one that they give."""
        stated, problem, studies = self.manifest, self.problem, self._replayer.finish()
        if studies is None:
            actual = self._from_plans_shown()
        else:
            actual = make_manifest(
                self._plan,
                problem,
                stated.question,
                studies,
                proofs=stated.proofs,
                signer=stated.signer,
                printing=stated.printing,
            )
        actual = actual.model_copy(update={name: getattr(stated, name) for name in _CHECKED_APART})
        if self.release.is_first:
            actual = in_words_of(stated, actual)
        require_same(stated, actual, lacks=self.release.lacks)
        self._notes.checked.append(
            "Every figure and sentence in the manifest was worked out again from the dataset, the "
            f"plan and the plans {'shown' if studies is None else 'found'}. The scores compared "
            f"are {listing(stated.findings.position.compared, 99)}."
        )
        self._notes.not_checked.append(
            "Whether the search was a good one, and the author's own titles, notes and settings."
        )

    def _from_plans_shown(self) -> ReportManifest:
        manifest, origins = self.manifest, first_runs(self.manifest.studies)
        plans = {key: self._read(record) for key, record in manifest.plans_shown.items()}
        for key, plan in plans.items():
            require_same(key, plan.id, "The id of a plan in plans_shown")
            if key not in origins:
                raise MismatchError(f"The report shows plan {key}, which no run records.")
        specs = [study.problem for study in manifest.studies]
        kept = manifest.findings.position.tally.kept
        found = Found(plans, plans.__getitem__, len(origins), kept, specs)
        findings = manifest.findings_from(self.problem, found)
        return manifest.model_copy(update={"findings": findings})
