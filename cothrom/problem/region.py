"""Cuts a dataset down to some of its counties."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from cothrom.errors import InputError, listing
from cothrom.model.dataset import FACE_SCHEMA, Dataset
from cothrom.model.plan import Plan


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def find_counties(dataset: Dataset, names: str | Sequence[str]) -> tuple[str, ...]:
    """The dataset's spellings, sorted; none when the names cover the whole dataset."""
    if isinstance(names, str):
        names = names.split(",")
    known = {_plain(county): county for county in dataset.counties if county}
    if unknown := [repr(name) for name in names if _plain(name) not in known]:
        remedy = f"Choose from {listing(known.values(), 40)}." if known else "It has no counties."
        raise InputError(f"{dataset.name} has no county called {listing(unknown)}. {remedy}")
    chosen = tuple(sorted({known[_plain(name)] for name in names}))
    return () if chosen == dataset.counties else chosen


def cut_constituencies(plan: Plan, unit_ids: Sequence[str]) -> list[str]:
    """The constituencies that lie partly among the units and partly outside them."""
    wanted = set(unit_ids)
    inside = np.array([unit in wanted for unit in plan.unit_ids])
    both = np.intersect1d(plan.labels[inside], plan.labels[~inside])
    return sorted(plan.names[label] for label in both)


def region_of(dataset: Dataset, counties: Sequence[str]) -> Dataset:
    """It keeps the plans whose constituencies lie wholly inside or wholly outside."""
    if not counties:
        return dataset
    inside = dataset.units["county"].is_in(list(counties)).to_numpy()
    new_row = np.cumsum(inside) - 1
    units = dataset.units.filter(inside)
    if not units["population"].sum():
        raise InputError(f"Nobody lives in {listing(counties)}. Choose another region.")

    def pairs(table: pl.DataFrame) -> pl.DataFrame:
        kept = table.filter(inside[table["a"].to_numpy()] & inside[table["b"].to_numpy()])
        return kept.with_columns(pl.Series(end, new_row[kept[end].to_numpy()]) for end in "ab")

    faces = None
    if dataset.faces is not None:
        rows = [
            (new_row[members].tolist(), weight)
            for members, weight in dataset.faces.iter_rows()
            if inside[members].all()
        ]
        faces = pl.DataFrame(rows, schema=FACE_SCHEMA, orient="row")
    towns = dataset.towns
    if towns is not None:
        towns = towns.filter(inside[towns["unit"].to_numpy()])
        towns = towns.with_columns(pl.Series("unit", new_row[towns["unit"].to_numpy()]))
    unit_ids = units["unit_id"].to_list()
    plans = {
        key: plan.restricted(unit_ids)
        for key, plan in dataset.plans.items()
        if not cut_constituencies(plan, unit_ids)
    }
    return replace(
        dataset,
        units=units,
        edges=pairs(dataset.edges),
        corners=pairs(dataset.corners),
        faces=faces,
        water=None if dataset.water is None else pairs(dataset.water),
        towns=towns,
        plans=plans,
        enacted=dataset.enacted if dataset.enacted in plans else None,
    )
