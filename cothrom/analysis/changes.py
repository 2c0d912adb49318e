"""The findings about what a plan changes from its baseline."""

from collections import defaultdict

from cothrom.analysis.findings import Changes, Succession, Transfer
from cothrom.model.plan import Plan
from cothrom.problem.figures import Integers
from cothrom.scores.continuity import match_constituencies


def changes_from(baseline: Plan, plan: Plan, population: Integers) -> Changes:
    continues = match_constituencies(plan, baseline, population)
    moved = defaultdict(list)
    pairs = zip(baseline.labels.tolist(), plan.labels.tolist(), strict=True)
    for row, (before, after) in enumerate(pairs):
        if continues.get(after) != before:
            moved[baseline.names[before], plan.names[after]].append(row)
    transfers = [
        Transfer(
            origin=origin,
            destination=destination,
            unit_ids=tuple(plan.unit_ids[row] for row in rows),
            population=int(population[rows].sum()),
        )
        for (origin, destination), rows in sorted(moved.items())
    ]
    return Changes(
        baseline_title=baseline.title,
        moved_units=sum(len(transfer.unit_ids) for transfer in transfers),
        moved_population=sum(transfer.population for transfer in transfers),
        transfers=tuple(sorted(transfers, key=lambda transfer: -transfer.population)),
        successions=_successions(baseline, plan, continues),
    )


def _successions(baseline: Plan, plan: Plan, continues: dict[int, int]) -> tuple[Succession, ...]:
    old = dict(enumerate(zip(baseline.names, baseline.seats, strict=True)))
    nothing: tuple[str | None, int | None] = (None, None)
    pairs = [
        (new, old.pop(continues[label]) if label in continues else nothing)
        for label, new in enumerate(zip(plan.names, plan.seats, strict=True))
    ]
    rows = [
        Succession(name=new[0], seats=new[1], baseline_name=before[0], baseline_seats=before[1])
        for new, before in [*pairs, *((nothing, abolished) for abolished in old.values())]
        if new != before
    ]
    return tuple(sorted(rows, key=lambda row: row.name or row.baseline_name or ""))
