"""Units that must stay in the constituency where the start plan has them."""

import os
from collections.abc import Iterable
from pathlib import Path

from cothrom.errors import InputError, listing
from cothrom.files import PathLike
from cothrom.model.dataset import Dataset
from cothrom.model.unit_finder import UnitFinder
from cothrom.problem.unit_rows import find_units, read_unit_table, unit_rows

Pins = PathLike | Iterable[PathLike]
"""Ids, codes or names such as "Agha, Carlow", or the paths of tables of units."""
TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx")


def resolve_pins(pins: Pins, dataset: Dataset, region: Dataset) -> tuple[str, ...]:
    finder, units = UnitFinder(dataset), set[str]()
    for pin in [pins] if isinstance(pins, str | os.PathLike) else pins:
        if isinstance(pin, os.PathLike) or Path(str(pin)).suffix.lower() in TABLE_ENDINGS:
            units.update(unit for unit, _ in unit_rows(read_unit_table(pin), dataset))
        else:
            units.update(find_units([pin], finder, "--pin"))
    if outside := sorted(units - region.row_of.keys()):
        raise InputError(
            f"--pin names units outside the region: {listing(map(dataset.describe, outside), 4)}. "
            "Leave them out, or add their counties."
        )
    return tuple(sorted(units))
