"""Turns the report's HTML into a PDF, with nothing in it but what it is handed."""

import re
import warnings
from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import Any

from cothrom.errors import InputError
from cothrom.files import asset_folder
from cothrom.maps.glyphs import font_folder, legible
from cothrom.report.content import Attachment

_BASE = "file:///cothrom-report/"
"""A base for relative addresses. It is never looked for on disk."""
_FONTS = ("Sans", "Sans-Bold", "Sans-Oblique", "Serif-Bold", "SansMono")


def load_weasyprint() -> ModuleType:
    """Call this before long work that ends in a report, to fail early without Pango."""
    try:
        import weasyprint
    except OSError as error:
        raise InputError(
            "Writing a report needs the Pango library, which did not load. Install it with "
            "`apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0` (Debian, Ubuntu), "
            "`dnf install pango` (Fedora) or `brew install pango` (macOS). "
            "`verify` and `reproduce` work without it."
        ) from error
    module: ModuleType = weasyprint
    return module


def _without_trailing_spaces(html: str) -> str:
    """WeasyPrint 70 breaks a text after its first word if all but a trailing space would fit."""
    html = re.sub(r"(?<!\s)\s+(?=</(?:p|h\d|td|figcaption)>)", "", html)
    return re.sub(r"(?<![\s>])\s+(<[bi]>)", r"\1 ", html)


class Typesetter:
    def __init__(self, svgs: Mapping[str, bytes]) -> None:
        self._weasyprint = load_weasyprint()
        self._assets = {
            "report.css": ((asset_folder("templates") / "report.css").read_bytes(), "text/css"),
            **{name: (svg, "image/svg+xml") for name, svg in svgs.items()},
            **{
                name: ((font_folder() / name).read_bytes(), "font/ttf")
                for name in (f"DejaVu{face}.ttf" for face in _FONTS)
            },
        }
        self._fonts = self._weasyprint.text.fonts.FontConfiguration()

    def page_count(self, html: str) -> int:
        return len(self._html(html).render(font_config=self._fonts).pages)

    def pdf(self, html: str, attachments: Sequence[Attachment]) -> bytes:
        fetcher = self._fetcher({one.name: (one.content, one.media_type) for one in attachments})
        files = [
            self._weasyprint.Attachment(
                url=_BASE + one.name,
                url_fetcher=fetcher,
                name=one.name,
                description=one.description,
                relationship="Data",
            )
            # A PDF's tree of names must be sorted, and WeasyPrint keeps the order given.
            for one in sorted(attachments, key=lambda one: one.name)
        ]
        with warnings.catch_warnings():
            # WeasyPrint 70 leaves its colour profile to the garbage collector to close.
            warnings.filterwarnings("ignore", r"unclosed file .*\.icc", ResourceWarning)
            pdf: bytes = self._html(html).write_pdf(
                font_config=self._fonts, pdf_variant="pdf/a-3b", attachments=files
            )
        return pdf

    def _html(self, html: str) -> Any:
        fetcher = self._fetcher(self._assets)
        return self._weasyprint.HTML(
            string=_without_trailing_spaces(legible(html)), base_url=_BASE, url_fetcher=fetcher
        )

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
