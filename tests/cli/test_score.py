import subprocess
import sys

from support.cli import run_cli


def test_transfers_print_what_changed_and_name_a_piece_that_is_cut_off(tmp_path):
    path = tmp_path / "moves.csv"
    path.write_text("division,county,to\nBallon,Carlow,Wicklow\n")
    text = run_cli("score", path).out
    assert len(text.splitlines()) < 25 and "Donegal" not in text
    assert "Cut off: Ballon (Carlow)" in text
    assert any(line.split()[:2] == ["Ballon", "Carlow"] for line in text.splitlines())
    assert "Checks failed: contiguous" in text
    full = run_cli("score", path, "--full").out
    assert "Donegal" in full and "Ballon" in full
    assert ["Cut", "edges", "cut_edges", "1,253"] in [line.split() for line in full.splitlines()]


def test_scoring_a_bundled_plan_does_not_import_polars():
    command = [sys.executable, "-X", "importtime", "-m", "cothrom", "score", "enacted"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "176.22%" in done.stdout
    assert "numpy" in done.stderr and "polars" not in done.stderr
