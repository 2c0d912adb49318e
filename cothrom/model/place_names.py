"""Compares the names of places, in English or Irish."""

import re

from cothrom.tables.cells import clean, unaccented

_IRISH = {
    "Carlow": "Ceatharlach, Cheatharlach",
    "Cavan": "An Cabhán, an Chabháin",
    "Clare": "An Clár, an Chláir",
    "Cork": "Corcaigh, Chorcaí",
    "Donegal": "Dún na nGall, Dhún na nGall",
    "Dublin": "Baile Átha Cliath, Bhaile Átha Cliath",
    "Galway": "Gaillimh, na Gaillimhe",
    "Kerry": "Ciarraí, Chiarraí",
    "Kildare": "Cill Dara, Chill Dara",
    "Kilkenny": "Cill Chainnigh, Chill Chainnigh",
    "County Laois": "Contae Laoise",
    "Leitrim": "Liatroim, Liatroma",
    "Limerick": "Luimneach, Luimnigh",
    "Longford": "An Longfort, an Longfoirt",
    "Louth": "Lú",
    "Mayo": "Maigh Eo, Mhaigh Eo",
    "Meath": "An Mhí, na Mí",
    "Monaghan": "Muineachán, Mhuineacháin",
    "Offaly": "Uíbh Fhailí",
    "Roscommon": "Ros Comáin",
    "Sligo": "Sligeach, Shligigh",
    "Tipperary": "Tiobraid Árann, Thiobraid Árann",
    "Waterford": "Port Láirge, Phort Láirge",
    "Westmeath": "An Iarmhí, na hIarmhí",
    "Wexford": "Loch Garman",
    "Wicklow": "Cill Mhantáin, Chill Mhantáin",
    "Fingal": "Fine Gall, Fhine Gall",
    "Rathdown": "Ráth an Dúin",
    "Drogheda": "Droichead Átha",
    "Newbridge": "An Droichead Nua, Droichead Nua",
    "Ashbourne": "Cill Dhéagláin",
    "Laytown": "An Inse",
    "Bettystown": "Baile an Bhiataigh",
    "Shannon": "Sionainn",
    "Kells": "Ceanannas",
    "Sallins": "Na Solláin",
    "North": "Thuaidh",
    "South": "Theas",
    "East": "Thoir",
    "West": "Thiar",
    "Central": "Lár, Láir",
    "Bay": "Cuan",
    "City": "Cathair",
    "County": "Contae, Co",
    "St": "Saint",
}
"""The words of which counties' and constituencies' names are made, with their genitives, and
large towns for which no division is named. Other Irish names come from the divisions'."""
_ENGLISH = {
    unaccented(form): word.lower() for word, forms in _IRISH.items() for form in forms.split(", ")
}
_PHRASE = re.compile(rf"\b({'|'.join(sorted(_ENGLISH, key=len, reverse=True))})\b")
_HYPHEN = r"(?<!-[oOiI]n)-(?![oOiI]n-)"
"""Between two names, and not as in Carrick-on-Suir."""
_QUALIFIER = re.compile(
    rf"{_HYPHEN}.*| ?\(.*| (?:Urban|Rural|North|South|East|West|Upper|Lower|Village|No\.|[A-K]"
    r"|Thuaidh|Theas|Thoir|Thiar|Uimh\.)(?![a-záéíóú]).*"
)


def english_words(name: str) -> list[str]:
    """["cork", "north", "central"] for "Corcaigh Thuaidh-Lár"."""
    text = " ".join(re.findall(r"[^\W_]+", re.sub("['’]", "", unaccented(clean(name)))))
    text = _PHRASE.sub(lambda found: _ENGLISH[found[1]], text)
    return re.sub(r"^(bay|city) (\w+)", r"\2 \1", re.sub(r"^(an|na|the) ", "", text)).split()


def place_key(name: str) -> str:
    return "".join(english_words(name))


def stem(name: str) -> str:
    """The place for which a division is named: "Mallow" for "Mallow North Urban"."""
    return _QUALIFIER.sub("", name)


def spellings(town: str) -> list[str]:
    """The census joins the names of towns that have met, and gives some two names."""
    short = town.removesuffix(" and suburbs")
    parts = re.split(rf" or |{_HYPHEN}| ?[()]", short.removesuffix(" city"))
    return list(dict.fromkeys(filter(None, [town, short, *parts])))
