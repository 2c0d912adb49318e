import runpy
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import polars as pl
from pypdf import PdfReader
from support.maps import grid_dataset, stripes

import cothrom
from cothrom.law import COUNTIES

EXAMPLE = Path(__file__).parents[2] / "examples" / "next_review.py"


def test_the_example_goes_from_new_counts_to_a_signed_report(tmp_path, monkeypatch):
    grid = grid_dataset(4, 26, enacted=None)
    state = replace(
        grid,
        units=grid.units.with_columns(county=pl.Series(sorted(COUNTIES * 4))),
        plans={"old": stripes(4, 26, [5] * 26)},
        enacted="old",
    )
    cothrom.save_dataset(state, tmp_path / "state")
    state.units.select("unit_id", population=53_000).write_csv(tmp_path / "counts.csv")
    # To be quick, the audit runs no search of its own.
    monkeypatch.setattr(cothrom, "audit", partial(cothrom.audit, study=tmp_path / "out/study"))
    monkeypatch.setattr(cothrom, "optimise", partial(cothrom.optimise, effort=0.01, threads=1))
    paths = [str(tmp_path / name) for name in ("out", "counts.csv", "state")]
    monkeypatch.setattr(sys, "argv", ["next_review", *paths])
    names = runpy.run_path(str(EXAMPLE))
    card = cothrom.score(names["study"].best, names["problem"])
    assert (card.plan.total_seats, card.lawful) == (184, True)
    assert cothrom.verify(tmp_path / "out/report.pdf", trust=tmp_path / "out/keys/cert.pem")
    text = " ".join(PdfReader(tmp_path / "out/report.pdf").pages[0].extract_text().split())
    assert "is a setting, 184 to 194, and not the 171 to 181" in text
