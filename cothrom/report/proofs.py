"""A report's proofs in words."""

from cothrom.analysis.floors import Proofs
from cothrom.analysis.wording import score_titles
from cothrom.bounds.arithmetic import floor_in_words
from cothrom.bounds.records import Bound, Staircase
from cothrom.errors import counted
from cothrom.export.schedule import in_words
from cothrom.scores.registry import SCORES


def describe_proofs(proofs: Proofs) -> list[str]:
    """A sentence for each that proves anything."""
    return [f"{claim}{_caveat(proof)}" for proof in proofs if (claim := _claim(proof))]


def _claim(proof: Bound | Staircase) -> str:
    if isinstance(proof, Staircase):
        return "Largest variance: at least the figures in the table." * bool(proof.variances)
    terms = [
        f"at most {counted(int(limit), 'crossing')}"
        if name == "crossings"
        else f"{score_titles([name])} of at most {floor_in_words(name, limit)}"
        for name, limit in proof.limits.items()
    ]
    scope = f" with {in_words(terms)}" if terms else ""
    if proof.value is None:
        return f"There is no map{scope}."
    return f"{SCORES[proof.score].title}: at least {proof.shown} in any map{scope}." * bool(
        proof.value
    )


def _caveat(proof: Bound | Staircase) -> str:
    if not proof.proof.finished:
        return " The proof stopped at its budget of steps, so more may be provable."
    return " This floor is weak: it comes from arithmetic alone." * (
        proof.proof.argument == "arithmetic"
    )
