"""Tells a study's folder, and FOLDER/PLAN_ID, from the other ways to name a plan."""

from os import PathLike
from pathlib import Path

from cothrom.study.folder import MANIFEST


def named_study(source: object) -> tuple[Path, str | None] | None:
    """The folder, and the plan's id if there is one. None if the source names no study."""
    if not isinstance(source, str | PathLike):
        return None
    path = Path(source)
    if (path / MANIFEST).is_file():
        return path, None
    if len(path.parts) > 1 and not path.exists() and (path.parent / MANIFEST).is_file():
        return path.parent, path.name
    return None
