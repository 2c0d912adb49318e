"""The typeset pages: their layout, their tags and their attachments."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest
from support.drawings import LONG_NAME, bare_graph, renamed
from support.maps import grid_dataset, stripes
from support.pages import Pages, layout_faults
from support.reports import content_among, grid_content

from cothrom.errors import InputError
from cothrom.problem.problem import Problem
from cothrom.problem.spec import Community
from cothrom.report import render, typesetting_process
from cothrom.report.render import render_report

SECTIONS = (
    "Findings", "What was practicable", "The witness", "Maps", "Constituencies", "Counties",
    "Method", "Schedule", "Checking this report",
)  # fmt: skip


@pytest.fixture(scope="module")
def content():
    return grid_content()


@pytest.fixture(scope="module")
def dominated(content):
    return Pages(render_report(content))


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
    manifest = content.manifest
    changes = {
        "signer": manifest.signer.model_copy(
            update={"subject": markup + wide, "self_signed": False}
        ),
        "printing": manifest.printing.model_copy(update={"file_name": "my $report.pdf"}),
    }
    content = replace(content, manifest=manifest.model_copy(update=changes))
    return markup, Pages(render_report(content))


@pytest.fixture(scope="module")
def long_graph():
    problem = Problem(bare_graph(grid_dataset(2, 56, enacted=None)))
    return Pages(render_report(content_among(stripes(2, 56, (3,) * 56), problem, [])))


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
    assert 'pdfuaid:part="1"' in metadata
    assert 'pdfaid:conformance="B"' in metadata


def test_the_same_content_gives_the_same_file(dominated, content):
    assert render_report(content) == dominated.pdf


@pytest.mark.parametrize("guessed_parts", [1, 3])
def test_a_process_sets_the_same_file_despite_a_key_or_a_wrong_guess(monkeypatch, guessed_parts):
    monkeypatch.setattr(render.Illustrator, "likely_parts", lambda self, name: guessed_parts)
    plan = renamed(stripes(6, 6, (3, 3, 3)), lambda label: f"{LONG_NAME}{label}")
    content = content_among(plan, Problem(grid_dataset()), [])
    monkeypatch.setattr(render, "_FEWEST_UNITS_FOR_A_PROCESS", 0)
    monkeypatch.setattr(render.os, "cpu_count", lambda: 2)
    with monkeypatch.context() as broken:
        broken.setattr(typesetting_process, "_START", "1 / 0")  # This process takes over.
        expected = render_report(content)
    assert "1: Dún Laoghaire" in Pages(expected).text
    monkeypatch.delattr(render, "Typesetter")
    assert render_report(content) == expected


def test_maps_on_real_boundaries_are_not_set_again_without_them(content):
    real = {"shapes": "boundaries", "boundaries_digest": "0" * 64}
    printing = content.manifest.printing.model_copy(update=real)
    manifest = content.manifest.model_copy(update={"printing": printing})
    with pytest.raises(InputError, match="--boundaries"):
        render_report(replace(content, manifest=manifest))


def tags(element):
    element = element.get_object()
    if isinstance(element, dict) and "/S" in element:
        yield element
        for kid in element["/K"]:
            yield from tags(kid)


def test_it_is_tagged_with_headings_table_headers_and_text_for_figures(dominated):
    root = dominated.reader.root_object
    elements = list(tags(root["/StructTreeRoot"]["/K"][0]))
    assert root["/Lang"] == "en-IE"
    levels = [int(it["/S"][2]) for it in elements if re.fullmatch(r"/H\d", it["/S"])]
    assert levels[0] == 1 and set(levels) == {1, 2} and levels.count(1) == len(SECTIONS) + 1
    figures = [it["/Alt"] for it in elements if it["/S"] == "/Figure"]
    assert len(figures) >= 7 and min(map(len, figures)) > 30
    for table in (it for it in elements if it["/S"] == "/Table"):
        scopes = {cell["/A"]["/Scope"] for cell in tags(table) if cell["/S"] == "/TH"}
        assert scopes and scopes <= {"/Row", "/Column"}


def test_a_pdf_ua_checker_finds_no_fault_in_a_signed_report(report):
    command = [sys.executable, "-m", "pdfua", "check", report.path]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0 and "PASS" in checked.stdout, checked.stdout + checked.stderr


def test_a_schematic_is_labelled(dominated, long_graph):
    assert "Schematic: not the real boundaries" in dominated.texts[0]
    assert "not geography" in long_graph.texts[0]


def test_hostile_text_stays_text_and_embeds_no_file(hostile):
    markup, pages = hostile
    assert not any(b"Not for the report" in it[0] for it in pages.reader.attachments.values())
    assert "".join(markup.split()) in "".join(pages.text.split())
    assert "Null [U+5317] (6 members)" in pages.text
    assert "</p><h1>" in pages.text
    assert "cothrom verify 'my $report.pdf'" in pages.text


def test_an_unlawful_plan_fails_in_plain_words_on_one_page(hostile):
    _, pages = hostile
    first = pages.texts[0]
    assert pages.bookmarks()["Contents"] == 2
    assert "fails 2 of the 3 legal checks" in first
    assert "Outside current Irish law" in first
    assert "in 2 pieces" in pages.text
    assert "Detached piece" in pages.text
    assert "self-signed" not in pages.text


def test_a_long_table_repeats_its_header(long_graph):
    rows = r"Band \d+ 3 [\d,]+ [\d,]+ [+−]"
    with_rows = [text for text in long_graph.texts if re.search(rows, text)]
    assert len(with_rows) > 1
    assert all("Constituency Members Population" in text for text in with_rows)


def test_no_word_leaves_the_margins_or_lies_on_another(dominated, hostile, long_graph):
    for pages in (dominated, hostile[1], long_graph):
        assert layout_faults(pages.pdf) == []
