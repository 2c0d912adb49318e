"""The check that `make` runs before its build, on a made-up PATH."""

import os
import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[1] / "tools" / "system_packages.py"


def check(folder, programs, *, user):
    for name, body in programs.items():
        (folder / name).write_text(f"#!/bin/sh\n{body}\n")
        (folder / name).chmod(0o755)
    code = f"import os, runpy; os.geteuid = lambda: {user}; runpy.run_path({str(SCRIPT)!r})['main']"
    return subprocess.run(
        [sys.executable, "-c", f"{code}(['lint'])"],
        env=os.environ | {"PATH": str(folder)},
        capture_output=True,
        text=True,
    )


def test_a_user_is_given_one_line_for_just_what_is_missing(tmp_path):
    result = check(tmp_path, {"apt-get": f"echo > '{tmp_path}/ran'", "tsc": ""}, user=1000)
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1] == "sudo apt-get update && sudo apt-get install eslint"
    assert not (tmp_path / "ran").exists()


def test_root_installs_it(tmp_path):
    apt = f"case \"$*\" in *install*eslint) /bin/cp '{tmp_path}/tsc' '{tmp_path}/eslint';; esac"
    assert check(tmp_path, {"apt-get": apt, "tsc": ""}, user=0).returncode == 0
    assert (tmp_path / "eslint").exists()


def test_an_installation_that_fails_stops_the_build(tmp_path):
    result = check(tmp_path, {"apt-get": "exit 100", "tsc": ""}, user=0)
    assert (result.returncode, "apt-get install eslint" in result.stderr) == (1, True)
