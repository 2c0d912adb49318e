"""Checks the runs that a manifest records: their seeds, their cost and their plans."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from cothrom.errors import InputError
from cothrom.methods.results import RunResult
from cothrom.model.dataset import Dataset
from cothrom.progress import Progress, tracking
from cothrom.reproducing.differences import MismatchError, require_same
from cothrom.study.manifest import StudyManifest
from cothrom.study.replay import can_replay, planned_work, replay

MAX_WORK = 50_000_000_000
"""In single-unit updates, or their equivalent."""
_WORK_A_RUN = 500_000
"""For checking a run's seed and settings, even if it is not replayed."""


@dataclass(kw_only=True)
class Replayer:
    """It adds up all the work that a manifest asks for, and refuses it before doing it."""

    all_runs: bool
    max_work: float
    threads: int
    progress: Progress
    checked: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    runs: int = 0
    replayed: int = 0
    lacks_a_method: bool = False
    _work: int = 0

    def charge(self, work: int) -> None:
        self._work += work
        if self._work > self.max_work:
            raise InputError(
                f"This asks for at least {self._work:,} steps of work, over the limit of "
                f"{self.max_work:,.0f}. If you trust its author, raise the limit with --max-work."
            )

    def check_seeds(self, studies: Sequence[StudyManifest], dataset: Dataset) -> None:
        self.runs = sum(study.run_count for study in studies)
        self.charge(self.runs * _WORK_A_RUN)
        for index, study in enumerate(studies):
            path = f"studies[{index}]"
            require_same(study.dataset_hash, dataset.hash, f"{path}.dataset_hash")
            require_same(len(study.runs), study.run_count, f"The number of runs of {path}")
            for run, spec in zip(study.runs, study.run_specs(), strict=True):
                if (run.seed, run.run_id) != (spec.seed, spec.run_id):
                    raise MismatchError(
                        f"{path}.runs[{spec.index}] is given as run {run.run_id} with seed "
                        f"{run.seed}, but the study's seed {study.seed} and its settings give run "
                        f"{spec.run_id} with seed {spec.seed}."
                    )
        self.checked.append(f"The seeds of all runs ({self.runs:,}) follow from their settings.")

    def choose(
        self,
        studies: Sequence[StudyManifest],
        dataset: Dataset,
        wanted: Collection[tuple[int, str]],
    ) -> "Replay":
        """`wanted` has the study's index and the id of each run behind a plan shown."""
        chosen, work = [], 0
        for index, study in enumerate(studies):
            run_ids = [
                run.run_id for run in study.runs if self.all_runs or (index, run.run_id) in wanted
            ]
            if not can_replay(study):
                self._note_other_version(study)
            elif run_ids:
                planned = planned_work(study, dataset, run_ids)
                self.charge(planned)
                chosen.append((index, study, run_ids))
                work += planned
        return self._replay(chosen, dataset, work)

    def _note_other_version(self, study: StudyManifest) -> None:
        self.lacks_a_method = True
        release = study.software.get("cothrom", "(release not recorded)")
        note = (
            f"Runs of version {study.method_version} of the {study.method.name} method, which this "
            f"release does not have. cothrom {release} made them and can replay them."
        )
        if note not in self.not_checked:
            self.not_checked.append(note)

    def _replay(
        self, chosen: list[tuple[int, StudyManifest, list[str]]], dataset: Dataset, work: int
    ) -> "Replay":
        with tracking(bool(chosen) and self.progress, "Replaying", work) as advance:
            for index, study, run_ids in chosen:
                results = replay(study, dataset, run_ids, threads=self.threads, on_progress=advance)
                for spec, result in results:
                    found = [plan.plan_id for plan in result.plans]
                    path = f"studies[{index}].runs[{spec.index}].plan_ids"
                    require_same(study.runs[spec.index].plan_ids, found, path)
                    self.replayed += 1
                    yield index, result
        if self.replayed:
            self.checked.append(
                f"Runs replayed: {self.replayed:,} of {self.runs:,}. Each gave the plans recorded."
            )


Replay = Iterator[tuple[int, RunResult]]
"""Each run's result, with the index of its study."""
