"""Holds limits, plans and stored proofs against the bounds."""

from collections.abc import Iterable, Mapping

from cothrom.bounds.arithmetic import refusal, refuse_impossible
from cothrom.bounds.bound import QUICK_STEPS, STEPS, bound, staircase
from cothrom.bounds.records import PROOF_VERSION, Bound, Staircase
from cothrom.errors import CothromError, InputError
from cothrom.problem.problem import Problem

_GLANCE = 2_000_000
"""Steps enough to see whether a floor comes anywhere near its limit."""


class RuledOut(InputError):
    """Limits that a proof, and not arithmetic alone, shows that no plan can keep."""


class NotChecked(CothromError):
    """A proof is neither confirmed nor refuted."""


def refuse_ruled_out(problem: Problem, limits: Mapping[str, float]) -> None:
    """Raises `InputError` for limits that no plan can keep, where a quick proof shows it."""
    refuse_impossible(problem, limits)
    for name in ("crossings", "moved_population", "total_variance"):
        if name not in limits:
            continue
        floor = bound(problem, minimise=name, limits=limits, steps=_GLANCE)
        if not floor.proof.finished and 2 * (floor.value or 0) > limits[name]:
            floor = bound(problem, minimise=name, limits=limits, steps=QUICK_STEPS)
        if floor.value is None:
            raise RuledOut(f"{floor.claim} Raise a limit, or change the seats.")
        if floor.value > limits[name]:
            reason = f"a proof covers every contiguous plan{floor.scope} (see `cothrom bound`)"
            raise RuledOut(refusal(name, limits[name], floor.value, reason))


def covers(proved: Bound | Staircase, scores: Mapping[str, float]) -> bool:
    """Whether the proof speaks of a plan with these scores, given that its seats are allowed."""
    limits = {"fragments": 0.0} | (proved.limits if isinstance(proved, Bound) else {})
    if proved.proof.avoids_water:
        limits["water_fragments"] = 0
    return all(scores[name] <= limit for name, limit in limits.items())


def require_not_below(proofs: Iterable[Bound | Staircase], scores: Mapping[str, float]) -> None:
    """`scores` are all those of a plan whose seats the problem allows."""
    for proved in (proved for proved in proofs if covers(proved, scores)):
        if isinstance(proved, Bound):
            name, floor = proved.score, proved.value
        else:
            name, floor = "max_variance", proved.least_variance(int(scores["crossings"]))
        if floor is None or scores[name] < floor:
            raise RuntimeError(
                f"A bug in cothrom, please report it: a plan has {name} {scores[name]}, though "
                f"the proved floor is {'that no such plan exists' if floor is None else floor}."
            )


def proof_fault(stored: Bound | Staircase, problem: Problem, most_steps: int = STEPS) -> str | None:
    """Repeats a stored proof, and names the first field that differs.

    It takes at most `stored.proof.budget` steps, and raises `NotChecked` if that is over
    `most_steps`, or if the proof comes from a later release.
    """
    proof = stored.proof
    if proof.version > PROOF_VERSION:
        raise NotChecked(f"The proof has version {proof.version}. Upgrade cothrom to check it.")
    if proof.budget > most_steps:
        raise NotChecked(f"The proof may take {proof.budget:,} steps, over {most_steps:,}.")
    again: Bound | Staircase
    try:
        if isinstance(stored, Bound):
            limits = stored.ignored | stored.limits
            again = bound(problem, minimise=stored.score, limits=limits, steps=proof.budget)
        else:
            again = staircase(problem, down_to=stored.down_to, steps=proof.budget)
    except InputError as error:
        return f"it is no question about this problem ({error})"
    for old, new in ((stored, again), (proof, again.proof)):
        for (name, was), (_, found) in zip(old, new, strict=True):
            if name != "proof" and was != found:
                return f"{name} is stored as {was}, and comes out as {found}"
    return None
