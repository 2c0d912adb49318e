"""What the title of a column says that it holds."""

import re
from typing import Literal

from cothrom.tables.cells import fold

Role = Literal[
    "id", "name", "county", "lea", "town", "constituency", "new", "from", "to", "seats", "label"
]
"""A `label` is what other tools call a constituency. It counts where no title is plainer."""

_UNIT = "(?:cso)?(?:unit|ed|ded|(?:district)?electoraldivision|division|toghroinn|node|precinct)s?"
_CONSTITUENCY = "(?:dail)?(?:constituency|constituencies|district|toghlach|cheantar)(?:name)?"
_MOVED = "(?:move|moved|transfer|transferred)?"
_HEADERS: dict[Role, str] = {
    "id": rf"{_UNIT}|(?:{_UNIT})?(?:id|idstr|guid|geoid|geogid|code|cd|no|number)\d*|csoed\d+",
    "name": rf"(?:{_UNIT})?(?:name|nm|ainm|english|gaeilge|irish)(?:english|irish)?"
    rf"|(?:english|irish)name|nameof{_UNIT}|geogdesc|(?:eng|gle)name(?:v|value)?",
    "county": "(?:county|contae)(?:name|eng|english|gae|gaeilge|city|orcity)?|co|council"
    "|local(?:area|authority)",
    "lea": "(?:cso)?lea|localelectoralarea",
    "town": "(?:town|settlement|village|builtuparea)s?(?:name)?",
    "constituency": rf"(?:nameof)?{_CONSTITUENCY}\d*|const?|conseat|assignment",
    "new": rf"(?:new|proposed){_CONSTITUENCY}|{_CONSTITUENCY}(?:new|proposed)",
    "from": rf"(?:{_MOVED}from|old|current|existing)(?:{_CONSTITUENCY})?|{_CONSTITUENCY}from",
    "to": rf"(?:{_MOVED}(?:to|into)|destination)(?:{_CONSTITUENCY})?|{_CONSTITUENCY}to",
    "seats": "(?:new|to|no|noof|num|numberof|total)?(?:seats?|tds|members|suiochain)(?:count)?"
    "|magnitude",
    "label": r"zone|districtr|dist(?:rict)?(?:id|no|num|number)?|cd\d*fp|sld[lu](?:st)?",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _HEADERS.items()}


def role_of(title: str) -> Role | None:
    key = fold(title)
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(key)), None)
