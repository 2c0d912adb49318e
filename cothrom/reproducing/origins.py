"""Checks what a manifest says of where it came from: the release, the data and named plans."""

from cothrom.model.editions import bundled_edition, provenance
from cothrom.model.plan import Plan, PlanRecord
from cothrom.problem.problem import Problem
from cothrom.problem.region import cut_constituencies
from cothrom.problem.spec import BREACH_THRESHOLDS, STRICTEST_THRESHOLDS, ProblemSpec
from cothrom.report.manifest import ReportManifest
from cothrom.reproducing.answer import Notes
from cothrom.reproducing.differences import MismatchError, require_same
from cothrom.reproducing.releases import Release, check_release
from cothrom.study.manifest import StudyManifest
from cothrom.tables.cells import fold


def check_origins(
    manifest: ReportManifest | StudyManifest, problem: Problem, notes: Notes
) -> Release:
    notes.provenance = data = provenance(problem.dataset)
    if data.kind == "false_claim":
        raise MismatchError(data.description)
    release = check_release(manifest, problem.dataset)
    notes.release = release.name
    if release.is_later:
        notes.unconfirmed.append(
            f"It names cothrom {release.name}, which is later than this release. Upgrade to check "
            "it in full."
        )
    spec = manifest.problem
    _check_thresholds(spec)
    if data.edition is not None:
        if spec.baseline is not None:
            _check_named_plan(
                spec.baseline, "The baseline", problem, data.edition, is_cut=spec.baseline_is_cut
            )
        if isinstance(manifest, ReportManifest):
            _check_named_plan(manifest.plan, "The plan", problem, data.edition, is_cut=False)
    if data.is_bundled:
        notes.checked.append(f"{data.description} So are their names, points and enacted plans.")
    else:
        notes.not_checked.append(f"Whether the data are true. {data.description}")
    return release


def _check_thresholds(spec: ProblemSpec) -> None:
    """The pages call these the strictest, unless the author chose the thresholds."""
    allowed = [None, spec.breach_thresholds]
    allowed += [STRICTEST_THRESHOLDS] if spec.breach_thresholds == BREACH_THRESHOLDS else []
    if spec.search_thresholds not in allowed:
        require_same(spec.search_thresholds, allowed[-1], "problem.search_thresholds")


def _check_named_plan(
    record: PlanRecord, path: str, problem: Problem, edition: int, *, is_cut: bool
) -> None:
    """A plan with an Act's title must be that Act's, and one with its map must not swap names."""
    unit_ids = problem.region.unit_ids
    stated = Plan.from_record(record, unit_ids)
    acts = [(act, act.restricted(unit_ids)) for act in bundled_edition(edition).plans.values()]
    for act, true in acts:
        if fold(act.title) == fold(record.title):
            if stated != true or stated.names != true.names:
                part = "boundaries or seats" if stated != true else "names for its constituencies"
                raise MismatchError(f"{path} is called “{record.title}”, but has other {part}.")
            cut = bool(cut_constituencies(act, unit_ids))
            require_same(is_cut, cut, f"Whether the region cuts {path.lower()}")
    # Two Acts may draw a region alike.
    alike = [true for _, true in acts if stated == true]
    for label, name in enumerate(stated.names):
        places = {true.names.index(name) for true in alike if name in true.names}
        if places and label not in places:
            raise MismatchError(
                f"{path} has the map of {alike[0].title}, but calls another constituency {name}."
            )
