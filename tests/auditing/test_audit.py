import io
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import geopandas as gpd
import numpy as np
import pytest
import shapely
import typer
from support.cli import run_cli
from support.maps import grid_dataset, stripes
from support.reports import findings_among, grown_plan
from support.signing import key_pem, make_key, timestamp_service, write_key

from cothrom.analysis.question import Question
from cothrom.auditing import audit as auditing
from cothrom.auditing.assemble import make_manifest
from cothrom.auditing.audit import audit
from cothrom.auditing.comparison_search import prove_floors, search_for_rivals
from cothrom.errors import InputError
from cothrom.export.plan_files import plan_to_csv
from cothrom.model.plan import Plan
from cothrom.model.stored_dataset import save_dataset
from cothrom.problem.problem import Problem
from cothrom.reproducing.reproduce import reproduce
from cothrom.scores.scorecard import score
from cothrom.signing.keys import describe_certificate
from cothrom.signing.sign import blank_pdf
from cothrom.signing.verify import verify
from cothrom.study.optimise import pareto


@pytest.fixture
def blank_pages(monkeypatch):
    """For tests that are not about the pages, which take seconds to set."""
    monkeypatch.setattr(auditing, "render_report", lambda *arguments: blank_pdf())
    monkeypatch.setattr(auditing, "Illustrator", lambda *arguments: SimpleNamespace(of_the_plan={}))


def searched(plan, problem, objectives=()):
    card = score(plan, problem)
    question = Question.about(card, problem, objectives)
    options = {"effort": 0.01, "seed": 1, "threads": 1, "progress": False}
    proofs = prove_floors(card, problem)
    studies = search_for_rivals(card, problem, question, proofs, **options)
    signer = describe_certificate(make_key().certificate)
    return make_manifest(
        plan, problem, question, studies, proofs=proofs, signer=signer, printing=None
    )


def test_the_search_finds_the_best_of_all_plans_for_each_question():
    problem = Problem(grid_dataset(5, 2, enacted=None), constituencies=2)
    ids = problem.region.unit_ids
    halves = ([mask >> row & 1 for row in range(10)] for mask in range(1, 1 << 9))
    cards = (score(Plan(ids, labels, ("A", "B"), (3, 3)), problem) for labels in halves)
    every, plan = [card.plan for card in cards if card.lawful], grown_plan(problem, (3, 3), 3)

    def bests(findings):
        measures = [it for answer in findings.practicable.answers[1:] for it in answer.measures]
        return [it.best and it.best.scores[it.score] for it in measures]

    findings = searched(plan, problem).findings
    assert findings.position.dominated and findings.position.dominated_on_core
    assert bests(findings) == bests(findings_among(plan, problem, every)) != [None] * 4


def test_polygons_are_read_with_the_boundaries_given(keys, tmp_path, blank_pages):
    """The first unit's point is in the plan's first polygon, and most of its area is not."""
    dataset = grid_dataset(3, 2, counties=1, enacted=None)
    y = dataset.units["y"].to_numpy()
    left, right = np.array([[400, 1700, 2400] * 2, [1700, 2400, 3000] * 2])
    left[3], right[3], left[4] = -900, 700, 700
    squares = shapely.box(left, y - 500, right, y + 500)
    units = gpd.GeoDataFrame({"unit_id": dataset.unit_ids}, geometry=squares, crs=dataset.crs)
    sides = shapely.box([-900, 700], 0, [700, 3000], 2000)
    gpd.GeoDataFrame(
        {"name": ["A", "B"], "seats": [3, 3]}, geometry=sides, crs=dataset.crs
    ).to_file(tmp_path / "plan.gpkg")
    problem = Problem(dataset)
    done = audit(
        tmp_path / "plan.gpkg",
        problem,
        key=keys,
        out=tmp_path / "a.pdf",
        boundaries=units,
        effort=0.001,
    )
    assert [row.units for row in done.findings.constituencies] == [1, 5]
    assert done.shapes == "boundaries"
    assert score(tmp_path / "plan.gpkg", problem).constituencies["units"].to_list() == [2, 4]


@pytest.mark.parametrize(
    ("seats", "magnitudes"), [((3, 4, 5), (3, 4, 5)), ((1, 1, 1), (1,)), ((6, 3), (3, 6))]
)
def test_the_search_is_for_the_plans_own_seats(seats, magnitudes):
    problem = Problem(grid_dataset())
    manifest = searched(grown_plan(problem, seats, 0), problem, ("max_variance", "cut_edges"))
    assert {(each.problem.total_seats, each.problem.magnitudes) for each in manifest.studies} == {
        (sum(seats), magnitudes)
    }
    assert manifest.findings.position.compared[:2] == ("max_variance", "cut_edges")
    assert manifest.studies[0].problem.constituencies == len(seats)
    assert manifest.findings.position.front


def test_a_plan_in_pieces_is_audited_from_the_command_line_and_reproduces(keys, tmp_path):
    dataset, out = grid_dataset(), tmp_path / "a.pdf"
    broken = stripes(6, 6, (3, 3, 3))
    (tmp_path / "mine.csv").write_bytes(plan_to_csv(replace(broken, labels=[0, 1, 2] * 12)))
    save_dataset(dataset, tmp_path / "grid")
    finished = run_cli(
        "audit", tmp_path / "mine.csv", "--data", tmp_path / "grid", "--key", keys, "--out", out,
        "--effort", "0.005", "--json",
    )  # fmt: skip
    assert (finished.status, finished.json["lawful"]) == (0, False)
    assert finished.json["position"]["witness"]["plan"]["lawful"]
    result = reproduce(out, trust=keys / "cert.pem", all_runs=True)
    assert result.reproduced and result.runs_replayed == result.runs > 2


