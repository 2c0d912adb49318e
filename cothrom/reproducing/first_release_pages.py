"""Checks the pages of a report of release 0.1.0, which this release cannot typeset, by figures.

Every figure, name and verdict must stand in its place in the order of that layout, to the precision
that it printed. Between them may stand only its fixed phrases, so that naming an older release
gains a forger no sentence of their own.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import count
from pathlib import Path

from cothrom.problem.problem import Problem
from cothrom.report.formats import clip, number, percent
from cothrom.report.manifest import ReportManifest
from cothrom.reproducing.first_release_figures import SECTIONS, Figures
from cothrom.reproducing.pdf_text import PdfText
from cothrom.reproducing.printed import Printed, Surroundings, require_captioned

_PHRASES = Path(__file__).with_name("first_release_phrases.txt")
_WAS = " => "
_LEADER = re.compile(r"\.{10,}(?=[0-9])")
_NUMBERING = re.compile(r"(?:Figure|Table)[0-9]{1,4}\.|\([0-9]{1,3}of[0-9]{1,3}\(")


def check_figures(
    pdf: PdfText,
    manifest: ReportManifest,
    problem: Problem,
    files: Mapping[str, bytes],
    *,
    timestamped: bool,
) -> None:
    """`manifest` must have been checked: its findings are taken as true."""
    plan, region = manifest.findings.plan, manifest.findings.subject.region
    around = Surroundings(
        title=f"Constituency audit: {clip(plan.title, 150)} ({clip(region, 100)})",
        author=manifest.signer.subject,
        running_title=f"{clip(region, 24)}: {clip(plan.title, 48)}",
        running_id=f"Constituency audit of plan {plan.plan_id}",
        sections=["Contents", *SECTIONS],
    )
    printed, figures = Printed(pdf, around), Figures(manifest, problem)
    phrases = [*_fixed_phrases(printed, manifest), *figures.repeatable()]
    gaps = _Gaps(printed, phrases, figures.map_labels())
    positions = {0}
    for figure in filter(None, figures.in_order(files, timestamped=timestamped)):
        starts = gaps.crossed(positions)
        texts = _wordings(figure) if isinstance(figure, str) else figure
        ends = (printed.after(start, text) for start in starts for text in texts)
        positions = {end for end in ends if end is not None}
        if not positions:
            raise printed.mismatch(max(starts), texts[0])
    if (end := max(gaps.crossed(positions))) < len(printed.text):
        raise printed.mismatch(end, None)
    captions = re.finditer(r"Figure[0-9]+\.", printed.text)
    require_captioned(pdf, {printed.page_of(found.start()) for found in captions} - {1})


def in_words_of(stated: ReportManifest, actual: ReportManifest) -> ReportManifest:
    """`actual`, with its explanation as an early build worded it if `stated` has it so."""
    given, position = stated.findings.position.explanation, actual.findings.position
    explanation = tuple(
        next((text for text in _wordings(sentence) if text in given), sentence)
        for sentence in position.explanation
    )
    position = position.model_copy(update={"explanation": explanation})
    findings = actual.findings.model_copy(update={"position": position})
    return actual.model_copy(update={"findings": findings})


def _wordings(text: str) -> tuple[str, ...]:
    """The text, and the same as early builds of that release had it."""
    return text, *(old.sub(early, text) for old, early in _rewordings() if old.search(text))


@cache
def _lines() -> list[str]:
    lines = _PHRASES.read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


@cache
def _rewordings() -> list[tuple[re.Pattern[str], str]]:
    pairs = (line.split(_WAS) for line in _lines() if _WAS in line)
    return [(re.compile(pattern), early) for pattern, early in pairs]


def _fixed_phrases(printed: Printed, manifest: ReportManifest) -> list[str]:
    findings = manifest.findings
    # The manifest of that release does not have the file's name.
    file = re.search(r"cothromverify('.{1,300}?'|[\w@%+=:,./-]{1,300}?)--trust", printed.text)
    text = "\0".join(line for line in _lines() if _WAS not in line).format(
        band=percent(findings.variance_band),
        average=findings.average.description,
        short_border=number(findings.short_border_m),
        file=file[1] if file else "",
        scored="witness" if findings.position.witness else "plan",
    )
    return text.split("\0")


class _Gaps:
    """Finds how far the text may run on from a place without saying anything new."""

    def __init__(self, printed: Printed, phrases: Iterable[str], labels: Iterable[str]) -> None:
        self._printed, self._labels = printed, set(labels)
        self._phrases = {"•", *phrases}

    def crossed(self, positions: set[int]) -> set[int]:
        reached, waiting = set(positions), list(positions)
        while waiting:
            new = {end for end in self._ends(waiting.pop()) if end is not None} - reached
            reached |= new
            waiting += new
        return reached

    def _ends(self, start: int) -> Iterator[int | None]:
        printed = self._printed
        yield from (printed.after(start, phrase) for phrase in self._phrases)
        if numbering := _NUMBERING.match(printed.text, start):
            yield numbering.end()
        if leader := _LEADER.match(printed.text, start):
            yield leader.end() + len(printed.word_at(leader.end()))
        if (position := printed.after(start, "Key")) is not None:
            yield from self._key(position)

    def _key(self, start: int) -> set[int]:
        """Where a map's numbered labels end."""
        ends = {start}
        for entry in count(1):
            texts = [f"{entry}: {label}" for label in self._labels]
            further = {
                end for at in ends for text in texts if (end := self._printed.after(at, text))
            }
            if not further:
                break
            ends = further
        return ends
