"""One study and one typeset report of a made-up grid, shared by all the tests that need one."""

import io
import json
from dataclasses import dataclass, replace
from pathlib import Path

import pytest
from pypdf import PdfWriter
from support.maps import grid_dataset
from support.reports import grown_plan
from support.signing import make_key, write_key

from cothrom.auditing.audit import audit
from cothrom.problem.problem import Problem
from cothrom.signing.attachments import read_attachments
from cothrom.signing.keys import load_key
from cothrom.signing.sign import sign_pdf
from cothrom.study.optimise import pareto

NAMES = ("<b>Ó Sé</b> & (Offaly) 12", "=1+1 \x1b[31m[red]", "Σπάρτη 北")


@dataclass
class Report:
    path: Path
    keys: Path
    files: dict

    @property
    def manifest(self):
        return json.loads(self.files["manifest.json"])

    def signed_with(self, path, changes, pages=None):
        """Really signs these pages, or others, over changed attachments. None removes one."""
        writer = PdfWriter()
        writer.append(io.BytesIO(pages or self.path.read_bytes()), excluded_fields=["/Annots"])
        writer.root_object.pop("/AcroForm", None)
        for name, content in (self.files | changes).items():
            if content is not None:
                is_json = isinstance(content, dict)
                writer.add_attachment(name, json.dumps(content).encode() if is_json else content)
        unsigned = io.BytesIO()
        writer.write(unsigned)
        path.write_bytes(sign_pdf(unsigned.getvalue(), load_key(self.keys)))
        return path


@pytest.fixture(scope="session")
def keys(tmp_path_factory):
    return write_key(tmp_path_factory.mktemp("keys"), make_key())


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study") / "study"
    couplings = [(1, 2 + d, d, 0.2) for d in (0.2, 0.5, 1, 2)]
    options = {"method": "gibbs", "sweeps": 15, "couplings": couplings, "repeats": 3}
    problem = Problem(grid_dataset(), seats=(3, 3, 3))
    return pareto(problem, objectives="total_variance,cut_edges", out=folder, **options)


@pytest.fixture(scope="session")
def audited_plan(study):
    return replace(grown_plan(study.problem, (3, 3, 3), 0), names=NAMES, title="<i>Mine</i>\x1b[2J")


@pytest.fixture(scope="session")
def report(tmp_path_factory, keys, study, audited_plan):
    path = tmp_path_factory.mktemp("report") / "report.pdf"
    assert audit(audited_plan, key=keys, out=path, study=study.folder).findings.position.dominated
    return Report(path, keys, read_attachments(path.read_bytes(), "the report"))
