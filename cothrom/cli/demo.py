"""`cothrom demo`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cothrom.cli.options import Boundaries, Json, Overwrite, Seed, Threads, option
from cothrom.cli.output import print_json, say
from cothrom.cli.studies import MethodName, print_front

commands = typer.Typer()


@commands.command("demo")
def demo_command(
    out: Annotated[Path, option("Default: demo.", "DIR")] = Path("demo"),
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
        method=chosen,
        boundaries=boundaries,
        seed=seed,
        threads=threads,
        progress=True,
        overwrite=overwrite,
    )
    if json:
        paths = {"report": done.report, "certificate": done.certificate, "study": done.study.folder}
        print_json({name: str(path) for name, path in paths.items()} | done.study.to_dict())
        return
    print_front(done.study)
    say(f"\nThe signed audit is {done.report}. To check it:")
    say(f"  cothrom verify {done.report} --trust {done.certificate}")
    say(f"  cothrom reproduce {done.report}")
