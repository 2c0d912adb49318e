"""Looking and editing, by mouse, finger and keys. The grid's Band 1 is its two southern rows."""

import base64
import io

from PIL import Image, ImageChops
from support.browser import PHONE, Reader

from cothrom.explorer.page import explore
from cothrom.problem.problem import Problem


def square(number):
    """Where a square of the grid is, for `Reader.pixel`."""
    row, column = divmod(number, 6)
    return 0.5 + (column - 2.5) * 0.145, 0.5 - (row - 2.5) * 0.145


def members(reader, grid, folder, name):
    plan = grid.plan(reader.download(folder / "plan.csv"))
    return [row for row, label in enumerate(plan.labels) if plan.names[label] == name]


def test_each_tool_moves_what_it_touches_and_is_undone_in_one_step(
    visit, grid, grid_page, tmp_path
):
    reader = visit(grid_page)
    reader.choose("Band 1")
    loop = [(0.25, 0.5), (0.5, 0.5), (0.5, 0.25), (0.25, 0.25)]
    for tool, scope, points, moved in [
        ("click", "division", [square(14)], [14]),
        ("brush", "division", [square(12), square(13), square(15)], [12, 13, 14, 15]),
        ("lasso", "division", loop, [19, 20, 25, 26]),
        ("click", "area", [square(20)], [18, 19, 20, 21, 22, 23]),
        ("click", "county", [square(35)], [row for row in range(12, 36) if row % 6 > 2]),
    ]:
        reader.use(tool)
        reader.page.select_option("#scope", scope)
        reader.drag(*points)
        assert members(reader, grid, tmp_path, "Band 1") == [*range(12), *moved]
        edited = reader.plan_id
        reader.page.keyboard.press("Control+z")
        assert reader.plan_id == grid.enacted.id
    reader.press("#redo")
    assert reader.plan_id == edited


def test_a_lock_holds_both_ways(visit, grid, grid_page, tmp_path):
    reader = visit(grid_page)
    reader.choose("Band 2")
    reader.press("#edit-lock")
    assert reader.page.is_disabled("#edit-seats")
    reader.move("Square 3", "Band 2")
    assert "Band 2 is locked" in reader.message("Unlock")
    reader.move("County A", "Band 3")
    reader.message("Locked divisions stay")
    assert members(reader, grid, tmp_path, "Band 2") == list(range(12, 24))
    assert members(reader, grid, tmp_path, "Band 1") == [3, 4, 5, 9, 10, 11]


def test_constituencies_are_added_renamed_and_removed(visit, grid_page):
    reader = visit(grid_page)
    reader.press("#add")
    assert reader.constituencies["New constituency"] == ("3", "", "empty")
    assert reader.figures["seats"] == ("9", "9")
    reader.move("Row 5", "New constituency")
    reader.press("#edit-more")
    assert reader.figures["seats"] == ("9", "13")
    assert "4 constituencies against 3" in reader.text("#verdict-sentence")

    reader.rename("New constituency", "bánd-1")
    reader.message("cannot both be called Band 1")
    reader.rename("New constituency", "North")
    reader.page.fill("#edit-seats", "0")
    reader.page.keyboard.press("Enter")
    reader.message("North needs a whole number of seats")
    assert reader.page.input_value("#edit-seats") == "4"

    reader.choose("Band 1")
    reader.page.click("#edit-removal summary")
    reader.page.select_option("#edit-heir", label="Band 2")
    reader.press("#edit-remove")
    assert list(reader.constituencies) == ["Band 2", "Band 3", "North"]

    reader.rename("North", "Away")
    assert list(reader.constituencies) == ["Away", "Band 2", "Band 3"]
    reader.page.press("#constituency-rows button:has-text('Band 3')", "Enter")
    assert reader.page.input_value("#edit-name") == "Band 3", "a row that was renumbered"
    assert reader.page.evaluate("document.activeElement.textContent") == "Band 3"


def test_a_piece_that_is_cut_off_is_named_and_zoomed_to(visit, grid_page):
    reader = visit(grid_page)
    reader.move("Square 35", "Band 1")
    assert reader.text("#verdict-heading") == "Fails a legal check"
    assert "Cut off from the rest of Band 1: Square 35 (County B)" in reader.text("#pieces")
    reader.find("Square 0")
    reader.press("#pieces button")
    reader.drag((0.5, 0.5))
    assert reader.text("#place-name") == "Square 35"
    assert reader.text("#place-fates") == "Now in Band 3, and would move to Band 1."


def test_the_map_shows_an_edit_in_every_colouring(visit, grid_page):
    reader = visit(grid_page)

    def colours(number):
        x, y = reader.pixel(*square(number))
        patch = reader.page.screenshot(clip={"x": x - 4, "y": y + 14, "width": 8, "height": 8})
        return {colour for _, colour in Image.open(io.BytesIO(patch)).getcolors()}

    assert colours(12) == colours(17) != colours(6)
    reader.use("click")
    reader.choose("Band 1")
    reader.drag(square(12))
    assert colours(12) == colours(6) != colours(17)
    reader.use("change")
    assert len(colours(12)) > len(colours(6)) == 1, "what moved is hatched"
    reader.use("variance")
    reader.drag(square(13))
    assert len(colours(17)) > len(colours(6)) == 1, "what is under the average is hatched"


