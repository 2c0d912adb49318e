"""The four questions and their answers, in plain words that claim no more than the figures."""

from collections.abc import Iterator, Sequence

from cothrom.analysis.answer_records import Alternative, Answer, Measure, Outcome, Topic
from cothrom.analysis.constituencies import VARIANCE_BAND
from cothrom.analysis.findings import Position
from cothrom.analysis.question import MOVED
from cothrom.analysis.rivals import Field
from cothrom.analysis.wording import score_titles
from cothrom.bounds.arithmetic import floor_in_words
from cothrom.errors import counted
from cothrom.export.schedule import in_words
from cothrom.problem.problem import Problem
from cothrom.scores.registry import SCORES

_BAND = f"±{VARIANCE_BAND:.0%}"
_QUESTIONS: dict[Topic, str] = {
    "overall": "Could it be better in every respect, with little disruption?",
    "counties": "Could counties be better kept, with equality no worse?",
    "equality": "Could people be more equally represented, with counties no worse?",
    "band": f"What would it take to bring every constituency within {_BAND}?",
}
_NO_PROOF = "That is no proof that none exists."


def floor_text(measure: Measure) -> str:
    """Rounded down, unless it is a plan's very figure."""
    if measure.floor is None:
        return "no map" if measure.is_impossible else "none"
    if measure.floor in (measure.value, measure.best and measure.best.scores[measure.score]):
        return SCORES[measure.score].format(measure.floor)
    return floor_in_words(measure.score, measure.floor)


def _answer(topic: Topic, outcome: Outcome, measures: Sequence[Measure], *text: str) -> Answer:
    return Answer(
        topic=topic,
        outcome=outcome,
        measures=tuple(measures),
        description=_QUESTIONS[topic],
        explanation=tuple(filter(None, text)),
    )


def _people(count: float) -> str:
    return counted(int(count), "person", "people")


def _crossings(count: float) -> str:
    return counted(int(count), "crossing") if count else "no crossing"


def _floor_sentence(measure: Measure, pattern: str) -> str:
    shown = floor_text(measure)
    return pattern.format(shown) if measure.floor and shown.strip("0.%") else ""


def _is_least(measure: Measure, value: float) -> bool:
    return measure.is_impossible or value <= (measure.floor or 0)


