import polars as pl
import pytest
import shapely
from support.cli import run_cli
from support.polygons import borders, drawn, jittered

from cothrom import InputError, Plan, build_dataset, check_dataset, load_dataset
from cothrom.geometry.boundaries import Boundaries
from cothrom.model.stored_dataset import dataset_to_files


@pytest.fixture
def frame():
    return drawn("AAB CDB", pop=[10, 20, 30, 40])


def test_figures_of_a_small_map(frame):
    dataset = build_dataset(frame)
    assert borders(dataset) == {"AB": 1000, "AC": 1000, "AD": 1000, "BD": 1000, "CD": 1000}
    assert dataset.units.row(0) == ("A", "Town A", "", 10, 2 * 10**6, 6 * 10**6, 601e3, 701.5e3)


def test_the_point_of_a_ring_is_inside_it():
    frame = drawn("AAA ABA AAA")
    x, y = build_dataset(frame).units["x", "y"].row(0)
    assert frame.geometry[0].contains(shapely.Point(x, y))


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_rows_and_rings_does_not_matter(seed):
    frame = jittered(drawn("AABB.G CDDE.H CFFE.."), 0.03, seed).to_crs(4326)
    links = [("B", "G"), ("H", "E")]
    shuffled = frame.sample(frac=1, random_state=seed)
    shuffled.geometry = shuffled.reverse()
    assert dataset_to_files(build_dataset(frame, links=links)) == dataset_to_files(
        build_dataset(shuffled, links=[pair[::-1] for pair in links[::-1]])
    )


@pytest.mark.parametrize("encode", ["to_wkb", "to_wkt"])
def test_a_polars_frame_with_geometry(frame, encode):
    table = pl.DataFrame(getattr(frame, encode)().to_dict("list"))
    assert build_dataset(table, crs="EPSG:2157").hash == build_dataset(frame).hash


def test_a_table_of_units_with_edges():
    units = pl.DataFrame({"id": ["B", "A", "C"], "pop": [1, 2, 3], "area_m2": [5.0, 6, 7.2]})
    edges = pl.DataFrame({"a": ["A", "B", "C"], "b": ["B", "A", "B"], "length_m": [5.0, 5, 2.5]})
    dataset = build_dataset(units, edges=edges)
    assert borders(dataset) == {"AB": 5, "BC": 2.5}
    assert dataset.units["population", "area_m2"].rows() == [(2, 6), (1, 5), (3, 7)]
    assert build_dataset(units, edges=edges.drop("length_m")).edges["length_mm"].is_null().all()
    with pytest.raises(InputError, match="row 2: an earlier row differs"):
        build_dataset(units, edges=edges.with_columns(length_m=pl.Series([5, 6, 2])))
    with pytest.raises(InputError, match="geometry"):
        build_dataset(units)


def test_the_official_columns_are_found(frame):
    official = frame.drop(columns=["id", "name"]).assign(
        OBJECTID=[4, 3, 2, 1],
        COUNTY_GUID=["g", "g", "h", "h"],
        ED_GUID=list("wxyz"),
        ED_ID_STR=["01", "02", "03", "04"],
        ED_ENGLISH=["AN GEATA MÓR", "ROSS", "CONG", "BRAY No. 1"],
        COUNTY_ENGLISH=["CORK CITY", "CORK", "FINGAL", "NORTH TIPPERARY"],
    )
    units = build_dataset(official).units
    assert units["unit_id", "name", "county", "local_area", "code"].row(0) == (
        "w", "An Geata Mór", "Cork", "Cork City", "01",
    )  # fmt: skip
    assert units["county"].to_list() == ["Cork", "Cork", "Dublin", "Tipperary"]
    assert len(build_dataset(official, fold_counties=False).counties) == 4
    assert build_dataset(official, county_column="").counties == ("",)


def test_an_ambiguous_column_is_refused_until_it_is_named(frame):
    two_ids = frame.rename(columns={"id": "ward_id"}).assign(zone_id=list("wxyz"))
    with pytest.raises(InputError, match=r"ward_id, zone_id.*--id-column"):
        build_dataset(two_ids)
    assert build_dataset(two_ids, id_column="zone_id").unit_ids == tuple("wxyz")
    two_counts = frame.assign(pop2016=1)
    with pytest.raises(InputError, match="--population"):
        build_dataset(two_counts)
    assert build_dataset(two_counts, population="pop2016").population == 4


