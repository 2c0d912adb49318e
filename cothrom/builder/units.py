"""Makes the table of units from a source's own table: ids, names, counties and counts."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import PurePath

import polars as pl

from cothrom.builder.options import BuildOptions
from cothrom.errors import InputError, listing
from cothrom.geometry import map_columns
from cothrom.geometry.faults import FaultLog
from cothrom.model.dataset import MAX_POPULATION, UNIT_SCHEMA
from cothrom.model.irish_names import readable, traditional_counties
from cothrom.readers.count_keys import uncounted
from cothrom.readers.counts import read_counts
from cothrom.tables.cells import fold, read_whole_number
from cothrom.tables.grid import Row
from cothrom.tables.read import Table, read_table

_TOTAL = re.compile(r"(grand|state|national)?total|sum|all|state|ireland")
_STAND_IN = 1
"""The count of a unit that has none. With an error logged, no dataset is given out."""


def unit_table(
    table: Table, shapeless: set[int], options: BuildOptions, log: FaultLog
) -> tuple[pl.DataFrame, list[int]]:
    """The units in order of id, not yet measured, and their row numbers in the source.

    `shapeless` has the numbers of the rows that lack a polygon which they should have.
    """
    id_at = map_columns.id_column(table, options.get("id_column"))
    name_at = map_columns.optional_column(table, "name", options.get("name_column"))
    if name_at is None and "name_column" not in options:
        detail = (
            "No column of names was found, so the ids serve as names. "
            f"Choose one with --name-column: {listing(table.header, 30)}."
        )
        log.add("no_names", "note", detail)
    county_at = map_columns.optional_column(table, "county", options.get("county_column"))
    labels = [id_at, id_at if name_at is None else name_at]
    rows = _distinct(_without_totals(table.rows, labels, shapeless, log), labels, log)
    table = Table(table.source, table.header, rows)
    if not rows:
        raise InputError(f"{table.source} has no row with an id in {table.header[id_at]}.")
    ids = table.values(id_at)
    names = [name or unit for name, unit in zip(table.values(labels[1]), ids, strict=True)]
    areas = [""] * len(ids) if county_at is None else table.values(county_at)
    units = pl.DataFrame({"unit_id": ids, "name": names, "county": areas})
    for title, pattern in map_columns.DESCRIPTIVE.items():
        found = [at for at, name in enumerate(table.header) if re.fullmatch(pattern, fold(name))]
        if len(found) == 1 and found[0] != id_at:
            units = units.with_columns(map_columns.typed(title, table.values(found[0])))
    if options.get("fold_counties", True):
        units = _with_irish_counties(units, log)
    log.name_units(units)
    if any(areas) and not all(areas):
        detail = 'no county is given. Fill it in, or build without counties: --county-column "".'
        log.add("no_county", "error", detail, units.filter(county="")["unit_id"])
    units = with_counts(units, options, log, own=table, id_column=table.header[id_at])
    return with_kept_columns(units, options, own=table), [row.number for row in rows]


def _without_totals(
    rows: list[Row], labels: list[int], shapeless: set[int], log: FaultLog
) -> list[Row]:
    """A total calls itself one, and either has no polygon or is the sum of a column."""

    def sums_up(row: Row) -> bool:
        return any(
            2 * count == sum(read_whole_number(other.cells[at]) or 0 for other in rows)
            for at, cell in enumerate(row.cells)
            if (count := read_whole_number(cell)) and at not in labels and len(rows) > 2
        )

    labelled = [row for row in rows if any(_TOTAL.fullmatch(fold(row.cells[at])) for at in labels)]
    totals = {row.number for row in labelled[:10] if row.number in shapeless or sums_up(row)}
    for number in sorted(totals):
        log.add("total_row", "repaired", f"Row {number} is a total, and was left out.")
    return [row for row in rows if row.number not in totals]


def _distinct(rows: list[Row], labels: list[int], log: FaultLog) -> list[Row]:
    """The first row of each id, in order of id."""
    id_at, name_at = labels
    rows_of = defaultdict(list)
    for row in rows:
        rows_of[row.cells[id_at]].append(row)

    def place(row: Row) -> str:
        name = row.cells[name_at]
        return f"{row.number} ({name})" if name != row.cells[id_at] else str(row.number)

    for row in rows_of.pop("", []):
        log.add("no_id", "error", f"Row {place(row)} has no id. Give it one, or delete it.")
    for unit, same in sorted(rows_of.items()):
        if len(same) > 1:
            detail = (
                f"this id is in rows {listing(map(place, same))}. Give each its own id, merge "
                "them into one shape, or choose another column with --id-column."
            )
            log.add("duplicate_id", "error", detail, [unit])
    return [rows_of[unit][0] for unit in sorted(rows_of)]


def _with_irish_counties(units: pl.DataFrame, log: FaultLog) -> pl.DataFrame:
    areas = set(units["county"]) - {""}
    counties = traditional_counties(areas)
    if 2 * len(counties) <= len(areas):
        return units
    local = {area: readable(area) for area in areas}
    if folded := sorted({local[area] for area in counties if local[area] != counties[area]}):
        log.notes.append(f"These count as their traditional counties: {listing(folded, 40)}.")
        if "local_area" not in units:
            units = units.with_columns(local_area=pl.col("county").replace(local))
    tidied = [title for title in ("name", "name_irish", "local_area", "lea") if title in units]
    return units.with_columns(
        pl.col("county").replace(local | counties),
        pl.col(tidied).map_elements(readable, return_dtype=pl.String),
    )


def with_counts(
    units: pl.DataFrame,
    options: BuildOptions,
    log: FaultLog,
    *,
    own: Table | None = None,
    id_column: str | None = None,
) -> pl.DataFrame:
    """Sets `population` from the table of counts, or else from the source's `own` table."""
    ids, values = units["unit_id"].to_list(), {}
    separate = options.get("counts")
    with log.catching("no_counts"):
        counts = read_counts(
            own if separate is None else separate,
            ids if separate is None else uncounted(units, log.source),
            column=options.get("population"),
            id_column=id_column if separate is None else None,
            select=options.get("select"),
        )
        where = "" if separate is None else f" of {PurePath(counts.source).name}"
        for finding in counts.findings:
            if finding.unit_id is not None:
                detail = f"it {finding.message}{where}. Give it one whole number, of 0 or more."
                log.add(f"{finding.kind}_count", "error", detail, [finding.unit_id])
            elif finding.kind == "unmatched":
                log.add("unmatched_count", "warning", f"{counts.source}: {finding.message}.")
            else:
                kind = "total_row" if finding.kind == "total" else finding.kind
                log.add(kind, "repaired", f"{counts.source}: {finding.message}.")
        if separate is not None or "population" in options:
            log.notes.append(f"The populations are the column {counts.column}{where}.")
        if strays := [item.count or 0 for item in counts.findings if item.kind == "unmatched"]:
            log.notes.append(
                f"Rows of counts that match no unit were left out: {len(strays):,}, "
                f"with {sum(strays):,} people."
            )
        total = sum(counts.values.values())
        if counts.values and not 0 < total <= MAX_POPULATION:
            raise InputError(
                f"The counts in {counts.column}{where} add up to {total:,}. "
                "Choose the right column with --population."
            )
        values = counts.values
    people = [values.get(unit, _STAND_IN) for unit in ids]
    return units.with_columns(pl.Series("population", people, pl.Int64))


def with_kept_columns(
    units: pl.DataFrame, options: BuildOptions, *, own: Table | None = None
) -> pl.DataFrame:
    """Adds the columns in `keep`, from the source's `own` table or else from the counts."""
    for title in options.get("keep", ()):
        if title in UNIT_SCHEMA or not fold(title) or title.startswith("^"):
            raise InputError(f"A kept column cannot be called {title!r}. Rename it in the source.")
        units = units.with_columns(map_columns.typed(title, _cells(title, units, options, own)))
    return units


def _cells(
    title: str, units: pl.DataFrame, options: BuildOptions, own: Table | None
) -> Sequence[str]:
    def has_it(header: Sequence[str]) -> int:
        return fold(title) in map(fold, header)

    if own is not None and (has_it(own.header) or "counts" not in options):
        return own.values(own.column(title))
    if "counts" not in options:
        raise InputError(f"To keep the column {title!r}, give the table that has it as --counts.")
    table = read_table(options["counts"], header_rank=has_it)
    return map_columns.joined_column(table, title, units["unit_id"].to_list())
