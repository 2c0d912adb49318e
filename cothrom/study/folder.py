"""A study's folder while it is being written: one writer, and no finished run ever lost."""

import gzip
import json
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from cothrom.errors import InputError
from cothrom.files import read_bytes, staged, write_bytes
from cothrom.methods.request import RunSpec, StudyRequest
from cothrom.methods.results import RunResult
from cothrom.methods.runner import Checkpoint
from cothrom.model.dataset import Dataset
from cothrom.model.stored_dataset import BOUNDARIES_FILE, save_dataset
from cothrom.study.manifest import StudyManifest, software_versions
from cothrom.study.tables import TABLES, table_path

MANIFEST, DATASET, PLAN, NEAREST_MISS = "manifest.json", "dataset", "plan.csv", "nearest-miss.csv"
_RUNS_SO_FAR, _LOCK, _SCRATCH = "runs-so-far", ".lock", ".*.partial"
PICTURES = ("front.png", "plan.png", "changes.png")
_UNREADABLE = (OSError, EOFError, zlib.error)
_MAX_FILE_BYTES = 1_000_000_000


def read_manifest(folder: Path) -> StudyManifest:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder} is not a study: it has no {MANIFEST}. Check the path.")
    return StudyManifest.from_json(read_bytes(path, _MAX_FILE_BYTES), str(path))


@contextmanager
def writing(folder: Path) -> Iterator["StudyFolder"]:
    """The system releases the lock when its holder dies, so a killed study can resume."""
    lock = FileLock(folder / _LOCK)
    try:
        _refuse_foreign(folder)
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"Another process is writing the study {folder}. Wait for it, or choose another --out."
        ) from None
    except OSError as error:
        raise InputError(f"Cannot write the study {folder}: {error.strerror or error}.") from None
    try:
        for scratch in (*folder.glob(_SCRATCH), *folder.glob(f"{_RUNS_SO_FAR}/{_SCRATCH}")):
            shutil.rmtree(scratch)
        yield StudyFolder(folder)
    finally:
        lock.release()


def _refuse_foreign(folder: Path) -> None:
    if not folder.exists():
        return
    if folder.is_dir():
        content = [path for path in folder.iterdir() if not path.name.startswith(".")]
        if not content or (folder / MANIFEST).is_file():
            return
    raise InputError(f"{folder} already exists and is not a study. Choose another --out.")


class StudyFolder:
    """The manifest is written first, and again last with the outcome. That marks the end."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def begin(self, request: StudyRequest, dataset: Dataset, *, overwrite: bool) -> bool:
        """Starts or resumes the request, and says whether it is finished already."""
        stored = read_manifest(self.path) if (self.path / MANIFEST).exists() else None
        changes = [name for name, value in request if getattr(stored, name, None) != value]
        if stored is None or changes or (overwrite and stored.outcome is not None):
            has_results = stored is not None and (stored.outcome or any(self._run_files()))
            if has_results and not overwrite:
                raise InputError(
                    f"{self.path} holds a study with another {changes[0].replace('_', ' ')}. "
                    "Choose another --out, or pass --overwrite to replace it."
                )
            self._restart(request, stored)
        elif stored.outcome is not None:
            self._remove(self.path / _RUNS_SO_FAR)
            return True
        self._store_dataset(dataset)
        return False

    def _restart(self, request: StudyRequest, stored: StudyManifest | None) -> None:
        # In this order, a crash never leaves one request's files under another's manifest.
        if stored is not None:
            self._write_manifest(stored.model_copy(update={"outcome": None, "runs": ()}))
            tables = [table_path(self.path, table) for table in TABLES]
            others = (_RUNS_SO_FAR, DATASET, PLAN, NEAREST_MISS, *PICTURES)
            for path in (*tables, *(self.path / name for name in others)):
                self._remove(path)
        self._write_manifest(StudyManifest(**dict(request), software=software_versions()))

    def _store_dataset(self, dataset: Dataset) -> None:
        folder = self.path / DATASET
        if not folder.exists():
            save_dataset(dataset, folder)
        polygons = dataset.boundaries_path
        if polygons is not None and polygons.is_file() and not (folder / BOUNDARIES_FILE).exists():
            with staged(folder / BOUNDARIES_FILE) as draft:
                shutil.copyfile(polygons, draft)

    def store(self, spec: RunSpec, result: RunResult) -> None:
        self._keep(self._run_path(spec), result.model_dump_json().encode())

    def stored(self, spec: RunSpec) -> RunResult | None:
        """None for a run that has not finished, or whose file is damaged: it will run again."""
        try:
            content = gzip.decompress(self._run_path(spec).read_bytes())
            result = RunResult.from_json(content, spec.run_id)
        except (*_UNREADABLE, InputError):
            return None
        return result if result.run_id == spec.run_id else None

    def store_round(self, spec: RunSpec, checkpoint: Checkpoint) -> None:
        self._keep(self._round_path(spec), json.dumps(checkpoint, default=bytes.hex).encode())

    def last_round(self, spec: RunSpec) -> Checkpoint | None:
        try:
            fields = json.loads(gzip.decompress(self._round_path(spec).read_bytes()))
        except (*_UNREADABLE, ValueError):
            return None
        plans = {
            name: [(bytes.fromhex(labels), seats) for labels, seats in fields[name]]
            for name in ("leaders", "others")
        }
        return dict(fields) | plans | {"trace": list(map(tuple, fields["trace"]))}

    def _keep(self, path: Path, content: bytes) -> None:
        try:
            # gzip, for its checksum.
            write_bytes(path, gzip.compress(content, compresslevel=1, mtime=0), overwrite=True)
        except InputError as error:
            raise InputError(
                f"{error} Earlier runs are stored; the same command resumes."
            ) from None

    def finish(self, manifest: StudyManifest) -> None:
        self._write_manifest(manifest)
        self._remove(self.path / _RUNS_SO_FAR)

    def _run_path(self, spec: RunSpec) -> Path:
        return self.path / _RUNS_SO_FAR / f"{spec.run_id}.json.gz"

    def _round_path(self, spec: RunSpec) -> Path:
        return self.path / _RUNS_SO_FAR / f"{spec.run_id}.round.gz"

    def _run_files(self) -> Iterator[Path]:
        return self.path.glob(f"{_RUNS_SO_FAR}/*.json.gz")

    def _write_manifest(self, manifest: StudyManifest) -> None:
        write_bytes(self.path / MANIFEST, manifest.to_json(), overwrite=True)

    def _remove(self, path: Path) -> None:
        """Renames first, so that a crash leaves nothing half removed."""
        if path.exists():
            scratch = self.path / ".removed.partial"
            scratch.mkdir(exist_ok=True)
            path.rename(scratch / path.name)
            shutil.rmtree(scratch)
