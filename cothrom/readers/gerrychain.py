"""GerryChain's graph JSON, which is NetworkX's adjacency or node-link format."""

import json
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import polars as pl

from cothrom.errors import InputError, listing
from cothrom.files import PathLike, read_bytes, write_bytes
from cothrom.model.dataset import (
    CORNER_SCHEMA,
    EDGE_SCHEMA,
    FACE_SCHEMA,
    MAX_POPULATION,
    MAX_UNITS,
    TOWN_SCHEMA,
    UNIT_SCHEMA,
    Dataset,
)
from cothrom.model.plan import Plan, PlanRecord
from cothrom.readers.counts import POPULATION_NAME
from cothrom.records import Record, digest
from cothrom.tables.cells import clean, fold, read_whole_number

MAX_GRAPH_BYTES = 500_000_000

_NAME_NAME = re.compile(r"name\d*")
_CODE_NAME = re.compile(r"geo(id|code)\d*")
_LARGEST_MEASURE = 1e15
_Attributes = dict[str, Any]


class _Header(Record):
    """What a graph's nodes and edges cannot hold. It is stored in the graph's attributes."""

    format: Literal["cothrom-graph"] = "cothrom-graph"
    format_version: Literal[1, 2] = 2
    name: str
    crs: str | None
    credits: tuple[str, ...]
    notes: tuple[str, ...]
    columns: tuple[str, ...]
    graph_hash: str
    """The fields below name units by row, so they hold only while the graph is unedited."""
    corners: tuple[tuple[int, int], ...]
    faces: tuple[tuple[tuple[int, ...], int], ...] | None
    plans: dict[str, PlanRecord]
    enacted: str | None
    water: tuple[tuple[str, str], ...] | None = None
    towns: tuple[tuple[str, str, float | None, float | None, bool, str, int], ...] | None = None
    """These two name units by id, and so outlast an edit."""
    content_hash: str | None = None


def read_gerrychain(
    path: PathLike, *, population: str | None = None, county: str | None = None
) -> Dataset:
    """A dataset whose unit ids are the node ids. `population` and `county` name attributes.

    Areas and lengths are kept only if the file shows that they are in metres.
    """
    content = read_bytes(path, MAX_GRAPH_BYTES)
    try:
        dataset = _to_dataset(json.loads(content), Path(path), population, county)
        return replace(dataset, graph_path=Path(path).resolve())
    except InputError:
        raise
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
    except (OverflowError, pl.exceptions.PolarsError):
        fault = "an attribute has values of the wrong kind"
    raise InputError(
        f"{path} is not a GerryChain graph ({fault}). Write one with Graph.to_json, "
        "or make a dataset from polygons with `cothrom data build`."
    )


def _to_dataset(graph: Any, path: Path, population: str | None, county: str | None) -> Dataset:
    if not 0 < len(graph["nodes"]) <= MAX_UNITS:
        raise InputError(f"{path} must have from 1 to {MAX_UNITS:,} nodes.")
    ids = [node_id(node["id"]) for node in graph["nodes"]]
    if repeated := [unit for unit, count in Counter(ids).items() if count > 1]:
        raise InputError(f"{path} repeats the node ids {listing(repeated)}. Make them distinct.")
    nodes = dict(sorted(zip(ids, graph["nodes"], strict=True), key=lambda pair: pair[0]))
    about = dict(graph.get("graph") or {})
    header = None
    if "cothrom" in about:
        header = _Header.from_json(json.dumps(about["cothrom"]).encode(), str(path))
        population = population or "population"
    in_metres = header is not None or _in_metres(about.get("crs"))
    edges = _edges(graph, ids, path, in_metres=in_metres)
    population = node_attribute(nodes, population, path) if population else _population(nodes, path)
    county = node_attribute(nodes, county, path) if county else "county" if header else None
    units = _units(nodes, _counts(nodes, population, path), county)
    if in_metres:
        units = units.with_columns(_measures(nodes, edges))
    if header is None:
        note = f"The population is the attribute {population} of a GerryChain graph."
        units = units.with_columns(_codes(nodes))
        return Dataset(name=path.stem, units=units, edges=edges, notes=(note,))
    extras = (
        pl.Series(name, [node.get(name) for node in nodes.values()], UNIT_SCHEMA.get(name))
        for name in ("x", "y", *header.columns)
    )
    return _with_header(
        Dataset(name=header.name, units=units.with_columns(extras), edges=edges), header
    )


