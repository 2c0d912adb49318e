"""Maps of plans as matplotlib figures."""

from functools import partial

from matplotlib.figure import Figure

from cothrom.errors import InputError, counted
from cothrom.geometry.boundaries import BoundarySource
from cothrom.maps.atlas import Atlas
from cothrom.maps.figures import figure_bytes, figure_style
from cothrom.maps.plan_map import plan_figure
from cothrom.maps.shapes import unit_shapes
from cothrom.maps.themes import change_theme
from cothrom.problem.problem import PlanSource, Problem
from cothrom.scores.continuity import have_moved, match_constituencies


def plot_plan(
    plan: PlanSource, problem: Problem | None = None, *, boundaries: BoundarySource = None
) -> Figure:
    """A map of a plan, with its key, notes and credits. Without boundaries it is a schematic."""
    problem = (problem or Problem()).for_plans(plan).with_boundaries(boundaries)
    plan = problem.plan(plan)
    with figure_style():
        return for_notebooks(plan_figure(_atlas(problem), plan))


def plot_changes(
    plan: PlanSource,
    problem: Problem | None = None,
    *,
    baseline: PlanSource | None = None,
    boundaries: BoundarySource = None,
) -> Figure:
    """A map of the divisions that change constituency from `baseline`, by default the problem's."""
    problem = (problem or Problem()).for_plans(plan).with_boundaries(boundaries)
    before = problem.baseline if baseline is None else problem.plan(baseline)
    if before is None:
        raise InputError("There is no plan to count changes from. Give one as `baseline`.")
    plan, atlas, people = problem.plan(plan), _atlas(problem), problem.figures.population
    moved = have_moved(plan, before, match_constituencies(plan, before, people))
    theme = change_theme(atlas, plan, problem.region.units["unit_id"].filter(moved).to_list())
    caption = (
        f"Changes from {before.title}: {counted(int(moved.sum()), 'division')}, "
        f"with {people[moved].sum():,} people."
    )
    with figure_style():
        return for_notebooks(plan_figure(atlas, plan, theme, caption))


def for_notebooks(figure: Figure) -> Figure:
    """A notebook shows a bare figure only once pyplot has been used, so give it its own way."""
    vars(figure)["_repr_png_"] = partial(figure_bytes, figure, "png")
    return figure


def _atlas(problem: Problem) -> Atlas:
    return Atlas(problem.region, unit_shapes(problem.region, problem.boundaries))
