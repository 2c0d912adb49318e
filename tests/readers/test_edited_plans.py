"""What people do to a plan that we wrote, and the codes and names that mislead."""

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.maps import grid_dataset

from cothrom import InputError, plan_frame, read_plan

GRID = grid_dataset(3, 3, enacted=(3, 4, 5))
OLD = GRID.plans["old"]
EXPORT = OLD.to_frame()


def table(text):
    return pl.read_csv(text.encode(), infer_schema=False)


def moved(plan, dataset):
    before = dataset.plans[dataset.enacted].assignment
    changes = sorted(plan.assignment.items() - before.items())
    return [f"{dataset.describe(unit).partition(' (')[0]} > {name}" for unit, name in changes]


def edited(frame, **cells):
    frame = frame.clone()
    for column, (rows, value) in cells.items():
        for row in rows:
            frame[row, column] = value
    return frame


@given(st.dictionaries(st.sampled_from([1, 2, 4, 5, 7, 8]), st.sampled_from(OLD.names)))
def test_moved_units_leave_their_seats_behind(moves):
    frame = EXPORT
    for row, name in moves.items():
        frame = edited(frame, constituency=([row], name))
    plan = read_plan(frame, GRID)
    assert plan.assignment == dict(frame.select("unit_id", "constituency").rows())
    assert dict(zip(plan.names, plan.seats, strict=True)) == {"Band 1": 3, "Band 2": 4, "Band 3": 5}
    gainers = {name for row, name in moves.items() if name != EXPORT[row, "constituency"]}
    assert {note.partition(" keeps")[0] for note in plan.notes} == gainers


def test_the_other_rows_decide_where_the_baseline_cannot():
    frame = edited(EXPORT, constituency=([2], "Band 2"))
    assert read_plan(frame, grid_dataset(3, 3, enacted=None)).seats == (3, 4, 5)


@pytest.mark.parametrize(
    "cells", [{"seats": ([4], 5)}, {"constituency": ([2], "Band 2"), "seats": ([2], 6)}]
)
def test_an_edited_seat_count_is_not_passed_over(cells):
    with pytest.raises(InputError, match="Band 2 different seat counts"):
        read_plan(edited(EXPORT, **cells), GRID)


@pytest.mark.parametrize(
    "columns",
    [
        ["name", "county", "constituency", "seats", "to"],
        ["unit_id", "constituency", "to", "seats", "name", "county"],
    ],
)
@pytest.mark.parametrize("whole", [False, True])
def test_our_export_with_a_to_column(ireland, columns, whole):
    frame = plan_frame("enacted").with_columns(
        to=pl.when(name="Hacketstown").then(pl.lit("Wicklow"))
    )
    frame = frame.filter(county="Carlow") if whole else frame.drop_nulls("to")
    plan = read_plan(frame.select(columns))
    assert (moved(plan, ireland), plan.total_seats) == (["Hacketstown, Carlow > Wicklow"], 174)
    assert plan.is_transfers and "that a unit leaves" in plan.notes[1]


@pytest.mark.parametrize(
    "text",
    [
        "id,from,to,seats\nu00002,Band 1,Band 2,3",
        "seats,to,from,id\n3,Band 2,Band 1,u00002",
        "id,constituency,seats,to,new seats\nu00002,Band 1,3,Band 2,3",
    ],
)
def test_seats_that_are_plainly_the_destinations(text):
    assert read_plan(table(text), GRID).seats == (3, 3, 5)


@pytest.mark.parametrize("blank", ["", "NA", "#N/A"])
def test_a_blank_destination_means_that_the_unit_stays(blank):
    frame = EXPORT.with_columns(to=pl.Series(["Band 2"] + [blank] * 8))
    plan = read_plan(frame, GRID)
    assert (moved(plan, GRID), plan.total_seats) == (["Square 0, County A > Band 2"], 12)


@pytest.mark.parametrize("title", ["CSOED_3409", "CSOED", "CSO ED"])
def test_the_csos_former_codes_are_named_and_refused(ireland, title):
    with pytest.raises(InputError, match=f"{title} holds the CSO's codes"):
        read_plan(table(f"{title},to\n17043,Cork North-Central"))
    plan = read_plan(table(f"{title},name,to\n17043,Mahon B,Cork North-Central"))
    assert moved(plan, ireland) == ["Mahon B, Cork > Cork North-Central"]


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("code,to\n17043,Wicklow", True),
        ("code,to\n017043,Wicklow", False),
        ("code,county,to\n17043,Carlow,Wicklow", False),
        ("code,to\n17043,Wicklow\n107052,Laois", False),
    ],
)
def test_a_code_that_two_systems_have_is_pointed_out(ireland, text, warned):
    plan = read_plan(table(text))
    assert moved(plan, ireland) == ["Ridge, Carlow > Wicklow"]
    assert ("Ridge (Carlow). If it is one of the CSO's" in plan.notes[1]) == warned


def test_no_former_code_moves_a_division_unremarked(shared_data):
    frame = pl.read_csv(shared_data / "ireland" / "cso-FP009.csv", infer_schema=False)
    codes = frame.filter(pl.col("CSOED_3409").str.contains("^[12]70[0-4]")).unique("CSOED_3409")
    moves = codes.select(code="CSOED_3409", to=pl.lit("Clare")).sort("code")
    assert "CSO's codes" in read_plan(moves[:40]).notes[1]
    with pytest.raises(InputError, match="CSO's codes"):
        read_plan(table("code,to\n18001,Clare"))


@pytest.mark.parametrize("row", ["107052,Graigue", "067211,Tuam", "017043,Agha"])
def test_a_code_and_a_name_of_different_divisions(row):
    with pytest.raises(InputError, match="names different units"):
        read_plan(table(f"ED code,name,to\n{row},Offaly"))


def test_a_short_name_will_do_where_the_county_rules_out_its_namesake(ireland):
    plan = read_plan(table("ED code,name,county,to\n067211,Tuam,Galway,Mayo"))
    assert moved(plan, ireland) == ["Tuam Rural, Galway > Mayo"]


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("Wiclow", "Wicklow"), ("Kilkenny and Carlow", "Carlow-Kilkenny"), ("Loais", "Laois"),
        ("Cork Nort-West", "Cork North-West"), ("Cill Mhantáin", "Wicklow"), ("Cork West", None),
        ("Wicklow West", None), ("South", None), ("Dublin Fingal", None),
    ],
)  # fmt: skip
def test_a_new_name_near_an_old_one(name, meant):
    plan = read_plan(table(f"division,to,seats\nHacketstown,{name},3"))
    warnings = [note for note in plan.notes if note.startswith("Warning")]
    expected = f"Warning: {name!r} was read as a new constituency. If it is {meant}, correct it."
    assert warnings == ([expected] if meant else [])


def test_a_slip_in_a_whole_plan_without_a_baseline():
    frame = EXPORT.with_columns(constituency=pl.Series(["Northside"] * 8 + ["Nortside"]), seats=3)
    assert "If it is Northside" in read_plan(frame, GRID).notes[0]


@pytest.mark.parametrize(
    ("name", "meant"),
    [("Carlow/Kilkenny", "Carlow-Kilkenny"), ("DÃºn Laoghaire", "Dún Laoghaire")],
)
def test_other_spellings_of_a_constituency(ireland, name, meant):
    plan = read_plan(table(f"division,to\nBaltinglass,{name}"))
    assert moved(plan, ireland) == [f"Baltinglass, Wicklow > {meant}"]
