"""Units that must stay in the constituency where the start plan has them."""

import os
from collections.abc import Iterable

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.model.dataset import Dataset
from cothrom.model.selection import Selection, Selector
from cothrom.problem.unit_rows import is_table_name, read_unit_table, select_units, unit_rows
from cothrom.readers.unit_columns import UnitColumns, code_warnings

Pins = PathLike | Iterable[PathLike]
"""Ids, codes, names such as "Agha, Carlow" or "Tuam town", or the paths of tables of these."""


def resolve_pins(
    pins: Pins, dataset: Dataset, region: Dataset, notes: list[str] | None = None
) -> tuple[str, ...]:
    """Adds what it assumed to `notes`. Of a place, it takes the part in the region."""
    selector, inside = Selector.of(dataset), region.row_of.keys()
    selections: list[Selection] = []
    said: list[str] = []
    for pin in [pins] if isinstance(pins, str | os.PathLike) else pins:
        if isinstance(pin, os.PathLike) or is_table_name(str(pin)):
            table = read_unit_table(pin, selector)
            columns = UnitColumns(table, selector, places=True)
            selections += (selection for selection, _ in unit_rows(table, columns, inside))
            said += columns.notes
        else:
            selections.append(select_units(pin, selector, "--pin", inside))
            said += code_warnings([str(pin)], selector)
    units = {unit for selection in selections for unit in selection.units}
    if outside := [it.units[0] for it in selections if inside.isdisjoint(it.units)]:
        raise InputError(
            f"--pin names units outside the region: {listing(map(dataset.describe, outside), 4)}. "
            "Leave them out, or add their counties."
        )
    said += (note for it in selections if (note := it.note or it.hint))
    if beyond := units - inside:
        said.append(f"Left out, as outside the region: {selector.divisions_of(beyond)}.")
    if notes is not None:
        notes += (f"Pins: {note}" for note in dict.fromkeys(said))
    return tuple(sorted(units & inside))
