"""Writes the relaxation behind a bound as an integer programme, for any solver to confirm."""

from fractions import Fraction
from pathlib import Path

from cothrom.bounds.moved import PARTS
from cothrom.bounds.outline_model import OutlineModel
from cothrom.bounds.outlines import Budget, OutOfSteps
from cothrom.bounds.programme import Programme, Terms
from cothrom.bounds.question import Question
from cothrom.bounds.records import Bound
from cothrom.errors import InputError
from cothrom.files import PathLike, refuse_existing, staged
from cothrom.problem.problem import Problem

_FORMATS = {".lp": Programme.lp_lines, ".mps": Programme.mps_lines}


def check_model_path(path: PathLike, *, overwrite: bool) -> None:
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"A model cannot be saved as {path}. End its name in .lp or .mps.")
    refuse_existing(path, overwrite=overwrite)


def write_model(proved: Bound, problem: Problem, path: PathLike, *, overwrite: bool) -> None:
    if proved.weak:
        raise InputError(
            f"{proved.claim} That comes from arithmetic alone, so there is no model to write. "
            "Leave out --model, or give a limit that the bound can use."
        )
    question = Question.of(problem, proved.score, proved.limits)
    programme = Programme(notes=[f"{problem.description}: {problem.seat_rule.description}."])
    programme.notes.append(f"The claim: {proved.claim}")
    try:
        if proved.score == "moved_population":
            _add_moves(programme, question, Budget(proved.proof.budget))
        else:
            names = enumerate(problem.region.counties)
            listed = "; ".join(f"{number} {name}" for number, name in names)
            programme.notes += [f"Counties: {listed}."]
            OutlineModel(programme, question, proved.value).add_all()
    except OutOfSteps:
        raise InputError(
            f"{proved.claim} Its model is too large to write. Leave out --model, or ask about "
            "fewer counties."
        ) from None
    with staged(path, overwrite=overwrite) as draft, draft.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in _FORMATS[Path(path).suffix.lower()](programme))


def _add_moves(programme: Programme, question: Question, budget: Budget) -> None:
    moves, seating = question.moves, question.seating
    _, mixture, price = moves.best_prices(budget)
    programme.notes.append(
        f"The objective is {Fraction(mixture, PARTS)} of the people lost, plus the rest of those "
        f"gained, plus {Fraction(price, PARTS)} of a seat's people times (total variance less its "
        "limit). oldN_S is 1 if the baseline's Nth constituency has S seats, with 0 for dissolved; "
        "new_S counts new constituencies. The floor is the optimum, rounded up."
    )
    seats, count = Terms(), Terms()
    for number, before in [*enumerate(moves.baseline, 1), (0, 0)]:
        terms = moves.terms(before, mixture, price)
        name, most = (f"old{number}", 1) if number else ("new", seating.most_constituencies)
        chosen = {size: programme.whole(f"{name}_{size}", most) for size in terms}
        programme.objective += [(terms[size] / moves.unit, it) for size, it in chosen.items()]
        programme.require(name, [(1, it) for it in chosen.values()], "=", most)
        seats += [(size, it) for size, it in chosen.items() if size]
        count += [(1, it) for size, it in chosen.items() if size]
    programme.require("seats", seats, "=", seating.total[0])
    if seating.total[1]:
        programme.require("constituencies", count, "=", seating.most_constituencies)
    programme.objective.append((-moves.refund(price) / moves.unit, "one"))
    programme.require("constant", [(1, "one")], "=", 1)