def node_id(name: object) -> str:
    """NetworkX writes the pairs that name a grid's nodes as lists."""
    if isinstance(name, list):
        return ",".join(map(clean, name))
    return clean(name) if isinstance(name, float) else str(name)


def _in_metres(crs: object) -> bool:
    """Whether GerryChain's PROJJSON is of a projection whose metres are true on the ground."""
    try:
        system: Any = json.loads(crs) if isinstance(crs, str) else crs
        units = [axis["unit"] for axis in system["coordinate_system"]["axis"]]
        method = system["conversion"]["method"]["name"]
    except (ValueError, LookupError, TypeError):
        return False
    stretched = re.match("Mercator|Popular Visualisation|Equidistant Cylindrical", method)
    return units == ["metre", "metre"] and not stretched


def _keys(nodes: dict[str, _Attributes]) -> list[str]:
    return list(dict.fromkeys(key for node in nodes.values() for key in node))


def node_attribute(nodes: dict[str, _Attributes], name: str, path: Path) -> str:
    known = _keys(nodes)
    found = [name] if name in known else [key for key in known if fold(key) == fold(name)]
    if len(found) != 1:
        raise InputError(f"{path} has no node attribute {name!r}. It has: {listing(known, 40)}.")
    return found[0]


def _population(nodes: dict[str, _Attributes], path: Path) -> str:
    """The attribute that is named like a population. Several will do if they agree."""
    first = next(iter(nodes.values()))
    named = [key for key in _keys(nodes) if POPULATION_NAME.fullmatch(fold(key))]
    if named and all(
        node.get(key) == node.get(named[0]) for node in nodes.values() for key in named[1:]
    ):
        return named[0]
    numbers = [key for key, value in first.items() if key != "id" and type(value) in (int, float)]
    raise InputError(
        f"{path} does not show which attribute is the population. "
        f"Choose one with --population: {listing(named or numbers, 40) or 'it has no numbers'}."
    )


def _counts(nodes: dict[str, _Attributes], key: str, path: Path) -> list[int]:
    counts = {unit: read_whole_number(clean(node.get(key))) for unit, node in nodes.items()}
    good = [
        count for count in counts.values() if count is not None and 0 <= count <= MAX_POPULATION
    ]
    if len(good) < len(counts):
        fine = set(good)
        faults = (
            f"{unit} has {nodes[unit].get(key)!r}" for unit in nodes if counts[unit] not in fine
        )
        raise InputError(
            f"{path}: {key} must be a whole number of people, 0 or more, but node "
            f"{listing(faults)}. Correct the file, or choose another attribute with --population."
        )
    return good


def _units(nodes: dict[str, _Attributes], counts: list[int], county: str | None) -> pl.DataFrame:
    name = next((key for key in _keys(nodes) if _NAME_NAME.fullmatch(fold(key))), "")
    columns = {
        "unit_id": list(nodes),
        "name": [clean(node.get(name)) or unit for unit, node in nodes.items()],
        "county": [clean(node.get(county)) if county else "" for node in nodes.values()],
        "population": counts,
    }
    unknown = {key: [None] * len(nodes) for key in UNIT_SCHEMA if key not in columns}
    return pl.DataFrame(columns | unknown, schema=UNIT_SCHEMA)


