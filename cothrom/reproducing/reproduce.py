"""Checks a report, or a study, by doing its work again.

The input may come from a stranger. It is only ever parsed as data, and names no file to open.
"""

import json
from dataclasses import dataclass
from pathlib import Path

from cothrom.errors import InputError, NoPlanError
from cothrom.files import PathLike, read_bytes, staged
from cothrom.model.dataset import Dataset
from cothrom.model.stored_dataset import DATASET_FILES, bundled_dataset, dataset_from_files
from cothrom.progress import Progress
from cothrom.report.manifest import MANIFEST_FILE, PLAN_FILES, ReportManifest
from cothrom.reproducing.check_report import ReportCheck
from cothrom.reproducing.check_study import check_study
from cothrom.reproducing.differences import MismatchError, require_same
from cothrom.reproducing.replaying import MAX_WORK, Replayer
from cothrom.signing.attachments import MAX_ATTACHED_BYTES, read_attachments, read_text
from cothrom.signing.roots import Roots, Trust
from cothrom.signing.verify import MAX_PDF_BYTES, check_signature
from cothrom.study.folder import DATASET
from cothrom.study.manifest import StudyManifest


@dataclass(frozen=True, kw_only=True)
class Reproduction:
    """It is true unless a difference was found."""

    difference: str | None
    """The first one."""
    reproduced: bool
    """Nothing differs, and this release has the methods to replay the runs."""
    runs: int
    runs_replayed: int
    checked: tuple[str, ...]
    not_checked: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.difference is None

    @property
    def summary(self) -> str:
        if self.difference is not None:
            return f"Not reproduced. {self.difference}"
        if not self.reproduced:
            return "Checked in part: nothing differs, but this release cannot replay the runs."
        return "Reproduced."


def reproduce(
    path: PathLike,
    *,
    all_runs: bool = False,
    trust: Trust = (),
    extract: PathLike | None = None,
    max_work: float | None = None,
    threads: int = 0,
    progress: Progress = False,
) -> Reproduction:
    """Recomputes a report's figures and replays the runs behind the plans that it shows.

    `path` is a signed report, a study's folder, or the manifest of either. With `trust`, a
    report's signer must be trusted too. `extract` is a new folder for its attachments.
    """
    if max_work is not None and not max_work > 0:
        raise InputError("--max-work must be more than 0.")
    replayer = Replayer(
        all_runs=all_runs, max_work=max_work or MAX_WORK, threads=threads, progress=progress
    )
    path = Path(path)
    if path.is_dir():
        path /= MANIFEST_FILE
    content = read_bytes(path, MAX_PDF_BYTES if path.suffix == ".pdf" else MAX_ATTACHED_BYTES)
    difference = None
    try:
        if content.startswith(b"%PDF-") or path.suffix.lower() == ".pdf":
            _check_pdf(content, str(path), replayer, trust, extract)
        elif trust or extract is not None:
            raise InputError(f"{path} is not a PDF. Leave out --trust and --extract.")
        else:
            _check_manifest(content, path, replayer)
    except MismatchError as error:
        difference = str(error)
    except NoPlanError as error:
        difference = f"A run that is recorded as finished failed. {error}"
    return Reproduction(
        difference=difference,
        reproduced=difference is None and not replayer.lacks_a_method,
        runs=replayer.runs,
        runs_replayed=replayer.replayed,
        checked=tuple(replayer.checked),
        not_checked=tuple(replayer.not_checked),
    )


def _check_pdf(
    pdf: bytes, source: str, replayer: Replayer, trust: Trust, extract: PathLike | None
) -> None:
    roots = Roots.read(trust).signers
    signature = check_signature(pdf, Roots(roots))
    if signature.signer is None or (roots and not signature.trusted):
        raise MismatchError(signature.reason)
    replayer.checked.append(signature.reason if roots else "The file is intact.")
    if not roots:
        replayer.not_checked.append("Who signed it. Use --trust with the signer's certificate.")
    files = read_attachments(pdf, source)
    # Before the manifest is parsed, so that a faulty one can still be looked at.
    if extract is not None and MANIFEST_FILE in files:
        _extract(files, extract)
    manifest = ReportManifest.attached(files, source)
    check = ReportCheck(manifest, dataset_from_files(files, source), replayer)
    replay = check.plan_replay()
    findings = check.figures()
    check.plan_files(files, required=True)
    check.pages(read_text(pdf, source), findings)
    check.runs(replay)
    require_same(manifest.signer.fingerprint, signature.signer.fingerprint, "signer.fingerprint")


def _extract(files: dict[str, bytes], folder: PathLike) -> None:
    if Path(folder).exists():
        raise InputError(f"{folder} already exists. Give --extract a new folder.")
    with staged(folder) as draft:
        draft.mkdir()
        for name in files.keys() & {MANIFEST_FILE, *PLAN_FILES, *DATASET_FILES}:
            (draft / name).write_bytes(files[name])


def _check_manifest(content: bytes, path: Path, replayer: Replayer) -> None:
    if _format(content) == "cothrom-study":
        study = StudyManifest.from_json(content, str(path))
        check_study(study, _dataset(path.parent / DATASET, study.dataset_hash), path, replayer)
        return
    manifest = ReportManifest.from_json(content, str(path))
    dataset = _dataset(path.parent, manifest.findings.subject.dataset_hash)
    check = ReportCheck(manifest, dataset, replayer)
    replay = check.plan_replay()
    check.figures()
    check.plan_files(_files_in(path.parent, tuple(PLAN_FILES)), required=False)
    check.runs(replay)
    replayer.not_checked.append("The signature and the pages: give the PDF for those.")


def _format(content: bytes) -> object:
    try:
        return json.loads(content)["format"]
    except (ValueError, RecursionError, LookupError, TypeError):
        return None


def _files_in(folder: Path, names: tuple[str, ...]) -> dict[str, bytes]:
    present = (name for name in names if (folder / name).exists())
    return {name: read_bytes(folder / name, MAX_ATTACHED_BYTES) for name in present}


def _dataset(folder: Path, wanted_hash: str) -> Dataset:
    if (folder / DATASET_FILES[0]).exists():
        return dataset_from_files(_files_in(folder, DATASET_FILES), str(folder))
    if bundled_dataset().hash != wanted_hash:
        raise InputError(
            f"The manifest is not for the bundled dataset, and {folder} has no other. Give the "
            "PDF or the whole study folder."
        )
    return bundled_dataset()
