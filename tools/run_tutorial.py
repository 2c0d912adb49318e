"""Runs the tutorial's commands, and puts their real output and pictures into it.

python tools/run_tutorial.py
"""

import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

TUTORIAL = Path(__file__).resolve().parents[1] / "docs" / "tutorial.md"
PICTURES = {"better/changes.png": "tutorial-changes.png", "front.png": "tutorial-front.png"}


def with_real_output(text: str, folder: Path) -> str:
    """Runs every `console` and `python` block in order, in `folder`. A failure raises."""
    variables = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    variables |= {"PYTHONUTF8": "1"}

    def run(*command: str) -> str:
        done = subprocess.run(
            command, cwd=folder, env=os.environ | variables, stdout=subprocess.PIPE, check=True
        )
        return done.stdout.decode()

    def block(found: re.Match[str]) -> str:
        if found[1] == "python":
            run(sys.executable, "-c", found[2])
            return found[0]
        shown = ""
        for line in re.findall(r"^\$ (.*)", found[2], flags=re.M):
            command, _, lines = line.partition(" | head -")
            output = ""
            if setting := re.fullmatch(r"(\w+)=(\S+)", command):
                variables[setting[1]] = setting[2]
            else:
                output = run("sh", "-c", command)
            kept = "\n".join(output.splitlines()[: int(lines) if lines else None])
            shown += f"$ {line}\n{kept}".rstrip() + "\n"
        return f"```console\n{shown}```"

    return re.sub(r"```(console|python)\n(.*?)```", block, text, flags=re.S)


if __name__ == "__main__":
    from PIL import Image

    with TemporaryDirectory() as scratch:
        TUTORIAL.write_text(with_real_output(TUTORIAL.read_text("utf-8"), Path(scratch)), "utf-8")
        for made, name in PICTURES.items():
            with Image.open(Path(scratch, made)) as picture:
                picture.thumbnail((1000, 1000))
                picture.convert("RGB").quantize(64).save(TUTORIAL.parent / "images" / name)
