"""Named groups of units that should share a constituency."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.model.dataset import UNIT_SCHEMA, Dataset
from cothrom.model.unit_finder import UnitFinder
from cothrom.problem.spec import Community
from cothrom.problem.unit_rows import find_units, read_unit_table, unit_rows
from cothrom.tables.cells import fold, read_number
from cothrom.tables.read import Table

Communities: TypeAlias = PathLike | pl.DataFrame | Mapping[str, Iterable[str]] | Sequence[Community]
"""A column of the dataset ("lea"); a table of `community`, `unit_id` and perhaps `weight`;
{name: units}; or `Community` records."""
_GROUP_TITLES = ("community", "communityname", "group", "groupname")


def resolve_communities(source: Communities, dataset: Dataset) -> tuple[Community, ...]:
    groups: list[tuple[str, Iterable[str], float]]
    if isinstance(source, str) and source in dataset.units.columns:
        members = dataset.units.drop_nulls(source).group_by(source).agg(members="unit_id")
        groups = [(str(name), units, 1.0) for name, units in members.iter_rows() if name != ""]
    elif isinstance(source, Mapping):
        groups = [(name, units, 1.0) for name, units in source.items()]
    elif isinstance(source, Sequence) and not isinstance(source, str):
        groups = [(group.name, group.units, group.weight) for group in source]
    else:
        groups = _from_table(_read(source, dataset), dataset)
    finder = UnitFinder(dataset)
    communities = (
        Community.checked(
            f"Community {name}",
            name=name,
            units=find_units(list(units), finder, f"Community {name}"),
            weight=weight,
        )
        for name, units, weight in groups
    )
    return tuple(sorted(communities, key=lambda group: (group.name, group.units)))


def _read(source: PathLike | pl.DataFrame, dataset: Dataset) -> Table:
    if isinstance(source, str) and "." not in source:
        columns = ["county", *(name for name in dataset.units.columns if name not in UNIT_SCHEMA)]
        raise InputError(
            f"--communities {source} is neither a table's file name nor a column of "
            f"{dataset.name}, which has {listing(columns, 20)}."
        )
    return read_unit_table(source)


def _from_table(table: Table, dataset: Dataset) -> list[tuple[str, Iterable[str], float]]:
    titles = list(map(fold, table.header))
    group_at = table.column(
        next((title for title in titles if title in _GROUP_TITLES), "community")
    )
    weight_at = table.column("weight") if "weight" in titles else None
    members, spelling, weights = defaultdict(list), dict[str, str](), dict[str, float]()
    for unit, row in unit_rows(table, dataset):
        where, name = f"{table.source}, row {row.number}", row.cells[group_at]
        if not name:
            raise InputError(f"{where}: {dataset.describe(unit)} has no community. Name one.")
        name = spelling.setdefault(name.casefold(), name)
        members[name].append(unit)
        if weight_at is None or not (text := row.cells[weight_at]):
            continue
        if (weight := read_number(text)) is None:
            raise InputError(f"{where}: the weight {text!r} is unclear. Write it like 2 or 1.5.")
        if weights.setdefault(name, float(weight)) != float(weight):
            raise InputError(f"{where}: {name} has weights {weights[name]:g} and {text}. Give one.")
    return [(name, units, weights.get(name, 1.0)) for name, units in members.items()]
