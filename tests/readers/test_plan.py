import random

import polars as pl
import pytest
import xlsxwriter
from support.maps import grid_dataset

from cothrom.errors import InputError
from cothrom.readers.plan import read_plan

GRID = grid_dataset(2, 2, enacted=(3, 4))
PLAN = "unit_id,constituency,seats\nu00000,Top,3\nu00001,Top,3\nu00002,Low,4\nu00003,Low,4\n"


def plan_of(tmp_path, text, dataset=GRID, encoding="utf-8", **options):
    path = tmp_path / "plan.csv"
    path.write_text(text, encoding=encoding)
    return read_plan(path, dataset, **options)


@pytest.mark.parametrize(
    "text",
    [
        PLAN,
        PLAN.replace("unit_id,constituency,seats", "ED GUID,Dáil Constituency,No. of TDs"),
        PLAN.replace("unit_id,constituency", "PRECID,District"),
        PLAN.replace(",3", ",3.0").replace(",4", ",4 seats"),
        PLAN.replace("Top,3", "Top,", 1),
        PLAN.replace(",seats", "").replace(",3", " (3)").replace(",4", " - 4 seats"),
        PLAN.replace("Top,3", "Top (3),3"),
        PLAN.replace("u0000", "Square ").replace("unit_id", "Division"),
        PLAN.replace("u0000", "Square ").replace("unit_id", "Town"),
        "My plan,,\nConstituency review,2029,\n\n" + PLAN + "\nTotal,,7\nSource: me\n",
        "".join(f"{n or 'No.'},{line}\n" for n, line in enumerate(PLAN.splitlines())),
    ],
)
def test_layouts_of_one_plan(tmp_path, text):
    plan = plan_of(tmp_path, text)
    assert (plan, plan.names, plan.notes) == (GRID.plans["old"], ("Top", "Low"), ())


def test_spellings_of_one_constituency_are_merged_and_noted(tmp_path):
    text = PLAN.replace("Top", "DUN LAOGHAIRE - WEST", 1).replace("Top", "Dún Laoghaire West")
    plan = plan_of(tmp_path, text)
    assert plan.names == ("Dún Laoghaire West", "Low")
    assert "'DUN LAOGHAIRE - WEST' = 'Dún Laoghaire West'" in plan.notes[0]


@pytest.mark.parametrize("names", [("1-1", "11"), ("A+", "A-"), ("1", "01"), ("East", "East 2")])
def test_different_names_stay_apart(tmp_path, names):
    assert plan_of(tmp_path, PLAN.replace("Top", names[0]).replace("Low", names[1])).names == names


def test_an_inferred_encoding_is_noted_where_it_matters(tmp_path):
    plan = plan_of(tmp_path, PLAN.replace("Top", "Dún"), encoding="mac_roman")
    assert "Read as Mac Roman, it spells Dún." in plan.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAN.replace("u00001,Top,3\n", ""), r"1 of the units.*Square 1, County B \(u00001\)"),
        (PLAN + "u9,Top,3\n", "row 6: 'u9' is not the id"),
        (PLAN + "U00000,Low,4\n", "row 6: Square 0.* twice: to Top in row 2, and here to Low"),
        (PLAN + "u00000,Top,3\n", "twice"),
        (PLAN + ",Top,3\n", "row 6: No unit is given"),
        (PLAN.replace("Top,3", "Top,5", 1), "Top different seat counts: 5 in row 2, 3 in row 3"),
        (PLAN.replace("Top", "Top (4)"), "Top different seat counts"),
        (PLAN.replace("Top", "", 1), "row 2: Square 0.* has no constituency"),
        (PLAN.replace(",3", ",3.5"), "row 2: Top has '3.5' seats.*\n.*row 3"),
        (PLAN.replace(",3", ",0"), "'0' seats"),
        (PLAN.replace(",3", ","), "gives no seats for Top"),
        (PLAN.replace("constituency", "Option B"), "has no constituency column"),
        (PLAN.partition("\n")[0], "has no rows"),
        (PLAN.replace("seats", "district"), "several columns.*constituency, district"),
        ("id,constituency,seats\nx,Top,3\n", "row 2: 'x' is not"),
    ],
)
def test_refusals_name_the_file_and_the_fault(tmp_path, text, message):
    with pytest.raises(InputError, match=f"(?s)plan.csv.*{message}"):
        plan_of(tmp_path, text)


def test_columns_can_be_named(tmp_path):
    text = PLAN.replace("constituency,seats", "Option B,Size")
    assert plan_of(tmp_path, text, name_column="option b", seats_column="size").seats == (3, 4)


def test_a_region_needs_only_its_own_units(tmp_path):
    text = "unit_id,constituency,seats\nu00000,West,3\nu00002,West,3\n"
    assert plan_of(tmp_path, text, units=["u00000", "u00002"]).unit_ids == ("u00000", "u00002")
    assert len(plan_of(tmp_path, PLAN, units=["u00000"]).unit_ids) == 4
    with pytest.raises(InputError, match='--county "County A"'):
        plan_of(tmp_path, text)


def test_frames():
    frame = GRID.plans["old"].to_frame().with_columns(pl.col("seats").cast(pl.Float64))
    assert read_plan(frame, GRID) == GRID.plans["old"]
    assert read_plan(frame.to_pandas().set_index("unit_id"), GRID) == GRID.plans["old"]


def test_the_act_as_a_clerk_might_keep_it(tmp_path, ireland):
    """Shuffled, by code, name and county, with numbers for codes and the seats in the names."""
    enacted = ireland.plans["2023"]
    rows = ireland.units.select("code", "name", "local_area").hstack(enacted.to_frame()).rows()
    random.Random(1).shuffle(rows)
    with xlsxwriter.Workbook(path := tmp_path / "schedule.xlsx") as book:
        book.add_worksheet("Read me").write_row(0, 0, ["Constituency", "review"])
        sheet = book.add_worksheet("Schedule")
        sheet.write_row(2, 1, ["ED code", "Electoral Division", "County", "Constituency"])
        for row, (code, name, area, _, constituency, seats) in enumerate(rows, start=4):
            number = int(code) if code.isdigit() else code
            sheet.write_row(row, 1, [number, name.upper(), area, f"{constituency} ({seats})"])
    assert read_plan(path).assignment == enacted.assignment
    assert read_plan(path).seats == enacted.seats


def test_codes_alone_will_do_while_those_that_share_one_agree(ireland):
    enacted = ireland.plans["2023"]
    frame = ireland.units.select("code").hstack(enacted.to_frame().drop("unit_id")).reverse()
    assert read_plan(frame) == enacted
    frame[frame["code"].index_of("147008"), "constituency"] = "Clare"
    with pytest.raises(InputError, match="'147008' could be 2 units"):
        read_plan(frame)


@pytest.mark.parametrize("year", ["2009", "2023"])
def test_the_published_files(shared_data, ireland, year):
    assert read_plan(shared_data / "ireland" / f"plan-{year}.csv") == ireland.plans[year]
