"""The columns by which a table's rows name units. Every reader of such a table uses them."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from cothrom.errors import InputError, listing
from cothrom.model.places import Kind
from cothrom.model.selection import Selection, Selector
from cothrom.model.unit_finder import CSO_CODES, could_be_cso_code
from cothrom.readers.roles import Role, role_of
from cothrom.tables.cells import fold, read_whole_number
from cothrom.tables.grid import Row
from cothrom.tables.read import Table

_FOOTER = re.compile(
    r"(grand |sub-? ?|state |national )?totals?\b|sources?\b|notes?\b|[#©*`]|(sum|state|ireland)$",
    re.IGNORECASE,
)
_SAMPLE = 200
_KINDS: dict[Role, tuple[Kind, ...]] = {
    "town": ("town", "locality"),
    "lea": ("local electoral area",),
    "county": ("county", "local area", "council area"),
}
"""Smallest first."""


def names_units(values: Sequence[str], knows: Callable[[str], bool]) -> bool:
    """Tells a column of units from one of row numbers or of another system's ids."""
    filled = [value for value in values if value]
    sample = filled[:: len(filled) // _SAMPLE + 1]
    return 2 * sum(map(knows, sample)) >= max(len(sample), 1)


def are_row_numbers(values: Sequence[str]) -> bool:
    numbers = {read_whole_number(value) for value in values}
    return any(numbers == set(range(first, first + len(values))) for first in (0, 1))


def with_header(table: Table, knows: Callable[[str], bool]) -> Table:
    """Gives blank titles to a table whose first row was taken for its header, and is a unit's."""
    cells = enumerate(table.header)
    is_data = any(knows(cell) and cell not in table.values(at) for at, cell in cells if cell)
    if not (is_data and table.header_number) or {"id", "name"} & set(map(role_of, table.header)):
        return table
    rows = [Row(table.header_number, table.header), *table.rows]
    return replace(table, header=("",) * len(table.header), rows=rows, header_number=0)


def is_cso_column(table: Table, at: int) -> bool:
    """Whether its title and its values both say that it holds the CSO's former codes."""
    return fold(table.header[at]).startswith("csoed") and names_units(
        table.values(at), could_be_cso_code
    )


class UnitColumns:
    """`taken` are the columns that hold something else. With `places`, a row may name a town,
    a local electoral area or a county. With `areas`, a table may name nothing else."""

    def __init__(
        self,
        table: Table,
        selector: Selector,
        *,
        taken: Collection[int | None] = (),
        places: bool = False,
        areas: bool = True,
    ) -> None:
        self._table, self._selector = table, selector
        self._knows = selector.knows if places else selector.finder.knows
        roles = {at: role_of(title) for at, title in enumerate(table.header) if at not in taken}
        is_irish = selector.dataset.covers_the_state
        former = [at for at in roles if is_irish and is_cso_column(table, at)]

        def having(*wanted: Role | None) -> list[int]:
            return [at for at, role in roles.items() if role in wanted and at not in former]

        def naming(*wanted: Role | None) -> list[int]:
            return [at for at in having(*wanted) if names_units(table.values(at), self._knows)]

        self._areas = [(at, kinds) for role, kinds in _KINDS.items() for at in having(role)]
        self._areas = self._areas if areas else []
        self._counties = having("lea", "county")
        ids, self.names = naming("id"), naming("name")
        if not (ids or self.names) and 2 * len(table.rows) > selector.dataset.units.height:
            self.names = naming("town")  # With a row for most units, the towns are the units.
        # A column called "id" or "no." beside ours may hold row numbers that look like ids.
        self.ids = [at for at in ids if fold(table.header[at]) == "unitid"] or ids
        if not ids and not self.names:
            titled = having("id", "name")
            worded = [at for at in titled if not are_row_numbers(table.values(at))]
            self.ids = worded[:1] or naming(None) or ([] if self._areas else titled[:1])
        if former and not self.ids and not self.names:
            raise InputError(
                f"{table.source}: the column {table.header[former[0]]} holds {CSO_CODES}. The same "
                "number can be two different divisions. Add a column of GUIDs, or of names and "
                "counties."
            )
        if not (self.ids or self.names or self._areas):
            raise InputError(
                f"{table.source} has no column of units among {listing(filter(None, table.header))}"
                ". Give their ids, codes or names in a column called unit_id. The ids of "
                f"{selector.dataset.name} are like {selector.dataset.unit_ids[0]}."
            )
        self._places = places or not (self.ids or self.names)

    def texts(self, row: Row) -> tuple[str, ...]:
        """What the row names. A county beside a column of units only qualifies it."""
        columns = self.ids + self.names or [at for at, _ in self._areas]
        return tuple(row.cells[at] for at in columns if row.cells[at])

    def is_footer(self, row: Row) -> bool:
        first = next(filter(None, row.cells))
        return bool(_FOOTER.match(first)) and not any(map(self._knows, self.texts(row)))

    def select(
        self, row: Row, *, within: Collection[str] = (), among: Collection[str] = ()
    ) -> Selection:
        ids, names, counties = (
            [row.cells[at] for at in columns] for columns in (self.ids, self.names, self._counties)
        )
        if not self._places:
            return self._division(ids, names, counties, within or among)
        areas = [(row.cells[at], kinds) for at, kinds in self._areas if row.cells[at]]
        select = partial(self._selector.select, places=counties, within=within, among=among)
        if any(ids + names) or not areas:
            return select(ids, names=names)
        (area, kinds), *_ = areas
        selection = select([], names=[area], kinds=kinds)
        if (ids or names) and "town" not in kinds:
            note = f"Warning: row {row.number} names no division. {selection.note}"
            return replace(selection, note=note)
        return selection

    def _division(
        self, ids: list[str], names: list[str], counties: list[str], among: Collection[str]
    ) -> Selection:
        selector = self._selector
        try:
            unit, is_part = selector.finder.match(ids, names=names, places=counties, among=among)
        except InputError:
            place = self._place_instead(ids, names, counties)
            if place is None:
                raise
            raise InputError(f"this table needs a row for each division. {place}") from None
        return Selection((unit,), is_part=is_part)

    def _place_instead(self, ids: list[str], names: list[str], counties: list[str]) -> str | None:
        if not any(map(self._selector.places_named, ids + names)):
            return None
        return self._selector.select(ids, names=names, places=counties).note

    @property
    def notes(self) -> list[str]:
        """A warning, if nothing in the table tells ED codes from the CSO's former ones."""
        rows = [row for row in self._table.rows if not any(row.cells[at] for at in self._counties)]
        texts = [said[0] for row in rows if len(said := self.texts(row)) == 1]
        return code_warnings(texts, self._selector)


def code_warnings(texts: Sequence[str], selector: Selector) -> list[str]:
    """None if any of the codes can only be an ED code."""
    codes = [text for text in texts if len(text) < 20 and selector.finder.with_id(text)]
    if not (codes and all(map(could_be_cso_code, codes)) and selector.dataset.covers_the_state):
        return []
    units = {unit for code in codes for unit in selector.finder.with_id(code)}
    return [
        f"Warning: {listing(codes)} was read as an ED code without its leading zero. That is "
        f"{selector.divisions_of(units)}. If it is one of {CSO_CODES}, another division is meant: "
        "give its name and county."
    ]
