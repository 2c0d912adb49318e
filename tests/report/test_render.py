"""What the pages say, against figures worked out here from the dataset."""

import re
from collections import Counter
from dataclasses import replace

import pytest
from support.drawings import LONG_NAME, bare_graph, renamed
from support.maps import grid_dataset, stripes
from support.pages import Pages, layout_faults
from support.reports import content_among, grid_content, grown_plan

from cothrom.problem.problem import Problem
from cothrom.problem.spec import Community
from cothrom.report.content import Attachment
from cothrom.report.render import render_report

SECTIONS = (
    "Findings", "Maps", "Constituencies", "Counties", "Pareto position", "Method",
    "Schedule of divisions", "Verifying and reproducing this report",
)  # fmt: skip


@pytest.fixture(scope="module")
def content():
    csv = Attachment("a.csv", "Dún,1\n".encode(), "A table", "text/csv")
    content = grid_content()
    return replace(content, attachments=(*content.attachments, csv))


@pytest.fixture(scope="module")
def dominated(content):
    return Pages(render_report(content))


@pytest.fixture(scope="module")
def dublin(ireland):
    problem = Problem(ireland, counties="Dublin")
    rival = grown_plan(problem, problem.enacted.seats, seed=1)
    return Pages(render_report(content_among(problem.plan("enacted"), problem, [rival])))


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    """An unlawful plan, with the worst text that a user could give in every place."""
    secret = tmp_path_factory.mktemp("private") / "secret.txt"
    secret.write_text("Not for the report")
    markup = (
        f'<link rel="attachment" href="{secret.as_uri()}"><img src="x">{{{{ 7*7 }}}} $\\x$ &lt;'
    )
    wide = "W" * 400
    dataset = grid_dataset(8, 8, enacted=(3, 3, 3, 3))
    units = dataset.units.with_columns(
        name=dataset.units["name"] + "</p><h1>", county=dataset.units["county"] + " <b>" + wide[:60]
    )
    old = replace(dataset.plans["old"], title=wide, notes=(f"{wide} old",))
    dataset = replace(dataset, name=wide, units=units, plans={"old": old}, credits=(markup,))
    names = (markup, LONG_NAME, wide[:200], "Null\x00\n北")
    plan = renamed(stripes(8, 8, (6, 6, 6, 6)), names.__getitem__)
    labels = plan.labels.copy()
    labels[[3, 20, 43, 60]] = 2, 3, 0, 1
    plan = replace(plan, labels=labels, title=markup + wide, notes=(wide, markup))
    baseline = replace(stripes(8, 8, (4, 4)), notes=(f"{wide} base",))
    town = Community(name="Town", units=dataset.unit_ids[:9])
    problem = Problem(dataset, baseline=baseline, communities=[town])
    content = content_among(plan, problem, [stripes(8, 8, (6, 6, 6, 6))])
    signer = content.signer.model_copy(update={"subject": markup + wide, "self_signed": False})
    content = replace(content, signer=signer, file_name="my $report.pdf")
    return markup, Pages(render_report(content))


@pytest.fixture(scope="module")
def graph():
    problem = Problem(bare_graph(grid_dataset()))
    return Pages(render_report(content_among(stripes(6, 6, (1, 1)), problem, [])))


def test_contents_bookmarks_and_headings_agree(dominated):
    marks = dominated.bookmarks()
    for number, title in enumerate(SECTIONS, 1):
        page = marks[f"{number} {title}"]
        assert f"{number} {title}" in dominated.texts[page - 1]
        assert re.search(rf"{number} ?{title}[ .]+{page}\b", dominated.texts[1])
    for number, text in enumerate(dominated.texts, 1):
        assert f"Page {number} of {len(dominated.texts)}" in text


def test_it_is_a4_with_its_attachments_and_declares_pdf_a_3b(dominated, content):
    reader = dominated.reader
    sizes = {(round(page.mediabox.width), round(page.mediabox.height)) for page in reader.pages}
    assert sizes == {(595, 842)}
    assert dict(reader.attachments) == {one.name: [one.content] for one in content.attachments}
    assert list(reader.attachments) == sorted(reader.attachments)
    metadata = reader.root_object["/Metadata"].get_data().decode()
    assert 'pdfaid:part="3"' in metadata
    assert 'pdfaid:conformance="B"' in metadata


