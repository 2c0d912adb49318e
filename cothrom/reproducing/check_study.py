"""Reproduces a study from its manifest."""

from pathlib import Path

from cothrom.errors import InputError
from cothrom.files import read_bytes
from cothrom.model.dataset import Dataset
from cothrom.problem.problem import Problem
from cothrom.report.manifest import first_runs
from cothrom.reproducing.differences import MismatchError, require_plan_file, require_same
from cothrom.reproducing.replaying import Replayer
from cothrom.scores.registry import require_scores
from cothrom.signing.attachments import MAX_ATTACHED_BYTES
from cothrom.study.folder import PLAN
from cothrom.study.manifest import StudyManifest, StudyOutcome
from cothrom.study.selection import Selection
from cothrom.study.tables import TABLES, table_hash, table_path


def check_study(manifest: StudyManifest, dataset: Dataset, path: Path, replayer: Replayer) -> None:
    outcome, goal = manifest.outcome, manifest.goal
    if outcome is None:
        raise InputError(f"The study of {path} is unfinished. Run its command again to resume.")
    named = [*goal.objectives, *goal.weights, *goal.limits, *(goal.beat or ())]
    problem = Problem.from_spec(dataset, manifest.problem)
    require_scores(problem, named)
    replayer.check_seeds([manifest], dataset)
    origins = first_runs([manifest])
    results = outcome.result or tuple(filter(None, [outcome.nearest_miss]))
    for plan_id in results:
        if plan_id not in origins:
            raise MismatchError(f"The result {plan_id} is not among the plans of any run.")
    _check_files(outcome, problem, path.parent, replayer)
    wanted = {origins[plan_id] for plan_id in results} or {(0, manifest.runs[0].run_id)}

    selection, contiguous, dropped = Selection(goal), set(), 0
    for _, result in replayer.choose([manifest], dataset, wanted):
        selection.add(result)
        contiguous |= {plan.plan_id for plan in result.plans if not plan.scores["fragments"]}
        dropped += sum(plan.scores["fragments"] > 0 for plan in result.plans)
    if replayer.replayed:
        chosen = [plan_id for plan_id, _ in selection.result()]
        require_same(outcome.result, chosen, "outcome.result")
        replayer.checked.append("The study's result is the best of the plans replayed.")
    if replayer.replayed == replayer.runs:
        require_same(outcome.plans_found, len(contiguous), "outcome.plans_found")
        require_same(outcome.plans_dropped, dropped, "outcome.plans_dropped")
    elif not replayer.lacks_a_method:
        replayer.not_checked.append(
            "The runs behind no result, and the counts of plans. Use --all."
        )


def _check_files(outcome: StudyOutcome, problem: Problem, folder: Path, replayer: Replayer) -> None:
    """Those of the study's files that lie beside its manifest."""
    for table in TABLES:
        if (path := table_path(folder, table)).is_file():
            recorded = outcome.tables.get(table)
            require_same(recorded, table_hash(folder, table), f"The SHA-256 of {path.name}")
    if len(outcome.result) == 1 and (folder / PLAN).is_file():
        content = read_bytes(folder / PLAN, MAX_ATTACHED_BYTES)
        require_plan_file(PLAN, content, outcome.result[0], problem.region)
        replayer.checked.append(f"{PLAN} is the study's result.")
    replayer.not_checked.append("The figures in the study's tables, other than by their hashes.")