def test_faults_are_found_before_the_search(keys, study, tmp_path, monkeypatch):
    monkeypatch.delattr(auditing, "search_for_rivals")
    monkeypatch.delattr(auditing, "make_manifest")
    for name in ("old.pdf", "notes.txt"):
        (tmp_path / name).write_text("mine")
    usual = {"problem": study.problem, "key": keys, "out": tmp_path / "new.pdf"}
    county = Problem(study.problem.dataset, counties="County A")
    for options, fault in [
        ({"out": tmp_path / "old.pdf"}, "already exists"),
        ({"out": tmp_path / "notes.txt", "overwrite": True}, "not a PDF"),
        ({"out": tmp_path / "notes.txt" / "a.pdf"}, "not a writable folder"),
        ({"out": tmp_path}, "is a folder"),
        ({"key": tmp_path}, "no key"),
        ({"timestamp": "soon"}, "http"),
        ({"objectives": "cut_edges,beauty"}, "no score called"),
        ({"boundaries": tmp_path / "none.geojson"}, "none.geojson"),
        ({"effort": 0}, "--effort"),
        ({"max_moved": "some"}, "--max-moved"),
        ({"study": study, "seed": 1}, "no search is run"),
        ({"study": study, "problem": Problem(grid_dataset(seed=1))}, "other figures"),
        ({"study": study, "problem": county}, "same --county"),
    ]:
        with pytest.raises(InputError, match=fault):
            audit("enacted", **usual | options)
    assert {path.read_text() for path in tmp_path.iterdir()} == {"mine"}


def test_a_study_outside_the_law_is_said_to_be(keys, tmp_path, blank_pages):
    problem = Problem(grid_dataset(), seats=(3, 6))
    study = pareto(problem, method="gibbs", couplings=(1, 3, 1, 0), sweeps=15, repeats=3)
    assert study.plans.height
    position = audit("enacted", key=keys, out=tmp_path / "a.pdf", study=study).findings.position
    assert (position.dominated, position.tally.kept) == (False, 0)
    assert "count of 6 for a constituency, which is outside" in position.explanation[-1]


def test_a_passphrase_is_asked_for_and_a_timestamp_added(study, tmp_path, monkeypatch, blank_pages):
    key, out = make_key(), tmp_path / "a.pdf"
    (write_key(tmp_path, key) / "key.pem").write_bytes(key_pem(key, b"secret"))
    monkeypatch.delenv("COTHROM_PASSPHRASE", raising=False)
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    command = ("audit", "enacted", "--study", study.folder, "--key", tmp_path, "--out", out)
    refused = run_cli(*command)
    assert refused.status == 2 and "COTHROM_PASSPHRASE" in refused.err
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(typer, "prompt", lambda *arguments, **options: "secret")
    with timestamp_service() as (url, _):
        assert run_cli(*command, "--timestamp", url).status == 0
    verdict = verify(out, trust=tmp_path / "cert.pem")
    assert verdict and verdict.timestamp


def test_keygen_and_verify_from_the_command_line(report, tmp_path):
    made = run_cli("keygen", tmp_path, "--name", "Other", "--json")
    assert (made.status, made.json["subject"]) == (0, "CN=Other")
    assert run_cli("keygen", tmp_path).status == 2
    for trust, status in [
        ([], 1),
        ([tmp_path], 1),
        ([report.keys], 0),
        ([tmp_path, report.keys], 0),
    ]:
        options = [word for folder in trust for word in ("--trust", folder / "cert.pem")]
        finished = run_cli("verify", report.path, *options, "--json")
        assert (finished.status, finished.json["intact"]) == (status, True)
        assert finished.json["trusted"] == finished.json["verified"] == (status == 0)
    assert run_cli("verify", tmp_path / "key.pem").status == 1
    assert run_cli("verify", tmp_path / "missing.pdf").status == 2


def test_terminal_escapes_stay_text(report, tmp_path):
    manifest = report.manifest
    manifest["findings"]["constituencies"][1]["seats"] = 5
    forged = report.signed_with(tmp_path / "a.pdf", {"manifest.json": manifest})
    said = run_cli("reproduce", forged).out
    assert "[red]" in said and "\x1b" not in said


def test_checking_needs_no_pango_and_no_network(report):
    script = """
import sys
sys.modules["weasyprint"] = sys.modules["matplotlib"] = None
def forbid(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.sendto"):
        print(event)
        raise RuntimeError(event)
sys.addaudithook(forbid)
import cothrom
print(bool(cothrom.verify(sys.argv[1], trust=sys.argv[2])), bool(cothrom.verify(sys.argv[1])))
print(cothrom.reproduce(sys.argv[1]).reproduced)
"""
    command = [sys.executable, "-c", script, report.path, report.keys / "cert.pem"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (finished.stdout.split(), finished.stderr) == (["True", "False", "True"], "")