def test_the_figures_are_those_of_the_plan(dominated, content):
    plan, dataset = content.plan, content.problem.dataset
    people = Counter()
    for unit, population in dataset.units.select("unit_id", "population").rows():
        people[plan.assignment[unit]] += population
    average = people.total() / 9
    for name, population in people.items():
        variance, voter = population / 3 / average - 1, 1 - 3 * average / population
        row = f"{name} 3 {population:,} {population / 3:,.0f} {variance:+.2%}"
        row += f" {voter:+.2%}" if voter > -10 else f" {voter:+,.0%}"
        assert row.replace("-", "−") in dominated.text
    cuts = [
        sum(one.labels[a] != one.labels[b] for a, b in dataset.edges.select("a", "b").rows())
        for one in (plan, dataset.plans["old"], content.witness)
    ]
    assert "Cut edges {} {} {} ".format(*cuts) in dominated.texts[0]
    assert f"national average of {average:,.2f}" in dominated.texts[0]


def test_the_schedule_has_each_division_once_under_its_constituency(dominated, content):
    schedule = dominated.text.rpartition("has each division’s population")[2]
    parts = re.split(r"(Area \d) ?3 seats", schedule)[1:]
    listed = [
        (f"u{int(row):05d}", name)
        for name, text in zip(parts[::2], parts[1::2], strict=True)
        for row in re.findall(r"Square (\d+)", text)
    ]
    assert sorted(listed) == sorted(content.plan.assignment.items())


def test_a_dominated_plan_is_not_called_unlawful(dominated, content):
    assert "passes all 3 legal checks" in dominated.texts[0]
    assert "Dominated does not mean unlawful" in dominated.texts[0]
    assert content.witness.id in dominated.text
    assert "cothrom score report/witness.csv --report report.pdf" in dominated.text
    assert "Divisions that change constituency" in dominated.text
    assert "It does not prove who that is" in dominated.text


def test_an_enacted_region_keeps_its_caveats_and_fadas(dublin):
    first = dublin.texts[0]
    assert "no proof" in first
    assert "witness" not in first.lower()
    assert "the size of the Dáil is not checked" in first
    assert "national average of 29,592.75" in first
    assert "This plan (enacted)" in first
    assert dublin.text.count("totals are not official") >= 5
    assert "Dún Laoghaire 4 " in dublin.text
    assert "0 breaches and 0 crossings" in dublin.text
    assert "Schematic: not the real boundaries" in dublin.texts[2]
    assert "independent implementation" in dublin.text


def test_hostile_text_stays_text_and_embeds_no_file(hostile):
    markup, pages = hostile
    assert list(pages.reader.attachments) == ["manifest.json"]
    assert "".join(markup.split()) in "".join(pages.text.split())
    assert "Null [U+5317] 6 " in pages.text
    assert "Square 5</p><h1>" in pages.text
    assert "cothrom verify 'my $report.pdf'" in pages.text


def test_an_unlawful_plan_fails_in_plain_words_on_one_page(hostile):
    _, pages = hostile
    first = pages.texts[0]
    assert pages.bookmarks()["Contents"] == 2
    assert "fails 2 of the 3 legal checks" in first
    assert "Outside current Irish law" in first
    assert "no standing in law" in first
    assert "The enacted plan has 12 seats, so its average is" in first
    assert "in 2 pieces" in pages.text
    assert "Detached piece" in pages.text
    assert "self-signed" not in pages.text


def test_a_bare_graph_says_what_is_missing(graph):
    assert "may not govern this map" in graph.texts[0]
    for statement in (
        "no enacted plan",
        "No plan was found to compare",
        "not geography",
        "names no counties",
        "no baseline plan",
        "short borders cannot be found",
    ):
        assert statement in graph.text
    assert not re.search(r"\b(None|nan|\d+ km)\b", graph.text)


def test_a_long_table_repeats_its_header():
    problem = Problem(grid_dataset(2, 56, counties=1, enacted=None))
    pages = Pages(render_report(content_among(stripes(2, 56, (3,) * 56), problem, [])))
    with_rows = [text for text in pages.texts if re.search(r"Band \d+ 3 [\d,]+ [\d,]+ [+−]", text)]
    assert len(with_rows) > 1
    assert all("Constituency Seats Population" in text for text in with_rows)


def test_no_word_leaves_the_margins_or_lies_on_another(dominated, dublin, hostile, graph):
    for pages in (dominated, dublin, hostile[1], graph):
        assert layout_faults(pages.pdf) == []
