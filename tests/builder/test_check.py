import pandas as pd
import polars as pl
import pytest
import shapely
from shapely import Polygon, box
from support.cli import run_cli
from support.polygons import borders, drawn, faults, frame_of, jittered

from cothrom import InputError, build_dataset, check_dataset

BRICKS = "AABBCC DEEFFG HHIIJJ"


def test_islands_and_detached_groups_get_the_nearest_link():
    frame = drawn("ABC..DE.F")
    check = check_dataset(frame)
    assert (faults(check, "detached_group"), faults(check, "island")) == (["DE"], ["F"])
    assert check.passed
    assert "Town C (C), 2,000 m away. If people really travel that way, add --link D=C" in (
        check.faults[0].message
    )
    assert "F=E" in check.faults[1].message
    assert not check_dataset(frame, links=[("D", "C"), ("F", "E")]).faults
    assert faults(check_dataset(build_dataset(frame)), "island") == ["F"]


@pytest.mark.parametrize(
    ("picture", "kind", "units", "edges"),
    [
        ("ABA", "several_parts", "A", {"AB": 2000}),
        ("AAA ABA AAA", "enclosed_unit", "BA", {"AB": 4000}),
        ("AAA A.B BBB", "gap", "AB", {"AB": 2000}),
    ],
)
def test_odd_shapes_are_listed(picture, kind, units, edges):
    assert faults(check_dataset(drawn(picture)), kind) == [units]
    assert borders(build_dataset(drawn(picture))) == edges


def test_two_point_contacts_are_not_a_border():
    frame = frame_of({"A": box(0, 0, 1, 1), "B": Polygon([(1, 0), (3, 0.5), (1, 1), (2, 0.5)])})
    assert faults(check_dataset(frame), "point_contacts") == ["AB"]
    assert borders(build_dataset(frame)) == {}
    assert borders(build_dataset(frame, corner_contact=True)) == {"AB": 0}


def test_a_unit_drawn_on_top_of_another_is_cut_out_of_it():
    frame = frame_of({"A": box(0, 0, 3, 3), "B": box(1, 1, 2, 2)})
    assert faults(check_dataset(frame), "overlap") == ["BA"]
    assert build_dataset(frame).units["area_m2"].to_list() == [8 * 10**6, 10**6]


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (box(0, 0, 1, 1), "the same polygon"),
        (box(0.2, 0, 1.2, 1), "80% of the first"),
        (None, r"Town B \(B\): it has no polygon"),
        (shapely.Point(5, 5), "no polygon"),
        (Polygon([(1, 0), (2, 0), (3, 0)]), "no polygon"),
    ],
)
def test_a_unit_without_land_of_its_own_is_refused(shape, message):
    with pytest.raises(InputError, match=message):
        build_dataset(frame_of({"A": box(0, 0, 1, 1), "B": shape}))


def test_a_bow_tie_keeps_both_halves():
    frame = frame_of({"A": box(-1, 0, 0, 2), "B": Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])})
    assert faults(check_dataset(frame), "invalid_polygon") == ["B"]
    assert build_dataset(frame).units["area_m2"][1] == 2 * 10**6
    assert borders(build_dataset(frame)) == {"AB": 2000}


def test_a_polygon_that_only_reprojection_makes_invalid():
    notched = Polygon([(-8, 53), (-7, 53), (-7, 53.5), (-7.5, 53.00001), (-8, 53.5)])
    frame = frame_of({"A": notched}).set_geometry([notched], crs=4326)
    assert notched.is_valid
    assert any("after reprojection" in fault.message for fault in check_dataset(frame).faults)
    assert build_dataset(frame).units["area_m2"][0] == pytest.approx(1.86e9, rel=0.02)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("picture", [BRICKS, "ABC DEF GHI"])
def test_millimetre_noise_loses_no_edge_and_doubles_no_length(picture, seed):
    frame = drawn(picture)
    noisy = jittered(frame, 0.009, seed)
    assert borders(build_dataset(noisy)) == pytest.approx(borders(build_dataset(frame)), abs=0.1)
    assert set(faults(check_dataset(noisy), "mismatched_border")) == set(
        borders(build_dataset(frame))
    )


def test_unshared_vertices_in_degrees():
    shapes = [box(-8, 53, -7, 53.5), box(-8, 52.5, -7.5, 53), box(-7.5, 52.5, -7, 53)]
    lengths = borders(build_dataset(drawn("ABC").set_geometry(shapes, crs=4326)))
    assert lengths == pytest.approx({"AB": 33_570, "AC": 33_570, "BC": 55_640}, rel=2e-3)


def test_a_wider_gap_is_reported_and_closed_by_a_tolerance():
    frame = frame_of({"A": box(0, 0, 1, 1), "B": box(1.0004, 0, 2, 1)})
    assert faults(check_dataset(frame), "near_miss") == ["AB"]
    assert borders(build_dataset(frame, tolerance=0.5)) == pytest.approx({"AB": 1000})


@pytest.mark.parametrize("crs", [4326, 3857, 29903, "+proj=utm +zone=29 +units=ft"])
def test_any_system_gives_the_same_metres(crs):
    frame = drawn(BRICKS)
    dataset = build_dataset(frame.to_crs(crs))
    assert dataset.crs == "EPSG:2157"
    assert borders(dataset) == pytest.approx(borders(build_dataset(frame)), abs=0.05)


def test_feet_and_mercator_abroad_are_measured_in_true_metres():
    frame = drawn("AB").set_crs(32613, allow_override=True)
    frame.geometry = frame.translate(-100_000, 3_700_000)
    for crs in (2232, 3857):
        assert borders(build_dataset(frame.to_crs(crs))) == pytest.approx({"AB": 1000}, rel=1e-3)


