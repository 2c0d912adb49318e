"""Changes which units are adjacent: links, removed borders, a least length and corner contact."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from cothrom.builder.faces import build_faces, with_links
from cothrom.builder.options import BuildOptions, Links
from cothrom.errors import InputError, listing
from cothrom.geometry.adjacency import Mesh, components
from cothrom.geometry.faults import FaultLog
from cothrom.model.dataset import CORNER_SCHEMA, EDGE_SCHEMA, Dataset
from cothrom.model.unit_finder import UnitFinder
from cothrom.tables.cells import clean, fold, read_number
from cothrom.tables.read import Table, TableSource, read_table

_ENDS = (
    ("unita", "unitb"), ("a", "b"), ("ida", "idb"), ("from", "to"), ("source", "target"),
    ("namea", "nameb"),
)  # fmt: skip
_PAIR = ["a", "b"]
_LONGEST_BORDER = 10**8
_NO_FACES = (
    "The graph's faces are unknown after these changes, so the Euler characteristic cannot be "
    "the contiguity penalty."
)


class _Link(NamedTuple):
    a: int
    b: int
    kind: str
    length: str
    place: str

    def ends(self, dataset: Dataset) -> str:
        return " and ".join(dataset.describe(dataset.unit_ids[row]) for row in (self.a, self.b))


def read_edges(source: TableSource, dataset: Dataset) -> pl.DataFrame:
    """The edges of a map without polygons. A pair may be listed from both ends."""
    links = list(_table_links(source, dataset, UnitFinder(dataset)))
    measured = any(link.length for link in links)
    edges: dict[tuple[int, int], tuple[int | None, str]] = {}
    for link in links:
        kind, metres = link.kind or "border", read_number(link.length)
        if measured and kind == "border" and (metres is None or not 0 < metres < _LONGEST_BORDER):
            raise InputError(f"{link.place}: the length is {link.length!r}. Give it in metres.")
        length = round(1000 * (metres or 0)) if kind == "border" else 0
        edge = (length if measured else None, kind)
        if edges.setdefault((link.a, link.b), edge) != edge:
            raise InputError(f"{link.place}: an earlier row differs for this pair. Keep one.")
    rows = [(*pair, *edge) for pair, edge in sorted(edges.items())]
    return pl.DataFrame(rows, EDGE_SCHEMA, orient="row")


def with_adjacency(
    dataset: Dataset, mesh: Mesh | None, options: BuildOptions, log: FaultLog
) -> Dataset:
    """Applies the options, and brings the faces up to date."""
    edited = dataset
    if least := options.get("min_border"):
        edited = _without_short_borders(edited, least, log)
    if options.get("corner_contact"):
        log.notes.append(
            f"Units that touch at a point are adjacent: {edited.corners.height:,} pairs."
        )
        # A build settles the name and the credits itself, since it may be the first.
        edited = replace(edited.with_corner_contact(), name=dataset.name, credits=dataset.credits)
    if "remove_links" in options:
        edited = _without_links(edited, read_links(options["remove_links"], edited), log)
    if "links" in options:
        edited = _with_links(edited, read_links(options["links"], edited), log)
    faces = _faces(dataset, edited.edges, mesh)
    if faces is None and (dataset.faces is not None or mesh is not None):
        log.notes.append(_NO_FACES)
    return replace(edited, faces=faces)


def _faces(before: Dataset, edges: pl.DataFrame, mesh: Mesh | None) -> pl.DataFrame | None:
    if (edges["kind"] == "corner").any():
        return None
    kept = edges.join(before.edges, on=_PAIR, how="semi", maintain_order="left")
    if before.faces is not None and _only_lost_bridges(before, kept):
        faces = before.faces
    elif mesh is not None:
        kept = edges.join(mesh.borders, on=_PAIR, how="semi", maintain_order="left")
        faces = build_faces(mesh, kept)
    else:
        return None
    return with_links(faces, kept, edges.join(kept, on=_PAIR, how="anti").sort(_PAIR)[_PAIR].rows())


def _only_lost_bridges(before: Dataset, kept: pl.DataFrame) -> bool:
    """A link that lies on no loop is part of no face."""
    lost = before.edges.join(kept, on=_PAIR, how="anti")
    were, are = (
        int(components(before.units.height, edges["a"], edges["b"]).max())
        for edges in (before.edges, kept)
    )
    return are - were == lost.height and not (lost["kind"] == "border").any()


def _without_short_borders(dataset: Dataset, least: float, log: FaultLog) -> Dataset:
    if dataset.edges["length_mm"].has_nulls():
        raise InputError(f"{dataset.name} has no border lengths. Leave out --min-border.")
    is_short = (pl.col("kind") == "border") & (pl.col("length_mm") < least * 1000)
    short = dataset.edges.filter(is_short)
    for a, b, length, _ in short.iter_rows():
        detail = f"their border of {length / 1000:,.2f} m does not count."
        log.add("short_border", "repaired", detail, [dataset.unit_ids[a], dataset.unit_ids[b]])
    log.notes.append(
        f"Borders under {least:g} m do not make units adjacent: {short.height:,} pairs."
    )
    corners = pl.concat([dataset.corners, short[_PAIR]]).sort(_PAIR)
    return replace(dataset, edges=dataset.edges.filter(~is_short), corners=corners)


def _without(pairs: pl.DataFrame, removed: pl.DataFrame) -> pl.DataFrame:
    return pairs.join(removed, on=_PAIR, how="anti", maintain_order="left")


def _without_links(dataset: Dataset, links: list[_Link], log: FaultLog) -> Dataset:
    adjacent = set(dataset.edges[_PAIR].rows())
    for link in links:
        if (link.a, link.b) not in adjacent:
            raise InputError(
                f"{link.place}: {link.ends(dataset)} are not adjacent, so there is nothing "
                "to remove. Check the names."
            )
    log.notes += _summary("Declared not adjacent", dataset, links)
    removed = pl.DataFrame([link[:2] for link in links], dataset.corners.schema, orient="row")
    return replace(dataset, edges=_without(dataset.edges, removed))


def _with_links(dataset: Dataset, links: list[_Link], log: FaultLog) -> Dataset:
    adjacent, new, bridges = set(dataset.edges[_PAIR].rows()), [], []
    wet = set() if dataset.water is None else set(dataset.water.rows())
    for link in links:
        if link.kind in ("border", "corner"):
            raise InputError(f"{link.place}: a link cannot be a {link.kind}. Call it a link.")
        if (link.a, link.b) in wet:
            wet.remove((link.a, link.b))
            bridges.append(link)
        elif (link.a, link.b) in adjacent:
            units = [dataset.unit_ids[link.a], dataset.unit_ids[link.b]]
            log.add("needless_link", "note", "they are adjacent without this link.", units)
        else:
            adjacent.add((link.a, link.b))
            new.append(link)
    log.notes += _summary("Joined by declared links", dataset, new)
    if bridges:
        log.notes += _summary("Joined across open water", dataset, bridges)
        dataset = replace(dataset, water=pl.DataFrame(sorted(wet), CORNER_SCHEMA, orient="row"))
    length = None if dataset.edges["length_mm"].has_nulls() else 0
    rows = [(link.a, link.b, length, link.kind or "link") for link in new]
    added = pl.DataFrame(rows, EDGE_SCHEMA, orient="row")
    return replace(
        dataset,
        edges=pl.concat([dataset.edges, added]).sort(_PAIR),
        corners=_without(dataset.corners, added),
    )


def _summary(title: str, dataset: Dataset, links: list[_Link]) -> list[str]:
    names = dataset.units["name"]
    pairs = listing((f"{names[link.a]} and {names[link.b]}" for link in links), 30)
    return [f"{title}: {pairs}."] if links else []


def read_links(source: Links, dataset: Dataset) -> list[_Link]:
    finder = UnitFinder(dataset)
    links: list[_Link] = []
    for item in source if isinstance(source, list | tuple) else [source]:
        if isinstance(item, str | os.PathLike) or hasattr(item, "columns"):
            links += _table_links(item, dataset, finder)
        elif isinstance(item, list | tuple) and len(item) in (2, 3):
            a, b, kind = (*map(clean, item), "")[:3]
            ends = [(a, ""), (b, "")]
            links.append(_link(ends, kind, "", f"The link {a}={b}", dataset, finder))
        else:
            raise InputError(f"{item!r} is not a link. Give two units, and perhaps a kind.")
    return sorted(links, key=lambda link: (link.a, link.b, not link.kind, link.kind))


def _table_links(source: TableSource, dataset: Dataset, finder: UnitFinder) -> Iterator[_Link]:
    table = read_table(source, header_rank=lambda cells: bool(_end_titles(cells)))
    ends = _end_titles(table.header)
    if ends is None:
        raise InputError(
            f"{table.source} needs the columns unit_a and unit_b, with ids or names. "
            f"It has {listing(table.header, 12)}."
        )
    titles = (*ends, "countya", "countyb", "kind", "lengthm")
    cells = zip(table.rows, *(_cells(table, title) for title in titles), strict=True)
    for row, a, b, county_a, county_b, kind, length in cells:
        place = f"{table.source}, row {row.number}"
        yield _link([(a, county_a), (b, county_b)], kind, length, place, dataset, finder)


def _end_titles(header: Sequence[str]) -> tuple[str, str] | None:
    return next((ends for ends in _ENDS if set(ends) <= set(map(fold, header))), None)


def _cells(table: Table, title: str) -> list[str]:
    present = title in map(fold, table.header)
    return table.values(table.column(title)) if present else [""] * len(table.rows)


def _link(
    ends: list[tuple[str, str]],
    kind: str,
    length: str,
    place: str,
    dataset: Dataset,
    finder: UnitFinder,
) -> _Link:
    try:
        a, b = (text if text in dataset.row_of else finder.find(text, at) for text, at in ends)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    if a == b:
        raise InputError(f"{place}: both ends are {dataset.describe(a)}. Name two units.")
    low, high = sorted((dataset.row_of[a], dataset.row_of[b]))
    return _Link(low, high, kind.lower(), length, place)
