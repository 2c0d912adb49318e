"""Small made-up maps."""

from dataclasses import replace

import numpy as np
import polars as pl

from cothrom.model.dataset import CORNER_SCHEMA, EDGE_SCHEMA, TOWN_SCHEMA, UNIT_SCHEMA, Dataset
from cothrom.model.plan import Plan


def unit_id(row):
    return f"u{row:05d}"


def stripes(width, height, seats, title="Stripes"):
    """A plan of horizontal bands, one for each entry of `seats`."""
    labels = np.arange(width * height) // width * len(seats) // height
    ids = tuple(unit_id(row) for row in range(width * height))
    names = tuple(f"Band {number + 1}" for number in range(len(seats)))
    return Plan(ids, labels, names, tuple(seats), title=title)


def grid_dataset(width=6, height=6, *, counties=2, seed=0, enacted=(3, 3, 3)):
    """Kilometre squares numbered row by row, with counties as vertical bands.

    `enacted` gives the seats of an enacted plan of horizontal bands; None gives no plan.
    """
    count = width * height
    people = [500 + (row * 7919 + seed * 104729) ** 2 % 1009 for row in range(count)]
    units = [
        (
            unit_id(row),
            f"Square {row}",
            f"County {chr(65 + row % width * counties // width)}",
            people[row],
            1_000_000,
            4_000_000,
            row % width * 1000.0 + 500,
            row // width * 1000.0 + 500,
        )
        for row in range(count)
    ]
    pairs = [(row, row + 1) for row in range(count) if (row + 1) % width]
    pairs += [(row, row + width) for row in range(count - width)]
    edges = [(a, b, 1_000_000, "border") for a, b in sorted(pairs)]
    return Dataset(
        name="Grid",
        units=pl.DataFrame(units, schema=UNIT_SCHEMA, orient="row"),
        edges=pl.DataFrame(edges, schema=EDGE_SCHEMA, orient="row"),
        plans={"old": stripes(width, height, enacted)} if enacted else {},
        enacted="old" if enacted else None,
        crs="EPSG:2157",
    )


def with_water_and_towns(dataset, water=(), towns=None):
    """`water` has pairs of rows, and `towns` is {name: {row: people}}."""
    rows = [
        (name, name, None, None, True, row, people)
        for name, parts in sorted((towns or {}).items())
        for row, people in sorted(parts.items())
    ]
    return replace(
        dataset,
        water=pl.DataFrame(sorted(water), CORNER_SCHEMA, orient="row"),
        towns=pl.DataFrame(rows, TOWN_SCHEMA, orient="row") if rows else None,
    )
