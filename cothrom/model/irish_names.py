"""Irish place names: readable letter case, and council areas as traditional counties."""

import re
import unicodedata
from collections.abc import Iterable

from cothrom.law import COUNTIES

_SMALL_WORDS = frozenset({"an", "and", "in", "na", "of", "on"})
_PREFIXED = re.compile(r"\b(an t(?=S[aeiouáéíóúlnr])|na h(?=[aeiouáéíóú])|mc)(\w)", re.IGNORECASE)
_ECLIPSED = re.compile(r"\b(Bhf|Mb|Gc|Nd|Ng|Bp|Dt)(?=\w)")
_DUBLIN_COUNCILS = frozenset({"fingal", "dun laoghaire rathdown", "dlr"})
_QUALIFIERS = re.compile(r"\b(and|city|co|council|county|north|riding|south|nr|sr)\b")


def readable(name: str) -> str:
    """`St. MARY'S (WEST)` as `St. Mary's (West)`. A name in ordinary case is left alone."""
    name = " ".join(name.split())
    if not re.sub(r"\b(St|No|Uimh|Mc)|-[a-z]+-", "", name).isupper():
        return name

    def cased(match: re.Match[str]) -> str:
        word, before = match[0].lower(), name[: match.start()]
        ends_name = match.end() == len(name)
        if re.search(r"\w\w['’]$", before) or (
            word in _SMALL_WORDS
            and not ends_name
            and (before.endswith(" ") or (before.endswith("-") and word in ("in", "on")))
        ):
            return word
        return word.capitalize()

    text = re.sub(r"[^\W\d_]+", cased, name)
    text = _ECLIPSED.sub(lambda match: match[0][:-1].lower() + match[0][-1].upper(), text)
    return _PREFIXED.sub(_with_prefix, text)


def _with_prefix(match: re.Match[str]) -> str:
    """`an tSagairt`, `na hInse` and `McKee`."""
    return match[1][:-1] + match[1][-1].lower() + match[2].upper()


def traditional_counties(areas: Iterable[str]) -> dict[str, str]:
    """{area: its county} for those of `areas` that are Irish counties, cities or councils."""
    counties = {}
    for area in areas:
        plain = unicodedata.normalize("NFKD", area).encode("ascii", "ignore").decode().lower()
        core = " ".join(_QUALIFIERS.sub(" ", re.sub(r"[^a-z0-9]+", " ", plain)).split())
        county = "Dublin" if core in _DUBLIN_COUNCILS else core.capitalize()
        if county in COUNTIES:
            counties[area] = county
    return counties
