"""Writes plans for other tools."""

import csv
import io

from cothrom.plans.plan import Plan
from cothrom.plans.roster import written_names
from cothrom.tables.cells import guard_formula


def plan_to_csv(plan: Plan) -> bytes:
    """UTF-8 with the header `unit_id,constituency,seats`. No cell can run as a formula."""
    names = [guard_formula(name) for name in written_names(plan)]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(("unit_id", "constituency", "seats"))
    writer.writerows(
        (guard_formula(unit), names[label], plan.seats[label])
        for unit, label in zip(plan.unit_ids, plan.labels.tolist(), strict=True)
    )
    return text.getvalue().encode()
