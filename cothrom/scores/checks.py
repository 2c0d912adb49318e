"""The requirements of law that a plan either meets or does not."""

from cothrom import law
from cothrom.errors import listing
from cothrom.model.plan import Plan
from cothrom.records import Record
from cothrom.scores.registry import CONTIGUITY
from cothrom.scores.tally import Tally


class Check(Record):
    name: str
    passed: bool
    source: str
    detail: str


def legal_checks(plan: Plan, tally: Tally) -> tuple[Check, ...]:
    """The total of seats is checked only for a plan of the whole State."""
    rules = tally.problem.law
    checks = [_assigned(plan, tally), _contiguous(plan, tally), _magnitudes(plan)]
    checks = [check.model_copy(update={"source": rules.source(check.source)}) for check in checks]
    if tally.problem.is_national:
        checks.append(_total_seats(plan, rules))
        if rules.is_dail:
            checks.append(_people_a_seat(plan, tally))
    return tuple(checks)


def _assigned(plan: Plan, tally: Tally) -> Check:
    expected = tally.problem.region.unit_ids
    return Check(
        name="assigned_once",
        passed=plan.unit_ids == expected,
        source="A precondition of any plan",
        detail=f"{len(plan.unit_ids):,} of {len(expected):,} divisions are in exactly one "
        "constituency.",
    )


def _contiguous(plan: Plan, tally: Tally) -> Check:
    broken = sorted(
        f"{name} ({pieces} pieces)"
        for name, pieces in zip(plan.names, tally.pieces, strict=True)
        if pieces != 1
    )
    detail = f"Not in one piece: {listing(broken, 4)}." if broken else "Each is in one piece."
    return Check(name="contiguous", passed=not broken, source=CONTIGUITY, detail=detail)


def _magnitudes(plan: Plan) -> Check:
    others = sorted(
        f"{name} ({seats})"
        for name, seats in zip(plan.names, plan.seats, strict=True)
        if seats not in law.MAGNITUDES
    )
    detail = "Each constituency has 3, 4 or 5 seats."
    if others:
        detail = f"Outside current Irish law, which allows 3, 4 or 5 seats: {listing(others, 4)}."
    source = "Electoral Reform Act 2022, s. 57(2)(b)"
    return Check(name="magnitudes", passed=not others, source=source, detail=detail)


def _total_seats(plan: Plan, rules: law.SeatLaw) -> Check:
    totals = law.in_words(rules.totals)
    if rules.caveat:
        detail = f"{plan.total_seats} seats. {rules.caveat}"
    elif rules.is_dail:
        detail = f"{plan.total_seats} seats; the Act allows {totals}."
    else:
        detail = f"{plan.total_seats} seats; the State elects {totals} to the European Parliament."
    return Check(
        name="total_seats",
        passed=plan.total_seats in rules.totals,
        source=rules.source_of_totals,
        detail=detail,
    )


def _people_a_seat(plan: Plan, tally: Tally) -> Check:
    people = tally.problem.region.population
    return Check(
        name="people_per_seat",
        passed=law.article_16_allows(people, plan.total_seats),
        source="Constitution, Article 16.2.2°",
        detail=f"{people / plan.total_seats:,.2f} people a seat nationally; the Constitution "
        f"allows {law.FEWEST_PEOPLE_A_SEAT:,} to {law.MOST_PEOPLE_A_SEAT:,}.",
    )
