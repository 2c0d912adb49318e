"""Work survives reloads, links, files and bad input; and nothing leaves the page unasked."""

import base64
import io
import json
import threading
import zlib
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from unicodedata import normalize

import polars as pl
from pypdf import PdfReader
from support.maps import grid_dataset

from cothrom.explorer.page import explore
from cothrom.problem.problem import Problem

MARKUP = "</script><img src=x onerror=alert(1)><u>&amp;"


def edited(reader):
    reader.move("Square 14", "Band 1")
    reader.rename("Band 1", "Dún Mór")
    return reader.plan_id


def rewritten(link, **changes):
    record = json.loads(
        zlib.decompress(base64.urlsafe_b64decode(link.removeprefix("#plan=") + "=="))
    )
    packed = zlib.compress(json.dumps(record | changes).encode())
    return "#plan=" + base64.urlsafe_b64encode(packed).decode()


def follow(reader, link):
    reader.press("#message-close")
    reader.page.evaluate("link => { location.hash = link; }", link)
    return reader.message("pened")


def test_a_link_opens_its_plan_and_sets_earlier_work_aside(visit, grid_page):
    author = visit(grid_page)
    shared, link = edited(author), author.link()

    first_tab = visit(grid_page)
    first_tab.move("Square 21", "Band 3")
    own = first_tab.plan_id
    reader = visit(grid_page, link, second_tab=True)
    assert reader.plan_id == shared
    assert "Dún Mór" in reader.constituencies

    reader.move("Square 15", "Dún Mór")
    reader.choose("Band 3")
    reader.press("#edit-lock")
    later = reader.plan_id
    reader.reload()
    assert reader.plan_id == later != shared
    assert reader.page.get_by_role("img", name="locked").count() == 1

    reader.press("#start")
    reader.page.select_option("#start-plans", index=1)
    reader.page.click("#start-open")
    assert reader.plan_id == own


def test_two_tabs_do_not_overwrite_each_other(visit, grid_page):
    one = visit(grid_page)
    other = visit(grid_page, second_tab=True)
    first = edited(one)
    other.move("Square 21", "Band 3")
    other.press("#start")
    other.page.select_option("#start-plans", index=1)
    other.page.click("#start-open")
    assert other.plan_id == first


def test_a_damaged_link_loses_nothing(visit, grid_page):
    reader = visit(grid_page)
    link, work = reader.link(), edited(reader)
    for damaged, cause in [
        (link[:-9], "cut short"),
        (link[:40] + link[40:].swapcase(), "damaged"),
        ("#plan=%%%", "damaged"),
        (rewritten(link, title="x" * 11_000_000), "damaged"),
        (rewritten(link, map="other"), "another map"),
        (rewritten(link, labels=[0] * 35), "whole plan"),
        (rewritten(link, labels=[3] * 36), "whole plan"),
        (rewritten(link, names=[1, 2, 3]), "whole plan"),
        (rewritten(link, names=["A", "a", "B"]), "both be called"),
        (rewritten(link, seats=[3, 3, 2.5]), "whole number of seats"),
    ]:
        message = follow(reader, damaged)
        assert cause in message
        assert "Your work is unchanged" in message
    reader.reload()
    assert reader.plan_id == work


def test_a_file_loads_as_spreadsheets_save_it(visit, grid, grid_page, tmp_path):
    reader = visit(grid_page)
    work = edited(reader)
    text = reader.download(tmp_path / "plan.csv").read_text(encoding="utf-8-sig")
    assert text.startswith(
        "unit_id,constituency,seats,name,county\nu00000,Dún Mór,3,Square 0,County A"
    )
    header, *rows = text.splitlines()
    for content in [
        text.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
        text.replace(",", "\t").encode("utf-16"),
        "\n".join([header.upper(), *rows[::-1], ",,,,"]).encode(),
        text.replace("Band 2,3", "band  2,", 1).replace("Band 3,3", "Band 3,4", 1).encode(),
    ]:
        reader.press("#undo")
        assert reader.load(content).startswith("Opened")
        assert reader.plan_id == work
        assert list(reader.constituencies) == ["Band 2", "Band 3", "Dún Mór"]


