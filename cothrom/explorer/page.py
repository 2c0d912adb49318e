"""Writes the page: its words, styles, script and content, in one file."""

import base64
import hashlib
import json
import zlib
from importlib.resources import files
from pathlib import Path

import jinja2

from cothrom import _core
from cothrom.analysis.compare import PlanOrStudy
from cothrom.errors import InputError, counted
from cothrom.explorer.bundle import joined_script
from cothrom.explorer.content import (
    Content,
    has_counties,
    map_content,
    scoring_content,
    shown_scores,
)
from cothrom.explorer.plans import Cast
from cothrom.files import PathLike, asset_folder, refuse_existing, write_bytes
from cothrom.geometry.boundaries import BoundarySource
from cothrom.maps.colours import PALETTE
from cothrom.maps.shapes import unit_shapes
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.records import digest
from cothrom.scores.registry import SCORES, compared_scores
from cothrom.study.folder import MANIFEST
from cothrom.study.study import Study, open_study

_STYLES = ("base.css", "screen.css", "sheet.css")
_FONTS = (
    ("Source Sans Pro", "400", "font_source_sans_pro", "SourceSansPro-Regular.ttf"),
    ("Source Sans Pro", "600", "font_source_sans_pro", "SourceSansPro-Semibold.ttf"),
    ("Source Serif Pro", "600", "font_source_serif_pro", "SourceSerifPro-Semibold.ttf"),
)
_SCOPES = {"division": "divisions", "town": "towns", "area": "local areas", "county": "counties"}


def explore(
    source: "PlanOrStudy | None" = None,
    problem: Problem | None = None,
    *,
    out: PathLike = "map.html",
    title: str | None = None,
    boundaries: BoundarySource = None,
    overwrite: bool = False,
) -> Path:
    """Writes a map that anyone can edit in a browser, with no server and no network.

    It opens on `source`, a plan, or else on the baseline. A study, or its folder, brings its own
    problem and a chart of its front, and opens on the baseline too; STUDY/PLAN_ID opens on that
    plan. `title` is the headline.
    """
    if Path(out).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"Browsers would not open {out} as a page. End its name in .html.")
    refuse_existing(out, overwrite=overwrite)
    study, opening = study_of(source)
    if study is None:
        problem = (problem or Problem()).for_plans(source).with_boundaries(boundaries)
        opening = None if source is None else problem.plan(source)  # type: ignore[arg-type]
        problem = problem.for_plans(opening)
    elif problem not in (None, study.problem):
        raise InputError("A study has its own dataset, region and seats. Leave the problem out.")
    else:
        problem, best = study.problem.with_boundaries(boundaries), study.best
        has_front = study.manifest.goal.objectives and problem.whole_baseline
        opening = opening or (None if has_front else best)
    html = _page(problem, Cast.of(problem, opening), study, title)
    write_bytes(out, html.encode(), overwrite=overwrite)
    return Path(out)


def study_of(source: "PlanOrStudy | None") -> tuple[Study | None, Plan | None]:
    """The study that a source names, if any, and the plan of STUDY/PLAN_ID."""
    if source is None or isinstance(source, Plan):
        return None, None
    if isinstance(source, Study):
        return source, None
    path = Path(source)
    if path.is_dir() and (path / MANIFEST).is_file():
        return open_study(path), None
    if len(path.parts) > 1 and not path.exists() and (path.parent / MANIFEST).is_file():
        study = open_study(path.parent)
        return study, study.best if path.name == "best" else study.plan(path.name)
    return None, None


def _page(problem: Problem, cast: Cast, study: Study | None, title: str | None) -> str:
    folder = asset_folder("templates") / "explorer"
    shapes = unit_shapes(problem.region, problem.boundaries)
    content = map_content(problem, shapes) | scoring_content(problem, cast.opening)
    content |= cast.content(study) | {"palette": PALETTE, "fonts": _fonts()}
    content["pageKey"] = digest([cast.opening.id, cast.baseline.id, study and study.best.id])[:12]
    script = joined_script(folder / "main.js")
    style = "".join((folder / name).read_text(encoding="utf-8") for name in _STYLES)
    packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode())
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder), autoescape=True, undefined=jinja2.StrictUndefined
    )
    return (
        templates.get_template("page.html.j2")
        .render(
            _words(problem, cast, content),
            **({"title": title} if title else {}),
            caveat=shapes.caveat,
            front=content["front"],
            policy=_policy(script, style),
            script=script,
            style=style,
            content=base64.b64encode(packed).decode(),
        )
        .lstrip()
    )


def _fonts() -> list[Content]:
    """Whole and unchanged, as their licence asks, so that any name can be typed."""
    return [
        {
            "family": family,
            "weight": weight,
            "data": base64.b64encode((files(package) / "files" / name).read_bytes()).decode(),
        }
        for family, weight, package, name in _FONTS
    ]


def _policy(script: str, style: str) -> str:
    """Allows this script and this style, and no request of any kind."""
    script_hash, style_hash = (
        base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
        for text in (script, style)
    )
    return (
        f"default-src 'none'; script-src 'sha256-{script_hash}'; style-src 'sha256-{style_hash}'; "
        "img-src data:; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )


def _words(problem: Problem, cast: Cast, content: Content) -> Content:
    region = problem.region
    body = "Dáil" if problem.law.is_dail else "European Parliament"
    if problem.is_national:
        title = f"Redraw Ireland’s {'Dáil' if problem.law.is_dail else 'European'} constituencies"
    elif 0 < len(problem.spec.counties) <= 2:
        title = f"Redraw the constituencies of {' and '.join(problem.spec.counties)}"
    else:
        title = "Redraw the constituencies"
    kinds = {"division", *(group["kind"] for group in content["groups"])}
    kinds |= {"town"} if content["towns"] else set()
    caveats = [*cast.baseline.notes, *cast.opening.notes, problem.law.caveat]
    if "town_cutoff" in problem.score_names:
        caveats.append("Figures for towns are approximate, and have no standing in law.")
    return {
        "title": title,
        "subject": f"{body} constituencies · " if problem.dataset.covers_the_state else "",
        "place": problem.description,
        "standfirst": f"Move any of {counted(region.units.height, 'division')}, home to "
        f"{region.population:,} people, and see at once what it does.",
        "baseline_title": cast.baseline.title,
        "reference_heading": cast.reference_name.removeprefix("the ").capitalize(),
        "has_counties": has_counties(problem),
        "has_towns": bool(content["towns"]),
        "scopes": [(kind, text) for kind, text in _SCOPES.items() if kind in kinds],
        "scores": [SCORES[name] for name in shown_scores(problem)],
        "compared": compared_scores(problem),
        "caveats": list(dict.fromkeys(filter(None, caveats))),
        "notes": region.notes,
        "credits": problem.dataset.credits,
        "version": _core.VERSION,
    }
