"""The findings about each constituency: its figures, its weak links and its divisions."""

import unicodedata
from collections.abc import Sequence

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from cothrom.analysis.findings import (
    Constituency,
    Division,
    Equality,
    Inversion,
    ScheduleEntry,
    WeakLink,
)
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan
from cothrom.scores.scorecard import Scorecard
from cothrom.scores.tally import sum_by

VARIANCE_BAND = 0.05
SHORT_BORDER_M = 100
_MOST_INVERSIONS = 20


def constituency_rows(card: Scorecard, region: Dataset) -> tuple[Constituency, ...]:
    links = _weak_links(card.plan, region)
    return tuple(
        Constituency(
            name=row["constituency"],
            seats=row["seats"],
            units=row["units"],
            population=row["population"],
            people_per_seat=row["people_per_seat"],
            variance=row["variance"],
            voter_variance=row["voter_variance"],
            beyond_band=abs(row["variance"]) > VARIANCE_BAND,
            pieces=row["pieces"],
            weak_links=tuple(links[row["constituency"]]),
        )
        for row in card.constituencies.iter_rows(named=True)
    )


def equality_of(rows: Sequence[Constituency]) -> Equality:
    lowest = min(rows, key=lambda row: row.people_per_seat)
    highest = max(rows, key=lambda row: row.people_per_seat)
    people, seats = np.array([(row.population, row.seats) for row in rows]).T
    favoured, other = np.nonzero((people[:, None] < people) & (seats[:, None] > seats))
    widest = np.argsort(people[favoured] - people[other], kind="stable")[:_MOST_INVERSIONS]
    return Equality(
        lowest=lowest.name,
        highest=highest.name,
        ratio=highest.people_per_seat / lowest.people_per_seat if lowest.population else None,
        inversion_count=len(favoured),
        inversions=tuple(
            Inversion(favoured=rows[favoured[pair]].name, other=rows[other[pair]].name)
            for pair in widest
        ),
    )


def _weak_links(plan: Plan, region: Dataset) -> dict[str, list[WeakLink]]:
    """The edges that join parts of a constituency which its proper borders leave apart."""
    labels, units = plan.labels, region.units
    inner = region.edges.filter(labels[region.edges["a"]] == labels[region.edges["b"]])
    long_enough = (pl.col("length_mm") >= SHORT_BORDER_M * 1000).fill_null(True)
    proper = inner.filter(long_enough, kind="border")
    ends = (proper["a"].to_numpy(), proper["b"].to_numpy())
    graph = coo_array((np.ones(proper.height), ends), shape=(units.height, units.height))
    count, part = connected_components(graph, directed=False)
    people = sum_by(part, units["population"].to_numpy(), count)
    links: dict[str, list[WeakLink]] = {name: [] for name in plan.names}
    for a, b, length, kind in inner.filter(part[inner["a"]] != part[inner["b"]]).iter_rows():
        links[plan.names[labels[a]]].append(
            WeakLink(
                kind=kind,
                unit_ids=(region.unit_ids[a], region.unit_ids[b]),
                unit_names=(units["name"][a], units["name"][b]),
                length_m=length / 1000 if kind == "border" else None,
                population=min(people[part[a]], people[part[b]]),
            )
        )
    return links


def schedule(plan: Plan, region: Dataset) -> tuple[ScheduleEntry, ...]:
    code = pl.col("code").cast(pl.String) if "code" in region.units.columns else pl.lit(None)
    units = region.units.select(
        "unit_id",
        "name",
        "county",
        "population",
        code=code,
        constituency=plan.to_frame()["constituency"],
    )
    county_size = dict(units.group_by("county").len().iter_rows())
    return tuple(
        ScheduleEntry(
            constituency=constituency,
            county=county,
            whole_county=group.height == county_size[county],
            divisions=tuple(sorted((Division(**row) for row in group.to_dicts()), key=_by_name)),
        )
        for (constituency, county), group in sorted(
            units.partition_by("constituency", "county", as_dict=True, include_key=False).items()
        )
    )


def _by_name(division: Division) -> tuple[str, str]:
    """Á sorts with A."""
    letters = unicodedata.normalize("NFD", division.name.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each)), division.unit_id
