import re
import subprocess
import sys

import pytest
from support.cli import run_cli

from cothrom.cli.app import COMMANDS


def sections(*command):
    text = run_cli(*command, "--help").out
    parts = re.split(r"^(\S.*):$", text, flags=re.M)[1:]
    return {
        heading: re.findall(r"^  (--[a-z-]+)", body, flags=re.M)
        for heading, body in zip(parts[::2], parts[1::2], strict=True)
    }


def test_options_are_grouped_by_purpose():
    groups = sections("optimise")
    assert {"--minimise", "--limit", "--beat"} <= set(groups["Aims and limits"])
    assert "--total-seats" in groups["Seats"]
    assert "--name-column" in groups["Reading a plan file"]
    assert "--name-column" in sections("data", "build")["Columns of the source"]


@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "data"])
def test_every_command_loads_and_has_no_long_list(command):
    assert 0 < max(map(len, sections(command).values())) <= 12


def test_the_list_of_commands_loads_no_heavy_library():
    script = "from cothrom.cli import main\ntry: main(['--help'])\nfinally: print(*sys.modules)"
    output = subprocess.check_output([sys.executable, "-c", f"import sys\n{script}"], text=True)
    assert set(COMMANDS) <= set(output.split())
    assert not {"polars", "numpy", "pydantic"} & set(output.split())
