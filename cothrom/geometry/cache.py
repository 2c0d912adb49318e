"""Where `cothrom data fetch` keeps the official files."""

import os
import sys
from pathlib import Path

CACHE_FILE = "electoral-divisions-2022-v1.gpkg"
"""One file, so that polygons and counts are replaced together. `v1` is its layout's version."""


def cache_folder() -> Path:
    """$COTHROM_CACHE if set, or else `cothrom` in the user's cache folder."""
    if chosen := os.environ.get("COTHROM_CACHE"):
        return Path(chosen).expanduser()
    variable, fallback = {
        "win32": ("LOCALAPPDATA", "AppData/Local"),
        "darwin": ("XDG_CACHE_HOME", "Library/Caches"),
    }.get(sys.platform, ("XDG_CACHE_HOME", ".cache"))
    return Path(os.environ.get(variable) or Path.home() / fallback) / "cothrom"


def cached_boundaries_path() -> Path | None:
    """The official polygons, if they have been fetched."""
    path = cache_folder() / CACHE_FILE
    return path if path.is_file() else None
