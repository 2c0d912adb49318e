"""Checks a report, or a study, by doing its work again.

The input may come from a stranger. It is only ever parsed as data, and names no file to open.
"""

import json
from collections.abc import Iterable
from pathlib import Path

from cothrom.errors import InputError, NoPlanError
from cothrom.files import PathLike, read_bytes, staged
from cothrom.geometry.boundaries import BoundarySource
from cothrom.model.dataset import Dataset
from cothrom.model.editions import edition_with_hash
from cothrom.model.stored_dataset import DATASET_FILES, dataset_from_files
from cothrom.progress import Progress
from cothrom.report.manifest import MANIFEST_FILE, PLAN_FILES, ReportManifest
from cothrom.reproducing.answer import Notes, Reproduction
from cothrom.reproducing.check_pages import Imaging, PageCheck, check_signer
from cothrom.reproducing.check_report import ReportCheck
from cothrom.reproducing.check_study import check_study
from cothrom.reproducing.differences import MismatchError
from cothrom.reproducing.pdf_text import read_text
from cothrom.reproducing.printed import PageError
from cothrom.reproducing.replaying import MAX_WORK, Replayer
from cothrom.signing.attachments import MAX_ATTACHED_BYTES, open_pdf, read_attachments
from cothrom.signing.roots import Roots, Trust
from cothrom.signing.verify import MAX_PDF_BYTES, Verification, check_signature
from cothrom.study.folder import DATASET
from cothrom.study.manifest import StudyManifest

_ATTACHED = (MANIFEST_FILE, *PLAN_FILES, *DATASET_FILES)


def reproduce(
    path: PathLike,
    *,
    all_runs: bool = False,
    trust: Trust = (),
    trust_timestamp: Trust = (),
    extract: PathLike | None = None,
    pages: bool = False,
    boundaries: BoundarySource = None,
    differences: PathLike | None = None,
    max_work: float | None = None,
    threads: int = 0,
    progress: Progress = False,
) -> Reproduction:
    """Replays a report's runs and proofs, and holds its figures and its text to the results.

    `path` is a signed report, a study's folder, or the manifest of either. With `trust`, a
    report's signer must be trusted too. `extract` is a new folder for its attachments. `pages`
    also typesets it again, on `boundaries` if it has real maps, and writes the pages that differ
    to the new folder `differences`. Runs beyond `max_work` leave it checked in part, or with
    `all_runs` are an error.
    """
    if max_work is not None and not max_work > 0:
        raise InputError("--max-work must be more than 0.")
    if not pages and (boundaries is not None or differences is not None):
        raise InputError("--boundaries and --differences are for --pages. Add it.")
    for option, folder in (("--extract", extract), ("--differences", differences)):
        if folder is not None and Path(folder).exists():
            raise InputError(f"{folder} already exists. Give {option} a new folder.")
    path, notes = Path(path), Notes()
    if path.is_dir():
        path /= MANIFEST_FILE
    content = read_bytes(path, MAX_PDF_BYTES if path.suffix == ".pdf" else MAX_ATTACHED_BYTES)
    try:
        with Replayer(
            notes,
            all_runs=all_runs,
            max_work=max_work or MAX_WORK,
            threads=threads,
            progress=progress,
        ) as replayer:
            if content.startswith(b"%PDF-") or path.suffix.lower() == ".pdf":
                signature = _check_signature(content, Roots.read(trust, trust_timestamp), notes)
                imaging = Imaging(boundaries, differences) if pages else None
                _check_pdf(content, path, signature, replayer, extract, imaging)
            elif trust or trust_timestamp or pages or extract is not None:
                raise InputError(f"{path} is not a PDF. Leave out --trust, --extract and --pages.")
            else:
                _check_manifest(content, path, replayer)
    except MismatchError as error:
        return notes.answer(str(error))
    except NoPlanError as error:
        return notes.answer(f"A run that is recorded as finished failed. {error}")
    return notes.answer(None)


def _check_signature(pdf: bytes, roots: Roots, notes: Notes) -> Verification:
    signature = check_signature(pdf, roots)
    if not signature.intact or (roots.signers and not signature.trusted):
        raise MismatchError(signature.reason)
    notes.checked.append(signature.reason if roots.signers else "The file is intact.")
    if not roots.signers:
        notes.not_checked.append("Who signed it. Use --trust with the signer's certificate.")
    return signature


def _check_pdf(
    pdf: bytes,
    path: Path,
    signature: Verification,
    replayer: Replayer,
    extract: PathLike | None,
    imaging: Imaging | None,
) -> None:
    source, notes = str(path), replayer.notes
    opened = open_pdf(pdf, source)
    files = read_attachments(opened, source)
    # Before the manifest is parsed, so that a faulty one can still be looked at.
    if extract is not None and MANIFEST_FILE in files:
        _extract(files, extract)
    manifest = ReportManifest.attached(files, source)
    check = ReportCheck(manifest, dataset_from_files(files, source), replayer)
    check_signer(manifest, signature, notes)
    text = read_text(opened, source, tagged=not check.release.is_first)
    check.figures()
    page_check = PageCheck(manifest, check.problem, check.release, files, notes)
    page_check.attachments(whole=True)
    faults = []
    try:
        page_check.text(text, timestamped=signature.timestamp is not None)
    except PageError as error:
        if check.release.is_later:
            notes.unconfirmed.append(f"That release may word its pages otherwise. {error}")
        else:
            faults.append(str(error))
    if imaging is None:
        notes.not_checked.append(
            "The maps and charts, and whether the text that a program reads is the text that the "
            f"eye sees.{'' if check.release.is_first else ' Use --pages.'}"
        )
    elif fault := page_check.images(pdf, path, imaging):
        faults.append(fault)
    if faults:
        raise MismatchError(" ".join(faults))


def _extract(files: dict[str, bytes], folder: PathLike) -> None:
    with staged(folder) as draft:
        draft.mkdir()
        for name in files.keys() & _ATTACHED:
            (draft / name).write_bytes(files[name])


def _check_manifest(content: bytes, path: Path, replayer: Replayer) -> None:
    if _format(content) == "cothrom-study":
        study = StudyManifest.from_json(content, str(path))
        check_study(study, _dataset(path.parent / DATASET, study.dataset_hash), path, replayer)
        return
    manifest = ReportManifest.from_json(content, str(path))
    dataset = _dataset(path.parent, manifest.findings.subject.dataset_hash)
    check = ReportCheck(manifest, dataset, replayer)
    check.figures()
    files = _files_in(path.parent, PLAN_FILES)
    PageCheck(manifest, check.problem, check.release, files, replayer.notes).attachments(
        whole=False
    )
    replayer.notes.not_checked.append("The signature and the pages: give the PDF for those.")


def _format(content: bytes) -> object:
    try:
        return json.loads(content)["format"]
    except (ValueError, RecursionError, LookupError, TypeError):
        return None


def _files_in(folder: Path, names: Iterable[str]) -> dict[str, bytes]:
    present = (name for name in names if (folder / name).exists())
    return {name: read_bytes(folder / name, MAX_ATTACHED_BYTES) for name in present}


def _dataset(folder: Path, wanted_hash: str) -> Dataset:
    if (folder / DATASET_FILES[0]).exists():
        return dataset_from_files(_files_in(folder, DATASET_FILES), str(folder))
    if (edition := edition_with_hash(wanted_hash)) is None:
        raise InputError(
            f"The manifest is not for the bundled dataset, and {folder} has no other. Give the "
            "PDF or the whole study folder."
        )
    return edition
