"""Turns the report's HTML into a PDF, with nothing in it but what it is handed."""

import io
import logging
import re
import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from datetime import UTC, date, datetime, time
from functools import partial
from types import ModuleType
from typing import Any

from cothrom.errors import InputError
from cothrom.files import asset_folder
from cothrom.maps.glyphs import font_folder
from cothrom.report.parts import Attachment, Draft, Picture
from cothrom.report.serialising import serialise_objects
from cothrom.report.tagging import finish_tags

_BASE = "file:///cothrom-report/"
"""A base for relative addresses. It is never looked for on disk."""
_FONTS = ("Sans", "Sans-Bold", "Sans-Oblique", "Serif-Bold", "SansMono")
_PANGO_ADVICE = {
    "darwin": "Install it with `brew install pango`. On Apple Silicon, also "
    "`export DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib`, and use a Python built for arm64.",
    "win32": "Install MSYS2, and in its UCRT64 shell run `pacman -S mingw-w64-ucrt-x86_64-pango`. "
    r"If that is not in C:\msys64\ucrt64\bin, set WEASYPRINT_DLL_DIRECTORIES to its folder.",
    "linux": "Install it with `apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0` "
    "(Debian, Ubuntu) or `dnf install pango` (Fedora).",
}


def load_weasyprint() -> ModuleType:
    """Call this before long work that ends in a report, to fail early without Pango."""
    try:
        # Without Pango it prints advice of its own. Without HarfBuzz-Subset it warns, and does
        # the same work with fontTools.
        with warnings.catch_warnings(), redirect_stdout(io.StringIO()):
            warnings.filterwarnings("ignore", "HarfBuzz-Subset", DeprecationWarning)
            import weasyprint
    except OSError as error:
        advice = _PANGO_ADVICE.get(sys.platform, _PANGO_ADVICE["linux"])
        raise InputError(
            f"Writing a report needs the Pango library, which did not load. {advice} "
            "`verify` and `reproduce` work without it."
        ) from error
    logging.getLogger("weasyprint").addFilter(_is_not_about_subsetting)
    module: ModuleType = weasyprint
    return module


def _is_not_about_subsetting(record: logging.LogRecord) -> bool:
    return "instead of HarfBuzz-Subset" not in str(record.msg)


def _without_spare_spaces(html: str) -> str:
    """WeasyPrint 70 breaks a text after its first word if all but a trailing space would fit.
    Indentation only costs time."""
    html = re.sub(r"(?<!\s)\s+(?=</?(?:p|h\d|t[dhr]|thead|tbody|table|div|figcaption)\b)", "", html)
    return re.sub(r"(?<![\s>])\s+(<[bi]>)", r"\1 ", html)


def _finish(document: object, pdf: Any) -> None:
    finish_tags(document, pdf)
    serialise_objects(pdf)


class Typesetter:
    def __init__(self) -> None:
        self._weasyprint = load_weasyprint()
        self._fonts = self._weasyprint.text.fonts.FontConfiguration()
        files = (font_folder() / f"DejaVu{face}.ttf" for face in _FONTS)
        style = self._weasyprint.CSS(
            string=(asset_folder("templates") / "report.css").read_text("utf-8"),
            base_url=_BASE,
            url_fetcher=self._fetcher({it.name: (it.read_bytes(), "font/ttf") for it in files}),
            font_config=self._fonts,
        )
        self._options = {"stylesheets": [style], "pdf_variant": "pdf/a-3b", "pdf_tags": True}
        self._draft: Draft | None = None

    def expect(self, draft: Draft) -> None:
        """Only a `TypesettingProcess` can work ahead."""

    expect_text = expect

    def page_count(self, draft: Draft) -> int:
        self._lay_out(draft)
        return len(self._document.pages)

    def pdf(
        self,
        draft: Draft,
        pictures: Mapping[str, Picture],
        attachments: Sequence[Attachment],
        day: date,
    ) -> bytes:
        self._lay_out(draft)
        for address, picture in pictures.items():
            self._images[_BASE + address].picture = picture
        made = datetime.combine(day, time(), UTC)
        fetcher = self._fetcher({one.name: (one.content, one.media_type) for one in attachments})
        files = [
            self._weasyprint.Attachment(
                url=_BASE + one.name,
                url_fetcher=fetcher,
                name=one.name,
                description=one.description,
                relationship="Data",
                created=made,
                modified=made,
            )
            # A PDF's tree of names must be sorted, and WeasyPrint keeps the order given.
            for one in sorted(attachments, key=lambda one: one.name)
        ]
        with warnings.catch_warnings():
            # WeasyPrint 70 leaves its colour profile to the garbage collector to close.
            warnings.filterwarnings("ignore", r"unclosed file .*\.icc", ResourceWarning)
            pdf: bytes = self._document.write_pdf(
                **self._options, attachments=files, finisher=_finish
            )
        return pdf

    def _lay_out(self, draft: Draft) -> None:
        from cothrom.report.painting import PaintedImage

        if draft == self._draft:
            return
        self._draft = None
        self._images = {
            _BASE + address: PaintedImage(partial(draft.sizes.__getitem__, address), self._fonts)
            for address in draft.sizes
        }
        html = self._weasyprint.HTML(
            string=_without_spare_spaces(draft.html), base_url=_BASE, url_fetcher=self._fetcher({})
        )
        # WeasyPrint looks for an image in its cache before it fetches one.
        self._document = html.render(self._fonts, cache=self._images, **self._options)
        self._draft = draft

    def _fetcher(self, served: Mapping[str, tuple[bytes, str]]) -> Any:
        """Serves these from memory. Any other address stops the report."""
        urls = self._weasyprint.urls
        by_url = {_BASE + name: asset for name, asset in served.items()}

        def fetch(url: str, headers: object = None) -> Any:
            content, media_type = by_url[url]
            return urls.URLFetcherResponse(url, content, {"Content-Type": media_type})

        fetcher = urls.URLFetcher(allowed_protocols=(), fail_on_errors=True)
        fetcher.fetch = fetch
        return fetcher
