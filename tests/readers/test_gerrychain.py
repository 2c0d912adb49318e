import json
from dataclasses import replace

import polars as pl
import pyproj
import pytest
from support.cli import run_cli
from support.maps import grid_dataset, with_water_and_towns

from cothrom.errors import InputError
from cothrom.readers.gerrychain import read_gerrychain, write_gerrychain
from cothrom.readers.graph_plan import plan_from_graph


def path_graph(**changes):
    """Three unit squares in a row, as GerryChain measures them."""
    nodes = [
        {"id": i, "pop": n, "CO": co, "area": 1.0, "boundary_node": True, "boundary_perim": outer}
        for i, n, co, outer in [(9, 5, "A", 3.0), (10, 6, "A", 2.0), (11, 7.0, "B", 3.0)]
    ]
    adjacency = [[{"id": j, "shared_perim": 1.0} for j in row] for row in ([10], [9, 11], [10])]
    return {"graph": [], "nodes": nodes, "adjacency": adjacency} | changes


def load(tmp_path, graph, **options):
    path = tmp_path / "graph.json"
    path.write_text(json.dumps(graph))
    return read_gerrychain(path, **options)


def test_ids_are_text_and_measures_of_unknown_units_are_dropped(tmp_path):
    dataset = load(tmp_path, path_graph())
    assert dataset.units.select("unit_id", "county", "population", "area_m2").rows() == [
        ("10", "", 6, None),
        ("11", "", 7, None),
        ("9", "", 5, None),
    ]
    assert dataset.edges.rows() == [(0, 1, None, "border"), (0, 2, None, "border")]
    assert load(tmp_path, path_graph(), county="co").counties == ("A", "B")


@pytest.mark.parametrize("key", ["links", "edges"])
def test_node_link_files_give_the_same_dataset(tmp_path, key):
    links = [{"source": a, "target": b} for a, b in [(9, 10), (11.0, 10), (10, 9), (9, 9)]]
    graph = {"graph": {}, "nodes": path_graph()["nodes"][::-1], key: links}
    assert load(tmp_path, graph).hash == load(tmp_path, path_graph()).hash


@pytest.mark.parametrize(
    ("epsg", "kept"), [(2157, True), (4326, False), (2232, False), (3857, False)]
)
def test_measures_are_kept_only_in_true_metres(tmp_path, epsg, kept):
    dataset = load(tmp_path, path_graph(graph=[["crs", pyproj.CRS(epsg).to_json()]]))
    assert dataset.units["perimeter_mm"].to_list() == [4000 if kept else None] * 3
    assert dataset.edges["length_mm"].to_list() == [1000 if kept else None] * 2


def with_nodes(**attributes):
    graph = path_graph()
    graph["nodes"][0] |= attributes
    return graph


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (with_nodes(TOTPOP=1), "--population: pop, TOTPOP"),
        (with_nodes(pop=-1), "node 9 has -1"),
        (with_nodes(pop=1.5), "node 9 has 1.5"),
        (with_nodes(pop=None), "node 9 has None"),
        (with_nodes(id="10"), "repeats the node ids 10"),
        (with_nodes(id=8), "edges to 9, which are not nodes"),
        (path_graph(adjacency=[[]]), "not a GerryChain graph"),
        ({"type": "FeatureCollection"}, "lacks 'nodes'"),
        ([1], "not a GerryChain graph"),
    ],
)
def test_refusals(tmp_path, graph, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, graph)


def test_a_written_graph_reads_back_whole(tmp_path):
    grid = grid_dataset()
    grid = replace(
        grid,
        units=grid.units.with_columns(later=pl.col("population") + 1, lea=pl.lit("Near")),
        corners=pl.DataFrame({"a": [0], "b": [7]}),
        faces=pl.DataFrame({"units": [[0, 1, 6, 7]], "weight": [1]}),
    )
    write_gerrychain(grid, path := tmp_path / "grid.json")
    back = read_gerrychain(path)
    assert (back.hash, back.plans, back.enacted) == (grid.hash, grid.plans, "old")
    assert back.units.equals(grid.units) and back.corners.equals(grid.corners)
    assert read_gerrychain(path, population="later").population == grid.population + 36
    with pytest.raises(InputError, match="already exists"):
        write_gerrychain(grid, path)

    edited = json.loads(path.read_text())
    del edited["adjacency"][0][0], edited["adjacency"][1][0]
    back = load(tmp_path, edited)
    assert (back.faces, back.plans, back.edges.height) == (None, {}, 59)


def test_a_published_graph(shared_data):
    maine = read_gerrychain(shared_data / "benchmarks" / "county23.json", population="TOTPOP")
    assert (maine.units.height, maine.population, maine.counties) == (16, 1_328_361, ("",))
    assert maine.describe("0") == "Penobscot (0)"


def test_water_and_towns_travel_and_an_edit_shows(tmp_path):
    grid = with_water_and_towns(grid_dataset(), [(0, 1), (7, 8)], {"Town": {0: 5, 35: 7}})
    write_gerrychain(replace(grid, credits=("A census.",)), path := tmp_path / "grid.json")
    back = read_gerrychain(path)
    assert (back.hash, back.name, back.credits) == (grid.hash, "Grid", ("A census.",))

    edited = json.loads(path.read_text())
    edited["nodes"][3]["name"] = "Elsewhere"
    back = load(tmp_path, edited)
    assert (back.name, back.credits[1]) == ("Grid (edited)", "Adapted from: A census.")

    del edited["adjacency"][0][0], edited["adjacency"][1][0]
    assert load(tmp_path, edited).water.rows() == [(7, 8)]


def test_a_graphs_own_districts_are_a_plan(tmp_path):
    nodes = [{"id": n, "pop": 10 + n, "CD": 1 + n // 3, "members": 3 + n // 3} for n in range(4)]
    links = [{"source": n, "target": n + 1} for n in range(3)]
    (path := tmp_path / "graph.json").write_text(json.dumps({"nodes": nodes, "links": links}))

    def seats_and_people(*arguments):
        rows = run_cli("score", *arguments, "--data", path, "--json").json["constituencies"]
        return [(row["seats"], row["population"]) for row in rows]

    assert seats_and_people("cd") == [(1, 33), (1, 13)]
    assert seats_and_people(path, "--name-column", "CD", "--magnitudes", 4) == [(4, 33), (4, 13)]
    assert seats_and_people("CD", "--seats-column", "members") == [(3, 33), (4, 13)]
    assert "no node attribute 'SEND'" in run_cli("score", "SEND", "--data", path).err
    mixed = run_cli("score", "CD", "--data", path, "--seats-column", "pop").err
    assert "different seat counts: 10 in node 0, 11 in node 1" in mixed
    baseline = plan_from_graph(path, "CD", seats_attribute="members")
    assert plan_from_graph(path, "CD", baseline=baseline).seats == (3, 4)
    assert plan_from_graph(path, "CD", baseline=baseline, magnitude=5).seats == (5, 5)
