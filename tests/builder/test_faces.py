"""The faces against a count of pieces and holes that uses only unions of polygons."""

from itertools import combinations

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, shortest_path
from support.polygons import drawn, lines_of

from cothrom import Problem, build_dataset
from cothrom.geometry.boundaries import Boundaries
from cothrom.geometry.repair import snapped


def euler(dataset):
    rows = [({a, b}, -1) for a, b in dataset.edges["a", "b"].rows()]
    rows += [(set(units), weight) for units, weight in dataset.faces.rows()]
    return lambda held: len(held) + sum(weight for units, weight in rows if units <= held)


def chi(dataset, units):
    return euler(dataset)({dataset.row_of[unit] for unit in units})


def matrix(count, pairs):
    a, b = np.array(pairs, dtype=int).reshape(-1, 2).T
    return coo_array((np.ones(len(a)), (a, b)), (count, count)).tocsr()


def pieces(nodes, pairs):
    index = {node: i for i, node in enumerate(nodes)}
    inner = [(index[a], index[b]) for a, b in pairs if a in index and b in index]
    return connected_components(matrix(len(index), inner), directed=False)[0]


def land_holes(own, foreign):
    """Bounded parts of the complement, joined at corners, in which foreign land meets its own."""
    land = shapely.union_all(own)
    sheet = land.envelope.buffer(10, quad_segs=1)
    rest = shapely.get_parts(sheet.difference(land))
    points, owner = shapely.get_coordinates(rest, return_index=True)
    _, first, same = np.unique(points @ (1, 1j), return_index=True, return_inverse=True)
    touching = np.column_stack([owner, owner[first[same]]])
    group = connected_components(matrix(len(rest), touching), directed=False)[1]
    outside = group[owner[first[0]]]
    neighbours = foreign[shapely.STRtree(foreign).query(land, "intersects")]
    inside = shapely.STRtree(shapely.point_on_surface(neighbours)).query(rest, "contains")[0]
    return len(set(group[inside]) - {outside})


def subsets(count):
    return (set(some) for size in range(count) for some in combinations(range(count), size + 1))


def assert_every_subset_agrees(frame):
    dataset, shapes = build_dataset(frame), np.asarray(frame.geometry)
    characteristic, edges = euler(dataset), dataset.edges["a", "b"].rows()
    for held in subsets(len(frame)):
        holes = land_holes(shapes[list(held)], np.delete(shapes, list(held)))
        assert characteristic(held) == pieces(held, edges) - holes, held


@pytest.mark.parametrize(
    ("picture", "expected"),
    [
        ("AB CD", {"ABCD": 1, "AD": 2, "ABD": 1}),
        ("AAA ABA AAA", {"A": 0, "B": 1, "AB": 1}),
        ("AAAAA ABACA AAAAA", {"A": -1, "AB": 0, "BC": 2}),
        ("AAA ACB BBB", {"AB": 0, "ABC": 1}),
        ("AAA A.B BBB", {"AB": 1}),
        ("AAAA A.CB BBBB", {"AB": 0, "ABC": 1}),
        ("AAB D.B DCC", {"ABCD": 1, "ABC": 1}),
        ("AAC ABA AAA", {"A": 1, "AC": 0}),
        ("AAAAA A...A A.B.A A...A AAAAA", {"A": 1, "AB": 2}),
        ("AAAAA ABBBA ABCBA ABBBA AAAAA", {"AC": 1, "B": 0, "AB": 0}),
        ("AAABBB ABABAB AAABBB", {"A": 1, "B": 1}),
    ],
    ids=[
        "four-way junction", "ring round a town", "two towns", "two borders round a town",
        "two borders round a lake", "a town on a lake", "lake", "ring pinched to a point",
        "island in a lake", "nested rings", "exclaves that add no edge",
    ],
)  # fmt: skip
def test_each_kind_of_place(picture, expected):
    frame = drawn(picture)
    dataset = build_dataset(frame)
    assert {units: chi(dataset, units) for units in expected} == expected
    if (frame.geom_type == "Polygon").all():
        assert_every_subset_agrees(frame)


@settings(max_examples=8)
@given(st.integers(0, 10_000))
def test_random_small_maps(seed):
    random = np.random.default_rng(seed)
    grid = np.full((6, 6), ".")
    grid.flat[random.choice(36, 5, replace=False)] = list("ABCDE")
    for y, x, axis in random.integers(0, (5, 5, 2), (random.integers(40, 250), 3)):
        pair = grid[y : y + 2, x] if axis else grid[y, x : x + 2]
        if "." in pair:
            pair[:] = max(pair)
    assert_every_subset_agrees(drawn(" ".join(map("".join, grid))))


def test_a_unit_in_two_parts_is_one_piece_by_any_shortest_way_round():
    dataset = build_dataset(drawn("AABAD AACAD"))
    assert [chi(dataset, units) for units in ("A", "AB", "AC", "ABC", "AD", "ABCD")] == [1] * 6


def test_a_link_makes_a_hole_only_by_cutting_a_unit_off():
    dataset = build_dataset(drawn("A.E BCD FFF"), links=[("A", "E")])
    expected = {"AE": 1, "ABCDE": 1, "ABCDEF": 1, "ABFDE": 1, "ABE": 1}
    assert {units: chi(dataset, units) for units in expected} == expected
    bay = build_dataset(drawn("A.E BCD FGH"), links=[("A", "E")])
    assert chi(bay, "ABFGHDE") == 0