class Wording:
    def __init__(
        self, field: Field, position: Position, posed: Problem, *, is_covered: bool
    ) -> None:
        """`is_covered` says whether the audited plan is itself among those that `scope` names."""
        self._field, self._position, self._posed = field, position, posed
        self._outside = "" if is_covered else "This plan is not itself such a map."
        self._map = "map" if is_covered else "map of the kind covered by the proofs"

    @property
    def scope(self) -> str:
        water = ", none joined only across open water" if self._posed.avoids_water else ""
        return (
            "every map of this area, in whole divisions, that has "
            f"{self._posed.seat_rule.description}, each in one piece{water}"
        )

    def overall(self, measure: Measure) -> Answer:
        position, best = self._position, measure.best
        if best is None:
            counts = self._posed.seat_rule.counts
            if not self._outside and counts[-1] == 1:
                return _answer("overall", "proved_best", [measure], "No.", "No other map exists.")
            tried = counted(position.tally.kept, "other plan")
            return _answer(
                "overall", "none_found", [measure], "No such plan was found.",
                f"The search gave {tried} to compare, and none is better on one score without "
                "being worse on another." if position.tally.kept else "",
                _NO_PROOF,
            )  # fmt: skip
        own, moved = self._field.own, best.scores[MOVED]
        gains = [*best.better, *([MOVED] if moved < own[MOVED] else [])]
        if not position.dominated_on_core:
            return _answer(
                "overall", "partly", [measure], "Only on the objectives chosen.",
                f"The witness is better, taking {score_titles(position.compared)} together.",
                self._cost(best) or "", "No plan was found that is as good in every respect.",
            )  # fmt: skip
        most = self._field.question.max_moved or 0
        is_wide = moved > most
        rest = (
            " It is no worse on any other score compared."
            if set(position.core) - set(gains)
            else ""
        )
        return _answer(
            "overall", "better", [measure],
            "Yes, but with more disruption." if is_wide else "Yes.",
            f"None was found that moves at most {_people(most)}, so the limit was widened."
            if is_wide else "",
            f"{self._disruption(best)}, and is better on {score_titles(gains)}.{rest}",
            "" if best.total_seats == self._field.card.plan.total_seats else
            f"It has {counted(best.total_seats, 'seat')}, so it is not like for like.",
        )  # fmt: skip

    def _disruption(self, witness: Alternative) -> str:
        moved, baseline = witness.scores[MOVED], self._posed.baseline
        if baseline and witness.plan_id == baseline.id:
            return "The witness is the baseline itself"
        origin = " from the baseline" * (MOVED in self._position.core)
        share = moved / self._posed.region.population
        shown = "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}"
        return f"The witness moves {_people(moved)} ({shown}){origin}"

    def counties(self, measure: Measure | None) -> Answer:
        if measure is None:
            reason = "The area lies within one county."
            if not any(self._posed.region.counties):
                reason = "The data name no counties."
            return _answer("counties", "not_applicable", [], "The question does not arise.", reason)
        within = "with a largest variance no greater than this plan’s"
        if best := measure.best:
            fewest = best.scores["crossings"]
            proof = "That is proved the least." if fewest else ""
            if not _is_least(measure, fewest):
                proof = _floor_sentence(measure, "No map as equal has fewer than {}.")
            return _answer(
                "counties", "better", [measure], "Yes.",
                f"A plan was found with {_crossings(fewest)}, against {measure.value:,}, and "
                "with neither the largest nor the total variance any greater.",
                proof, self._cost(best),
            )  # fmt: skip
        if not measure.value:
            return _answer(
                "counties", "proved_best", [measure], "No map can do better.",
                "This plan has no crossing.",
            )  # fmt: skip
        return self._defence("counties", measure, f"{within} has fewer crossings")

    def equality(self, measure: Measure) -> Answer:
        within = kept = ""
        if len(self._posed.region.counties) > 1:
            crossings = self._field.own["crossings"]
            within = f"with {'at most ' * bool(crossings)}{_crossings(crossings)} "
            kept = f", and no more crossings{' or breaches' * ('breaches' in measure.limits)}"
        if best := measure.best:
            least = SCORES["max_variance"].format(best.scores["max_variance"])
            proof = _floor_sentence(measure, f"No map {within}is under {{}}.")
            if _is_least(measure, best.scores["max_variance"]):
                proof = "That is proved the least."
            elif floor_text(measure) == least:
                proof = "That is within 0.01 points of the proved floor."
            return _answer(
                "equality", "better", [measure], "Yes.",
                f"A plan was found with a largest variance of {least}, against "
                f"{self._shown('max_variance')}{kept}.",
                proof, self._cost(best),
            )  # fmt: skip
        claim = f"{within}has a largest variance below this plan’s {self._shown('max_variance')}"
        return self._defence("equality", measure, claim)

    def _defence(self, topic: Topic, measure: Measure, claim: str) -> Answer:
        if _is_least(measure, measure.value):
            return _answer(
                topic, "proved_best", [measure], "No map can do better.",
                f"It is proved that no {self._map} {claim}.", self._outside,
            )  # fmt: skip
        room = _floor_sentence(measure, "None can go below {}.")
        return _answer(topic, "none_found", [measure], "No such plan was found.", _NO_PROOF, room)

    def band(self, measures: Sequence[Measure]) -> Answer:
        if not measures:
            largest = f"The largest variance is {self._shown('max_variance')}."
            return _answer("band", "already", [], "Nothing: every one is within it.", largest)
        variances = self._field.card.constituencies["variance"]
        outside = int((variances.abs() > VARIANCE_BAND).sum())
        now = f"{outside:,} of the {len(variances):,} {'is' if outside == 1 else 'are'} outside it."
        now = now if len(variances) > 1 else "The one constituency is outside it."
        if any(measure.is_impossible for measure in measures):
            return _answer(
                "band", "proved_best", measures, "No map can do it.", now,
                f"It is proved that no {self._map} has every one within {_BAND}.",
            )  # fmt: skip
        needs = list(self._needs(measures))
        proof = f"It is proved that any such map {in_words(needs)}." if needs else ""
        plans = list({it.best.plan_id: it.best for it in measures if it.best}.values())
        if not plans:
            return _answer(
                "band", "none_found", measures, "No such plan was found.", now, _NO_PROOF, proof
            )
        has_counties = len(measures) > 1
        ways = [
            f"moves {_people(plan.scores[MOVED])}"
            + (f" and has {_crossings(plan.scores['crossings'])}" if has_counties else "")
            for plan in plans
        ]
        found = f"{'One' if len(ways) > 1 else 'A'} plan found {'; another '.join(ways)}."
        return _answer("band", "better", measures, "It can be done.", now, found, proof)

    def _needs(self, measures: Sequence[Measure]) -> Iterator[str]:
        for measure in measures:
            if measure.floor and measure.score == MOVED:
                yield f"moves at least {_people(measure.floor)}"
            elif measure.floor:
                yield f"has at least {_crossings(measure.floor)}"

    def _shown(self, name: str) -> str:
        return SCORES[name].format(self._field.own[name])

    def _cost(self, plan: Alternative) -> str:
        return f"The plan found is worse on {score_titles(plan.worse)}." if plan.worse else ""
