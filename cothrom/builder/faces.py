"""The table of faces that makes a constituency's Euler characteristic its pieces less its holes.

On land, take the parts of units and the segments of borders as open cells. Whatever is left
(vertices, water, borders that are not edges) falls into connected *voids*: a junction of any
degree is one, and so is a lake. For any set of units,

    sum over its parts of (1 - the part's holes) - its inner segments + the voids it surrounds

is its pieces of land less the areas that it encloses and that hold other units' land.

A *crossing* is a link, or the step from a unit's largest part to another. It joins two pieces, or
else makes a loop. Such a loop gets a face of its own, along a shortest way round, so that it is
a hole only for a constituency that goes round some other unit instead.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations

import numpy as np
import polars as pl
import pyarrow
from scipy.cluster.hierarchy import DisjointSet

from cothrom.geometry.adjacency import WATER, Indices, Mesh, components, vertex_parts
from cothrom.model.dataset import FACE_SCHEMA

MAX_WAYS_ROUND = 4
"""The shortest ways round that are kept for a crossing: n of them take up to 2^n - 1 rows."""

Pair = tuple[int, int]
Row = tuple[Iterable[int], int]


def build_faces(mesh: Mesh, borders: pl.DataFrame) -> pl.DataFrame:
    """The faces of the graph whose edges are `borders`: all of the mesh's, or some."""
    contacts = (
        mesh.segments.filter(pl.col("far") != WATER)
        .group_by("near", "far")
        .agg(pl.sum("micrometres"), segments=pl.len())
        .with_columns(a=mesh.unit("near"), b=mesh.unit("far"))
        .join(borders, on=["a", "b"], how="semi")
        .sort("near", "far")
    )
    land = _land_parts(mesh, contacts)
    on_land = {side: pl.col(side).is_in(land.tolist()) for side in ("near", "far")}
    contacts = contacts.filter(on_land.values())
    segments = mesh.segments.filter(on_land["near"] | on_land["far"]).with_columns(
        pl.when(kept).then(side).otherwise(WATER) for side, kept in on_land.items()
    )
    unit_of = mesh.unit_of.tolist()
    steps = [(int(mesh.main_parts[unit_of[part]]), part) for part in land.tolist()]
    crossings = [(main, part) for main, part in steps if main != part]
    loops = _crossing_faces(contacts.select("near", "far").rows(), crossings)
    return _table(
        _voids(mesh, segments, contacts),
        (([unit_of[part]], 1 - rings) for part, rings in _boundary_counts(segments)),
        (((a, b), -count) for a, b, count in contacts.select("a", "b", "segments").iter_rows()),
        # The formula that uses the table has already taken one off for each edge.
        ((pair, 1) for pair in borders.select("a", "b").iter_rows()),
        (([unit_of[part] for part in parts], weight) for parts, weight in loops),
    )


def with_links(faces: pl.DataFrame, edges: pl.DataFrame, links: Sequence[Pair]) -> pl.DataFrame:
    """The faces once `links` are added to `edges`."""
    new = list(_crossing_faces(edges.select("a", "b").rows(), links)) if links else []
    return _table(faces.iter_rows(), new) if new else faces


def _land_parts(mesh: Mesh, contacts: pl.DataFrame) -> Indices:
    """Each unit's largest part, and for each edge the two parts that carry it best.

    Other parts count as water: an islet or an exclave that adds no edge would only add holes.
    """
    main = mesh.main_parts.tolist()
    between_main = pl.col("near").is_in(main) & pl.col("far").is_in(main)
    best = contacts.sort(between_main, "micrometres", "near", "far").unique(["a", "b"], keep="last")
    return np.unique(np.concatenate([mesh.main_parts, best["near"], best["far"]]))


def _voids(mesh: Mesh, segments: pl.DataFrame, contacts: pl.DataFrame) -> Iterator[Row]:
    """The units around each void, apart from the sea around each land mass."""
    count = int(mesh.segments["end"].to_numpy().max()) + 1
    closed = segments.join(contacts, on=["near", "far"], how="anti")
    void_of = components(count, closed["start"], closed["end"])
    vertex, part = vertex_parts(segments).to_numpy().T
    land_mass = components(count + len(mesh.parts), vertex, count + part)[vertex]
    shores = pl.DataFrame(
        {"vertex": vertex, "void": void_of[vertex], "mass": land_mass, "unit": mesh.unit_of[part]}
    )
    westernmost = shores.filter(pl.col("vertex") == pl.min("vertex").over("mass"))
    return (
        shores.join(westernmost, on="void", how="anti")
        .group_by("void")
        .agg(pl.col("unit").unique().sort())
        .group_by("unit")
        .len()
        .iter_rows()
    )


def _boundary_counts(segments: pl.DataFrame) -> Iterator[Pair]:
    """Each part, and the pieces of its boundary: rings that touch each other are one."""
    sides = pl.concat(segments.select("start", "end", part=side) for side in ("near", "far"))
    start, end, part = sides.filter(pl.col("part") != WATER).to_numpy().T
    stride = int(end.max()) + 1
    nodes, ends = np.unique(np.stack([start, end]) + part * stride, return_inverse=True)
    ring = components(len(nodes), *ends.reshape(2, -1))
    parts = nodes[np.unique(ring, return_index=True)[1]] // stride
    return iter(Counter(parts.tolist()).items())


def _crossing_faces(edges: Sequence[Pair], crossings: Sequence[Pair]) -> Iterator[Row]:
    """Adds the crossings in turn. The rows for each that makes a loop add up to 1 if any of its
    shortest ways round is held, by inclusion and exclusion, and otherwise to 0."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    pieces = DisjointSet(node for pair in (*edges, *crossings) for node in pair)
    for index, (a, b) in enumerate((*edges, *crossings)):
        if not pieces.merge(a, b) and index >= len(edges):
            ways = _shortest_ways(neighbours, a, b)
            for size in range(1, len(ways) + 1):
                sign = 1 if size % 2 else -1
                yield from ((chain(*some), sign) for some in combinations(ways, size))
        neighbours[a].append(b)
        neighbours[b].append(a)


def _shortest_ways(neighbours: dict[int, list[int]], start: int, goal: int) -> list[list[int]]:
    distance, queue = {start: 0}, deque([start])
    while goal not in distance:
        node = queue.popleft()
        for neighbour in neighbours[node]:
            if neighbour not in distance:
                distance[neighbour] = distance[node] + 1
                queue.append(neighbour)
    ways = [[goal]]
    for left in reversed(range(distance[goal])):
        ways = [
            [*way, step]
            for way in ways
            for step in sorted(neighbours[way[-1]])
            if distance.get(step) == left
        ][:MAX_WAYS_ROUND]
    return ways


def _table(*groups: Iterable[Row]) -> pl.DataFrame:
    """One sorted row for each set of units whose weights do not cancel."""
    weights: Counter[tuple[int, ...]] = Counter()
    for group in groups:
        for units, weight in group:
            weights[tuple(sorted(set(units)))] += weight
    kept = sorted(units for units, weight in weights.items() if weight)
    members = pyarrow.array(kept, pyarrow.list_(pyarrow.int64()))  # polars is slow at nested lists
    columns = {"units": pl.Series(members), "weight": [weights[units] for units in kept]}
    return pl.DataFrame(columns, FACE_SCHEMA)