def test_counts_and_kept_columns_from_a_separate_table(frame, tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text("id;population;pop2030;parish\nd;4;4,5;\nc;3;3;01\nb;2;2;02\na;1;1;02\n")
    dataset = build_dataset(
        frame.assign(size=[1, 2, 3, None]),
        counts=path,
        population="population",
        keep=["pop2030", "parish", "size"],
    )
    assert dataset.units["population", "pop2030", "parish", "size"].rows() == [
        (1, 1, "02", 1), (2, 2, "02", 2), (3, 3, "01", 3), (4, 4.5, None, None),
    ]  # fmt: skip
    with pytest.raises(InputError, match="cannot be called 'x'"):
        build_dataset(frame.assign(x=1), keep=["x"])


def test_a_new_census_keeps_the_graph_and_the_baseline(ireland):
    counts = ireland.units.select("unit_id", population=pl.col("population") + 1)
    dataset = build_dataset(counts=counts)
    assert dataset.population == ireland.population + 3420
    assert dataset.name == "Ireland 2022 (edited)"
    assert dataset.edges.equals(ireland.edges)
    assert dataset.faces.equals(ireland.faces)
    assert dataset.plans[dataset.enacted] == ireland.plans["2023"]


def test_plans_are_attached_from_tables_and_polygons(frame):
    plan = Plan.from_assignment(dict(zip("ABCD", "NNSS", strict=True)), {"N": 3, "S": 4})
    outlines = drawn("NNN SSN", name=["North (3)", "South (4)"]).drop(columns=["id", "pop"])
    plans = {"table": plan.to_frame(), "map": outlines, "plan": plan}
    dataset = build_dataset(frame, plans=plans, enacted="map")
    assert list(dataset.plans.values()) == [plan] * 3
    assert build_dataset(frame, plans={"only": plan}).enacted == "only"
    with pytest.raises(InputError, match="--enacted: table, map, plan"):
        build_dataset(frame, plans=plans)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tolerance": float("nan")}, "--tolerance"),
        ({"min_border": -1}, "--min-border"),
        ({"min_border": 5, "corner_contact": True}, "one or the other"),
        ({"select": {"a": "b"}}, "--counts"),
        ({"crs": "EPSG:0"}, "not a known"),
        ({"id_column": "nothing"}, "no column 'nothing'"),
    ],
)
def test_bad_options(frame, options, message):
    with pytest.raises(InputError, match=message):
        build_dataset(frame, **options)


def test_the_command_saves_a_dataset_with_its_polygons(frame, tmp_path):
    frame.to_file(tmp_path / "map.gpkg")
    (tmp_path / "old.csv").write_text("unit_id,constituency,seats\nA,N,3\nB,N,3\nC,S,3\nD,S,3\n")
    build = ("data", "build", tmp_path / "map.gpkg", "--out", tmp_path / "out")
    done = run_cli(*build, "--plan", tmp_path / "old.csv", "--link", "Town B=C", "--json")
    dataset = load_dataset(tmp_path / "out")
    assert (done.status, done.json["hash"], dataset.enacted) == (0, dataset.hash, "old")
    assert Boundaries.of(dataset).polygons().geom_equals(frame.geometry).all()
    assert (
        run_cli("score", "old", "--data", tmp_path / "out", "--json").json["scores"]["cut_edges"]
        == 4
    )
    assert run_cli(*build).status == 2
    assert run_cli(*build, "--overwrite", "--remove-link", "A=B").status == 0
    assert load_dataset(tmp_path / "out").edges.height == 4
    (tmp_path / "out" / "thesis.txt").write_text("mine")
    assert "thesis.txt" in run_cli(*build, "--overwrite").err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["map.gpkg", "old.csv", "out"]


def test_a_gerrychain_graph_is_written_and_edited(frame, tmp_path):
    dataset = build_dataset(frame, out=tmp_path / "graph.json")
    assert borders(load_dataset(tmp_path / "graph.json")) == borders(dataset)
    edited = build_dataset(tmp_path / "graph.json", links=[("B", "C")])
    assert borders(edited) == borders(dataset) | {"BC": 0}


def test_counts_match_by_code_and_a_map_without_names_says_so():
    units = pl.DataFrame({"unit_id": ["a1", "a2"], "code": ["017001", "017002"], "pop": [1, 1]})
    options = {"edges": pl.DataFrame({"a": ["a1"], "b": ["a2"]})}
    counts = pl.DataFrame({"ED code": ["17002", "17001"], "population": [120, 110]})
    recounted = build_dataset(build_dataset(units, **options), counts=counts)
    assert recounted.units["population"].to_list() == [110, 120]
    assert "no_names" in check_dataset(units, **options).to_frame()["kind"]
