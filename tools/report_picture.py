"""Makes the README's picture from a national report. It needs poppler's pdftoppm.

make demo
python tools/report_picture.py demo/report.pdf docs/images/report.png
"""

import io
import subprocess
import sys

from PIL import Image, ImageOps
from pypdf import PdfReader

CAPTIONS = (
    "Findings",
    "What can be had, and",
    "What the witness changes.",
    "Seats are in brackets.",
)
DOTS_AN_INCH = 75
GAP = 14


def page_picture(pdf: str, number: int) -> Image.Image:
    pages = ["-f", str(number), "-l", str(number)]
    command = ["pdftoppm", "-png", "-r", str(2 * DOTS_AN_INCH), *pages, pdf]
    png = subprocess.run(command, capture_output=True, check=True).stdout
    return ImageOps.expand(Image.open(io.BytesIO(png)).reduce(2), 1, "#b9c1c5")


def main(pdf: str, out: str) -> None:
    texts = [" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages]
    numbers = [next(n for n, text in enumerate(texts, 1) if words in text) for words in CAPTIONS]
    pages = [page_picture(pdf, number) for number in numbers]
    step = pages[0].width + GAP
    sheet = Image.new("RGB", (len(pages) * step + GAP, pages[0].height + 2 * GAP), "#e7ebe9")
    for column, page in enumerate(pages):
        sheet.paste(page, (GAP + column * step, GAP))
    sheet.save(out, optimize=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
