"""The findings about what a plan changes from its baseline."""

from collections import defaultdict
from collections.abc import Iterator

import polars as pl

from cothrom.analysis.findings import Changes, Succession, Transfer
from cothrom.errors import counted
from cothrom.export.schedule import in_words
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.scores.continuity import match_constituencies

_MOST_DIVISIONS, _MOST_TOWNS = 8, 5


def changes_from(baseline: Plan, plan: Plan, region: Dataset) -> Changes:
    population = region.units["population"].to_numpy()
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
            description=_in_a_sentence(origin, destination, rows, region),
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


def _in_a_sentence(origin: str, destination: str, rows: list[int], region: Dataset) -> str:
    units = region.units[rows].sort("population", descending=True, maintain_order=True)
    names = [name or unit for unit, name in units.select("unit_id", "name").iter_rows()]
    counties = sorted(filter(None, set(units["county"])))
    where = f", in {in_words(counties)}," if counties and len(region.counties) > 1 else ""
    sentence = (
        f"{_some(names, _MOST_DIVISIONS, 'other division')}{where} "
        f"{'move' if len(rows) > 1 else 'moves'} from {origin} to {destination}, with "
        f"{counted(int(units['population'].sum()), 'person', 'people')}."
    )
    towns = list(_towns(rows, region))
    return (
        f"{sentence} That takes in {_some(towns, _MOST_TOWNS, 'other town')}."
        if towns
        else sentence
    )


def _towns(rows: list[int], region: Dataset) -> Iterator[str]:
    """Those with people in these units. Whole ones come first, lest "part of" cover them."""
    if region.towns is None:
        return
    moving = pl.col("people").filter(pl.col("unit").is_in(rows)).sum()
    towns = region.towns.group_by("town_id", "name").agg(pl.col("people").sum(), moving=moving)
    ranked = towns.filter(pl.col("moving") > 0).sort("moving", "town_id", descending=True)
    is_whole = pl.col("moving") == pl.col("people")
    yield from ranked.filter(is_whole)["name"]
    yield from (f"part of {name}" for name in ranked.filter(~is_whole)["name"])


def _some(names: list[str], most: int, other: str) -> str:
    if len(names) > most + 1:
        names = [*names[:most], counted(len(names) - most, other)]
    return in_words(names)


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
