"""Times whole commands, and measures their peak memory.

python benchmarks/studies.py [demo] [paper] [memory] [sizes]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time

MANY_RUNS = "optimise --county Cork --method gibbs --sweeps 1 --max-temperatures 100 --repeats"
CASES = {
    "demo": ["demo"],
    "paper": ["demo --method gibbs"],
    "memory": [
        f"{MANY_RUNS} 1000",
        f"{MANY_RUNS} 10000",
        "optimise --method gibbs --couplings 1,3,1,1",
    ],
    "sizes": ["dail-size"],
}


def measure(command: str) -> str:
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile() as errors:
        arguments = [sys.executable, "-m", "cothrom", *command.split(), "--out", f"{scratch}/out"]
        began = time.perf_counter()
        process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        messages = errors.read().decode()
    # Status 1, no contiguous plan, is a finished study.
    if process.returncode not in (0, 1) or "Traceback" in messages:
        sys.exit(f"cothrom {command} failed: {messages}")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return f"| `cothrom {command}` | {seconds:.0f} s | {megabytes:.0f} MB |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    chosen = parser.parse_args().cases or CASES
    if unknown := set(chosen) - set(CASES):
        parser.error(f"there is no case {unknown.pop()}")
    print("| command | time | peak memory |\n|---|--:|--:|")
    for case in chosen:
        for command in CASES[case]:
            print(measure(command), flush=True)


if __name__ == "__main__":
    main()
