"""Makes sure of the system packages that `make` needs, before its long build.

    python3 tools/system_packages.py [build] [test] [lint]

As root on a system with apt it installs what is missing. Anywhere else it prints the one line to
type, and fails. It needs only the standard library.
"""

import ctypes
import fcntl
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

LIBRARY_FOLDERS = ("", "/opt/homebrew/lib/", "/usr/local/lib/")


class Need(NamedTuple):
    is_met: Callable[[], object]
    apt: str
    dnf: str
    brew: str


def program(*names: str) -> Callable[[], object]:
    return lambda: any(map(shutil.which, names))


def library(name: str) -> Callable[[], object]:
    def loads(file: str) -> bool:
        try:
            ctypes.CDLL(file)
        except OSError:
            return False
        return True

    files = [f"lib{name}.so.0", *(f"{folder}lib{name}.0.dylib" for folder in LIBRARY_FOLDERS)]
    return lambda: any(map(loads, files))


NEEDS = {
    "build": [
        Need(program("cc"), "gcc libc6-dev", "gcc", "gcc"),
        Need(lambda: find_spec("ensurepip"), "python3-venv", "python3", "python"),
        Need(library("pango-1.0"), "libpango-1.0-0", "pango", "pango"),
        Need(library("pangoft2-1.0"), "libpangoft2-1.0-0", "pango", "pango"),
        Need(library("harfbuzz-subset"), "libharfbuzz-subset0", "harfbuzz", "harfbuzz"),
    ],
    "test": [
        Need(program("pdftoppm"), "poppler-utils", "poppler-utils", "poppler"),
        Need(program("softhsm2-util"), "softhsm2", "softhsm", "softhsm"),
        Need(program("chromium", "chromium-browser"), "chromium", "chromium", "chromium"),
    ],
    "lint": [
        Need(program("eslint"), "eslint", "eslint", "eslint"),
        Need(program("tsc"), "node-typescript", "typescript", "typescript"),
    ],
}


def unmet(purposes: list[str]) -> list[Need]:
    return [need for purpose in purposes for need in NEEDS[purpose] if not need.is_met()]


def packages(needs: list[Need], manager: str) -> list[str]:
    return list(dict.fromkeys(name for need in needs for name in getattr(need, manager).split()))


def install_with_apt(names: list[str]) -> None:
    print("Installing", *names, flush=True)
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    apt = ["apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"]
    for step in (["update"], ["install", "--yes", "--no-install-recommends", *names]):
        # A failure shows in the check that follows.
        subprocess.run([*apt, *step], env=quiet, stdout=subprocess.DEVNULL, check=False)


def line_to_type(needs: list[Need]) -> str:
    if shutil.which("apt-get"):
        return f"sudo apt-get update && sudo apt-get install {' '.join(packages(needs, 'apt'))}"
    if shutil.which("dnf"):
        return f"sudo dnf install {' '.join(packages(needs, 'dnf'))}"
    if sys.platform == "darwin":
        return f"brew install {' '.join(packages(needs, 'brew'))}"
    return f"install what Debian calls {' '.join(packages(needs, 'apt'))}"


def main(purposes: list[str]) -> None:
    with Path(__file__).open("rb") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # two makes must not run apt at once
        if (needs := unmet(purposes)) and os.geteuid() == 0 and shutil.which("apt-get"):
            install_with_apt(packages(needs, "apt"))
            needs = unmet(purposes)
    if needs:
        sys.exit(f"Packages are missing. Type this, then run make again:\n{line_to_type(needs)}")


if __name__ == "__main__":
    main(sys.argv[1:])