def relabelled(frame, crs):
    return frame.set_crs(crs, allow_override=True)


def test_a_missing_or_wrong_system_is_assumed_aloud_or_refused():
    frame = drawn("AB")
    degrees, grid = frame.to_crs(4326), frame.to_crs(29903)
    for mistaken in (relabelled(frame, None), relabelled(frame, 4326), relabelled(degrees, None)):
        assert borders(build_dataset(mistaken)) == pytest.approx({"AB": 1000}, abs=0.01)
        assert "assumed" in build_dataset(mistaken).notes[0]
    assert "outside the area" in check_dataset(relabelled(grid, 2157)).faults[0].message
    swapped = degrees.set_geometry(degrees.transform(lambda xy: xy[:, ::-1]))
    for mistaken, message in (
        (relabelled(grid, None), "states no coordinate system"),
        (relabelled(degrees, 2157), "look like degrees"),
        (swapped, "swapped"),
    ):
        with pytest.raises(InputError, match=f"{message}.*--crs"):
            build_dataset(mistaken)
    assert build_dataset(relabelled(grid, None), crs="EPSG:29903").edges.height == 1


def test_every_bad_count_and_id_is_listed_in_one_run():
    frame = drawn("ABCDEFG", pop=[None, -1, 2.5, 4, 5, 6, 7]).assign(id=[*"ABCDDF", None])
    check = check_dataset(frame)
    errors = check.to_frame().filter(severity="error")
    assert dict(errors["kind", "unit_ids"].rows()) == {
        "missing_count": ["A"], "negative_count": ["B"], "fractional_count": ["C"],
        "duplicate_id": ["D"], "no_id": [],
    }  # fmt: skip
    assert check.to_dict()["population"] is None
    with pytest.raises(InputError, match=r"(?s)4 \(Town D\), 5 \(Town E\).*Town B \(B\): it has"):
        build_dataset(frame)


@pytest.mark.parametrize("shape", [None, box(0, 0, 3, 2)])
def test_a_total_row_of_the_map_is_left_out(shape):
    frame = pd.concat([drawn("ABC"), frame_of({"Total": shape}, pop=300)])
    assert build_dataset(frame).hash == build_dataset(drawn("ABC")).hash
    assert faults(check_dataset(frame), "total_row") == [""]


def test_repeated_ids_are_not_passed_over_for_another_column():
    assert faults(check_dataset(drawn("ABCD").assign(id=list("xxyy"))), "duplicate_id") == [
        "x",
        "y",
    ]


def test_a_map_without_people_is_refused():
    with pytest.raises(InputError, match="pop add up to 0"):
        build_dataset(drawn("AB", pop=0))


def test_a_table_with_lost_zeros_a_total_and_a_stranger():
    frame = drawn("AB").assign(id=["017", "018"])
    counts = pl.DataFrame({"id": ["17", "18", "99", "Total"], "population": [1, 2, 40, 43]})
    kinds = {fault.kind for fault in check_dataset(frame, counts=counts).faults}
    assert kinds == {"leading_zeros", "total_row", "unmatched_count"}
    dataset = build_dataset(frame, counts=counts)
    assert dataset.units["unit_id", "population"].rows() == [("017", 1), ("018", 2)]
    assert "1, with 40 people" in dataset.notes[-1]


def test_the_preliminary_census_misses_58_divisions(shared_data):
    counts = shared_data / "ireland" / "cso-FP009.csv"
    check = check_dataset(counts=counts, population="Population - 2022")
    assert not check.passed
    assert len(faults(check, "uncounted_count")) == 58
    assert faults(check, "unmatched_count")


def test_the_two_denver_files_differ_by_one_edge(shared_data):
    published, repaired = (
        shared_data / "dirty-geometry" / f"DenverCo_precincts2020_{kind}.zip"
        for kind in ("orig", "repaired")
    )
    done = run_cli(
        "data", "check", published, "--against", repaired, "--population", "PRES20D", "--json"
    )
    kinds = [fault["kind"] for fault in done.json["faults"]]
    assert (done.status, done.json["units"], done.json["edges"]) == (0, 356, 869)
    assert (kinds.count("different_edge"), kinds.count("different_unit")) == (1, 0)
    assert "overlap" in kinds


def test_the_command_lists_and_maps(tmp_path):
    frame = drawn("AB.C", name=["$x^$ [red]", "<b>", "Inis \x1b Mór"], pop=[1, -1, 1])
    frame.to_file(tmp_path / "map.geojson")
    for ending, start in (("png", b"\x89PNG"), ("svg", b"<?xml")):
        picture = tmp_path / f"faults.{ending}"
        done = run_cli("data", "check", tmp_path / "map.geojson", "--map", picture)
        assert done.status == 1
        assert "warning: Inis \\x1b Mór (C): it has no neighbour" in done.out
        assert picture.read_bytes().startswith(start)
    assert "1: Inis Mór" in picture.read_text()
    assert run_cli("data", "check", tmp_path / "map.geojson", "--map", picture).status == 2


def test_the_bundled_dataset_has_only_notes():
    done = run_cli("data", "check", "--json")
    assert done.status == 0
    assert {fault["severity"] for fault in done.json["faults"]} == {"note"}
    assert [fault["kind"] for fault in done.json["faults"]].count("short_border") == 26


def test_a_check_names_a_few_of_each_kind_unless_asked_for_all():
    brief, full = (run_cli("data", "check", *flags).out for flags in ([], ["--all"]))
    assert (brief.count("m long"), full.count("m long")) == (1, 26)
    assert "and 25 more of this kind (short_border)" in brief
    assert "more of this kind" not in full
