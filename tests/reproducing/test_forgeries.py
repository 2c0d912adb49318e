"""False reports with true signatures, each under this release's name and under 0.1.0's."""

import json
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import polars as pl
import pytest
from pypdf.annotations import FreeText
from support.forging import Report, changed, retype
from support.reports import content_among
from support.signing import timestamp_service

from cothrom.analysis.rivals import Found
from cothrom.model.stored_dataset import dataset_from_files, dataset_to_files
from cothrom.problem.problem import Problem
from cothrom.report.formats import long_date
from cothrom.report.manifest import ReportManifest, first_runs
from cothrom.reproducing.reproduce import reproduce

pytestmark = pytest.mark.usefixtures("remembering")


@pytest.fixture(params=["report", "old_report"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def difference(either, tmp_path):
    """What `reproduce` says of the report, signed afresh after some change."""

    def check(manifest=None, alter=lambda pages: None, files=(), **signing):
        pages, manifest = either.as_ours(manifest)
        alter(pages)
        forged = either.forged(tmp_path / "forged.pdf", pages, manifest, files, **signing)
        result = reproduce(forged, threads=1)
        assert result.status == (0 if result.difference is None else 1)
        return result.difference

    return check


def retyping(old, new, page=None):
    def alter(pages):
        assert retype(pages, old, new, page), old

    return alter


def test_signing_afresh_is_no_forgery(difference):
    assert difference() is None


def without_its_plans(report):
    """The findings that would follow if no plan found were any good."""
    manifest = ReportManifest(**report.manifest)
    problem = Problem.from_spec(dataset_from_files(report.files, "it"), manifest.problem)
    tally, specs = manifest.findings.position.tally, [study.problem for study in manifest.studies]
    found = Found((), None, len(first_runs(manifest.studies)), tally.kept, specs)
    findings = manifest.findings_from(problem, found)
    assert manifest.findings.position.dominated and not findings.position.dominated
    false = report.manifest | {"plans_shown": {}, "traces": []}
    kept = findings.model_dump(mode="json", exclude_none=False)
    if manifest.format_version == 1:
        old = report.manifest["findings"]
        kept = old | {"position": {key: kept["position"][key] for key in old["position"]}}
    return false | {"findings": kept}


def test_hiding_the_plans_found_fails_by_the_runs(either, difference):
    hidden = without_its_plans(either)
    assert "findings.position" in difference(hidden, files={"witness.csv": None})


def test_a_method_version_that_the_release_never_had_is_a_failure(either, difference):
    hidden = changed(without_its_plans(either), "studies.0.method_version", 99)
    assert "no release up to that one had version 99" in difference(hidden)
    later = changed(hidden, "studies.0.software.cothrom", "9.0.0")
    assert "later than the report" in difference(later)
    assert "no release" in difference(changed(hidden, "software.cothrom", "0.1.5"))


def test_a_report_cannot_pass_under_the_name_of_the_other_release(either, difference):
    other = {"0.1.0": "0.2.0", "0.2.0": "0.1.0"}
    relabelled = changed(either.manifest, "software.cothrom", other.get)
    assert "no release up to that one had" in difference(relabelled)
    assert "no release up" in difference(changed(relabelled, "format_version", lambda it: 3 - it))


def test_a_false_average_fails_on_the_page_and_in_the_manifest(either, difference):
    false = "official national average of 31,000"
    assert "31,000" in difference(alter=retyping("national average of", false))
    reworded = changed(either.manifest, "findings.average.description", false)
    assert "findings.average.description" in difference(reworded)


def test_a_false_signer_or_date_fails_on_the_page_and_in_the_manifest(either, difference, tmp_path):
    today = long_date(datetime.now(UTC).date())
    assert "Page 1" in difference(alter=retyping("CN=Signer", "CN=An Coimisiún Toghcháin", 1))
    assert "Page 1" in difference(alter=retyping(today, "30 August 2023", 1))
    for path, value, named in (
        ("signer.subject", "CN=An Coimisiún Toghcháin", "signer.subject"),
        ("issued", "2023-08-30", "dated 2023-08-30"),
    ):
        pages, manifest = either.as_ours()
        forged = either.forged(tmp_path / "a.pdf", pages, changed(manifest, path, value))
        assert named in reproduce(forged).difference
    with timestamp_service(when=datetime.now(UTC) + timedelta(days=3)) as (url, _):
        assert "timestamp" in difference(timestamp_url=url)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("not a ", "a "),
        ("Square 17", "Square 71"),
        ("36 divisions", "63 divisions"),
        ("Page 3 of", "Official copy. Page 3 of"),
        ("Files attached", "The plan is unconstitutional. Files attached"),
    ],
)
def test_other_words_on_any_page_fail(difference, old, new):
    assert re.search("[Pp]age [0-9]+ (prints|do not say)", difference(alter=retyping(old, new)))


