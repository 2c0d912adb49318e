"""Reading within limits, and writing so that nothing is lost or left half done."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cothrom.errors import InputError

PathLike = str | os.PathLike[str]


def asset_folder(name: str) -> Path:
    """`data` or `templates`: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).parent
    in_checkout = (package.parent / "rust" / "core").is_dir()
    return package.parent / name if in_checkout else package / "_assets" / name


def read_bytes(path: PathLike, most: int) -> bytes:
    """The content of a regular file of at most `most` bytes."""
    path = Path(path)
    try:
        if not path.is_file():
            fault = "is not a file" if path.exists() else "does not exist"
            raise InputError(f"{path} {fault}. Check the path.")
        if (size := path.stat().st_size) > most:
            raise InputError(f"{path} has {size:,} bytes, over the limit of {most:,}.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error


def refuse_existing(path: PathLike, *, overwrite: bool) -> None:
    """Call this before long work whose result goes to `path`."""
    if not overwrite and os.path.lexists(path):
        raise InputError(f"{path} already exists. Choose another name, or pass --overwrite.")


@contextmanager
def staged(path: PathLike, *, overwrite: bool = False) -> Iterator[Path]:
    """Yields a scratch path of the same name; the file or folder made there becomes `path`.

    It appears whole or not at all. `overwrite` replaces a file, never a folder with content.
    """
    path = Path(path)
    refuse_existing(path, overwrite=overwrite)
    scratch = path.parent / f".{secrets.token_hex(6)}.partial"
    try:
        scratch.mkdir(parents=True)
        draft = scratch / path.name
        yield draft
        for file in [draft] if draft.is_file() else filter(Path.is_file, draft.rglob("*")):
            with file.open("rb+") as handle:
                os.fsync(handle.fileno())
        refuse_existing(path, overwrite=overwrite)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            shutil.rmtree(scratch)


def write_bytes(path: PathLike, content: bytes, *, overwrite: bool = False) -> None:
    with staged(path, overwrite=overwrite) as draft:
        draft.write_bytes(content)
