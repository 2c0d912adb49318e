"""Holds a report's signature, pages and attachments to its manifest, once that has been checked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from itertools import count
from pathlib import Path

from cothrom.errors import InputError, listing
from cothrom.export.plan_files import plan_to_csv
from cothrom.files import PathLike, staged
from cothrom.geometry.boundaries import BoundarySource
from cothrom.model.stored_dataset import DATASET_FILES
from cothrom.problem.problem import Problem
from cothrom.report.content import make_content
from cothrom.report.manifest import MANIFEST_FILE, ReportManifest
from cothrom.reproducing.answer import Notes
from cothrom.reproducing.differences import MismatchError, require_same, require_same_table
from cothrom.reproducing.first_release_pages import check_figures
from cothrom.reproducing.page_text import check_text
from cothrom.reproducing.pdf_text import PdfText
from cothrom.reproducing.releases import Release
from cothrom.signing.verify import Verification

_SLACK = timedelta(hours=1)
"""For typesetting after the date was taken, and for clocks that differ."""
_MOST_PAGES_WRITTEN = 100


@dataclass(frozen=True)
class Imaging:
    """What `--pages` needs."""

    boundaries: BoundarySource
    folder: PathLike | None


def check_signer(manifest: ReportManifest, signature: Verification, notes: Notes) -> None:
    require_same(manifest.signer, signature.signer, "signer")
    if manifest.printing is not None:
        is_stamped = signature.timestamp is not None
        require_same(manifest.printing.timestamped, is_stamped, "printing.timestamped")
    if signature.signed_at is None or not signature.certificate_valid_when_signed:
        raise MismatchError("The signature gives no date at which its certificate was valid.")
    midnight = datetime.combine(manifest.issued, time(), UTC)
    for what, moment in (("signature", signature.signed_at), ("timestamp", signature.timestamp)):
        if moment and not -_SLACK <= moment - midnight <= timedelta(days=1) + _SLACK:
            raise MismatchError(
                f"The report is dated {manifest.issued}, but its {what} was made on "
                f"{moment.astimezone(UTC):%Y-%m-%d}."
            )
    notes.checked.append("The signer and the date that it gives are those of its signature.")


@dataclass(frozen=True)
class PageCheck:
    manifest: ReportManifest
    problem: Problem
    release: Release
    files: Mapping[str, bytes]
    notes: Notes

    def attachments(self, *, whole: bool) -> None:
        """Unless the files came `whole` from a PDF, any of them may be absent."""
        if self.release.is_first:
            plans = self.manifest.attached_plans(self.problem)
            expected = {
                name: plan_to_csv(plan, self.problem.dataset) for name, plan in plans.items()
            }
            as_they_are = {MANIFEST_FILE, *DATASET_FILES[:5]}
        else:
            attached = make_content(self.manifest, self.problem).attachments
            expected, as_they_are = {one.name: one.content for one in attached}, {MANIFEST_FILE}
        for name in sorted(self.files.keys() - expected.keys() - as_they_are):
            raise MismatchError(f"The attachment {name} has no place in this report.")
        for name in expected.keys() - as_they_are:
            if name in self.files:
                _require_same_file(name, self.files[name], expected[name])
            elif whole:
                raise MismatchError(f"The attachment {name} is missing.")
        if present := sorted(self.files.keys() & expected.keys() - as_they_are):
            self.notes.checked.append(
                f"These are as the manifest gives them: {listing(present, 32)}."
            )

    def text(self, pdf: PdfText, *, timestamped: bool) -> None:
        if self.release.is_first:
            check_figures(pdf, self.manifest, self.problem, self.files, timestamped=timestamped)
            self.notes.checked.append(
                "Every figure, name and verdict in the text of the pages stands in its place, and "
                f"the words between them are phrases of cothrom {self.release.name}."
            )
            return
        content = make_content(self.manifest, self.problem)
        # The pages give their sizes.
        attached = tuple(replace(one, content=self.files[one.name]) for one in content.attachments)
        check_text(pdf, replace(content, attachments=attached))
        self.notes.checked.append("Every sentence and table of the pages is the manifest's.")

    def images(self, pdf: bytes, source: Path, imaging: Imaging) -> str | None:
        """Says which pages differ from those typeset again, if any do."""
        from cothrom.report.render import render_report
        from cothrom.reproducing.page_images import differing_pages

        try:
            if self.release.is_first or self.release.is_later:
                raise InputError(f"This release does not have the layout of {self.release.name}.")
            content = make_content(self.manifest, self.problem.with_boundaries(imaging.boundaries))
            typeset = render_report(content)
        except InputError as error:
            self.notes.unconfirmed.append(f"The pages were not compared as images. {error}")
            return None
        differing, pairs = self.notes.differing_pages, differing_pages(pdf, typeset)
        if (pair := next(pairs, None)) is None:
            self.notes.checked.append(
                "Typeset again, every page looks the same, with its pictures."
            )
            return None
        folder = imaging.folder or _unused(f"{source.stem}-differences")
        with staged(folder) as draft:
            draft.mkdir()
            while pair and len(differing) < _MOST_PAGES_WRITTEN:
                differing.append(pair[0])
                pair[1].save(draft / f"page-{pair[0]}.png", compress_level=3)
                pair = next(pairs, None)
        return (
            f"These pages differ from those typeset again: {listing(differing)}. {folder} has each "
            "as signed (left) and as it should be (right)."
        )


def _unused(name: str) -> Path:
    names = (Path(f"{name}-{number}" if number > 1 else name) for number in count(1))
    return next(path for path in names if not path.exists())


def _require_same_file(name: str, stated: bytes, actual: bytes) -> None:
    if stated == actual:
        return
    if name.endswith(".csv"):
        require_same_table(name, stated, actual, needed=3)
    else:
        raise MismatchError(f"The attachment {name} is not the one that the manifest gives.")