def adding(operators):
    def alter(pages):
        content = pages.pages[1]["/Contents"]
        content.set_data(content.get_data() + operators)

    return alter


def test_text_by_any_other_route_fails(difference):
    assert "did not set" in difference(alter=adding(b"\nBT (Unlawful) Tj ET"))
    disguised = adding(b"\n/Figure BMC 1 0 0 1 0 0 cm 1 0 0 1 0 0 cm BT [<0036>] TJ ET EMC")
    assert "no figure" in difference(alter=disguised)
    note = FreeText(text="Unlawful", rect=(0, 0, 99, 99))
    assert "FreeText" in difference(alter=lambda pages: pages.add_annotation(0, note))
    assert "title" in difference(alter=lambda pages: pages.add_metadata({"/Title": "Official"}))
    assert "bookmark" in difference(
        alter=lambda pages: pages.add_outline_item(title="Bad!", page_number=0)
    )


def test_the_attached_plans_must_be_the_manifests(either, difference):
    witness = either.files["witness.csv"]
    assert "Row 2 of witness.csv" in difference(files={"witness.csv": either.files["plan.csv"]})
    assert "rows of witness.csv" in difference(files={"witness.csv": witness + b"u9,North,3\n"})
    assert "witness.csv is missing" in difference(files={"witness.csv": None})


@pytest.fixture(scope="module", params=["0.1.0", "0.2.0"])
def bundled(request, keys):
    """The attachments of a report on the bundled data. Each forgery fails before its pages."""
    report = Report(Path(__file__).parents[1] / "released" / "bundled-0.1.0.pdf", keys)
    if request.param == "0.1.0":
        return report, report.files
    problem = Problem(counties="Clare")
    content = content_among(problem.enacted, problem, [])
    return report, {attachment.name: attachment.content for attachment in content.attachments}


def swapped(values, one, other):
    return [{one: other, other: one}.get(value, value) for value in values]


def with_more_people(dataset):
    people = pl.col("population") + 18_468 * (pl.int_range(pl.len()) == 0)
    return {"units": dataset.units.with_columns(people)}


def with_divisions_swapped(dataset):
    names = swapped(dataset.units["name"], "Youghal Urban", "Bantry Urban")
    return {"units": dataset.units.with_columns(name=pl.Series(names))}


def with_constituencies_swapped(dataset):
    plan = dataset.plans[dataset.enacted]
    plan = replace(plan, names=tuple(swapped(plan.names, "Cork East", "Cork South-West")))
    return {"plans": {**dataset.plans, dataset.enacted: plan}}


@pytest.mark.parametrize(
    ("edit", "part"),
    [
        (with_more_people, "figures"),
        (with_divisions_swapped, "names"),
        (with_constituencies_swapped, "plans"),
    ],
)
def test_other_data_under_the_bundled_name_fail(bundled, edit, part, tmp_path):
    report, files = bundled
    dataset = dataset_from_files(files, "it")
    false = files | dataset_to_files(replace(dataset, **edit(dataset)))
    result = reproduce(report.signed_with(tmp_path / "a.pdf", dict.fromkeys(report.files) | false))
    assert (result.status, result.bundled_data) == (1, False)
    assert f"in their {part}" in result.summary


@pytest.mark.parametrize("where", ["plan", "problem.baseline"])
def test_another_plan_under_the_title_of_the_act_fails(bundled, where, tmp_path):
    manifest = json.loads(bundled[1]["manifest.json"])
    false = changed(manifest, f"{where}.names.0", "Cork East")
    (tmp_path / "manifest.json").write_text(json.dumps(false))
    assert "other names for its constituencies" in reproduce(tmp_path).difference


def test_the_map_of_the_act_cannot_have_its_names_swapped_under_any_title(tmp_path):
    problem = Problem(counties="Cork")
    names = swapped(problem.enacted.names, "Cork East", "Cork South-West")
    plan = replace(problem.enacted, names=tuple(names), title="The Act of 2023")
    (tmp_path / "manifest.json").write_bytes(content_among(plan, problem, []).manifest.to_json())
    assert "calls another constituency Cork" in reproduce(tmp_path).difference


def test_a_false_floor_fails(report, unpacked):
    false = changed(report.manifest, "proofs.0.variances.0", lambda floor: floor + 0.01)
    assert "The proof proofs[0] does not hold" in unpacked(false).difference
