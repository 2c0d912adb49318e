"""Answers the four questions of a report's first page from the plans found and the proofs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

from cothrom.analysis.answer_records import Alternative, Measure, Practicable, TradeOff
from cothrom.analysis.answer_wording import Wording
from cothrom.analysis.constituencies import VARIANCE_BAND
from cothrom.analysis.findings import Position
from cothrom.analysis.floors import Proofs, proved_floor
from cothrom.analysis.question import MOVED, TOWNS
from cothrom.analysis.rivals import Field, Rival
from cothrom.analysis.seating import seated_like
from cothrom.bounds.checking import require_not_below
from cothrom.bounds.records import Staircase
from cothrom.model.dominance import non_dominated
from cothrom.problem.problem import Problem

WITNESS_FILE = "witness.csv"


@dataclass(frozen=True)
class Aim:
    """The least of a score, with some scores held at the audited plan's values."""

    file_name: str
    score: str
    held: tuple[str, ...]
    is_banded: bool = False

    def limits(self, own: Mapping[str, float]) -> dict[str, float]:
        band = {"max_variance": VARIANCE_BAND} if self.is_banded else {}
        return {name: own[name] for name in self.held if own.get(name) is not None} | band


COUNTIES = Aim("counties.csv", "crossings", ("max_variance", "total_variance", "breaches", TOWNS))
EQUALITY = Aim("equality.csv", "max_variance", ("crossings", "total_variance", "breaches", TOWNS))
BAND_CROSSINGS = Aim("band-counties.csv", "crossings", (TOWNS,), is_banded=True)
BAND_MOVED = Aim("band-people.csv", MOVED, (TOWNS,), is_banded=True)


def what_was_practicable(
    field: Field, position: Position, problem: Problem, proofs: Proofs
) -> Practicable:
    card, own, core = field.card, field.own, field.question.core
    posed = seated_like(card.plan, problem)
    rivals = [rival for rival in field.rivals if posed.seat_rule.allows(rival.seats)]
    is_covered = posed.seat_rule.allows(card.plan.seats) and not (
        card.scores["fragments"] or (problem.avoids_water and card.scores["water_fragments"])
    )
    for scores in [*(rival.scores for rival in rivals), *([own] if is_covered else [])]:
        require_not_below(proofs, {"fragments": 0, "water_fragments": 0, **scores})
    measuring = _Measuring(field, proofs, rivals)
    witness_id = position.witness and position.witness.plan.plan_id
    witness = next((rival for rival in field.rivals if rival.plan_id == witness_id), None)
    held = {name: own[name] for name in position.compared}
    overall = measuring.measure("total_variance", held, witness, WITNESS_FILE)
    if witness and witness not in rivals:  # It has other seats, of which nothing is proved.
        overall = overall.model_copy(update={"floor": None, "is_impossible": False})
    wording = Wording(field, position, posed, is_covered=is_covered)
    has_counties = len(problem.region.counties) > 1
    band_aims = [BAND_CROSSINGS, BAND_MOVED] if has_counties else [BAND_MOVED]
    answers = (
        wording.overall(overall),
        wording.counties(measuring.pursue(COUNTIES) if has_counties else None),
        wording.equality(measuring.pursue(EQUALITY)),
        wording.band(
            [measuring.pursue(it) for it in band_aims if own["max_variance"] > VARIANCE_BAND]
        ),
    )
    staircases = (proof.variances for proof in proofs if isinstance(proof, Staircase))
    no_worse = [it for it in rivals if field.no_worse(it, set(core) - {MOVED})]
    return Practicable(
        answers=answers,
        max_moved=field.question.max_moved or 0,
        floors=next(staircases, ()),
        staircase=_trade_offs(rivals if has_counties else [], ("crossings", "max_variance")),
        price=_trade_offs(no_worse, (MOVED, "total_variance")),
        description=wording.scope,
    )


def _trade_offs(rivals: Sequence[Rival], axes: tuple[str, str]) -> tuple[TradeOff, ...]:
    front = (rivals[index] for index in non_dominated([rival.scores for rival in rivals], axes))
    return tuple(
        TradeOff(
            plan_id=rival.plan_id,
            constituencies=len(rival.seats),
            scores={name: rival.scores[name] for name in axes},
        )
        for rival in front
    )


class _Measuring:
    def __init__(self, field: Field, proofs: Proofs, rivals: Sequence[Rival]) -> None:
        self._field, self._proofs, self._rivals = field, proofs, rivals
        self._files: dict[str, str] = {}
        """By plan id: a plan that answers two questions is attached once."""

    def pursue(self, aim: Aim) -> Measure:
        own, count = self._field.own, len(self._field.card.plan.seats)
        limits = aim.limits(own)
        eligible = (
            rival
            for rival in self._rivals
            if all(rival.judged[name] <= limit for name, limit in limits.items())
            and (aim.is_banded or rival.scores[aim.score] < own[aim.score])
        )
        best = min(
            eligible,
            key=lambda it: (it.scores[aim.score], len(it.seats) != count, it.scores[MOVED]),
            default=None,
        )
        return self.measure(aim.score, limits, best, aim.file_name)

    def measure(
        self, score: str, limits: dict[str, float], best: Rival | None, file_name: str
    ) -> Measure:
        floor = proved_floor(self._proofs, score, limits)
        return Measure(
            score=score,
            limits=limits,
            value=self._field.own[score],
            best=best and self._alternative(best, file_name),
            floor=floor if 0 < floor < inf else None,
            is_impossible=floor == inf,
        )

    def _alternative(self, rival: Rival, file_name: str) -> Alternative:
        own = self._field.own
        core = [name for name in self._field.question.core if name != MOVED]
        return Alternative(
            plan_id=rival.plan_id,
            file_name=self._files.setdefault(rival.plan_id, file_name),
            constituencies=len(rival.seats),
            total_seats=rival.total_seats,
            scores={name: rival.scores[name] for name in (*core, "crossings", MOVED)},
            better=tuple(name for name in core if rival.judged[name] < own[name]),
            worse=tuple(name for name in core if rival.judged[name] > own[name]),
        )
