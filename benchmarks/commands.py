"""Times whole commands beside an earlier release, turn about, in one run.

    python benchmarks/commands.py PYTHON_WITH_THE_RELEASE [--boundaries FILE]

With the divisions' polygons it times the national audit too, and `reproduce` of each report.
"""

import argparse
import compileall
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import cothrom


def seconds(python: str, arguments: list[str], folder: str) -> tuple[float, float]:
    """On the clock, and of CPU."""

    def now() -> tuple[float, float]:
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), used.ru_utime + used.ru_stime

    clock, cpu = now()
    command = [python, "-m", "cothrom", *arguments]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return now()[0] - clock, now()[1] - cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release")
    parser.add_argument("--boundaries", type=Path)
    options = parser.parse_args()
    # pip did so for the release, and Python may have been told to keep no bytecode.
    compileall.compile_dir(cothrom.__path__[0], quiet=1)
    commands = [(["--help"], 5), (["score", "enacted"], 5)]
    if options.boundaries:
        files = ["--out", "ie.pdf", "--boundaries", str(options.boundaries.resolve())]
        commands += [(["audit", "enacted", "--key", "k", *files], 1), (["reproduce", "ie.pdf"], 1)]
    with TemporaryDirectory() as old, TemporaryDirectory() as new:
        sides = ((options.release, old), (sys.executable, new))
        for python, folder in sides:
            seconds(python, ["keygen", "k"], folder)
        print(f"{'command':<12}{'release (CPU)':>20}{'now (CPU)':>20}{'ratio':>8}")
        for arguments, repeats in commands:
            turns = [
                [seconds(python, arguments, folder) for python, folder in sides]
                for _ in range(repeats)
            ]
            before, after = (
                [statistics.median(turn[side][kind] for turn in turns) for kind in (0, 1)]
                for side in (0, 1)
            )
            cells = "".join(f"{f'{clock:.2f} s ({cpu:.2f})':>20}" for clock, cpu in (before, after))
            print(f"{arguments[0]:<12}{cells}{before[0] / after[0]:>8.1f}", flush=True)


if __name__ == "__main__":
    main()
