"""What may follow a certification: validation data and document timestamps (PAdES B-LT, B-LTA).

pyHanko's analysis of revisions has a level for these. But it also lets through a new title, empty
fields and unused objects, and it walks every path of the file, which is slow for a long report.
"""

import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any
from xml.etree import ElementTree

from asn1crypto import crl, ocsp, x509
from pypdf import PdfReader
from pypdf.generic import IndirectObject, StreamObject

_VALIDATION_DATA = {
    "/Certs": x509.Certificate,
    "/CRLs": crl.CertificateList,
    "/OCSPs": ocsp.OCSPResponse,
}
_ADDED, _REWRITTEN = ("/DSS", "/Extensions"), ("/Metadata", "/AcroForm")
"""Entries of the catalogue."""
_SET_BY_ANY_WRITER = {"Producer", "ModDate", "ModifyDate", "MetadataDate", "InstanceID"}
_OF_A_PLAIN_FIELD = {
    "/Type", "/Subtype", "/FT", "/T", "/TU", "/V", "/F", "/Ff", "/P", "/Rect", "/AP",
}  # fmt: skip
_OBJECT = re.compile(rb"(?<![0-9])([0-9]{1,10})\s+[0-9]{1,5}\s+obj")
_END = re.compile(rb"%%EOF(?:\r\n|\r|\n)?")
_MOST_REVISIONS = 200


def is_only_archived(pdf: bytes, signature: Any) -> bool:
    """Whether nothing else follows pyHanko's `signature`. The timestamps are yet to be tested."""
    *_, start, length = signature.byte_range
    xrefs = signature.reader.xrefs
    later = range(signature.signed_revision + 1, xrefs.total_revisions)
    ends = [start + length, *(found.end() for found in _END.finditer(pdf, start + length))]
    if not 0 < len(later) == len(ends) - 1 <= _MOST_REVISIONS or ends[-1] != len(pdf):
        return False
    signed = latest = _Revision(pdf[: ends[0]])
    for number, begin, end in zip(later, ends, ends[1:], strict=False):
        listed = Counter(each.idnum for each in xrefs.explicit_refs_in_revision(number))
        # A viewer that repairs a file would use an object that no revision lists.
        written = Counter(map(int, _OBJECT.findall(pdf, begin, end)))
        latest, freed = _Revision(pdf[:end]), xrefs.refs_freed_in_revision(number)
        if written - listed or freed or not latest.only_archives(signed, listed):
            return False
    stamps = latest.timestamp_fields()
    return len(stamps) == len(signature.reader.embedded_timestamp_signatures) and bool(
        stamps or latest.validation_data()
    )


