"""Named groups of units that should share a constituency."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.model.dataset import UNIT_SCHEMA, Dataset
from cothrom.model.selection import Selector
from cothrom.problem.spec import Community
from cothrom.problem.unit_rows import read_unit_table, select_units, unit_rows
from cothrom.readers.unit_columns import UnitColumns
from cothrom.tables.cells import fold, read_number
from cothrom.tables.read import Table

Communities: TypeAlias = PathLike | pl.DataFrame | Mapping[str, Iterable[str]] | Sequence[Community]
"""A column of the dataset ("lea"); a table of `community`, `unit_id` and perhaps `weight`;
{name: units}; or `Community` records. A town, an area or a county stands for its units."""
_GROUP_TITLES = ("community", "communityname", "group", "groupname")


def resolve_communities(
    source: Communities, dataset: Dataset, notes: list[str] | None = None
) -> tuple[Community, ...]:
    """Adds what it assumed to `notes`."""
    selector, said = Selector.of(dataset), list[str]()
    groups: list[tuple[str, Iterable[str], float]]
    if isinstance(source, str) and source in dataset.units.columns:
        members = dataset.units.drop_nulls(source).group_by(source).agg(members="unit_id")
        groups = [(str(name), units, 1.0) for name, units in members.iter_rows() if name != ""]
    elif isinstance(source, Mapping):
        groups = [(name, units, 1.0) for name, units in source.items()]
    elif isinstance(source, Sequence) and not isinstance(source, str):
        groups = [(group.name, group.units, group.weight) for group in source]
    else:
        groups = _from_table(_read(source, selector), selector, said)
    communities = []
    for name, texts, weight in groups:
        selections = [select_units(text, selector, f"Community {name}") for text in texts]
        said += (selection.note for selection in selections)
        units = sorted({unit for selection in selections for unit in selection.units})
        communities.append(
            Community.checked(f"Community {name}", name=name, units=units, weight=weight)
        )
    if notes is not None:
        notes += (f"Communities: {note}" for note in dict.fromkeys(said) if note)
    return tuple(sorted(communities, key=lambda group: (group.name, group.units)))


def _read(source: PathLike | pl.DataFrame, selector: Selector) -> Table:
    dataset = selector.dataset
    if isinstance(source, str) and "." not in source:
        columns = ["county", *(name for name in dataset.units.columns if name not in UNIT_SCHEMA)]
        raise InputError(
            f"--communities {source} is neither a table's file name nor a column of "
            f"{dataset.name}, which has {listing(columns, 20)}."
        )
    return read_unit_table(source, selector)


def _from_table(
    table: Table, selector: Selector, notes: list[str]
) -> list[tuple[str, Iterable[str], float]]:
    titles = list(map(fold, table.header))
    group_at = table.column(
        next((title for title in titles if title in _GROUP_TITLES), "community")
    )
    weight_at = table.column("weight") if "weight" in titles else None
    members, spelling, weights = (
        defaultdict[str, list[str]](list),
        dict[str, str](),
        dict[str, float](),
    )
    columns = UnitColumns(table, selector, taken=(group_at, weight_at), places=True)
    notes += columns.notes
    for selection, row in unit_rows(table, columns):
        where, name = f"{table.source}, row {row.number}", row.cells[group_at]
        if not name:
            unit = selector.dataset.describe(selection.units[0])
            raise InputError(f"{where}: {unit} has no community. Name one.")
        name = spelling.setdefault(name.casefold(), name)
        members[name] += selection.units
        notes.append(selection.note)
        if weight_at is None or not (text := row.cells[weight_at]):
            continue
        if (weight := read_number(text)) is None:
            raise InputError(f"{where}: the weight {text!r} is unclear. Write it like 2 or 1.5.")
        if weights.setdefault(name, float(weight)) != float(weight):
            raise InputError(f"{where}: {name} has weights {weights[name]:g} and {text}. Give one.")
    return [(name, units, weights.get(name, 1.0)) for name, units in members.items()]
