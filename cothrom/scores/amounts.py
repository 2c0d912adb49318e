"""A number for each of several scores, such as limits or weights: read, and written in words."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation

from cothrom.errors import InputError
from cothrom.problem.problem import Problem
from cothrom.scores.registry import PERCENTAGE, SCORES, require_scores

Amounts = Mapping[str, float | str]
"""A number for each named score. A variance may be text such as "5%"."""


def _amount(name: str, value: float | str, role: str) -> float:
    text = str(value).strip()
    is_percentage = text.endswith("%")
    if is_percentage and SCORES[name].pattern != PERCENTAGE:
        raise InputError(f"The {role} {name}={text} cannot be a percentage. Give a number.")
    try:
        number = Decimal(text.removesuffix("%"))
        amount = float(number / 100 if is_percentage else number)
    except (InvalidOperation, ArithmeticError, ValueError):
        raise InputError(
            f"The {role} {name}={text} is not a number. Write it like 1150, 0.05 or 5%."
        ) from None
    if not math.isfinite(amount) or amount < 0:
        raise InputError(f"The {role} {name}={text} must be 0 or more: no score is ever negative.")
    return amount


def read_amounts(problem: Problem, amounts: Amounts, role: str) -> dict[str, float]:
    """`fragments` is left out: it is 0 in every result."""
    require_scores(problem, amounts)
    numbers = {name: _amount(name, value, role) for name, value in sorted(amounts.items())}
    return {name: number for name, number in numbers.items() if name != "fragments"}


def doubtful_limits(limits: Amounts) -> Iterator[str]:
    """A warning for each limit on one constituency's variance that may have lost its % sign."""
    for name in ("max_variance", "scenario_variance"):
        text = str(limits.get(name, 0)).strip()
        if not text.endswith("%") and (amount := _amount(name, text, "limit")) >= 1:
            yield (
                f"The limit {name}={text} is read as {in_full(100 * amount)}%. "
                f"If you meant {text}%, write {name}={text}%."
            )


def amounts_in_words(amounts: Mapping[str, float], *, as_scores: bool) -> str:
    def written(name: str) -> str:
        in_percent = as_scores and SCORES[name].pattern == PERCENTAGE
        value = f"{100 * amounts[name]:.10g}%" if in_percent else in_full(amounts[name])
        return f"{SCORES[name].title} {value}"

    return "; ".join(written(name) for name in SCORES if name in amounts)


def in_full(value: float) -> str:
    return f"{value:,.10g}"
