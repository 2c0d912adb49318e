"""Finishes WeasyPrint's tags, so that the file meets PDF/UA-1 as well as declaring PDF/A-3."""

from collections.abc import Iterator
from typing import Any

from pydyf import Array, Dictionary, String  # type: ignore[import-untyped]

_SIGNATURE_FIELD = "Certification"
"""The one that `sign_pdf` fills."""

_PRINTED_AND_LOCKED = 132
_POINTS_A_PIXEL = 0.75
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
    metadata = _at(pdf, pdf.catalog["Metadata"]).stream
    metadata[0] = metadata[0].replace(b"</rdf:RDF>", _IDENTITY + b"</rdf:RDF>")
    root = _at(pdf, pdf.catalog["StructTreeRoot"])
    body, parents = _at(pdf, root["K"][0]), _at(pdf, root["ParentTree"])["Nums"]
    read: dict[bytes, set[int]] = {page: set() for page in pdf.page_references}
    for element, is_in_head in _elements(pdf, body, is_in_head=False):
        read[element["Pg"]].update(kid for kid in element["K"] if isinstance(kid, int))
        if element["S"] == "/TH":
            element["A"]["Scope"] = "/Column" if is_in_head else "/Row"
        elif element["S"] == "/Figure":  # WeasyPrint gives its box in pixels from the top.
            left, top, right, bottom = (_POINTS_A_PIXEL * it for it in element["A"]["BBox"])
            height = _at(pdf, element["Pg"])["MediaBox"][3]
            element["A"]["BBox"] = Array([left, height - bottom, right, height - top])
    for page, owners in zip(pdf.page_references, parents[1::2], strict=False):
        _mark_artifacts(_at(pdf, _at(pdf, page)["Contents"]).stream, read[page])
        owners[:] = [owner if mark in read[page] else "null" for mark, owner in enumerate(owners)]
    _add_signature_field(pdf, body, parents)


def _at(pdf: Any, reference: bytes) -> Any:
    return pdf.objects[int(reference.split()[0])]


def _elements(pdf: Any, parent: Any, *, is_in_head: bool) -> Iterator[tuple[Any, bool]]:
    """Each one below `parent`, and whether it is in the head of a table."""
    for kid in parent["K"]:
        if not isinstance(kid, int) and "K" in (element := _at(pdf, kid)):
            yield element, is_in_head
            yield from _elements(pdf, element, is_in_head=is_in_head or element["S"] == "/THead")


def _add_signature_field(pdf: Any, body: Any, parents: list[Any]) -> None:
    """Empty and invisible. A field that signing added would be in no tag."""
    page, key = pdf.page_references[0], len(parents) // 2
    field = Dictionary(
        {
            "Type": "/Annot",
            "Subtype": "/Widget",
            "FT": "/Sig",
            "Rect": Array([0] * 4),
            "F": _PRINTED_AND_LOCKED,
        }
    )
    field.update(
        T=String(_SIGNATURE_FIELD),
        TU=String("The signature of this report"),
        P=page,
        StructParent=key,
    )
    pdf.add_object(field)
    content = Dictionary({"Type": "/OBJR", "Obj": field.reference, "Pg": page})
    form = Dictionary({"Type": "/StructElem", "S": "/Form", "P": body.reference, "Pg": page})
    form["K"] = Array([content])
    pdf.add_object(form)
    body["K"].append(form.reference)
    parents += [key, form.reference]
    _at(pdf, page).setdefault("Annots", Array()).append(field.reference)
    _at(pdf, page)["Tabs"] = "/S"
    pdf.catalog["AcroForm"] = Dictionary({"Fields": Array([field.reference]), "SigFlags": 3})


def _mark_artifacts(operations: list[Any], read: set[int]) -> None:
    """WeasyPrint tags running heads and page numbers, and leaves them out of the tree."""
    for index, operation in enumerate(operations):
        if isinstance(operation, dict) and "MCID" in operation and operation["MCID"] not in read:
            operations[index - 1 : index + 1] = "/Artifact", "<</Type /Pagination>>"
