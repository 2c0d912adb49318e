"""A plan's Schedule as plain text and as a Word document, for people who write submissions."""

import io
import re

from cothrom.errors import counted
from cothrom.export.schedule import ScheduleRow, schedule_rows
from cothrom.model.dataset import Dataset
from cothrom.model.plan import Plan

_COLUMNS = {"Name": 3.6, "Area": 9.4, "Number of members": 2.2}
"""With their widths in centimetres."""


def _plain(text: str) -> str:
    """On one line, and without the characters that XML cannot hold."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", " ", text).split())


def _parts(plan: Plan, dataset: Dataset) -> tuple[str, list[ScheduleRow], list[str]]:
    """The heading, the rows and the notes."""
    rows = [
        ScheduleRow(_plain(row.name), _plain(row.area), row.members)
        for row in schedule_rows(plan, dataset)
    ]
    about = (
        f"Plan {plan.id}: {counted(len(rows), 'constituency', 'constituencies')} and "
        f"{counted(plan.total_seats, 'member')}. The divisions are those of {dataset.name}; "
        "where two in one area share a name, the code of each is in brackets."
    )
    notes = [_plain(note) for note in (about, *plan.notes, *dataset.credits)]
    return _plain(f"Schedule: {plan.title}"), rows, notes


def schedule_text(plan: Plan, dataset: Dataset) -> bytes:
    heading, rows, notes = _parts(plan, dataset)
    entries = (f"{row.name} ({counted(row.members, 'member')})\n{row.area}" for row in rows)
    return "\n\n".join([heading, *entries, "\n".join(notes) + "\n"]).encode()


def schedule_docx(plan: Plan, dataset: Dataset) -> bytes:
    import docx
    from docx.oxml import OxmlElement
    from docx.shared import Cm

    heading, rows, notes = _parts(plan, dataset)
    document = docx.Document()
    about = document.core_properties
    about.title, about.author, about.comments, about.language = heading[:255], "", "", "en-IE"
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = Cm(2.9)
    document.add_heading(heading, level=1)
    table = document.add_table(rows=0, cols=len(_COLUMNS), style="Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, _COLUMNS.values(), strict=True):
        column.width = Cm(width)
    for texts in (_COLUMNS, *((row.name, row.area, str(row.members)) for row in rows)):
        for cell, text in zip(table.add_row().cells, texts, strict=True):
            cell.paragraphs[0].add_run(text).bold = texts is _COLUMNS
    # The headings repeat on each page, and screen readers announce them.
    table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    for note in ("", *notes):
        document.add_paragraph(note)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()
