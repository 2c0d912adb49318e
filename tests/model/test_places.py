"""Towns, local electoral areas and counties in transfers, pins and communities."""

import re

import polars as pl
import pytest

from cothrom import InputError, Problem, read_plan
from cothrom.model.selection import Selector


@pytest.fixture(scope="module")
def selector(ireland):
    return Selector(ireland)


def names_of(ireland, units):
    return sorted(ireland.units.filter(pl.col("unit_id").is_in(list(units)))["name"])


def transfers(text, **options):
    return read_plan(pl.read_csv(text.encode(), infer_schema=False), **options)


def moved(plan, ireland):
    return dict(plan.assignment.items() - ireland.plans["2023"].assignment.items())


def test_no_town_is_silently_taken_for_a_namesake(ireland, selector):
    towns = ireland.towns.group_by("town_id", "name").agg("unit").sort("town_id")
    county_of, found = ireland.units["county"], 0
    assert towns.height == 867
    for _, name, rows in towns.iter_rows():
        units = {ireland.unit_ids[row] for row in rows}
        try:
            selection = selector.select([name])
        except InputError as error:
            assert f"the town of {name}" in str(error)
            continue
        if set(selection.units) <= units:
            found += 1
        else:
            counties = (f"the town of {name}, {county_of[row]}" for row in rows)
            assert selection.note.startswith("Warning") and any(
                c in selection.note for c in counties
            )
    assert found > 700


def test_every_place_can_be_named_as_the_messages_say(selector):
    places = [place for place in selector.places.all if place.kind != "locality"]
    assert sum(place.kind == "local electoral area" for place in places) == 166
    for place in places:
        assert set(selector.select([place.spelling]).units) == set(place.people), place.spelling


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Tuam town", ["Tuam Rural", "Tuam Urban"]),
        ("Tuaim, Contae na Gaillimhe", ["Tuam Rural", "Tuam Urban"]),
        ("Mala", ["Mallow North Urban", "Mallow Rural", "Mallow South Urban"]),
        ("Mahon", ["Mahon A", "Mahon B", "Mahon C"]),
        ("Ballon", ["Ballon"]),
        ("Ballon village", ["Ballon", "Rathrush"]),
        ("Crump Island", ["Cushkillary"]),
    ],
)
def test_what_a_name_means(ireland, selector, text, names):
    assert names_of(ireland, selector.select([text]).units) == names


def test_a_division_with_a_towns_name_is_pointed_out(ireland):
    plan = transfers("division,to\nTuam,Galway West")
    assert names_of(ireland, moved(plan, ireland)) == ["Tuam"]
    assert "division of Tuam, Cavan, with 346 people. For the town of Tuam, Galway" in plan.notes[1]
    galway = ireland.units.filter(county="Galway")["unit_id"]
    plan = transfers("division,to\nTuam,Galway West", units=galway)
    assert names_of(ireland, moved(plan, ireland)) == ["Tuam Rural", "Tuam Urban"]


def test_towns_move_with_their_divisions_listed(ireland):
    plan = transfers(
        "division,county,to\nMallow,Cork,Cork East\nTallaght,Dublin,Dublin Mid-West\n"
        "Ennis,Clare,Limerick City"
    )
    expected = {
        "Cork East": "Mallow ",
        "Dublin Mid-West": "Tallaght-(?:[^F])",  # Fettercairn is there already.
        "Limerick City": "Ennis |Doora$|Clareabbey$|Templemaley$",
    }
    for constituency, pattern in expected.items():
        names = names_of(
            ireland, (u for u, to in moved(plan, ireland).items() if to == constituency)
        )
        assert names == sorted(n for n in ireland.units["name"] if re.match(pattern, n))
        assert all(name in " ".join(plan.notes) for name in names)


@pytest.mark.parametrize(
    ("text", "column", "value"),
    [
        ("county,to\nCarlow,Clare", "county", "Carlow"),
        ("division,to\nCo. Carlow,Clare", "county", "Carlow"),
        ("division,county,to\n,Contae Cheatharlach,Clare", "county", "Carlow"),
        ("No.,LEA,county,to\n1,Tullow,Carlow,Clare", "lea", "Tullow"),
        ("place,to\nTullow LEA,Clare\nHacketstown,Clare", "lea", "Tullow"),
        ("council,to\nFingal,Clare", "local_area", "Fingal"),
    ],
)
def test_areas_move_whole(ireland, text, column, value):
    expected = ireland.units.filter(pl.col(column) == value)["unit_id"]
    assert set(moved(transfers(text), ireland)) == set(expected)


@pytest.mark.parametrize("text", ["town,from,to\nCarlow,Laois", "town,county,to\nCarlow,Laois"])
def test_a_row_may_take_part_of_a_town(ireland, text):
    plan = transfers(text + ",Clare")
    assert names_of(ireland, moved(plan, ireland)) == ["Graigue Rural"]
    assert "Left out, as not where the row says: 3 divisions" in plan.notes[1]


def test_a_whole_plan_of_counties(ireland):
    frame = pl.DataFrame({"county": ireland.counties}).with_columns(
        constituency=pl.when(county="Dublin").then(pl.lit("A (4)")).otherwise(pl.lit("B (10)"))
    )
    inside = [unit for unit, name in read_plan(frame).assignment.items() if name == "A"]
    assert inside == ireland.units.filter(county="Dublin")["unit_id"].to_list()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("division,to\nCarlow,Clare", "several places.*'Carlow town, Carlow'.*'County Carlow'"),
        ("town,to\nKells,Clare", "several places.*Kells, Meath.*Kells, Kilkenny"),
        ("division,county,to\nMallow,Kerry,Clare", "town of Mallow, Cork.*not in the county"),
        ("division,to\nDroghda,Clare", "may be the town of Drogheda, Louth"),
        ("place,to\nTullow LEA,Clare\nHacketstown,Mayo", "Hacketstown.* is assigned twice"),
        ("division,constituency\nMallow,A (3)", "row for each division.*Mallow North Urban"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        transfers(text)


def test_pins_and_communities_name_places(ireland, tmp_path):
    (listed := tmp_path / "pins.txt").write_text("Naas\nAthy LEA\n")
    problem = Problem(
        counties="Kildare", pinned=["Kilcock town", listed], communities={"Galway": ["Tuam town"]}
    )
    athy = ireland.units.filter(lea="Athy")["name"]
    assert names_of(ireland, problem.spec.pinned) == sorted(["Kilcock", "Naas Urban", *athy])
    assert names_of(ireland, problem.spec.communities[0].units) == ["Tuam Rural", "Tuam Urban"]
    notes = " ".join(problem.notes)
    assert "Naas Urban (Kildare)" in notes and "Tuam Rural, Tuam Urban (Galway)" in notes
    assert "outside the region: 1 division, 1,865 people: Rodanstown (Meath)" in notes
