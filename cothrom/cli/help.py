"""`--help`, with a command's options grouped by purpose."""

from typing import Any

import typer
from typer.core import TyperCommand

_OWN = "Options"
_FLAGS_BY_PURPOSE = {
    "Aims and limits": "minimise weight objectives limit beat max-moved allow-water pin",
    "The map and the region": """data population county constituency corner-contact split-county
        baseline report""",
    "Seats": "seats total-seats totals constituencies magnitudes seat-range election",
    "How scores are measured": """average national-seats breach-thresholds features communities
        scenarios""",
    "Reading a plan file": "boundaries name-column seats-column sheet transfers repair",
    "The method": "method start effort repeats seed",
    "The paper's samplers (--method gibbs or metropolis)": """couplings coupling sweeps
        measured-sweeps start-temperature cooling max-temperatures contiguity candidates""",
    "Columns of the source": """id-column name-column county-column population counts select keep
        fold-counties""",
    "Borders and adjacency": """crs layer tolerance edges boundaries splits min-border
        corner-contact links link remove-links remove-link water towns""",
    "Signing": "key cert timestamp trust trust-timestamp",
    "Running and output": "threads scheduler overwrite json help",
}
_OF_DATA_COMMANDS = ("Columns of the source", "Borders and adjacency")
_MOST_UNGROUPED = 10


def _purpose(flag: str, *, builds_data: bool) -> str:
    purposes = [
        purpose for purpose, flags in _FLAGS_BY_PURPOSE.items() if flag[2:] in flags.split()
    ]
    fitting = [purpose for purpose in purposes if (purpose in _OF_DATA_COMMANDS) == builds_data]
    return next(iter(fitting + purposes), _OWN)


class _GroupedCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        parameters = self.get_params(ctx)
        if len(parameters) <= _MOST_UNGROUPED:
            super().format_options(ctx, formatter)
            return
        sections: dict[str, list[tuple[str, str]]] = {
            heading: [] for heading in ("Arguments", _OWN, *_FLAGS_BY_PURPOSE)
        }
        for parameter in parameters:
            if record := parameter.get_help_record(ctx):
                heading = _purpose(parameter.opts[0], builds_data=ctx.parent.info_name == "data")
                is_argument = parameter.param_type_name == "argument"
                sections["Arguments" if is_argument else heading].append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def group_options(app: typer.Typer) -> None:
    for command in app.registered_commands:
        command.cls = _GroupedCommand
    for group in app.registered_groups:
        if group.typer_instance is not None:
            group_options(group.typer_instance)
