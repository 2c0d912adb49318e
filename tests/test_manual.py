"""What the README, the docs and the examples show must run."""

import re
import runpy
import sys
from functools import partial
from pathlib import Path

import pytest
from pypdf import PdfReader
from support.cli import run_cli

import cothrom

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_readmes_example(tmp_path, monkeypatch, capsys):
    (code,) = re.findall(r"```python\n(.*?)```", PAGES[0].read_text("utf-8"), flags=re.S)
    monkeypatch.chdir(tmp_path)
    exec(code, names := {})
    assert len(code.splitlines()) <= 10
    assert (
        cothrom.read_plan("better.xlsx", units=names["cork"].region.unit_ids) == names["study"].best
    )
    assert cothrom.verify("cork.pdf", trust="keys/cert.pem")
    assert "Reproduced" in capsys.readouterr().out


def test_the_tutorial_shows_what_its_commands_print(tmp_path):
    """If this fails, run tools/run_tutorial.py and read the change."""
    tool = runpy.run_path(str(ROOT / "tools" / "run_tutorial.py"))
    text = tool["TUTORIAL"].read_text("utf-8")
    assert tool["with_real_output"](text, tmp_path) == text
    assert all((tmp_path / picture).is_file() for picture in tool["PICTURES"])


def test_the_api_reference_is_that_of_the_docstrings():
    """If this fails, run tools/api_reference.py."""
    reference = runpy.run_path(str(ROOT / "tools" / "api_reference.py"))["reference"]()
    assert reference == (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in cothrom.__all__ if f"### `{name}`" not in reference] == []


def test_an_audit_takes_a_title(tmp_path):
    cothrom.generate_key(tmp_path)
    out = tmp_path / "carlow.pdf"
    options = ["--county", "Carlow,Kilkenny,Tipperary", "--effort", 0.005, "--title", "Móin <b>"]
    assert run_cli("audit", "2023", "--key", tmp_path, "--out", out, *options).status == 0
    assert "Móin <b>" in PdfReader(out).pages[0].extract_text()


def test_the_demo_leaves_a_report_that_verifies_and_reproduces(tmp_path):
    assert run_cli("demo", "--out", tmp_path).status == 0
    report = tmp_path / "report.pdf"
    assert run_cli("verify", report, "--trust", tmp_path / "cert.pem").status == 0
    assert run_cli("reproduce", report).status == 0
    front = cothrom.open_study(tmp_path / "study").front
    assert ((front["total_variance"] < 0.221387) & (front["cut_edges"] < 100)).any()
    assert not list(tmp_path.rglob("key.pem"))
    again = run_cli("demo", "--out", tmp_path)
    assert (again.status, "--overwrite" in again.err) == (2, True)


@pytest.mark.parametrize(
    ("script", "arguments", "words"),
    [
        ("communities", [], "community_cutoff"),
        ("continuity", ["Cork"], "at most 2% of the people"),
        ("dail_size", [], "(3, 4, 5, 6)"),
        ("growth", ["ireland/cso-FP009.csv", "Cork"], "58 unmatched divisions"),
        ("other_readings", [], "compactness"),
        ("physical_features", [], "feature_edges"),
        ("pins_and_warm_start", [], "From T = 0.001"),
    ],
)
def test_examples(script, arguments, words, request, monkeypatch, capsys):
    def briefly(function, *problem, **options):
        options |= {"totals": [174]} if "totals" in options else {}
        return function(*problem, **options | ({} if "method" in options else {"effort": 0.02}))

    for name in ("optimise", "pareto", "dail_size"):
        monkeypatch.setattr(cothrom, name, partial(briefly, getattr(cothrom, name)))
    paths = [request.getfixturevalue("shared_data") / it if "/" in it else it for it in arguments]
    monkeypatch.setattr(sys, "argv", [script, *map(str, paths)])
    runpy.run_path(str(ROOT / "examples" / f"{script}.py"), run_name="__main__")
    assert words in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_flags_exist(page):
    text = page.read_text("utf-8")
    targets = re.findall(r"\]\((?!http)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)", text):
        headings = re.findall(
            r"^#+ (.*)", (page.parent / (target or page.name)).read_text("utf-8"), flags=re.M
        )
        assert anchor in [re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in headings]
    assert "../shared" not in text
    for command, rest in re.findall(r"^cothrom ((?:data )?[a-z-]+)([^#&\n]*)", text, flags=re.M):
        if "--" in rest:
            usage = run_cli(*command.split(), "--help").out
            assert [flag for flag in re.findall(r"--[a-z-]+", rest) if flag not in usage] == []


def test_every_score_is_documented():
    text = (ROOT / "docs" / "scores.md").read_text("utf-8")
    assert [name for name in cothrom.SCORES if f"| `{name}` |" not in text] == []


def test_every_public_name_loads_and_is_described():
    assert [name for name in cothrom.__all__ if not getattr(cothrom, name).__doc__] == []