def _codes(nodes: dict[str, _Attributes]) -> list[pl.Series]:
    """Other tools key their assignment files by GEOID, and not by node."""
    for key in _keys(nodes):
        if _CODE_NAME.fullmatch(fold(key)):
            codes = [clean(node.get(key)) for node in nodes.values()]
            if all(codes) and len(set(codes)) == len(codes):
                return [pl.Series("code", codes)]
    return []


def _edges(graph: Any, ids: list[str], path: Path, *, in_metres: bool) -> pl.DataFrame:
    if "adjacency" in graph:
        lists = zip(ids, graph["adjacency"], strict=True)
        ends = [(unit, node_id(edge["id"]), edge) for unit, edges in lists for edge in edges]
    else:
        links = graph["links"] if "links" in graph else graph["edges"]
        ends = [(node_id(edge["source"]), node_id(edge["target"]), edge) for edge in links]
    row_of = {unit: row for row, unit in enumerate(sorted(ids))}
    if strays := sorted({unit for a, b, _ in ends for unit in (a, b)} - set(row_of)):
        raise InputError(f"{path} has edges to {listing(strays)}, which are not nodes. Add them.")
    pairs = {tuple(sorted((row_of[a], row_of[b]))): edge for a, b, edge in ends if a != b}
    order = sorted(pairs)
    lengths = [pairs[pair].get("shared_perim") if in_metres else None for pair in order]
    columns = [
        [a for a, _ in order],
        [b for _, b in order],
        _scaled(lengths, 1000),
        [clean(pairs[pair].get("kind")) or "border" for pair in order],
    ]
    return pl.DataFrame(columns, schema=EDGE_SCHEMA, orient="col")


def _scaled(values: list[Any], factor: int) -> list[int | None]:
    """Whole multiples of a measure, or all None unless every value is usable."""
    if all(type(value) in (int, float) and 0 <= value < _LARGEST_MEASURE for value in values):
        return [round(value * factor) for value in values]
    return [None] * len(values)


def _shared_mm(edges: pl.DataFrame, count: int) -> list[int]:
    """The length of each unit's borders with other units."""
    shared = [0] * count
    for a, b, length in edges.select("a", "b", "length_mm").drop_nulls().iter_rows():
        shared[a] += length
        shared[b] += length
    return shared


def _measures(nodes: dict[str, _Attributes], edges: pl.DataFrame) -> list[pl.Series]:
    perimeters = [node.get("cothrom_perimeter") for node in nodes.values()]
    is_measured = not edges["length_mm"].has_nulls()
    if is_measured and all("boundary_node" in node for node in nodes.values()):
        perimeters = [
            node.get("cothrom_perimeter", node.get("boundary_perim", 0) + inner / 1000)
            for node, inner in zip(nodes.values(), _shared_mm(edges, len(nodes)), strict=True)
        ]
    return [
        pl.Series("area_m2", _scaled([node.get("area") for node in nodes.values()], 1), pl.Int64),
        pl.Series("perimeter_mm", _scaled(perimeters, 1000), pl.Int64),
    ]


def _graph_hash(dataset: Dataset) -> str:
    return digest([dataset.unit_ids, dataset.edges.select("a", "b").rows()])


def _content_hash(dataset: Dataset) -> str:
    units = dataset.units.select(*UNIT_SCHEMA, *_further_columns(dataset))
    return digest([units.write_csv(), dataset.edges.rows()])


