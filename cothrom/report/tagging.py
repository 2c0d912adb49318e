"""Finishes WeasyPrint's tags, so that the file meets PDF/UA-1 as well as declaring PDF/A-3."""

from collections.abc import Iterator
from typing import Any

_IDENTITY = b"""<rdf:Description rdf:about="" xmlns:pdfuaid="http://www.aiim.org/pdfua/ns/id/"
 pdfuaid:part="1"/>
<rdf:Description rdf:about="" xmlns:pdfaExtension="http://www.aiim.org/pdfa/ns/extension/"
 xmlns:pdfaSchema="http://www.aiim.org/pdfa/ns/schema#"
 xmlns:pdfaProperty="http://www.aiim.org/pdfa/ns/property#">
<pdfaExtension:schemas><rdf:Bag><rdf:li rdf:parseType="Resource">
<pdfaSchema:schema>PDF/UA identification</pdfaSchema:schema>
<pdfaSchema:namespaceURI>http://www.aiim.org/pdfua/ns/id/</pdfaSchema:namespaceURI>
<pdfaSchema:prefix>pdfuaid</pdfaSchema:prefix>
<pdfaSchema:property><rdf:Seq><rdf:li rdf:parseType="Resource">
<pdfaProperty:name>part</pdfaProperty:name>
<pdfaProperty:valueType>Integer</pdfaProperty:valueType>
<pdfaProperty:category>internal</pdfaProperty:category>
<pdfaProperty:description>The part of ISO 14289</pdfaProperty:description>
</rdf:li></rdf:Seq></pdfaSchema:property>
</rdf:li></rdf:Bag></pdfaExtension:schemas>
</rdf:Description>"""
"""PDF/A allows the identifier of PDF/UA only with this description of it."""


def finish_tags(document: object, pdf: Any) -> None:
    """A `finisher` for WeasyPrint. `pdf` is pydyf's, and not yet written."""

    def at(reference: bytes) -> Any:
        return pdf.objects[int(reference.split()[0])]

    def marks(element: Any) -> Iterator[int]:
        for kid in element["K"]:
            if isinstance(kid, int):
                yield kid
            elif "K" in at(kid):
                yield from marks(at(kid))

    metadata = at(pdf.catalog["Metadata"]).stream
    metadata[0] = metadata[0].replace(b"</rdf:RDF>", _IDENTITY + b"</rdf:RDF>")
    root = at(pdf.catalog["StructTreeRoot"])
    read: dict[bytes, set[int]] = {page: set() for page in pdf.page_references}
    for element in map(at, at(root["K"][0])["K"]):
        read[element["Pg"]].update(marks(element))
    parents = at(root["ParentTree"])["Nums"][1::2]
    for page, owners in zip(pdf.page_references, parents, strict=False):
        _mark_artifacts(at(at(page)["Contents"]).stream, read[page])
        owners[:] = [owner if mark in read[page] else "null" for mark, owner in enumerate(owners)]


def _mark_artifacts(operations: list[Any], read: set[int]) -> None:
    """WeasyPrint tags running heads and page numbers, and leaves them out of the tree."""
    for index, operation in enumerate(operations):
        if isinstance(operation, dict) and "MCID" in operation and operation["MCID"] not in read:
            operations[index - 1 : index + 1] = "/Artifact", "<</Type /Pagination>>"
