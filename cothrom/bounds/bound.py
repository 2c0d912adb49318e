"""Proves a floor on a score, or the staircase of crossings against largest variance."""

from collections.abc import Mapping
from fractions import Fraction

from cothrom.bounds.arithmetic import arithmetic_floors, misfits
from cothrom.bounds.model_file import check_model_path, write_model
from cothrom.bounds.question import STAIRCASE, Answer, Question, answer
from cothrom.bounds.records import PROOF_VERSION, Argument, Bound, Proof, Staircase
from cothrom.errors import InputError
from cothrom.files import PathLike
from cothrom.problem.problem import Problem
from cothrom.scores.amounts import Amounts, read_amounts
from cothrom.scores.registry import require_scores

STEPS = 100_000_000
"""The budget of a proof that is asked for: some twenty seconds."""
QUICK_STEPS = 15_000_000
"""The budget of a proof that comes with a search or a report."""

_USES: dict[str, tuple[Argument, tuple[str, ...], tuple[str, ...]]] = {
    "crossings": ("outlines", ("max_variance",), ()),
    "max_variance": ("outlines", ("crossings",), ()),
    "total_variance": ("outlines", ("crossings",), ("max_variance",)),
    "moved_population": ("moves", ("max_variance", "total_variance"), ()),
}
"""For each score: its argument, the limits of which it needs one, and others that it uses."""
_WHOLE_COUNTIES = ("off_county_units", "off_county_population")


def bound(
    problem: Problem | None = None,
    *,
    minimise: str,
    limits: Amounts | None = None,
    steps: int = STEPS,
    model: PathLike | None = None,
    overwrite: bool = False,
) -> Bound:
    """A value of the score `minimise` that no contiguous plan within the limits is under.

    If the `steps` run out, it is the floor proved so far. `model` is an LP or MPS file to write,
    with which any solver can confirm the floor. `docs/bounds.md` gives the argument.
    """
    problem = problem or Problem()
    require_scores(problem, [minimise])
    given = read_amounts(problem, limits or {}, "limit")
    if model is not None:
        check_model_path(model, overwrite=overwrite)
    proved = _prove(problem, minimise, given, _read_steps(steps))
    if model is not None:
        write_model(proved, problem, model, overwrite=overwrite)
    return proved


def staircase(
    problem: Problem | None = None, *, down_to: float | str = 0.02, steps: int = STEPS
) -> Staircase:
    """The least `max_variance` for 0, 1, 2... crossings, for as long as it is above `down_to`."""
    problem = problem or Problem()
    lowest = read_amounts(problem, {"max_variance": down_to}, "limit")["max_variance"]
    least = _arithmetic_floor(problem, "max_variance", {})
    bottom = max(lowest, float(least))
    question = Question.of(problem, STAIRCASE, {"max_variance": bottom})
    found = answer(question, _read_steps(steps))
    floors = list(found.floors)
    if not found.finished:
        floors += [weak for weak in misfits(problem)[len(floors) :] if float(weak) > bottom]
    return Staircase(
        variances=tuple(None if floor is None else float(floor) for floor in floors),
        beyond=float(least),
        down_to=lowest,
        proof=_proof(problem, "outlines", steps, found),
    )


def _prove(problem: Problem, score: str, given: dict[str, float], steps: int) -> Bound:
    argument, needed, optional = _USES.get(score, ("arithmetic", (), ()))
    is_asked = any(name in given for name in needed)
    used = {name: given[name] for name in (*needed, *optional) if is_asked and name in given}
    value, found = None, Answer((), 0, finished=True)
    if _is_beyond_arithmetic(problem, used):
        argument = "arithmetic"
    else:
        value = _arithmetic_floor(problem, score, used)
        if is_asked:
            found = answer(Question.of(problem, score, used), steps)
        if found.floors and (found.floors[-1] is None or found.floors[-1] >= value):
            value = found.floors[-1]
        else:
            argument = "arithmetic"
    whole = {name: 0.0 for name in _WHOLE_COUNTIES if given.get(name) == 0}
    if value is not None and (higher := _arithmetic_floor(problem, score, whole)) > value:
        value, argument, used = higher, "arithmetic", whole
    proof = _proof(problem, argument, steps, found)
    ignored = {name: limit for name, limit in given.items() if name not in used}
    if proof.avoids_water and ignored.get("water_fragments") == 0:
        del ignored["water_fragments"]
    return Bound(
        score=score,
        value=None if value is None else float(value),
        limits=dict(sorted(used.items())),
        ignored=ignored,
        proof=proof,
    )


def _read_steps(steps: int) -> int:
    if not isinstance(steps, int) or not 0 <= steps <= 1 << 62:
        raise InputError(f"--steps {steps} is not valid. Give a whole number, such as {STEPS}.")
    return steps


def _proof(problem: Problem, argument: Argument, budget: int, found: Answer) -> Proof:
    return Proof(
        version=PROOF_VERSION,
        argument=argument,
        budget=budget,
        steps=found.steps,
        finished=found.finished,
        avoids_water=problem.avoids_water and argument == "outlines",
    )


def _arithmetic_floor(problem: Problem, score: str, limits: Mapping[str, float]) -> Fraction:
    floors = arithmetic_floors(problem, limits)
    return Fraction(max([0, *(floor for name, floor, _ in floors if name == score)]))


def _is_beyond_arithmetic(problem: Problem, limits: Mapping[str, float]) -> bool:
    floors = arithmetic_floors(problem, limits)
    return any(name in limits and float(floor) > limits[name] for name, floor, _ in floors)
