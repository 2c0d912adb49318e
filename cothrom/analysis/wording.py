"""The sentences that say what a report's figures do and do not show."""

from collections import Counter
from collections.abc import Iterable, Iterator

from cothrom import law
from cothrom.analysis.findings import Position, ScoredPlan, Witness
from cothrom.analysis.question import MOVED, TOWNS, Question
from cothrom.errors import listing
from cothrom.export.schedule import in_words
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.problem.spec import ProblemSpec
from cothrom.scores.registry import SCORES


def score_titles(names: Iterable[str]) -> str:
    titles = (SCORES[name].title for name in names)
    # A title with further capitals, such as Polsby-Popper, is a proper name.
    return in_words([each.lower() if each[1:].islower() else each for each in titles])


def _plans(count: int) -> str:
    return f"{count:,} plan{'' if count == 1 else 's'}"


def explain_position(
    position: Position, plan: ScoredPlan, question: Question, *, avoids_water: bool
) -> Iterator[str]:
    reason = "those on which these plans can differ, among the core scores and any aims supplied"
    if question.objectives and position.compared == question.chosen:
        reason = "the objectives chosen for the search"
        reason += ", and continuity" if question.chosen != question.objectives else ""
    elif MOVED in plan.scores and MOVED not in position.compared:
        reason += ". People moved is left out, as no other map can match the baseline on it"
    yield f"The scores compared are {score_titles(position.compared)}: {reason}."
    if position.compared != question.chosen and not question.version:
        yield f"No plan found dominates it on {score_titles(question.objectives)} alone."
    if position.witness is not None:
        yield from _explain_witness(position, position.witness, plan, question)
    elif better := sum(point.dominates for point in position.front):
        yield (
            f"On {score_titles(position.axes)} alone it is dominated by {_plans(better)} on the "
            "front, but only at a cost in another score."
        )
    if position.tally.dropped:
        water = ", for depending on open water" if question.version and avoids_water else ""
        yield (
            f"Dropped from the {_plans(position.tally.found)} found: {position.tally.dropped:,}, "
            f"for not being contiguous{water} or for failing a legal check that this plan passes."
        )
    if others := sorted({point.total_seats for point in position.front} - {plan.total_seats}):
        totals = ", ".join(map(str, others))
        yield f"The front has plans of {totals} seats; this plan has {plan.total_seats}."


def explain_seat_rules(specs: Iterable[ProblemSpec], problem: Problem) -> list[str]:
    rules = []
    for spec in specs:
        total = sum(spec.seats) if spec.seats else spec.total_seats
        if sizes := sorted(set(spec.seats or spec.magnitudes or ()) - set(law.MAGNITUDES)):
            rules.append(f"a seat count of {listing(sizes)} for a constituency")
        if problem.is_national and total and total not in problem.law.statutory_totals:
            rules.append(f"{total} seats in all")
    return [
        f"The search allowed {rule}, which is outside current Irish law."
        for rule in dict.fromkeys(rules)
    ]


def _explain_witness(
    position: Position, found: Witness, plan: ScoredPlan, question: Question
) -> Iterator[str]:
    witness = found.plan
    better = [name for name in position.compared if name in found.better]
    merit = (
        f"{'meets' if question.version else 'passes'} the legal checks"
        if witness.lawful
        else "is contiguous"
    )
    rest = "" if len(better) == len(position.compared) else " and equal on the others compared"
    gains = score_titles(better)
    yield f"The witness has the same divisions, {merit}, and is better on {gains}{rest}."
    if found.worse:
        yield f"It is worse on {score_titles(found.worse)}."
    if not witness.lawful:
        yield "Like the plan audited, the witness has seats that are outside current Irish law."
    if not position.dominated_on_core:
        yield "It does not dominate the plan on all the core scores."
    if witness.total_seats != plan.total_seats:
        yield (
            f"It has {witness.total_seats} seats and this plan has {plan.total_seats}, so the "
            "comparison is not like for like."
        )
    if witness.constituencies != plan.constituencies:
        yield (
            f"It has {witness.constituencies} constituencies and this plan has "
            f"{plan.constituencies}; fewer tend to give lower sums of variance and of cut edges."
        )


