import pandas as pd
import pytest
from support.polygons import borders, drawn, lines_of

from cothrom import InputError, Plan, build_dataset, load_dataset
from cothrom.geometry.boundaries import Boundaries

PICTURE = "BBB.. CAA.E CAA.. DDD.."
ACROSS = ((1, 2), (3, 2))


def across(*points, **columns):
    return lines_of(*(points or ACROSS), **({"unit": "Town A", "north": 70, "south": 30} | columns))


@pytest.mark.parametrize("points", [ACROSS, ACROSS[::-1], ((-5, 2), (2, 2), (9, 2))])
def test_a_split_equals_a_map_drawn_that_way(points):
    split = build_dataset(drawn(PICTURE), splits=across(*points))
    frame = drawn("BBB.. CAA.E CZZ.. DDD..", pop=[70, 100, 100, 100, 100, 30])
    assert split.hash == build_dataset(frame.assign(id=["A-north", *"BCDE", "A-south"])).hash
    assert split.units["name"][0] == "Town A (north)"
    assert "70 to the north" in split.notes[-1]


def test_a_built_dataset_hands_on_its_links_plans_and_columns(tmp_path):
    plan = Plan.from_assignment(dict(zip("ABCDE", "XXYYX", strict=True)), {"X": 3, "Y": 3})
    frame = drawn(PICTURE, later=11)
    build_dataset(frame, out=tmp_path / "a", links=[("A", "E")], plans={"old": plan}, keep="later")
    build_dataset(
        tmp_path / "a", out=tmp_path / "b", splits=across((1, 1.5), (3, 1.5)).to_crs(4326)
    )
    dataset = load_dataset(tmp_path / "b")
    assert [pair for pair in borders(dataset) if "E" in pair] == ["A-northE"]
    assert dataset.plans["old"].assignment["A-south"] == "X"
    assert dataset.units["later"][:2].to_list() == [8, 3]
    assert Boundaries.of(dataset).polygons().area[:2].round(-3).tolist() == [3e6, 1e6]


def test_a_plan_may_assign_the_parts_or_the_whole():
    whole = {"A": "X", "B": "X", "C": "Y", "D": "Y", "E": "X"}
    parts = {unit: whole[unit] for unit in "BCDE"} | {"A-north": "X", "A-south": "Y"}
    plans = {
        key: Plan.from_assignment(assignment, {"X": 3, "Y": 3}).to_frame()
        for key, assignment in (("whole", whole), ("parts", parts))
    }
    dataset = build_dataset(drawn(PICTURE), splits=across(), plans=plans, enacted="parts")
    assert dataset.plans["parts"].assignment == parts
    assert dataset.plans["whole"].assignment == parts | {"A-south": "X"}


def test_a_part_can_be_split_again_and_an_islet_goes_with_the_nearer_part():
    second = lines_of((1, 0), (1, 3), unit="A-north", east=50, west=20)
    lines = pd.concat([across((0, 2), (2, 2)), second])
    dataset = build_dataset(drawn("AA.A AA.. BB.."), splits=lines)
    assert dataset.units["unit_id", "population", "area_m2"].rows()[:3] == [
        ("A-north-east", 50, 2 * 10**6), ("A-north-west", 20, 10**6), ("A-south", 30, 2 * 10**6),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (across(north=71), r"row 1: the parts of Town A \(A\) add up to 101"),
        (across(north=110, south=-10), "whole numbers"),
        (across(east=1), "north and south"),
        (across((1, 2), (2, 2)), "does not cut"),
        (across((1, 3), (3, 3)), "does not cut"),
        (across((2, 1), (2, 3)), "east and west of the line"),
        (across(unit="Z"), "'Z' is not"),
        (drawn("A", unit="A", north=70, south=30), "one unbroken line"),
    ],
)
def test_bad_splits(lines, message):
    with pytest.raises(InputError, match=message):
        build_dataset(drawn(PICTURE), splits=lines)


def test_a_split_needs_polygons():
    with pytest.raises(InputError, match="--boundaries"):
        build_dataset(build_dataset(drawn(PICTURE)), splits=across())