def test_a_damaged_file_loses_nothing(visit, grid_page, tmp_path):
    reader = visit(grid_page)
    good = reader.download(tmp_path / "plan.csv").read_bytes()
    work = edited(reader)
    for content, cause in [
        (b"", "first row"),
        (b"PK\x03\x04", "workbook"),
        (bytes(range(256)), "first row"),
        (good[: good.index(b"u00034")], "leaves out 2 divisions: Square 34 and Square 35"),
        (good.replace(b"u00007", b"u99"), "Row 9: this map has no division with the id “u99”"),
        (good.replace(b"u00007", b"u00006"), "Square 6 is in both row 8 and row 9"),
        (good.replace(b"u00007,Band 1", b"u00007,"), "gives Square 7 no constituency"),
        (good.replace(b"u00007,", b'u00007,"'), "Row 9 has a quotation mark"),
        (good.replace(b"Band 1,3", b"Band 1,many"), "Band 1 needs a whole number"),
        (good.replace(b"Band 1,3", b"Band 1,4", 6), "both 4 and 3 seats"),
        (good.replace(b"Band 1,3", b"South,"), "no seats for South"),
    ]:
        assert cause in reader.load(content)
        assert reader.plan_id == work


def test_names_stay_text_and_read_back(visit, tmp_path):
    dataset = grid_dataset()
    units = dataset.units.with_columns(pl.col("name", "county") + MARKUP)
    plans = {"old": replace(dataset.plans["old"], title=MARKUP, notes=(MARKUP,))}
    problem = Problem(replace(dataset, name=MARKUP, units=units, plans=plans, credits=(MARKUP,)))
    page = explore(None, problem, out=tmp_path / "map.html", title=MARKUP)
    author, names = visit(page), [MARKUP, '=SUM(1,"2")', "Cork (2)"]
    author.move("Square 35", "Band 1")
    for number, name in enumerate(names, start=1):
        author.rename(f"Band {number}", name)
    file = author.download(tmp_path / "plan.csv")
    assert b'"\'=SUM(1,""2"")"' in file.read_bytes()
    assert set(problem.plan(file).names) == set(names)
    assert problem.plan(file).id == author.plan_id

    link = author.link()

    def assert_all_is_text(reader):
        reader.find("Square 35")
        reader.page.evaluate("dispatchEvent(new Event('beforeprint'))")
        assert set(reader.constituencies) == set(names)
        assert reader.text("h1") == MARKUP
        assert MARKUP in reader.text("#sheet-transfers")
        assert reader.page.locator("img, u").count() == 0

    assert_all_is_text(author)
    assert_all_is_text(visit(page, link))
    loader = visit(page)
    assert "<u>.csv" in loader.load(file.read_bytes(), name="<u>.csv")
    assert_all_is_text(loader)


def test_the_policy_forbids_any_request(visit, grid_page):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    reader = visit(grid_page)
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        blocked = reader.page.evaluate(
            """url => new Promise(resolve => {
                const seen = [];
                addEventListener("securitypolicyviolation", event => {
                    if (seen.push(event.effectiveDirective) === 2) resolve(seen.sort());
                });
                fetch(url).catch(() => {});
                new Image().src = url;
                setTimeout(() => resolve(seen), 20000);
            })""",
            f"http://127.0.0.1:{server.server_port}/",
        )
        server.shutdown()
    assert (blocked, asked) == (["connect-src", "img-src"], [])
    assert reader.faults
    reader.faults.clear()


def printed(reader, paper):
    pages = PdfReader(io.BytesIO(reader.page.pdf(format=paper))).pages
    assert len(pages) == 1
    assert pages[0].images
    assert reader.page.eval_on_selector("#sheet", "it => it.scrollHeight <= it.clientHeight")
    return "".join(normalize("NFKC", pages[0].extract_text()).split())


def test_a_submission_is_one_page_however_much_changes(visit, ireland_page):
    reader = visit(ireland_page)
    reader.move("Mallow", "Cork East")
    reader.press("#print")
    reader.page.fill("#reasons", "Mallow looks east. " * 42)
    reader.page.keyboard.press("Escape")
    plan_id = reader.plan_id
    text = printed(reader, "A4")
    for expected in (
        "with 14,408 people, move from Cork North-Central to Cork East.",
        "Mallow looks east.",
        "176.22%",
        "Schematic",
        "not official",
        plan_id,
    ):
        assert expected.replace(" ", "") in text

    reader.press("#start")
    reader.page.select_option("#start-plans", index=3)
    reader.page.click("#start-open")
    assert "moretransfers" in printed(reader, "Letter")