def test_an_edit_leaves_the_picture_that_drawing_afresh_gives(visit, ireland_page):
    reader = visit(ireland_page)

    def picture():
        url = reader.page.eval_on_selector("#map-plan", "canvas => canvas.toDataURL()")
        image = Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2])))
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("L")

    reader.use("click")
    for name, scope, spot in [("Clare", "county", (0.6, 0.6)), ("Mayo", "area", (0.55, 0.45))]:
        reader.choose(name)
        reader.page.select_option("#scope", scope)
        reader.drag(spot)
    reader.press("#undo")
    reader.choose("Kerry")
    reader.page.select_option("#scope", "division")
    reader.drag((0.55, 0.45))
    reader.choose("Carlow-Kilkenny")
    reader.page.click("#edit-removal summary")
    reader.press("#edit-remove")
    assert reader.text("#pieces").count("Zoom") > 1
    assert reader.figures["moved_population"][1] != "0"
    patched = picture()
    reader.use("change")
    reader.use("constituency")
    assert ImageChops.difference(patched, picture()).getextrema()[1] < 60


def test_by_keyboard_alone(visit, grid, grid_page, tmp_path):
    reader = visit(grid_page)
    keys = reader.page.keyboard

    def tab_to(name):
        for _ in range(40):
            keys.press("Tab")
            if (
                reader.page.evaluate("document.activeElement.id || document.activeElement.name")
                == name
            ):
                return
        raise AssertionError(f"Tab never reaches {name}")

    tab_to("search")
    keys.type("square 14\n")
    tab_to("place-move")
    keys.press("Enter")
    keys.press("Escape")
    assert members(reader, grid, tmp_path, "Band 1") == [*range(12), 14]

    keys.press("Home")
    keys.press("ArrowLeft")
    keys.press("ArrowUp")
    assert reader.text("#announcer").startswith("Square 20, Band 2")
    keys.press("Enter")
    assert reader.text("#place-name") == "Square 20"


def test_on_a_phone(browser, grid, grid_page, tmp_path):
    reader = Reader(browser.new_context(**PHONE)).open(grid_page)
    page, session = reader.page, reader.page.context.new_cdp_session(reader.page)

    def touch(*frames):
        for kind, points in [
            ("Start", frames[0]),
            *(("Move", it) for it in frames[1:]),
            ("End", []),
        ]:
            pixels = [dict(zip("xy", reader.pixel(*point), strict=True)) for point in points]
            session.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": pixels}
            )

    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.tap("[value=brush]")
    reader.choose("Band 1")
    touch([square(12)], [square(13)], [square(14)])
    assert members(reader, grid, tmp_path, "Band 1") == list(range(15))

    brushed = reader.plan_id
    touch([(0.45, 0.4), (0.55, 0.4)], [(0.3, 0.4), (0.7, 0.4)], [(0.2, 0.4), (0.8, 0.4)])
    assert reader.plan_id == brushed, "a pinch paints nothing"
    reader.use("look")
    touch([square(18)])
    assert reader.text("#place-name") == "Square 20", "the pinch zoomed in"

    page.set_viewport_size({"width": 740, "height": 375})
    stage, card = (page.locator(part).bounding_box() for part in ("#map", "#place"))
    assert stage["height"] == 375
    assert stage["x"] + stage["width"] <= card["x"], "on its side, the card is beside the map"
    assert page.evaluate("document.documentElement.scrollWidth") == 740
    assert reader.faults == []
    page.context.close()


def test_irish_places_are_found_and_moved_whole(visit, ireland_page):
    reader = visit(ireland_page)
    assert reader.text("#caveat") == "Schematic: not the real boundaries"
    assert "not official" in reader.text("#results")
    assert "Central Statistics Office" in reader.text("#about")
    for text, first in [
        ("dun laoghaire", "Dún Laoghaire"),
        ("MÁLLOW", "MallowTown, Cork"),
        ("cill laighneach", "Killinagh/TeebaneDivision, Cavan"),
        ("tuam, cavan", "TuamDivision, Cavan"),
    ]:
        reader.page.fill("#search", text)
        assert reader.texts("#suggestions li")[0].startswith(first)
    reader.move("Mallow", "Cork East")
    assert reader.text("#place-fates") == "Now in Cork North-Central, and would move to Cork East."
    assert reader.figures["town_cutoff"] == ("39,116", "39,116")


def test_a_piece_that_hangs_on_water_is_named(visit, tmp_path):
    problem = Problem(counties="Clare,Kerry")
    a, b = next(
        ends
        for ends in problem.region.water.rows()
        if problem.enacted.labels[ends[0]] != problem.enacted.labels[ends[1]]
    )
    names = problem.enacted.assignment
    ids, (name, county) = problem.region.unit_ids, problem.region.units["name", "county"].row(a)
    reader = visit(explore(None, problem, out=tmp_path / "map.html"))
    reader.move(f"{name}, {county}", names[ids[b]])
    assert f"across open water to the rest of {names[ids[b]]}: {name}" in reader.text("#pieces")
    assert "only across open water" in reader.text("#verdict-sentence")
