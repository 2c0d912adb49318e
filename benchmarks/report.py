"""Times the audit of the enacted national plan, and setting its pages again from the manifest.

    python benchmarks/report.py [--boundaries FILE] [--effort 1] [--keep report.pdf]

The targets are for two cores and real boundaries. Release 0.1.0 took 155 s and 37 s.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import cothrom
from cothrom.report.content import make_content
from cothrom.report.manifest import ReportManifest
from cothrom.report.render import render_report
from cothrom.signing.attachments import read_attachments

AUDIT_S, RENDERING_S = 155 / 2.5, 37 / 3


def measure(task: str, target: float, make_pdf: Callable[[], bytes]) -> bytes:
    wall, cpu = time.perf_counter(), time.process_time()
    pdf = make_pdf()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    met = "yes" if wall <= target else "NO"
    print(f"| {task} | {wall:.1f} | {cpu:.1f} | {len(pdf) / 1e6:.2f} | {target:.1f} | {met} |")
    return pdf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--boundaries", type=Path, help="the divisions' polygons")
    parser.add_argument("--effort", type=float, help="of the searches")
    parser.add_argument("--keep", type=Path, help="where to keep the signed report")
    options = parser.parse_args()
    problem = cothrom.Problem(boundaries=options.boundaries)

    def audit(folder: Path) -> bytes:
        cothrom.generate_key(folder / "key")
        out = options.keep or folder / "report.pdf"
        cothrom.audit("enacted", problem, key=folder / "key", out=out, effort=options.effort)
        return out.read_bytes()

    print("| task | wall (s) | CPU (s) | MB | target (s) | met |\n|---|--:|--:|--:|--:|---|")
    # An empty cache, so that fetched boundaries do not stand in for the schematic.
    with tempfile.TemporaryDirectory() as folder, patch.dict("os.environ", COTHROM_CACHE=folder):
        pdf = measure("Whole audit", AUDIT_S, lambda: audit(Path(folder)))
        manifest = ReportManifest.attached(read_attachments(pdf, "the report"), "the report")
        content = make_content(manifest, cothrom.Problem(boundaries=options.boundaries))
        measure(
            "Rendering alone, from reading the boundaries",
            RENDERING_S,
            lambda: render_report(content),
        )
    for answer in manifest.findings.practicable.answers:
        print(f"\n{answer.description}", *answer.explanation)


if __name__ == "__main__":
    main()
