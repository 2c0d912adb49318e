"""Cuts a dataset down to some of its counties, or some constituencies of a plan."""

import shlex
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cothrom.errors import InputError, listing
from cothrom.model.dataset import FACE_SCHEMA, Dataset
from cothrom.model.plan import Plan
from cothrom.tables.cells import fold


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


def units_of_constituencies(plan: Plan | None, names: str | Sequence[str]) -> tuple[str, ...]:
    if plan is None:
        raise InputError("--constituency names constituencies of the baseline. Give --baseline.")
    if isinstance(names, str):
        names = [names] if names in plan.names else names.split(",")
    labels = []
    for name in names:
        exact = [label for label, known in enumerate(plan.names) if known == name]
        alike = [label for label, known in enumerate(plan.names) if fold(known) == fold(name)]
        if len(exact or alike) != 1:
            raise InputError(
                f"{plan.title} has no one constituency called {name.strip()!r}. "
                f"Choose from {listing(sorted(plan.names), 50)}."
            )
        labels += exact or alike
    return tuple(plan.unit_ids[row] for row in np.flatnonzero(np.isin(plan.labels, labels)))


def why_cut(plan: Plan, dataset: Dataset, region: Dataset, *, by_county: bool) -> str:
    """Says which constituencies a region cuts, and what would make them whole."""
    cut = cut_constituencies(plan, region.unit_ids)
    noun = "constituencies" if cut[1:] else "constituency"
    fault = f"holds only part of the {noun} {listing(cut)}"
    if not by_county:
        return f"The region {fault}. To take the region from this plan, give it as --baseline."
    county_of = dataset.units["county"].gather([dataset.row_of[unit] for unit in plan.unit_ids])
    overlaps = set(zip(plan.to_frame()["constituency"], county_of, strict=True))
    counties, before = set(region.counties), set[str]()
    touched = sorted({name for name, county in overlaps if county in counties})
    while counties != before:
        before, names = counties, {name for name, county in overlaps if county in counties}
        counties = before | {county for name, county in overlaps if name in names}
    subject = "The region of counties" if region.counties[1:] else "County"
    return (
        f"{subject} {listing(region.counties, 26)} {fault}. For whole constituencies of this plan, "
        f"add {listing(sorted(counties - set(region.counties)), 26)} to --county, or use "
        f"--constituency {shlex.quote(','.join(touched))}."
    )


def cut_constituencies(plan: Plan, unit_ids: Sequence[str]) -> list[str]:
    """The constituencies that lie partly among the units and partly outside them."""
    wanted = set(unit_ids)
    inside = np.array([unit in wanted for unit in plan.unit_ids])
    both = set(plan.labels[inside].tolist()) & set(plan.labels[~inside].tolist())
    return sorted(plan.names[label] for label in both)


def region_of(
    dataset: Dataset, counties: Sequence[str], unit_ids: Sequence[str] | None = None
) -> Dataset:
    """It keeps the plans whose constituencies lie wholly inside or wholly outside."""
    column, wanted = ("unit_id", unit_ids) if unit_ids else ("county", counties)
    if not wanted:
        return dataset
    return _part_of(dataset, dataset.units[column].is_in(list(wanted)).to_numpy())


def _part_of(dataset: Dataset, inside: NDArray[np.bool_]) -> Dataset:
    import polars as pl

    new_row = np.cumsum(inside) - 1
    units = dataset.units.filter(inside)
    if not units["population"].sum():
        raise InputError("Nobody lives in the region. Choose another.")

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
