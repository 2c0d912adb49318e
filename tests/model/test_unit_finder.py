import pytest

from cothrom.errors import InputError
from cothrom.model.unit_finder import UnitFinder, canonical_id

RIDGE = "2ae19629-1816-13a3-e055-000000000001"
KILLINAGH_TEEBANE = "06698531-f7f7-4058-a15f-7d455ef0dd94"


@pytest.fixture(scope="module")
def finder(ireland):
    return UnitFinder(ireland)


@pytest.mark.parametrize(
    "text",
    [
        RIDGE, RIDGE.upper().replace("-", ""), f"{{{RIDGE.upper()}}}", "017043", "17043", "17,043",
        "17.043", "17043.0", " ridge ",
        "Ridge, Co. Carlow", "Ridge (Carlow)", "An Droim, Ceatharlach",
    ],
)  # fmt: skip
def test_every_spelling_of_a_division(finder, text):
    assert finder.find(text) == RIDGE


@pytest.mark.parametrize("county", ["CARLOW", "Co Carlow", "County Carlow", "Carlow County"])
def test_every_spelling_of_a_county(finder, county):
    assert finder.find("An Droim", county) == RIDGE


@pytest.mark.parametrize(
    ("text", "is_part"),
    [("27085/27058", False), ("Teebane / Killinagh", False), ("27058", True), ("Teebane", True)],
)
def test_a_merged_division(finder, text, is_part):
    assert finder.match([text]) == (KILLINAGH_TEEBANE, is_part)


def test_a_name_tells_apart_divisions_that_share_a_code(finder, ireland):
    with pytest.raises(InputError, match=r"2 units.*Castletown \(North\).*Castletown \(South\)"):
        finder.find("147008")
    unit = finder.match(["147008"], names=["Castletown (South)"]).unit_id
    assert ireland.describe(unit).startswith("Castletown (South), Louth")


@pytest.mark.parametrize(
    ("text", "county", "message"),
    [
        ("Kilmurry", "Clare", "could be [23] units: Kilmurry, Clare.*code.*near"),
        ("Ridge", "Cork", "not in 'Cork'.*Ridge, Carlow"),
        ("Ridge", "Antrim", "not in 'Antrim'"),
        ("17043", "Cork", "not in 'Cork'"),
        ("Haketstown", None, "nearest names are Hacketstown"),
        ("", None, "No unit is given"),
    ],
)
def test_refusals(finder, text, county, message):
    with pytest.raises(InputError, match=message):
        finder.find(text, county)


def test_an_id_and_a_name_must_agree(finder):
    assert finder.match([RIDGE], names=["Rigde"]).unit_id == RIDGE
    with pytest.raises(InputError, match=r"different units: Ridge.*Hacketstown"):
        finder.match([RIDGE], names=["Hacketstown"])
    with pytest.raises(InputError, match="'999999' is not the id"):
        finder.match(["999999"], names=["Ridge"])


def test_no_division_is_ever_taken_for_another(finder, ireland):
    refused = 0
    columns = ireland.units.select("unit_id", "code", "name", "name_irish", "county")
    for unit, *spellings, county in columns.iter_rows():
        for text in spellings:
            try:
                assert finder.find(text, county) == unit
            except InputError as error:
                assert unit in str(error)
                refused += 1
    assert 0 < refused < 400


def test_distinct_ids_stay_distinct():
    ids = ["1.5", "15", "1-5", "1,5", "2519.0_0", "a01", "a1", "1/5", "5/1"]
    assert len(set(map(canonical_id, ids))) == len(ids)