class _Revision:
    def __init__(self, pdf: bytes) -> None:
        self.reader: Any = PdfReader(io.BytesIO(pdf))
        self.root: Any = self.reader.root_object
        self.form: Any = self.root["/AcroForm"]
        tables = (*self.reader.xref.values(), self.reader.xref_objStm)
        self.numbers = {number for table in tables for number in table}

    def only_archives(self, signed: "_Revision", written: Collection[int]) -> bool:
        """`written` has the numbers of the objects that this revision adds or replaces."""
        free = {*self._new_objects(signed.numbers), *signed._replaceable()}
        self.validation_data()
        return (
            self._outline() == signed._outline()
            and self._description() == signed._description()
            and all(number in free or self._is_unchanged(number, signed) for number in written)
        )

    def timestamp_fields(self) -> set[int]:
        return {each.idnum for each in self.form["/Fields"] if _is_timestamp(each.get_object())}

    def validation_data(self) -> list[Any]:
        """It raises if an item is not of the kind that its list is for."""
        store = _entry(self.root, "/DSS")
        return [
            kind.load(stream.get_object().get_data(), strict=True).native
            for key, kind in _VALIDATION_DATA.items()
            for stream in _entry(store, key)
        ]

    def _outline(self) -> list[Any]:
        """The objects that an archive may write again, without what it may add to them."""
        stamps = self.timestamp_fields()

        def without(holder: Any, widgets: str, *free: str) -> Any:
            kept = {key: value for key, value in holder.items() if key not in (widgets, *free)}
            others = [one for one in _entry(holder, widgets) if _number(one) not in stamps]
            return _plain([kept, others])

        return [
            without(self.root, "", "/Version", *_ADDED, *_REWRITTEN),
            without(self.form, "/Fields", "/SigFlags"),
            *(without(page, "/Annots") for page in self.reader.pages),
        ]

    def _entrances(self, *of_the_catalogue: str) -> list[Any]:
        """The references through which an archive's additions are reached."""
        places = [(self.reader.trailer, "/Root"), (self.reader.trailer, "/Info")]
        places += [(self.root, key) for key in of_the_catalogue]
        places += [(self.form, "/Fields"), *((page, "/Annots") for page in self.reader.pages)]
        return [holder.raw_get(key) for holder, key in places if key in holder]

    def _replaceable(self) -> set[int | None]:
        pages = (page.indirect_reference for page in self.reader.pages)
        return {_number(each) for each in (*self._entrances(*_REWRITTEN), *pages)}

    def _new_objects(self, old: Collection[int]) -> Iterator[int]:
        waiting, seen = [(one, True) for one in self._entrances(*_ADDED, *_REWRITTEN)], set()
        while waiting:
            item, is_entrance = waiting.pop()
            if isinstance(item, IndirectObject):
                if item.idnum not in seen and (is_entrance or item.idnum not in old):
                    seen.add(item.idnum)
                    waiting.append((item.get_object(), False))
            elif isinstance(item, dict | list):
                parts = dict.values(item) if isinstance(item, dict) else item
                waiting += [(part, False) for part in parts]
        return (number for number in seen if number not in old)

    def _is_unchanged(self, number: int, signed: "_Revision") -> bool:
        """A new stream that only holds other objects, or their places, changes nothing."""
        item = self.reader.get_object(number)
        if number in signed.numbers:
            return bool(_plain(item) == _plain(signed.reader.get_object(number)))
        return isinstance(item, StreamObject) and item.get("/Type") in ("/XRef", "/ObjStm")

    def _description(self) -> set[tuple[str, str]]:
        """The title, author and so on, from both of the places where a PDF has them."""
        information = self.reader.metadata or {}
        entries = {(key[1:], str(information[key])) for key in information}
        if "/Metadata" in self.root:
            described = ElementTree.fromstring(self.root["/Metadata"].get_data())
            for subject in described.findall(".//{*}RDF/*"):
                entries |= {(name, text) for name, text in subject.items() if text}
                entries |= {(one.tag, " ".join("".join(one.itertext()).split())) for one in subject}
        return {entry for entry in entries if entry[0].rpartition("}")[2] not in _SET_BY_ANY_WRITER}


def _entry(holder: Any, key: str) -> Any:
    return holder[key] if key in holder else {}  # noqa: SIM401 (`get` would not resolve it)


def _number(item: Any) -> int | None:
    return item.idnum if isinstance(item, IndirectObject) else None


def _plain(item: Any) -> Any:
    """Comparable between two readers. References are not followed."""
    if isinstance(item, IndirectObject):
        return ("reference", item.idnum, item.generation)
    if isinstance(item, dict):
        content = item.get_data() if isinstance(item, StreamObject) else None
        return content, {key: _plain(value) for key, value in dict.items(item)}
    return [_plain(part) for part in item] if isinstance(item, list) else repr(item)


def _is_timestamp(field: Any) -> bool:
    """An invisible one, with no action or anything else that a viewer would show."""
    left, bottom, right, top = _entry(field, "/Rect") or (0, 0, 0, 0)
    return (
        field.keys() <= _OF_A_PLAIN_FIELD
        and (field.get("/FT"), field.get("/Subtype", "/Widget")) == ("/Sig", "/Widget")
        and _entry(field, "/V").get("/Type") == "/DocTimeStamp"
        and (left, bottom) == (right, top)
    )
