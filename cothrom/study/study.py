"""A finished study, read from its folder."""

import shutil
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

import polars as pl

from cothrom.errors import InputError, NoPlanError, counted, listing
from cothrom.files import PathLike, staged
from cothrom.model.plan import Plan
from cothrom.model.stored_dataset import read_dataset_folder
from cothrom.problem.problem import Average, Problem
from cothrom.scores.registry import SCORES
from cothrom.scores.tally import Tally
from cothrom.study.floors import Gap, gaps
from cothrom.study.folder import DATASET, read_manifest
from cothrom.study.manifest import StudyManifest
from cothrom.study.selection import exceeded
from cothrom.study.tables import TABLES, table_hash, table_path


class Study:
    """Get one from `optimise`, `pareto` or `open_study`. `docs/studies.md` lists the columns."""

    def __init__(self, folder: Path, manifest: StudyManifest, problem: Problem) -> None:
        if manifest.outcome is None:
            raise InputError(
                f"The study {folder} is unfinished. Run the command that began it again to resume."
            )
        self.folder = folder
        self.manifest = manifest
        self.outcome = manifest.outcome
        self.problem = problem

    @cached_property
    def runs(self) -> pl.DataFrame:
        """A row per run, with its seed and settings."""
        return self._scan("runs").collect()

    @cached_property
    def traces(self) -> pl.DataFrame:
        """A row per temperature of each run, or per round of each search."""
        return self._scan("traces").collect()

    @cached_property
    def plans(self) -> pl.DataFrame:
        """The scores of every distinct contiguous plan found."""
        return self._scan("plans").filter(fragments=0).drop("names", "labels").collect()

    @cached_property
    def front(self) -> pl.DataFrame:
        """The non-dominated plans within the limits; after `optimise`, the best plan alone."""
        return self._scan("front").collect()

    @property
    def average(self) -> Average:
        return self.problem.average(self.problem.seat_rule.total_seats)

    @property
    def start(self) -> Plan | None:
        """None for a blank start."""
        return self.manifest.start_plan(self.problem)

    @property
    def succeeded(self) -> bool:
        """Whether any contiguous plan met the goal."""
        return bool(self.outcome.result)

    @property
    def best(self) -> Plan:
        """The result of `optimise`, or a front's best plan on its first objective."""
        if not self.succeeded:
            raise NoPlanError(self.summary)
        return self.plan(self.outcome.result[0])

    @property
    def nearest_miss(self) -> Plan | None:
        """Where no plan met the goal, the contiguous plan that came closest."""
        plan_id = self.outcome.nearest_miss
        return None if plan_id is None else self.plan(plan_id)

    def plan(self, plan_id: str, *, allow_fragments: bool = False) -> Plan:
        """The plan whose id is, or begins with, `plan_id`."""
        wanted = pl.col("plan_id").str.starts_with(plan_id.strip().lower())
        rows = self._plan_ids.filter(wanted).head(5)
        if rows.height != 1:
            fault = f"several plans ({listing(rows['plan_id'])})" if rows.height else "no plan"
            raise InputError(
                f"The study {self.folder} has {fault} whose id begins {plan_id!r}. "
                "Its front.parquet and plans.parquet list the ids."
            )
        rows = self._scan("plans").slice(rows["index"][0], 1).collect()
        row = rows.row(0, named=True)
        if row["fragments"] and not allow_fragments:
            raise InputError(
                f"Plan {row['plan_id']} has fragments, so the study dropped it. "
                "Choose a plan of the front."
            )
        labels = rows["labels"][0].to_numpy()
        unit_ids, title = self.problem.region.unit_ids, f"Plan {row['plan_id'][:8]}"
        names, seats = tuple(row["names"]), tuple(row["seats"])
        return Plan(unit_ids, labels, names, seats, title=title, notes=self.caveats)

    def scores(self, plan_id: str) -> dict[str, float]:
        """The stored scores of a contiguous plan, by its whole id."""
        rows = self.plans.filter(plan_id=plan_id).drop("plan_id", "run_id", "seats")
        if rows.is_empty():
            raise InputError(f"The study {self.folder} has no contiguous plan {plan_id!r}.")
        return rows.row(0, named=True)

    def judged_scores(self, plan_id: str) -> dict[str, float]:
        """As the aims and limits took them: a search counts breaches at stricter thresholds."""
        scores, plan = self.scores(plan_id), self.plan(plan_id)
        if "breaches" in scores:
            judged = self.manifest.method.as_judged(self.problem)
            scores["breaches"] = SCORES["breaches"].measure(Tally(judged, plan.labels, plan.seats))
        return scores

    def constituency_count(self, plan_id: str) -> int:
        return len(self.plans.filter(plan_id=plan_id)["seats"][0])

    def gaps(self, plan_id: str) -> list[Gap]:
        """For each aim, how far the plan is above the floor that the study proved."""
        return gaps(self.manifest, self.scores(plan_id))

    @property
    def summary(self) -> str:
        """What the study found, in a sentence or two."""
        outcome, runs = self.outcome, len(self.manifest.runs)
        text = (
            f"{counted(runs, 'run')} found {counted(outcome.plans_found, 'contiguous plan')}; "
            f"{outcome.plans_dropped:,} dropped for fragments."
        )
        if not self.succeeded:
            return f"{text} {self._failure()}"
        if self.manifest.goal.objectives:
            return f"{text} {len(outcome.result):,} on the front."
        return text

    @property
    def caveats(self) -> tuple[str, ...]:
        """The ways in which the seats asked for are outside current Irish law."""
        rule = self.problem.seat_rule
        people = self.problem.region.population
        law = self.problem.law
        caveats = law.faults_of_total(people, rule.total_seats) if self.problem.is_national else ()
        if law.caveat:
            caveats += (law.caveat,)
        if not rule.within_irish_magnitudes:
            caveats += ("Magnitudes other than 3, 4 and 5 are outside current Irish law.",)
        return caveats

    def to_dict(self) -> dict[str, Any]:
        """How the study went, without its plans."""
        miss = self.outcome.nearest_miss
        return {
            "summary": self.summary,
            "runs": len(self.manifest.runs),
            "updates": self.outcome.updates,
            "plans_found": self.outcome.plans_found,
            "dropped": self.outcome.plans_dropped,
            "limits": self.manifest.goal.limits,
            "floors": [floor.to_dict() for floor in self.manifest.floors or ()],
            "nearest_miss": miss and {"plan_id": miss, "scores": self.scores(miss)},
            "average": self.average.to_dict(),
            "caveats": self.caveats,
        }

    def _failure(self) -> str:
        goal, miss = self.manifest.goal, self.outcome.nearest_miss
        if miss is None:
            return (
                "Raise J_C or --sweeps, add --repeats or --contiguity strict, "
                "or use --method search."
            )
        scores = self.judged_scores(miss)
        over = [
            f"{name} {SCORES[name].format(scores[name])} (limit {SCORES[name].format(limit)})"
            for name, limit in exceeded(scores, goal).items()
        ]
        fault = f"has {listing(over, 20)}" if over else "only equals the plan to beat"
        return (
            f"None met the goal, which is no proof that none can. The nearest, {miss}, {fault}. "
            "Loosen the limits, or search for longer."
        )

    def save(self, folder: PathLike) -> None:
        """Copies the study to a new folder."""
        with staged(folder) as draft:
            shutil.copytree(self.folder, draft, ignore=shutil.ignore_patterns(".*"))

    def check_tables(self) -> None:
        for table in TABLES:
            path = table_path(self.folder, table)
            if not path.is_file() or table_hash(self.folder, table) != self.outcome.tables.get(
                table
            ):
                raise InputError(
                    f"{path} is {'damaged' if path.exists() else 'missing'}. Restore it, or run "
                    "the command that made the study again with --overwrite."
                )

    @cached_property
    def _plan_ids(self) -> pl.DataFrame:
        """With their rows' numbers, so that a plan is read without all the others."""
        return self._scan("plans").select("plan_id").with_row_index().collect()

    def _scan(self, table: str) -> pl.LazyFrame:
        return pl.scan_parquet(table_path(self.folder, table).resolve(), glob=False)

    def __repr__(self) -> str:
        return f"<Study of {self.problem.description}: {self.summary}>"

    def _repr_html_(self) -> str:
        heading = f"<b>{escape(self.problem.description)}</b>, {self.average.description}."
        return f"<p>{heading} {escape(self.summary)}</p>{self.front._repr_html_()}"


def open_study(folder: PathLike) -> Study:
    """Opens a finished study, and checks that nothing in it is damaged."""
    folder = Path(folder)
    manifest = read_manifest(folder)
    dataset = read_dataset_folder(folder / DATASET)
    if dataset.hash != manifest.dataset_hash:
        raise InputError(f"{folder / DATASET} is not the dataset of this study. Restore it.")
    study = Study(folder, manifest, Problem.from_spec(dataset, manifest.problem))
    study.check_tables()
    return study