def _with_header(dataset: Dataset, header: _Header) -> Dataset:
    dataset = replace(dataset, crs=header.crs, credits=header.credits, notes=header.notes)
    if header.content_hash not in (None, _content_hash(dataset)):
        dataset = dataset.edited()
    row_of = dataset.row_of
    if header.water is not None:
        wet = [(row_of[a], row_of[b]) for a, b in header.water if a in row_of and b in row_of]
        dataset = replace(dataset, water=pl.DataFrame(wet, CORNER_SCHEMA, orient="row"))
    if header.towns is not None:
        rows = [(*town, row_of[unit], n) for *town, unit, n in header.towns if unit in row_of]
        dataset = replace(dataset, towns=pl.DataFrame(rows, TOWN_SCHEMA, orient="row"))
    if header.graph_hash != _graph_hash(dataset):
        note = "The graph was edited after it was written, so its plans and corners were dropped."
        return replace(dataset.edited(), notes=(*dataset.notes, note))
    faces = None if header.faces is None else [(list(units), n) for units, n in header.faces]
    return replace(
        dataset,
        corners=pl.DataFrame(list(header.corners), CORNER_SCHEMA, orient="row"),
        faces=None if faces is None else pl.DataFrame(faces, FACE_SCHEMA, orient="row"),
        plans={key: Plan.from_record(plan, dataset.unit_ids) for key, plan in header.plans.items()},
        enacted=header.enacted,
    )


def write_gerrychain(dataset: Dataset, path: PathLike, *, overwrite: bool = False) -> None:
    """Writes what `gerrychain.Graph.from_json` loads, with areas and lengths in metres.

    Each of the dataset's plans is a node attribute: `plan_2023` for the plan `2023`.
    """
    ids = dataset.unit_ids
    adjacency: list[list[_Attributes]] = [[] for _ in ids]
    for a, b, length, kind in dataset.edges.iter_rows():
        edge = {"kind": kind} | ({} if length is None else {"shared_perim": length / 1000})
        adjacency[a].append({"id": ids[b], **edge})
        adjacency[b].append({"id": ids[a], **edge})
    nodes, water, towns = _nodes(dataset), dataset.water, dataset.towns
    header = _Header(
        name=dataset.name,
        crs=dataset.crs,
        credits=dataset.credits,
        notes=dataset.notes,
        columns=tuple(_further_columns(dataset)),
        graph_hash=_graph_hash(dataset),
        corners=tuple(dataset.corners.rows()),
        faces=None if dataset.faces is None else tuple(dataset.faces.rows()),
        plans={key: plan.to_record() for key, plan in dataset.plans.items()},
        enacted=dataset.enacted,
        water=None if water is None else tuple((ids[a], ids[b]) for a, b in water.rows()),
        towns=None if towns is None else tuple((*t[:5], ids[t[5]], t[6]) for t in towns.rows()),
        content_hash=_content_hash(dataset),
    )
    graph = {
        "directed": False,
        "multigraph": False,
        "graph": [["cothrom", header.model_dump(mode="json")]],
        "nodes": nodes,
        "adjacency": adjacency,
    }
    write_bytes(path, json.dumps(graph).encode() + b"\n", overwrite=overwrite)


def _further_columns(dataset: Dataset) -> list[str]:
    """Those of the user's columns whose names GerryChain does not need for itself."""
    taken = {*UNIT_SCHEMA, "id", "area", "boundary_node", "boundary_perim"}
    return [name for name in dataset.units.columns if name not in taken]


def _nodes(dataset: Dataset) -> list[_Attributes]:
    outer = pl.col("perimeter_mm") - pl.Series(_shared_mm(dataset.edges, dataset.units.height))
    table = dataset.units.select(
        "name", "county", "population", "x", "y", *_further_columns(dataset), id="unit_id"
    ).hstack(
        dataset.units.select(
            area="area_m2",
            cothrom_perimeter=pl.col("perimeter_mm") / 1000,
            # Rounding each border to a millimetre leaves inland units a trace of coast.
            boundary_node=outer > 100,
            boundary_perim=pl.when(outer > 100).then(outer / 1000),
        )
    )
    plans = {f"plan_{key}": plan.to_frame()["constituency"] for key, plan in dataset.plans.items()}
    rows = table.with_columns(**plans).iter_rows(named=True)
    return [{key: value for key, value in row.items() if value is not None} for row in rows]
