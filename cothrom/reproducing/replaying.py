"""Does a manifest's runs and proofs again, side by side, while the caller checks other things."""

import os
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Self

from cothrom.bounds.checking import NotChecked, proof_fault
from cothrom.bounds.records import Bound, Staircase
from cothrom.errors import InputError, counted
from cothrom.methods.local import check_threads
from cothrom.methods.request import RunSpec
from cothrom.methods.results import RunResult
from cothrom.model.dataset import Dataset
from cothrom.problem.problem import Problem
from cothrom.progress import Progress, tracking
from cothrom.reproducing.answer import Notes
from cothrom.reproducing.differences import MismatchError, require_same
from cothrom.scores.registry import require_scores
from cothrom.study.manifest import StudyManifest
from cothrom.study.replay import can_replay, planned_work, replay
from cothrom.study.study import Study
from cothrom.study.tables import write_tables

MAX_WORK = 50_000_000_000
"""In single-unit updates, or their equivalent."""
_WORK_A_RUN = 500_000
"""For checking a run's seed and settings, even if it is not replayed."""


class _StoppedError(Exception):
    pass


@dataclass(frozen=True)
class StoredProof:
    path: str
    proved: Bound | Staircase
    problem: Problem


class Replayer(ExitStack):
    """It adds up all the work that a manifest asks for, and refuses it before doing it.

    Leaving its context stops whatever is still running, and removes the studies that it made.
    """

    def __init__(
        self, notes: Notes, *, all_runs: bool, max_work: float, threads: int, progress: Progress
    ) -> None:
        super().__init__()
        check_threads(threads)
        self.notes, self._insists, self._max_work = notes, all_runs, max_work
        self._threads, self._progress = threads, progress
        self._work = 0
        self._lock, self._stopped = threading.Lock(), False
        self._tasks: list[Future[None]] = []
        self._studies: list[Study | None] = []
        self._proofs_held = 0

    def __enter__(self) -> Self:
        self._folder = self.enter_context(TemporaryDirectory(prefix="cothrom-replay-"))
        return self

    def charge(self, work: int) -> None:
        self._work += work
        if self._work > self._max_work:
            raise InputError(
                f"This asks for at least {self._work:,} steps of work, over the limit of "
                f"{self._max_work:,.0f}. If you trust its author, raise the limit with --max-work."
            )

    def start(
        self,
        studies: Sequence[StudyManifest],
        dataset: Dataset,
        shown: Collection[str],
        proofs: Sequence[StoredProof] = (),
    ) -> None:
        """Every count and every "none was found" rests on all the runs, so all are replayed.

        If that is too much work, only those that first found the plans `shown` are.
        """
        self._check_seeds(studies, dataset)
        stored = [one.proved for one in proofs] + [it for study in studies for it in study.proofs]
        self.charge(sum(proved.proof.budget for proved in stored))
        self._studies = [None] * len(studies)
        chosen = self._choose(studies, dataset, shown)
        total = sum(work for work, _ in chosen.values())
        self.charge(total)
        self._advance = self.enter_context(
            tracking(bool(chosen) and self._progress, "Replaying", total)
        )
        workers = min(self._threads or os.cpu_count() or 1, len(chosen) + len(proofs)) or 1
        # With no limit on threads each study may use every core, so the last does not run alone.
        threads = self._threads // max(1, min(workers, len(chosen)))
        pool = ThreadPoolExecutor(workers)
        self.callback(self._stop, pool)
        jobs: list[Callable[[], None]] = [partial(self._prove, stored) for stored in proofs]
        # The proofs of one problem share their groundwork.
        problems = {one.problem.spec: one.problem for one in proofs}
        for index in sorted(chosen, key=lambda index: -chosen[index][0]):
            study, run_ids = studies[index], chosen[index][1]
            if study.problem not in problems:
                problems[study.problem] = Problem.from_spec(dataset, study.problem)
            problem = problems[study.problem]
            jobs.append(partial(self._replay, index, study, problem, run_ids, threads))
        self._tasks = list(map(pool.submit, jobs))

    def finish(self) -> list[Study] | None:
        """The studies as they came out, or None unless every run of each was replayed."""
        for task in as_completed(self._tasks):
            task.result()
        notes = self.notes
        if notes.replayed:
            share = f"{notes.replayed:,} of {notes.runs:,}"
            notes.checked.append(f"Runs replayed: {share}. Each gave the plans recorded.")
        if self._proofs_held:
            notes.checked.append(f"{counted(self._proofs_held, 'proof')} came out again.")
        studies = [study for study in self._studies if study is not None]
        return studies if len(studies) == len(self._studies) else None

    def _stop(self, pool: ThreadPoolExecutor) -> None:
        self._stopped = True
        pool.shutdown(cancel_futures=True)

    def _check_seeds(self, studies: Sequence[StudyManifest], dataset: Dataset) -> None:
        self.notes.runs = runs = sum(study.run_count for study in studies)
        self.charge(runs * _WORK_A_RUN)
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
        self.notes.checked.append(f"The seeds of all runs ({runs:,}) follow from their settings.")

    def _choose(
        self, studies: Sequence[StudyManifest], dataset: Dataset, shown: Collection[str]
    ) -> dict[int, tuple[int, list[str] | None]]:
        """By study, the work and the runs to replay: None for all."""
        chosen: dict[int, tuple[int, list[str] | None]] = {}
        for index, study in enumerate(studies):
            if can_replay(study):
                chosen[index] = planned_work(study, dataset), None
            else:
                self.notes.unconfirmed.append(
                    f"The runs of version {study.method_version} of the {study.method.name} "
                    "method were not replayed, since this release does not have it."
                )
        needed = self._work + sum(work for work, _ in chosen.values())
        if self._insists or needed <= self._max_work:
            return chosen
        self.notes.unconfirmed.append(
            "Only the runs behind the plans shown were replayed, so the counts of plans and that "
            f"none found is better are unconfirmed. Give --max-work {needed} to replay them all."
        )
        waiting = set(shown)
        for index in list(chosen):
            run_ids = []
            for run in studies[index].runs:
                run_ids += [run.run_id] if waiting.intersection(run.plan_ids) else []
                waiting.difference_update(run.plan_ids)
            chosen[index] = planned_work(studies[index], dataset, run_ids), run_ids
        return chosen

    def _on_progress(self, work: int) -> None:
        if self._stopped:
            raise _StoppedError
        with self._lock:
            self._advance(work)

    def _replay(
        self,
        index: int,
        study: StudyManifest,
        problem: Problem,
        run_ids: list[str] | None,
        threads: int,
    ) -> None:
        dataset, goal = problem.dataset, study.goal
        aims = (goal.objectives, goal.weights, goal.limits, goal.beat or (), goal.tie_breaks or ())
        require_scores(problem, chain(*aims))
        for number, floor in enumerate(study.floors or ()):
            path = f"The limits of studies[{index}].floors[{number}]"
            # A proof records the limit on water apart from these.
            held = floor.limits | floor.ignored
            require_same(held, {name: goal.limits.get(name) for name in held}, path)
        # First, since a run relies on its study's floors.
        for number, proved in enumerate(study.proofs):
            self._prove(StoredProof(f"studies[{index}].proofs[{number}]", proved, problem))

        def results() -> Iterator[tuple[RunSpec, RunResult]]:
            runs = replay(study, dataset, run_ids, threads=threads, on_progress=self._on_progress)
            for spec, result in runs:
                found = [plan.plan_id for plan in result.plans]
                path = f"studies[{index}].runs[{spec.index}].plan_ids"
                require_same(study.runs[spec.index].plan_ids, found, path)
                with self._lock:
                    self.notes.replayed += 1
                yield spec, result

        if run_ids is not None:
            for _ in results():
                pass
            return
        folder = Path(mkdtemp(dir=self._folder))
        outcome, _ = write_tables(folder, study, results())
        # A table's bytes depend on the library that wrote it.
        hashes = {"tables": study.outcome.tables if study.outcome else {}}
        require_same(study.outcome, outcome.model_copy(update=hashes), f"studies[{index}].outcome")
        again = study.model_copy(update={"outcome": outcome})
        self._studies[index] = Study(folder, again, problem)

    def _prove(self, stored: StoredProof) -> None:
        try:
            fault = proof_fault(stored.proved, stored.problem, stored.proved.proof.budget)
        except NotChecked as error:
            self.notes.unconfirmed.append(f"{stored.path} was not checked. {error}")
            return
        if fault is not None:
            raise MismatchError(f"The proof {stored.path} does not hold: {fault}.")
        with self._lock:
            self._proofs_held += 1
