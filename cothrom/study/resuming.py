"""Finds out whether a folder's study is the one that a command asks for, in any release.

A later release may have a newer method, a newer edition of the bundled data, or better bounds. A
study that was begun without them carries on without them.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from cothrom.errors import InputError
from cothrom.methods.request import StudyRequest
from cothrom.model.editions import edition_with_hash
from cothrom.model.plan import PlanRecord
from cothrom.problem.problem import Problem
from cothrom.problem.spec import ProblemSpec
from cothrom.study.folder import read_manifest
from cothrom.study.replay import can_replay

_ALWAYS_SET_NOW = ("search_thresholds", "naming")
"""Fields of a problem that are None only where an earlier release stored it."""


def begun_earlier(
    folder: Path, problem: Problem, request_for: Callable[[Problem], StudyRequest]
) -> tuple[Problem, StudyRequest] | None:
    """The stored problem and request, if the same options would have given them."""
    with suppress(InputError, OSError):
        stored, dataset = read_manifest(folder), problem.dataset
        if stored.dataset_hash != dataset.hash and edition_with_hash(dataset.hash):
            dataset = edition_with_hash(stored.dataset_hash) or dataset
        newer = [name for name in _ALWAYS_SET_NOW if getattr(stored.problem, name, None) is None]
        is_same = _choices(stored.problem, newer) == _choices(problem.spec, newer)
        if not (is_same and can_replay(stored)):
            return None
        posed = Problem.from_spec(dataset, stored.problem)
        posed.boundaries = problem.boundaries
        if _question(request_for(posed), stored) == _question(stored, stored):
            fields = {name: getattr(stored, name) for name in StudyRequest.model_fields}
            return posed, StudyRequest(**fields)
    return None


def _choices(spec: ProblemSpec, ignored: list[str]) -> dict[str, Any]:
    return dict(spec) | {"baseline": _drawing(spec.baseline)} | dict.fromkeys(ignored)


def _drawing(plan: PlanRecord | None) -> object:
    """Without the title and notes, which an edition may reword."""
    return plan and (plan.labels, plan.seats, plan.names)


def _question(request: StudyRequest, stored: StudyRequest) -> tuple[object, ...]:
    goal = dict(request.goal)
    if stored.goal.tie_breaks is None:
        # Release 0.1.0 broke no ties, and chose among a sampler's runs by their energies.
        goal["tie_breaks"] = None
        goal["weights"] = goal["weights"] if request.method.pursues_goal else {}
    start = _drawing(request.start)
    return request.dataset_hash, request.seed, request.repeats, request.method, goal, start
