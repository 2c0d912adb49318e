"""Carries a request out: runs what is missing, stores each run, then gathers the tables."""

import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from cothrom.errors import InputError
from cothrom.files import PathLike, write_bytes
from cothrom.methods.cluster import connected, run_on_cluster
from cothrom.methods.local import check_threads, run_locally
from cothrom.methods.options import Candidates
from cothrom.methods.request import RunSpec, StudyRequest
from cothrom.methods.results import RunResult
from cothrom.methods.runner import Runner
from cothrom.problem.problem import Problem
from cothrom.progress import Progress, tracking
from cothrom.study.folder import NEAREST_MISS, PLAN, StudyFolder, read_manifest, writing
from cothrom.study.manifest import StudyManifest, software_versions
from cothrom.study.study import Study
from cothrom.study.tables import write_tables


@dataclass(frozen=True, kw_only=True)
class Execution:
    """Where and how a study runs. None of it affects a plan."""

    out: PathLike | None = None
    overwrite: bool = False
    threads: int = 0
    scheduler: Any = None
    candidates: Candidates = "auto"
    progress: Progress = False


def carry_out(problem: Problem, request: StudyRequest, execution: Execution) -> Study:
    check_threads(execution.threads)
    runner = Runner(problem, request, execution.candidates)
    total_work = sum(map(runner.planned_work, request.run_specs()))
    if execution.out is not None:
        return _carry_out_in(Path(execution.out), runner, total_work, execution)
    scratch = Path(tempfile.mkdtemp(prefix="cothrom-study-"))
    try:
        study = _carry_out_in(scratch, runner, total_work, execution)
    except BaseException:
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    weakref.finalize(study, shutil.rmtree, scratch, ignore_errors=True)
    return study


def _carry_out_in(path: Path, runner: Runner, total_work: int, execution: Execution) -> Study:
    problem, request = runner.problem, runner.request
    with ExitStack() as stack:
        scheduler = execution.scheduler
        client = None if scheduler is None else stack.enter_context(connected(scheduler))
        folder = stack.enter_context(writing(path))
        run = partial(run_locally, checkpoints=None if execution.out is None else folder)
        if client is not None:
            run = partial(run_on_cluster, client)
        if folder.begin(request, problem.dataset, overwrite=execution.overwrite):
            study = Study(path, read_manifest(path), problem)
            study.check_tables()
            return study
        title = f"{problem.description}, {problem.seat_rule.total_seats} seats"
        with tracking(execution.progress, title, total_work) as advance:

            def unfinished() -> Iterator[RunSpec]:
                for spec in request.run_specs():
                    if folder.stored(spec) is None:
                        yield spec
                    else:
                        advance(runner.planned_work(spec))

            run(runner, unfinished(), folder.store, threads=execution.threads, on_progress=advance)
        return _gather(folder, problem, request)


def _gather(folder: StudyFolder, problem: Problem, request: StudyRequest) -> Study:
    from cothrom.export.plan_files import plan_to_csv

    def finished() -> Iterator[tuple[RunSpec, RunResult]]:
        for spec in request.run_specs():
            if (result := folder.stored(spec)) is None:
                raise InputError(
                    f"Run {spec.run_id} has gone from {folder.path}. Run the command again."
                )
            yield spec, result

    outcome, runs = write_tables(folder.path, request, finished())
    manifest = StudyManifest(
        **dict(request), software=software_versions(), outcome=outcome, runs=runs
    )
    study = Study(folder.path, manifest, problem)
    if study.succeeded and not request.goal.objectives:
        write_bytes(folder.path / PLAN, plan_to_csv(study.best, problem.dataset), overwrite=True)
    if (miss := study.nearest_miss) is not None:
        write_bytes(folder.path / NEAREST_MISS, plan_to_csv(miss, problem.dataset), overwrite=True)
    folder.finish(manifest)
    return study
