"""The text of one cell: cleaning it, comparing it, reading a number, keeping it from a formula."""

import math
import re
import unicodedata
from decimal import Decimal

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))
_GROUPED = re.compile(r"(-?[1-9]\d{0,2}([, '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_DOT_GROUPED = re.compile(r"(-?[1-9]\d{0,2}(\.)\d{3}(?:\.\d{3})*)(?:,(\d+))?", re.ASCII)
_DOT_IN_DOUBT = re.compile(r"-?[1-9]\d{0,2}\.\d{3}", re.ASCII)
_PLAIN = re.compile(r"-?\d+(?:[.,]\d*)?", re.ASCII)
_ROUND_IN_R = re.compile(r"[1-9]e[+-]0\d", re.ASCII)
"""R writes 100000 as 1e+05. Excel's 1.23E+05 has lost digits, and stays refused."""
_FORMULA = re.compile(r"['\s]*[=+\-@]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_LONGEST_NUMBER = 40
_GARBLED = {
    "".join(bytes([byte]).decode(page, "ignore") or chr(byte) for byte in letter.encode()): letter
    for letter in "áéíóúÁÉÍÓÚ’–"
    for page in ("cp1252", "latin-1")
}
"""What becomes of a letter when a spreadsheet opens UTF-8 as a code page, and saves it again."""
_GARBLE = re.compile("|".join(_GARBLED))


def clean(value: object) -> str:
    """A cell's value as text, without stray spaces, invisible marks or garbled fadas."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, float):
        # A fourth decimal keeps 1.234 from looking like a number with a thousands separator.
        digits = str(int(value)) if value.is_integer() else repr(float(value))
        return digits + "0" if _DOT_IN_DOUBT.fullmatch(digits) else digits
    text = str(value)
    if not text.isascii():
        text = _GARBLE.sub(lambda found: _GARBLED[found[0]], text)
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def unaccented(text: str) -> str:
    """In lower case and without fadas."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def fold(text: str) -> str:
    """Only the letters and digits, for comparing headers and place names."""
    return "".join(filter(str.isalnum, unaccented(text)))


def read_number(text: str) -> Decimal | None:
    """The value of "4", "4.0", "4,0", "1,234" or "1 234". None for other text, and for "1.234",
    which is two different numbers in two countries."""
    text = text.replace("−", "-").removeprefix("+")
    if len(text) > _LONGEST_NUMBER or _DOT_IN_DOUBT.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text) or _DOT_GROUPED.fullmatch(text):
        whole, separator, decimals = grouped.groups("0")
        return Decimal(f"{whole.replace(separator, '')}.{decimals}")
    is_plain = _PLAIN.fullmatch(text) or _ROUND_IN_R.fullmatch(text)
    return Decimal(text.replace(",", ".")) if is_plain else None


def read_whole_number(text: str) -> int | None:
    number = read_number(text)
    return int(number) if number is not None and number == int(number) else None


def guard_formula(text: str) -> str:
    """Puts an apostrophe before CSV text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unguard_formula(text: str) -> str:
    """The inverse of `guard_formula`. It also unwraps ="017", which keeps zeros in Excel."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:].lstrip()
    wrapped = _TEXT_FORMULA.fullmatch(text) if text.startswith("=") else None
    return wrapped[1] if wrapped else text
