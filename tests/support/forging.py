"""Reports as a dishonest signer would make them: altered, and then really signed."""

import copy
import io
import json
import re
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property
from hashlib import sha256
from pathlib import Path

from pypdf import PdfWriter

from cothrom.report.formats import long_date
from cothrom.signing.attachments import read_attachments
from cothrom.signing.keys import describe_certificate, load_key
from cothrom.signing.sign import sign_pdf


def changed(manifest, path, value):
    """A copy with one value replaced, or passed through a function."""
    manifest = node = copy.deepcopy(manifest)
    *parents, last = path.split(".")
    for key in parents:
        node = node[int(key) if isinstance(node, list) else key]
    last = int(last) if isinstance(node, list) else last
    node[last] = value(node[last]) if callable(value) else value
    return manifest


def fields(node, path=""):
    """One of each field in JSON: its path and value. Of rows, the first with each field is used."""
    found = {}

    def visit(node, path):
        kind = re.sub(r"\.([0-9]+|[0-9a-f]{20})(?=\.|$)", ".*", path)
        kind = re.sub(r"\.(scores|titles|columns|choices)\.[^.]+", r".\1.*", kind)
        if found.get(kind, (None, None))[1] in (None, []):
            found[kind] = path[1:], node
        if isinstance(node, dict | list):
            for key, child in node.items() if isinstance(node, dict) else enumerate(node):
                visit(child, f"{path}.{key}")

    visit(node, path)
    return {kind[1:]: field for kind, field in found.items() if kind}


def another(value):
    """A value of the same kind, as near as can be."""
    if isinstance(value, bool) or value is None:
        return not value
    if isinstance(value, int | float):
        return value + 1 if isinstance(value, int) else value * 0.9 or 0.1
    if isinstance(value, str):
        return value[:-1] + ("1" if value[-1:] != "1" else "2")
    if isinstance(value, list):
        return value[:-1] if value else [1]
    last = next((key for key in reversed(value) if value[key]), None)
    return {key: part for key, part in value.items() if key != last}


def retype(writer, old, new, page=None):
    """Replaces text within each run of the pages, and says how often."""
    fonts, count = writer.pages[0]["/Resources"]["/Font"], 0
    tables = {name.encode(): font.get_object()["/ToUnicode"] for name, font in fonts.items()}
    letters = {
        name: {
            code: bytes.fromhex(text.decode()).decode("utf-16-be")
            for code, text in re.findall(rb"<(\w{4})> <(\w*)>", table.get_data())
        }
        for name, table in tables.items()
    }
    font = None

    def code_of(letter):
        codes = {text: code for code, text in letters[font].items()}
        if letter not in codes:
            codes[letter] = b"%04x" % (0xC000 + ord(letter))
            letters[font][codes[letter]] = letter
            entry = b"\n<%s> <%04x>" % (codes[letter], ord(letter))
            tables[font].set_data(tables[font].get_data() + entry)
        return codes[letter]

    def rewrite(found):
        nonlocal font, count
        font = found[1] or font
        codes = re.findall(b"....", b"".join(re.findall(rb"<(\w*)>", found[2] or b"")))
        if old not in (text := "".join(letters[font][code] for code in codes)):
            return found[0]
        count += 1
        return b"[<%s>] TJ" % b"".join(map(code_of, text.replace(old, new)))

    for each in writer.pages if page is None else [writer.pages[page - 1]]:
        content = each["/Contents"]
        data = re.sub(rb"(/\w+) [0-9.]+ Tf|\[([^\]]*)\] TJ", rewrite, content.get_data())
        if data != content.get_data():
            content.set_data(data)
    return count


def written(writer):
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()


@dataclass
class Report:
    path: Path
    keys: Path

    @cached_property
    def files(self):
        return read_attachments(self.path.read_bytes(), "the report")

    @property
    def manifest(self):
        return json.loads(self.files["manifest.json"])

    @cached_property
    def _bare_pages(self):
        writer = PdfWriter()
        writer.append(self.path, excluded_fields=["/Annots"], import_outline=False)
        writer.root_object.pop("/AcroForm", None)
        return written(writer)

    def pages(self):
        return PdfWriter(io.BytesIO(self._bare_pages))

    def signed_with(self, path, changes, pages=None, **signing):
        """Signs these pages, or others, over changed attachments. None removes one."""
        writer = pages or self.pages()
        for name, content in (self.files | changes).items():
            if content is not None:
                is_json = isinstance(content, dict)
                writer.add_attachment(name, json.dumps(content).encode() if is_json else content)
        path.write_bytes(sign_pdf(written(writer), load_key(self.keys), **signing))
        return path

    def as_ours(self, manifest=None):
        """Pages and a manifest that give our certificate and today's date, as they truly should."""
        pages, ours = self._ours
        return PdfWriter(io.BytesIO(pages)), (manifest or self.manifest) | ours

    @cached_property
    def _ours(self):
        old, pages = self.manifest, self.pages()
        signer = describe_certificate(load_key(self.keys).certificate).model_dump()
        today, was = datetime.now(UTC).date(), old["signer"]
        swaps = {
            was["subject"]: signer["subject"],
            was["fingerprint"][:48]: signer["fingerprint"][:48],
            was["fingerprint"][48:]: signer["fingerprint"][48:],
            long_date(date.fromisoformat(old["issued"])): long_date(today),
        }
        for before, after in swaps.items():
            assert before == after or retype(pages, before, after), before
        return written(pages), {"signer": signer, "issued": today.isoformat()}

    def forged(self, path, pages, manifest, changes=(), **signing):
        """The manifest is padded to its old size, and the last page is given its new hash."""
        text = json.dumps(manifest, separators=(",", ":"), ensure_ascii=False).encode()
        padded = text.ljust(len(self.files["manifest.json"]))
        old, new = (sha256(one).hexdigest() for one in (self.files["manifest.json"], padded))
        retype(pages, old, new, page=len(pages.pages))
        return self.signed_with(path, {"manifest.json": padded, **dict(changes)}, pages, **signing)
