"""The figures, names and verdicts of a report of release 0.1.0, in the order of its pages."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

from cothrom.analysis.findings import Constituency, Division, ScoredPlan
from cothrom.errors import counted
from cothrom.problem.problem import Problem
from cothrom.report import formats
from cothrom.report.formats import clip, number, percent
from cothrom.report.manifest import ReportManifest
from cothrom.report.searches import describe_searches
from cothrom.scores.registry import SCORES

SECTIONS = (
    "1 Findings", "2 Maps", "3 Constituencies", "4 Counties", "5 Pareto position", "6 Method",
    "7 Schedule of divisions", "8 Verifying and reproducing this report",
)  # fmt: skip
_ATTACHED = (
    "manifest.json", "plan.csv", "witness.csv", "baseline.csv", "dataset.json", "units.csv",
    "edges.csv", "corners.csv", "faces.csv",
)  # fmt: skip
_MOST_TRANSFERS = 150

Texts = Iterator[str | tuple[str, ...]]
"""A tuple has the precisions to which one figure may be printed."""


def _only(condition: object, *texts: str) -> Iterable[str]:
    return texts if condition else ()


def _people(count: int) -> str:
    return counted(count, "person", "people")


def _constituencies(plan: ScoredPlan) -> str:
    return counted(plan.constituencies, "constituency", "constituencies")


def _divisions(listed: Sequence[Division]) -> str:
    """Names with their codes. Without a code, a name that is repeated takes its id."""
    uses = Counter(division.name for division in listed)

    def described(division: Division) -> str:
        name = division.name or division.unit_id
        code = division.code or (division.unit_id if uses[name] > 1 else name)
        return name if code == name else f"{name} ({code})"

    return "; ".join(map(described, listed))


class Figures:
    def __init__(self, manifest: ReportManifest, problem: Problem) -> None:
        self._manifest, self._problem = manifest, problem
        self._findings = findings = manifest.findings
        self._plan, self._position = findings.plan, findings.position
        self._searches = describe_searches(manifest.studies, problem)
        witness, enacted = findings.position.witness, findings.enacted
        is_enacted = enacted and enacted.plan_id == self._plan.plan_id
        self._columns = {"This plan (enacted)" if is_enacted else "This plan": self._plan}
        for heading, other in (("Enacted", enacted), ("Baseline", findings.baseline)):
            if other and all(other.plan_id != one.plan_id for one in self._columns.values()):
                self._columns[heading] = other
        self._columns |= {"Witness": witness.plan} if witness else {}

    def repeatable(self) -> Iterator[str]:
        """True wherever they stand: notes on plans, and headings that each page has again."""
        findings = self._findings
        for plan in filter(None, (*self._columns.values(), findings.enacted, findings.baseline)):
            yield from _only(plan.notes, f"{clip(plan.title, 120)}. {' '.join(plan.notes)}")
        yield f"Score {' '.join(self._columns)} Definition and source"
        yield from (" ".join([*part.runs[0]] * 2) for part in self._searches.parts if part.runs)
        yield f"Sources of the maps. {' '.join(findings.subject.credits)}"

    def map_labels(self) -> Iterator[str]:
        """Those that a crowded map puts in a key."""
        witness = self._position.witness
        for row in (*self._findings.constituencies, *(witness.constituencies if witness else ())):
            yield from (row.name, f"{row.name} ({row.seats})")
            for variance in (f"{row.variance:+z.1%}", f"{row.variance:+z.2%}"):
                yield f"{row.name}: {variance.replace('-', '−')}"

    def in_order(self, files: Mapping[str, bytes], *, timestamped: bool) -> Texts:
        sections = (
            self._changes(), self._equality(), self._counties(), self._pareto(), self._method(),
            self._schedule(), self._checking(files, timestamped),
        )  # fmt: skip
        yield from chain(self._first_page(), self._contents())
        for heading, section in zip(SECTIONS[1:], sections, strict=True):
            yield from (heading, *section)

    def _notes(self) -> Iterator[tuple[str, str]]:
        seen: set[str] = set()
        for index, (heading, plan) in enumerate(self._columns.items()):
            if new := [note for note in plan.notes if note not in seen]:
                yield f"Note on the {heading.lower()} plan" if index else "Note", " ".join(new)
                seen.update(new)

    def _scores(self, name: str, plans: Iterable[ScoredPlan]) -> list[str]:
        return [SCORES[name].title, *(SCORES[name].format(one.scores.get(name)) for one in plans)]

    def _first_page(self) -> Texts:
        findings, plan, position = self._findings, self._plan, self._position
        subject, checks, signer = findings.subject, findings.checks, self._manifest.signer
        yield from (formats.long_date(self._manifest.issued), "Constituency audit")
        yield from (clip(plan.title, 110), f"{clip(subject.region, 110)}:")
        sizes = (counted(plan.total_seats, "seat"), _people(subject.population))
        yield ", ".join([_constituencies(plan), *sizes, counted(subject.units, "division")])
        failed = sum(not check.passed for check in checks)
        outcome = f"fails {failed} of the" if failed else "passes all"
        yield f"{SECTIONS[0]} The plan {outcome} {len(checks)} legal checks made here."
        for check in checks:
            yield f"{'Pass' if check.passed else 'Fail'} {formats.check_title(check.name)}."
            yield from (clip(check.detail, 220), check.source)
        beyond = f"{number(findings.beyond_band)} of {_constituencies(plan)}"
        beyond = f"{beyond} {'is' if findings.beyond_band == 1 else 'are'}"
        yield f"{beyond if findings.beyond_band else 'No constituency is'} more than"
        yield f"{percent(findings.variance_band)} from the average. Score {' '.join(self._columns)}"
        for name, score in SCORES.items():
            if score.core or name in (*position.compared, *position.core):
                yield from (*self._scores(name, self._columns.values()), score.definition)
        yield f"{findings.average.description}."
        for heading, other in self._columns.items():
            if (
                average := self._problem.average(other.total_seats)
            ).seats != findings.average.seats:
                yield f"The {heading.lower()} plan has {counted(average.seats, 'seat')}, so its"
                yield f"average is {number(average.value, 2)}."
        if findings.baseline and "Baseline" not in self._columns:
            is_own = findings.baseline.plan_id == plan.plan_id
            yield f"The baseline is {'this plan' if is_own else 'the enacted plan'}."
        yield position.verdict
        yield from _only(position.dominated, "A plan that dominates this one, the witness, is")
        yield clip(" ".join(position.explanation), 1100)
        for heading, note in self._notes():
            yield from (f"{heading}.", clip(note, 380))
        yield f"Signed by {clip(signer.subject, 120)}{' (self-signed)' * signer.self_signed};"
        yield "This is not a publication of the Electoral Commission."

    def _contents(self) -> Texts:
        findings, subject = self._findings, self._findings.subject
        yield from ("Contents", *SECTIONS, "What was audited", "Plan", self._plan.title)
        yield from ("Plan id", self._plan.plan_id, "Area", subject.region, "Dataset")
        yield from (subject.dataset, f"Average The {findings.average.description}")
        yield from ("Enacted plan", findings.enacted.title) if findings.enacted else ()
        yield from ("Baseline", findings.changes.baseline_title) if findings.changes else ()
        yield from chain(*self._notes())

    def _changes(self) -> Texts:
        if not (changes := self._findings.changes):
            yield "There is no baseline plan, so no change is measured."
            return
        yield f"The baseline is {changes.baseline_title}."
        moved = f"{counted(changes.moved_units, 'division')}, with"
        moved = f"The plan moves {moved} {_people(changes.moved_population)},"
        yield moved if changes.moved_units else "No division changes constituency,"
        for transfer in changes.transfers[:_MOST_TRANSFERS]:
            yield from (transfer.origin, transfer.destination, number(len(transfer.unit_ids)))
            yield number(transfer.population)
        if len(changes.transfers) > _MOST_TRANSFERS:
            yield f"These are the largest {_MOST_TRANSFERS} of {number(len(changes.transfers))}."
        for row in changes.successions:
            yield from (row.baseline_name or "none: new", str(row.baseline_seats or ""))
            yield from (row.name or "none: abolished", str(row.seats or ""))

    def _constituency_rows(self, rows: Sequence[Constituency]) -> Texts:
        for row in rows:
            yield from (row.name, *map(number, (row.seats, row.population, row.people_per_seat)))
            for variance in (row.variance, row.voter_variance):
                yield formats.signed(variance), f"{variance:+z,.2%}".replace("-", "−")
            flags = {f"in {number(row.pieces)} pieces": row.pieces != 1}
            flags |= {"outside band": row.beyond_band, "weak link": bool(row.weak_links)}
            yield ", ".join(flag for flag, applies in flags.items() if applies)

    def _equality(self) -> Texts:
        rows = self._findings.constituencies
        yield from self._constituency_rows(rows)
        links = [(row.name, link) for row in rows for link in row.weak_links]
        yield from _only(not links, "No constituency of this plan is flagged.")
        for name, link in links:
            length = "" if link.length_m is None else f", {number(link.length_m, 1)} m"
            yield from (name, " and ".join(link.unit_names), link.kind + length)
            yield number(link.population)

    def _counties(self) -> Texts:
        findings, scores, rule = self._findings, self._plan.scores, self._findings.thresholds
        if not findings.overlaps:
            yield "The dataset names no counties, so there are no overlaps,"
            return
        counts = [counted(int(scores["crossings"]), "crossing")]
        if "breaches" in scores:
            counts.insert(0, counted(int(scores["breaches"]), "breach", "breaches"))
        yield f"The plan has {' and '.join(counts)}."
        is_one_county = len(findings.subject.counties) == 1
        yield from _only(is_one_county, "It lies within one county, so it can have neither.")
        if rule:
            yield f"{percent(rule.constituency)} of its constituency’s and under"
            yield f"{percent(rule.county)} of its county’s."
        for row in sorted(findings.overlaps, key=lambda row: row.county.lower()):
            cells = (row.county, row.constituency, number(row.units), number(row.population))
            yield from _only(row.breach, *cells)
        yield " ".join(rule.explanation) if rule and not is_one_county else ""
        for row in findings.overlaps:
            yield from (row.constituency, row.county, number(row.population))
            yield formats.square_km(row.area_m2)
            yield from map(formats.share, (row.constituency_area_share, row.county_area_share))
            yield formats.share(row.constituency_population_share)
            yield formats.share(row.county_population_share)
            yield "breach" if row.breach else "crossing" * row.crossing
            yield from _only(row.in_region == "sometimes", "*")
            yield from _only(rule and row.breach != row.breach_by_population, "†")

    def _pareto(self) -> Texts:
        position, plan, tally = self._position, self._plan, self._position.tally
        yield from (position.verdict, " ".join(position.explanation))
        yield from map(number, (tally.found, tally.dropped, tally.kept, len(position.front)))
        for row in position.improvements:
            score = SCORES[row.score]
            yield from (score.title, score.format(row.value), score.format(row.best))
            yield score.format(row.gain).replace("%", " pts") if row.gain else "none"
            yield from _only(row.gain, row.plan_id or "")
        if witness := position.witness:
            rival = witness.plan
            yield f"The witness: a plan that dominates this one Plan {rival.plan_id} has"
            yield f"{_constituencies(rival)} and {counted(rival.total_seats, 'seat')}."
            yield from _only(
                not rival.lawful, "Like the audited plan, it is outside current Irish law."
            )
            verdicts = dict.fromkeys(witness.better, "better") | dict.fromkeys(
                witness.worse, "worse"
            )
            for name in self._score_names():
                yield from (*self._scores(name, (plan, rival)), verdicts.get(name, "equal"))
                yield from _only(name not in position.compared, "(not among the scores compared)")
            yield from self._constituency_rows(witness.constituencies)

    def _score_names(self) -> list[str]:
        return [name for name in SCORES if name in self._plan.scores]

    def _method(self) -> Texts:
        findings, parts = self._findings, self._searches.parts
        yield from (*findings.notes, *chain(*findings.choices.items()))
        for name in self._score_names():
            yield from self._scores(name, self._columns.values())
            yield f"{SCORES[name].definition} {SCORES[name].source or 'No source in law'}."
        yield from _only(parts[1:], f"It had {len(parts)} parts.")
        yield from chain(*self._searches.shared.items())
        for index, part in enumerate(parts, 1):
            yield from _only(part.settings, f"Part {index}")
            for heading, text in part.settings.items():
                yield from (f"{heading}:", f"{text.removesuffix('.')}.")
            yield from _only(part.runs, "Every run" + f" of part {index}" * bool(parts[1:]))
            yield from (cell for run in part.runs for cell in run.values())
        for run in (trace.run_id[:8] for trace in self._manifest.traces):
            yield from (f"The terms of the energy in run {run}.", f"Cooling of run {run}.")

    def _schedule(self) -> Texts:
        for row in self._findings.constituencies:
            yield from (row.name, f"{counted(row.seats, 'seat')}, {_people(row.population)}")
            for entry in self._findings.schedule:
                if entry.constituency == row.name:
                    place = f"{'The whole of' if entry.whole_county else 'In'} {entry.county},"
                    count = counted(len(entry.divisions), "division")
                    yield f"{place if entry.county else ''} {count}:"
                    yield f"{_divisions(entry.divisions)}."

    def _checking(self, files: Mapping[str, bytes], timestamped: bool) -> Texts:
        manifest, signer, subject = self._manifest, self._manifest.signer, self._findings.subject
        yield from ("Signer", signer.subject, "Issued by")
        yield "The signer: the certificate is self-signed" if signer.self_signed else signer.issuer
        yield f"SHA-256 fingerprint {signer.fingerprint} Date {formats.long_date(manifest.issued)},"
        has = "The signature also carries an RFC 3161" if timestamped else "There is no independent"
        yield f"by the signer’s own clock. {has} timestamp."
        yield "A self-signed certificate" if signer.self_signed else "A valid signature"
        for name in (name for name in _ATTACHED if name in files):
            yield from (name, number(len(files[name])))
        yield from (*subject.credits, f"Dataset hash {subject.dataset_hash} Software")
        yield ", ".join(f"{name} {version}" for name, version in manifest.software.items())