def test_a_removed_border_joins_the_faces_on_its_two_sides():
    dataset = build_dataset(drawn("AAAA BBCC DDDD"), remove_links=[("B", "C")])
    assert [chi(dataset, units) for units in ("ABCD", "BC", "ABC", "ABD")] == [1, 2, 1, 1]


def test_a_least_border_length_can_open_a_ring():
    frame = drawn("AAAA ACCB ACCB BBBB")
    assert chi(build_dataset(frame), "AB") == 0
    dataset = build_dataset(frame, min_border=2500)
    assert [chi(dataset, units) for units in ("AB", "ABC", "AC")] == [2, 1, 1]


def test_faces_follow_a_split():
    line = lines_of((-1, 1.5), (4, 1.5), unit="A", north=60, south=40)
    dataset = build_dataset(drawn("AAA ABA AAA"), splits=line)
    assert chi(dataset, ["A-north"]) == chi(dataset, dataset.unit_ids) == 1
    assert chi(dataset, ["A-north", "A-south"]) == 0


def test_faces_are_dropped_with_a_note_where_they_cannot_be_known():
    frame = drawn("AB CD")
    for dataset in (
        build_dataset(frame, corner_contact=True),
        build_dataset(build_dataset(frame), remove_links=[("A", "B")]),
    ):
        assert dataset.faces is None
        assert "Euler" in dataset.notes[-1]
    rebuilt = build_dataset(build_dataset(frame), remove_links=[("A", "B")], boundaries=frame)
    assert rebuilt.hash == build_dataset(frame, remove_links=[("A", "B")]).hash


def test_a_region_keeps_its_holes():
    dataset = build_dataset(drawn("AAAC ABAC AAAC", county=["X", "Y", "X"]))
    assert chi(Problem(dataset, counties=["X"], seats=[3]).region, "AC") == 0


def constituencies(labels):
    return [set(np.flatnonzero(labels == label).tolist()) for label in np.unique(labels)]


def test_every_enacted_constituency_has_characteristic_one(ireland):
    assert list(map(euler(ireland), constituencies(ireland.plans["2023"].labels))) == [1] * 43


class IrishLand:
    """The parts that count as land, their borders, and the crossings between them."""

    def __init__(self, dataset, polygons):
        parts, owners = shapely.get_parts(polygons, return_index=True)
        main = {owners[part]: part for part in np.argsort(shapely.area(parts))}
        a, b = shapely.STRtree(parts).query(parts, "intersects")
        a, b = a[owners[a] < owners[b]], b[owners[a] < owners[b]]
        rims = shapely.boundary(parts)
        lengths = shapely.length(shapely.intersection(rims[a], rims[b]))
        contacts = [item for item in zip(lengths, a, b, strict=True) if item[0] > 0]
        contacts.sort(key=lambda c: (main[owners[c[1]]] == c[1] and main[owners[c[2]]] == c[2], c))
        carriers = {(owners[a], owners[b]): (a, b) for _, a, b in contacts}
        self.land = set(main.values()).union(*carriers.values())
        self.parts, self.owners = parts, owners
        self.borders = [(a, b) for _, a, b in contacts if {a, b} <= self.land]
        links = dataset.edges.filter(dataset.edges["kind"] != "border")["a", "b"].rows()
        self.steps = [(main[owners[p]], p) for p in self.land if main[owners[p]] != p]
        self.crossings = self.steps + [(main[a], main[b]) for a, b in links]
        self.shortest = {step: self.distance(step, self.land) for step in self.steps}

    def distance(self, step, among):
        graph = matrix(len(self.parts), [pair for pair in self.borders if among.issuperset(pair)])
        return shortest_path(graph, directed=False, unweighted=True, indices=step[0])[step[1]]

    def holes(self, held):
        own = {part for part in self.land if self.owners[part] in held}
        crossings = [pair for pair in self.crossings if own.issuperset(pair)]
        joining = pieces(own, self.borders) - pieces(own, self.borders + crossings)
        closed = sum(
            np.inf > self.distance(step, own) == self.shortest[step]
            for step in self.steps
            if step[0] in own
        )
        enclosed = land_holes(self.parts[list(own)], self.parts[list(self.land - own)])
        return enclosed + len(crossings) - joining - closed


def test_random_irish_plans(ireland, shared_data):
    polygons = Boundaries.of(ireland, shared_data / "ireland" / "eds-2022.topojson").polygons()
    land = IrishLand(ireland, snapped(np.asarray(polygons), 0.05))
    characteristic, edges = euler(ireland), ireland.edges["a", "b"].rows()
    random, seen = np.random.default_rng(1), set()
    for count, scattered in ((20, 10), (43, 0)):
        seeds = random.choice(3420, count, replace=False)
        labels = shortest_path(matrix(3420, edges), directed=False, indices=seeds).argmin(axis=0)
        labels[random.choice(3420, 15 * scattered)] = np.repeat(range(scattered), 15)
        for held in constituencies(labels):
            counted = pieces(held, edges), land.holes(held)
            assert characteristic(held) == counted[0] - counted[1]
            seen.add((counted[0] > 1, counted[1] > 0))
    assert len(seen) == 4
