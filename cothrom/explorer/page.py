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
from cothrom.maps.shapes import Shapes, unit_shapes
from cothrom.model.plan import Plan
from cothrom.problem.problem import Problem
from cothrom.records import digest
from cothrom.scores.registry import SCORES, compared_scores
from cothrom.study.named import named_study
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
    problem and a chart of its plans: a front opens on the baseline, an optimisation on its best
    plan, and FOLDER/PLAN_ID on that plan. `title` is the headline.
    """
    if Path(out).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"Browsers would not open {out} as a page. End its name in .html.")
    refuse_existing(out, overwrite=overwrite)
    plan_id: str | None = None
    opening: Plan | None
    if named := named_study(source):
        source, plan_id = open_study(named[0]), named[1]
    if isinstance(source, Study):
        study, opening = source, _opening(source, plan_id)
        problem = _problem_of(source, problem).with_boundaries(boundaries)
    else:
        problem = (problem or Problem()).for_plans(source).with_boundaries(boundaries)
        study, opening = None, None if source is None else problem.plan(source)
        problem = problem.for_plans(opening)
    html = _page(problem, Cast.of(problem, opening), study, title)
    write_bytes(out, html.encode(), overwrite=overwrite)
    return Path(out)


def _opening(study: Study, plan_id: str | None) -> Plan:
    best, baseline = study.best, study.problem.whole_baseline
    if plan_id is None and study.manifest.goal.objectives:
        return baseline or best
    return best if plan_id in (None, "best") else study.plan(str(plan_id))


def _problem_of(study: Study, given: Problem | None) -> Problem:
    own = study.problem
    if given is not None and (given.dataset.hash, given.spec) != (own.dataset.hash, own.spec):
        raise InputError("A study has its own dataset, region and seats. Leave the problem out.")
    return given or own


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
    words = _words(problem, cast, shapes, content) | ({"title": title} if title else {})
    html = templates.get_template("page.html.j2").render(
        words,
        front=content["front"],
        policy=_policy(script, style),
        script=script,
        style=style,
        content=base64.b64encode(packed).decode(),
    )
    return html.lstrip()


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


def _words(problem: Problem, cast: Cast, shapes: Shapes, content: Content) -> Content:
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
    if shapes.schematic:
        caveats.append("The figures go by the real borders, which the schematic may not show.")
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
        "has_enacted": cast.enacted is not None,
        "has_towns": bool(content["towns"]),
        "scopes": [(kind, text) for kind, text in _SCOPES.items() if kind in kinds],
        "scores": [SCORES[name] for name in shown_scores(problem)],
        "compared": compared_scores(problem),
        "caveat": shapes.caveat,
        "caveats": list(dict.fromkeys(filter(None, caveats))),
        "notes": region.notes,
        "credits": problem.dataset.credits,
        "version": _core.VERSION,
    }
