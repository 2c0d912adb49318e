"""A study's front and its runs as matplotlib figures."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cothrom.charts.axes import GREEN, GREY, new_figure, score_axis
from cothrom.charts.convergence import cooling_chart, terms_chart
from cothrom.errors import InputError, listing
from cothrom.export.plots import for_notebooks, plot_changes, plot_plan
from cothrom.files import write_bytes
from cothrom.maps.figures import RED, figure_bytes, figure_style, one_line
from cothrom.scores.registry import SCORES, require_scores
from cothrom.scores.scorecard import score
from cothrom.study.folder import PICTURES
from cothrom.study.study import Study


def plot_front(study: Study, scores: str | Sequence[str] | None = None) -> Figure:
    """The plans of a study's front beside the enacted plan: the first of `scores` against each of
    the others. They are the study's objectives by default."""
    objectives = study.manifest.goal.objectives
    names = scores.split(",") if isinstance(scores, str) else scores or objectives
    if len(names) < 2:
        raise InputError("Give two or more `scores` to plot, or a study made by `pareto`.")
    require_scores(study.problem, names)
    study.best  # noqa: B018 (it says why there is no front)
    first, *others = names
    with figure_style():
        figure = new_figure(30 + 230 * len(others))
        for axes, name in zip(
            figure.subplots(len(others), squeeze=False)[:, 0], others, strict=True
        ):
            _front_panel(axes, study, first, name, has_edge={first, name} == set(objectives))
        figure.legend(
            *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2
        )
        problem = study.problem
        figure.suptitle(one_line(f"{problem.description}: {problem.seat_rule.description}"))
    return for_notebooks(figure)


def _front_panel(axes: Axes, study: Study, x: str, y: str, *, has_edge: bool) -> None:
    front = study.front.sort(x)
    if has_edge:
        axes.step(front[x].to_list(), front[y].to_list(), where="post", color=GREY, lw=0.7)
    counts = front["seats"].list.len()
    sizes = " to ".join(map(str, sorted({counts.min(), counts.max()})))  # type: ignore[type-var]
    label = f"Best plans found ({sizes} constituencies)"
    axes.plot(front[x].to_list(), front[y].to_list(), "o", ms=3.6, color=GREEN, label=label)
    if (enacted := study.problem.enacted) is not None:
        scores = score(enacted, study.problem).scores
        label = f"Enacted plan ({len(enacted.names)} constituencies)"
        axes.plot(scores[x], scores[y], "*", ms=11, color=RED, label=label)
    axes.margins(0.08)
    axes.grid()
    for axis, name in ((axes.xaxis, x), (axes.yaxis, y)):
        score_axis(axis, SCORES[name])
        axis.set_label_text(SCORES[name].title)


def plot_trace(study: Study, run_id: str | None = None, *, cooling: bool = False) -> Figure:
    """How one run went, by default the one that found the best plan.

    An anneal gives the paper's plot of each term against inverse temperature or, with `cooling`,
    of energy, heat capacity and autocorrelation time. A search gives its scores round by round.
    """
    if run_id is None:
        run_id = (study.front if study.succeeded else study.runs)["run_id"][0]
    rows = study.traces.filter(pl.col("run_id").str.starts_with(run_id))
    if rows["run_id"].n_unique() != 1:
        raise InputError(
            f"No single run's id begins {run_id!r}. The ids are {listing(study.runs['run_id'])}."
        )
    columns = rows.drop("run_id", "step").to_dict(as_series=False)
    with figure_style():
        if study.manifest.method.has_temperatures:
            return for_notebooks((cooling_chart if cooling else terms_chart)(columns))
        if cooling:
            raise InputError("A search records no temperatures. Leave out `cooling`.")
        return for_notebooks(_rounds_chart(columns))


def _rounds_chart(columns: dict[str, list[float]]) -> Figure:
    names = [name for name in SCORES if name in columns]
    figure = new_figure(40 + 70 * len(names))
    panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, names, strict=True):
        axes.plot(range(1, len(columns[name]) + 1), columns[name], ".-", color=GREEN, lw=0.9)
        axes.set_title(SCORES[name].title, loc="left", fontsize=7)
        score_axis(axes.yaxis, SCORES[name])
        axes.locator_params("y", nbins=4, min_n_ticks=2)
        axes.grid()
    panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    panels[-1].set_xlabel("Round")
    return figure


def save_pictures(study: Study) -> list[Path]:
    """Leaves a chart of the front, or maps of the best plan and its changes, in the folder."""
    problem, (front, plan, changes) = study.problem, PICTURES
    if study.manifest.goal.objectives:
        figures = {front: plot_front(study)}
    else:
        figures = {plan: plot_plan(study.best, problem)}
        if problem.baseline not in (None, study.best):
            figures[changes] = plot_changes(study.best, problem)
    with figure_style():
        for name, figure in figures.items():
            write_bytes(study.folder / name, figure_bytes(figure, "png"), overwrite=True)
    return [study.folder / name for name in figures]
