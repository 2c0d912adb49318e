import io
import zipfile
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cothrom.errors import InputError
from cothrom.tables import grid, read, workbook
from cothrom.tables.cells import guard_formula, read_number, unguard_formula
from cothrom.tables.read import read_table

TEXT = "id,name,pop\n01,Dún Laoghaire,5\n02,Ciarraí,6\n"
CODE_PAGES = ["cp1252", "mac_roman", "cp850"]
ROWS = [("01", "Dún Laoghaire", "5"), ("02", "Ciarraí", "6")]


def table_of(tmp_path, content, **options):
    path = tmp_path / "table.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(path, **options)


def cells(table):
    return [row.cells for row in table.rows]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", *CODE_PAGES],
)
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    assert cells(table_of(tmp_path, TEXT.replace("\n", ending).encode(encoding))) == ROWS


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman"])
@pytest.mark.parametrize(
    "name",
    ["St Mary’s", "Ciarraí", "Sligo–Leitrim", "Baile Átha Cliath", "AN CABHÁN", "Cill Mhantáin"],
)
def test_one_letter_is_enough_to_tell_the_code_page(tmp_path, name, encoding):
    assert cells(table_of(tmp_path, f"a,b\n1,{name}\n".encode(encoding))) == [("1", name)]


@pytest.mark.parametrize("separator", ";\t|")
@pytest.mark.parametrize("declared", [False, True])
def test_separators_with_commas_in_the_cells(tmp_path, separator, declared):
    text = "id;name\n1;Agha, Carlow\n2;Borris, Carlow\n".replace(";", separator)
    table = table_of(tmp_path, f"sep={separator}\n" * declared + text)
    assert cells(table) == [("1", "Agha, Carlow"), ("2", "Borris, Carlow")]
    assert table.rows[0].number == 2 + declared


def test_titles_blanks_spaces_and_a_repeated_header(tmp_path):
    text = 'Census\n\nid , name,pop\n,,\n="01", "Dún\xa0 Laoghaire" ,5,,\n'
    text += "id,name,pop\n02,Ciarrai\u0301,6"
    table = table_of(tmp_path, text)
    assert (table.header, cells(table)) == (("id", "name", "pop"), ROWS)
    assert [row.number for row in table.rows] == [5, 7]


def test_a_workbook_is_known_by_its_content(tmp_path):
    rows = [
        ["Title"],
        [],
        ["id", "name", "pop"],
        ["01", "Dún Laoghaire", 5.0],
        ["02", "Ciarraí ", 6],
    ]
    table = table_of(tmp_path, xlsx(Empty=[], Data=rows))
    assert cells(table) == ROWS
    assert table.rows[0].number == 4


def test_several_sheets_need_a_choice(tmp_path):
    content = xlsx(One=[["a", "b"], [1, 2]], Two=[["a", "b"], [3, 4]])
    with pytest.raises(InputError, match="'One', 'Two'"):
        table_of(tmp_path, content)
    assert cells(table_of(tmp_path, content, sheet="two")) == [("3", "4")]


def test_a_pandas_frame_keeps_a_named_index():
    frame = pd.DataFrame({"id": ["a", "b"], "pop": [1, None]}).set_index("id")
    assert cells(read_table(frame)) == [("a", "1"), ("b", "")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,pop\n1,1,234\n2,5\n3,6\n", "row 2 has more cells than the header"),
        ('id,note\n1,"open\n2,b\n', "row 2: a quotation mark"),
        ("a,b\nDún,1\n".encode() + "Dún,2\n".encode("cp1252"), "mixed near line 3"),
        (b"\x89PNG\r\n\x1a\n" + bytes(300), "not a"),
        (b"\xd0\xcf\x11\xe0" + bytes(300), "old or password-protected"),
        (xlsx(A=[[1, 2]])[:900], "damaged workbook"),
    ],
    ids=range(7),
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, content)


def test_a_workbook_that_unpacks_past_the_limit_is_not_opened(tmp_path):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, 1, 1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(workbook.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        table_of(tmp_path, content.getvalue())


@pytest.mark.parametrize("content", [TEXT, xlsx(A=[["a", "b"], [], [1, 2]])], ids=["csv", "xlsx"])
@pytest.mark.parametrize(
    ("module", "limit"), [(grid, "MAX_ROWS"), (grid, "MAX_CELLS"), (read, "MAX_TABLE_BYTES")]
)
def test_size_limits(tmp_path, monkeypatch, content, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="limit"):
        table_of(tmp_path, content)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("4.0", "4"), ("4,0", "4"), ("1,234", "1234"), ("1 234 567", "1234567"), ("1'234", "1234"),
        ("1.234.567", "1234567"), ("1.234,0", "1234"), ("1,234.50", "1234.5"), ("0.500", "0.5"),
        ("−3", "-3"), ("1.234", None), ("1,23,4", None), ("1e3", None), ("4 or 5", None),
        ("", None),
    ],
)  # fmt: skip
def test_numbers(text, value):
    assert read_number(text) == (value and Decimal(value))


@given(st.text("'=+-@\"a1", max_size=6))
def test_guarded_text_is_no_formula_and_comes_back(text):
    guarded = guard_formula(text)
    assert not guarded.startswith(tuple("=+-@"))
    assert unguard_formula(guarded) == text


@given(st.binary(max_size=60) | st.text(',;"\r\n\ta1 ', max_size=30))
def test_any_content_is_read_or_refused(tmp_path_factory, content):
    try:
        table = table_of(tmp_path_factory.getbasetemp(), content)
    except InputError as error:
        assert "table.csv" in str(error)
    else:
        assert all(len(row.cells) == len(table.header) for row in table.rows)
