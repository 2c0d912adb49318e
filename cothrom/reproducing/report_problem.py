"""Takes a report's dataset and settings, so that any plan can be scored as the report scored it."""

from cothrom.errors import InputError
from cothrom.files import PathLike, read_bytes
from cothrom.model.stored_dataset import dataset_from_files
from cothrom.problem.problem import Problem
from cothrom.report.manifest import ReportManifest
from cothrom.signing.attachments import read_attachments
from cothrom.signing.verify import MAX_PDF_BYTES, check_signature


def report_problem(path: PathLike) -> Problem:
    """The problem of an intact report. Who signed it is a question for `verify`."""
    pdf, source = read_bytes(path, MAX_PDF_BYTES), str(path)
    signature = check_signature(pdf)
    if signature.signer is None:
        raise InputError(f"{source} is not an intact signed report. {signature.reason}")
    files = read_attachments(pdf, source)
    manifest = ReportManifest.attached(files, source)
    return Problem.from_spec(dataset_from_files(files, source), manifest.problem)
