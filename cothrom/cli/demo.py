"""`cothrom demo`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cothrom.cli.audit import print_audit
from cothrom.cli.options import Boundaries, Json, Overwrite, Seed, Threads, option
from cothrom.cli.output import print_json, say
from cothrom.cli.studies import MethodName, print_front

commands = typer.Typer()


@commands.command("demo")
def demo_command(
    out: Annotated[Path, option("Default: demo.", "DIR")] = Path("demo"),
    national: Annotated[
        bool, option("Audit the whole country, in place of the Cork study.", None, "--national")
    ] = False,
    method: MethodName = "search",
    boundaries: Boundaries = None,
    seed: Seed = 0,
    threads: Threads = 0,
    overwrite: Overwrite = False,
    json: Json = False,
) -> None:
    """Study County Cork, and write a signed audit of its enacted constituencies."""
    from cothrom.auditing.demo import demo

    chosen: Any = method.lower()
    done = demo(
        out,
        national=national,
        method=chosen,
        boundaries=boundaries,
        seed=seed,
        threads=threads,
        progress=True,
        overwrite=overwrite,
    )
    study = done.study
    if json:
        paths = {
            "report": str(done.report),
            "certificate": str(done.certificate),
            "map": str(done.page),
        }
        print_json(paths | ({"study": str(study.folder)} | study.to_dict() if study else {}))
        return
    if study is None:
        print_audit(done.audit)
    else:
        print_front(study)
    say(f"\nThe signed audit is {done.report}. To check it:")
    say(f"  cothrom verify {done.report} --trust {done.certificate}")
    say(f"  cothrom reproduce {done.report}")
    say(f"To explore and edit the map, open {done.page} in a browser.")
