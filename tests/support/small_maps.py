"""Seeded maps so small that every plan can be listed, and a plain scorer for those plans."""

import random
from collections import Counter
from fractions import Fraction
from itertools import permutations, product

import polars as pl
from support.maps import unit_id

from cothrom import InputError, Problem
from cothrom.model.dataset import EDGE_SCHEMA, UNIT_SCHEMA, Dataset
from cothrom.model.plan import Plan


def small_dataset(counties, people, edges, *, links=(), water=None, baseline=None):
    """`counties` has a letter for each unit."""
    units = [
        (unit_id(row), f"Unit {row}", county, count, 1, 4, float(row), 0.0)
        for row, (county, count) in enumerate(zip(counties, people, strict=True))
    ]
    rows = [(a, b, 1, "link" if (a, b) in links else "border") for a, b in sorted(edges)]
    plans = {}
    if baseline:
        ids = tuple(unit[0] for unit in units)
        names = tuple(f"Old {label}" for label in range(max(baseline) + 1))
        plans["old"] = Plan(ids, baseline, names, (3,) * len(names))
    pairs = {"a": pl.Int64, "b": pl.Int64}
    return Dataset(
        name="Small",
        units=pl.DataFrame(units, schema=UNIT_SCHEMA, orient="row"),
        edges=pl.DataFrame(rows, schema=EDGE_SCHEMA, orient="row"),
        water=None if water is None else pl.DataFrame(sorted(water), schema=pairs, orient="row"),
        plans=plans,
        enacted="old" if plans else None,
    )


def seeded_problem(seed, units=8, most_counties=5):
    """Between them, the seeds give islands, links, water, empty units, counties of one unit or in
    several pieces, pins, regions, and every kind of seat rule."""
    rng = random.Random(seed)
    while True:
        edges = {(rng.randrange(max(0, b - 3), b), b) for b in range(1, units)}
        edges |= {tuple(sorted(rng.sample(range(units), 2))) for _ in range(rng.randrange(5))}
        letters = "ABCDEFGHIJKL"[: rng.randint(2, most_counties)]
        counties = [rng.choice(letters) for _ in range(units)]
        if rng.random() < 0.6:
            counties.sort()
        scale = rng.choice([4, 30, 5000])
        people = [rng.randint(1, scale) * (rng.random() > 0.12) for _ in range(units)]
        first, second = sorted(rng.sample(range(1, units), 2))
        baseline = [(row >= first) + (row >= second) for row in range(units)]
        link, *water = rng.sample(sorted(edges), rng.randint(1, 3))
        sizes = rng.choice([(3, 4, 5), (3, 4, 5), (1,), (1, 2), (2, 5)])
        seats = [rng.choice(sizes) for _ in range(rng.randint(2, 4))]
        free = {"total_seats": sum(seats), "magnitudes": sizes}
        options = rng.choice([free, free, free | {"constituencies": len(seats)}, {"seats": seats}])
        region = rng.choice(
            [{}, {}, {}, {"counties": sorted(set(counties))[1:]}, {"constituency": "Old 0,Old 1"}]
        )
        if region:
            region |= rng.choice([{"national_seats": sum(seats) + 2}, {"average": "regional"}])
        try:
            dataset = small_dataset(
                counties, people, edges, links=[link], water=water, baseline=baseline
            )
            pinned = [unit_id(0)] * (rng.random() < 0.2)
            allow_water = rng.random() < 0.2
            problem = Problem(dataset, pinned=pinned, allow_water=allow_water, **options, **region)
            if problem.seat_rule and problem.region.population:
                return problem
        except InputError:
            continue


def _partitions(left, neighbours):
    """Every way to cut these units into connected parts."""
    if not left:
        yield []
        return
    parts, fresh = set(), {frozenset([min(left)])}
    while fresh:
        parts |= fresh
        fresh = {it | {b} for it in fresh for a in it for b in neighbours[a] & left} - parts
    for part in sorted(parts, key=sorted):
        yield from ([part, *rest] for rest in _partitions(left - part, neighbours))


def every_plan(problem):
    """Each contiguous plan as (parts, seats, scores), off water unless the problem allows it."""
    region, rule = problem.region, problem.seat_rule
    county, people = (region.units[name].to_list() for name in ("county", "population"))
    county_units = Counter(problem.dataset.units["county"])
    edges = set(region.edges.select("a", "b").iter_rows())
    if not problem.spec.allow_water and region.water is not None:
        edges -= set(region.water.iter_rows())
    rows = frozenset(range(len(people)))
    neighbours = {a: {b for b in rows if (a, b) in edges or (b, a) in edges} for a in rows}
    average = problem.average(rule.total_seats)
    old = problem.baseline.labels.tolist()
    lists = {
        count: [it for it in product(rule.magnitudes, repeat=count) if rule.allows(it)]
        for count in rule.counts
        if count <= len(rows)
    }
    for parts in _partitions(rows, neighbours):
        if len(parts) not in lists:
            continue
        crossings = sum(
            count not in (len(part), county_units[name])
            for part in parts
            for name, count in Counter(county[row] for row in part).items()
        )
        shared = [[0] * 3 for _ in range(max(3, len(parts)))]
        for label, part in enumerate(parts):
            for row in part:
                shared[label][old[row]] += people[row]
        kept = max(
            shared[a][0] + shared[b][1] + shared[c][2]
            for a, b, c in permutations(range(len(shared)), 3)
        )
        for seats in lists[len(parts)]:
            variances = [
                abs(Fraction(sum(row) * average.seats, size * average.population) - 1)
                for row, size in zip(shared, seats, strict=False)
            ]
            yield (
                parts,
                seats,
                {
                    "crossings": crossings,
                    "max_variance": float(max(variances)),
                    "total_variance": float(sum(variances)),
                    "moved_population": sum(people) - kept,
                },
            )


def as_plan(problem, parts, seats):
    labels = {row: label for label, part in enumerate(parts) for row in part}
    names = tuple(f"Part {label}" for label in range(len(parts)))
    return Plan(problem.region.unit_ids, [labels[row] for row in sorted(labels)], names, seats)