def interpretive_choices(plan: Plan, problem: Problem) -> dict[str, str]:
    dataset, region, spec = problem.dataset, problem.region, problem.spec
    described = f"{region.units.height:,} divisions of the dataset “{dataset.name}”."
    choices = {
        "Divisions": " ".join([described, *dataset.notes]),
        "Adjacency": _adjacency(problem),
        "Average": f"Variances are from the {problem.average(plan.total_seats).description}.",
        "Split divisions": " ".join(
            ["Each division of the dataset goes whole into one constituency.", *plan.notes]
        ),
    }
    if any(region.counties):
        choices["Breach thresholds"] = (
            f"An overlap is a breach if it is under {spec.breach_thresholds[0]:g} of the "
            f"constituency's area and under {spec.breach_thresholds[1]:g} of the county's. The "
            "law gives no definition; this rule is the one proposed by Campion et al."
        )
    if "water_fragments" in problem.score_names:
        offered = "is not offered" if problem.avoids_water else "may be offered"
        choices["Water"] = (
            "Divisions that meet only in the sea or a lake count as adjacent in the check of "
            f"contiguity. A plan that holds together only across such water {offered} as an "
            "alternative."
        )
    if TOWNS in problem.score_names:
        choices["Towns"] = (
            "The people cut off from their town are held no worse in the answers. The figures "
            "are approximate, and the score has no standing in law."
        )
    if problem.baseline is not None:
        choices["Baseline"] = f"Changes and people moved count from “{problem.baseline.title}”."
    supplied = {
        "pinned divisions": len(spec.pinned),
        "adjacencies across physical features": len(spec.features or ()),
        "communities, an aim with no standing in law": len(spec.communities),
        "population scenarios": len(spec.scenarios),
    }
    if parts := [f"{what}: {count:,}" for what, count in supplied.items() if count]:
        choices["Supplied by the author"] = f"The manifest lists {'; '.join(parts)}."
    return choices


def _adjacency(problem: Problem) -> str:
    kinds = Counter(problem.region.edges["kind"])
    borders, corners = kinds.pop("border", 0), kinds.pop("corner", 0)
    text = f"Divisions are adjacent if they share a border ({borders:,} pairs)"
    if kinds:
        links = ", ".join(f"{kind} {count:,}" for kind, count in sorted(kinds.items()))
        text += f" or a declared link ({links})"
    contact = f"counts too ({corners:,} pairs)" if corners else "does not count"
    return f"{text}. Contact at a single point {contact}."


def omissions(problem: Problem) -> tuple[str, ...]:
    """What the model leaves out."""
    spec = problem.spec
    notes = [
        "The law asks for equality and for county boundaries only as far as practicable, and "
        "gives no formula or weights. The scores are one reading of those aims, and whether a "
        "plan meets them is for the Oireachtas and the courts.",
        "Physical features count only as far as the author supplied them."
        if spec.features is not None
        else "Rivers, mountains and other physical features are not counted."
        if not problem.avoids_water
        else "Open water counts, but rivers, mountains and other physical features do not.",
        "Communities count only as the author defined them. Public submissions are not counted."
        if spec.communities
        else "Communities, local ties and public submissions are not counted.",
        "The extent and the density of population of a constituency are not scored.",
        "Continuity is measured only as people moved, and is part of the comparison only where "
        "that score is among those compared.",
        "The search tries a tiny share of all possible maps. Better plans than those found may "
        "exist.",
    ]
    if not spec.scenarios:
        notes.append("Changes of population since the count are not considered.")
    if problem.region is not problem.dataset:
        notes.append("Only this region is examined. No plan found reaches across its boundary.")
    return tuple(notes)
