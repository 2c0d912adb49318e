//! The `Model` class.

use cothrom_core::model::{Community, Face, Scenario};
use cothrom_core::partition::Move;
use cothrom_core::{Figures, Label, Partition, objectives, require};
use pyo3::prelude::*;

use crate::errors::guarded;
use crate::fields::{self, convert, field};
use crate::job::Job;
use crate::pool;

#[pyclass(frozen, module = "cothrom._core")]
pub struct Model(cothrom_core::Model);

#[pymethods]
impl Model {
    #[new]
    fn new(figures: &Bound<'_, PyAny>) -> PyResult<Self> {
        let figures = read_figures(figures)?;
        guarded(|| cothrom_core::Model::new(figures)).map(Self)
    }

    fn score_after_moves(
        &self,
        name: &str,
        start: &Bound<'_, PyAny>,
        moves: &Bound<'_, PyAny>,
    ) -> PyResult<f64> {
        let (model, plan) = (&self.0, fields::plan(start)?);
        let moves: Vec<(u32, Label)> = convert(moves, "moves")?;
        guarded(|| {
            let mut partition = Partition::new(model, plan)?;
            let mut objective = objectives::build(name, model, &partition)?;
            for (unit, to) in moves {
                require!(
                    (unit as usize) < model.unit_count()
                        && (to as usize) < partition.constituency_count(),
                    "there is no unit {unit} or no constituency {to}"
                );
                let from = partition.label(unit);
                if from != to {
                    let step = Move { unit, from, to };
                    objective.apply(model, &partition, step);
                    partition.apply(model, step);
                }
            }
            Ok(objective.value() as f64 / objective.ticks_per_unit())
        })
    }

    fn planned_work(&self, job: &Bound<'_, PyAny>) -> PyResult<u64> {
        let job = Job::read(job)?;
        guarded(|| job.planned_work(&self.0))
    }

    #[pyo3(signature = (jobs, threads, on_outcome, on_progress, on_round=None))]
    fn run(
        &self,
        jobs: &Bound<'_, PyAny>,
        threads: &Bound<'_, PyAny>,
        on_outcome: Py<PyAny>,
        on_progress: Py<PyAny>,
        on_round: Option<Py<PyAny>>,
    ) -> PyResult<()> {
        let (py, threads) = (jobs.py(), convert(threads, "threads")?);
        let jobs = jobs.try_iter()?.map(|job| Job::read(&job?));
        let jobs = jobs.collect::<PyResult<Vec<Job>>>()?;
        let callbacks = pool::Callbacks {
            on_outcome,
            on_progress,
            on_round,
        };
        pool::run(py, &self.0, &jobs, threads, &callbacks)
    }
}

fn read_figures(figures: &Bound<'_, PyAny>) -> PyResult<Figures> {
    let communities: Vec<(Vec<u32>, i64)> = field(figures, "communities")?;
    let scenarios: Vec<(Vec<i64>, i64)> = field(figures, "scenarios")?;
    let faces: Option<Vec<(Vec<u32>, i32)>> = field(figures, "faces")?;
    let community = |(units, weight)| Community { units, weight };
    let scenario = |(population, average_population)| Scenario {
        population,
        average_population,
    };
    let face = |(units, weight)| Face { units, weight };
    Ok(Figures {
        edges: field(figures, "edges")?,
        population: field(figures, "population")?,
        county: field(figures, "county")?,
        average_population: field(figures, "average_population")?,
        average_seats: field(figures, "average_seats")?,
        breach_thresholds: field(figures, "breach_thresholds")?,
        beyond: field(figures, "beyond")?,
        area: field(figures, "area")?,
        perimeter: field(figures, "perimeter")?,
        edge_length: field(figures, "edge_length")?,
        feature_weight: field(figures, "feature_weight")?,
        is_water: field(figures, "is_water")?,
        towns: field(figures, "towns")?,
        baseline: field(figures, "baseline")?,
        pinned: field(figures, "pinned")?,
        communities: communities.into_iter().map(community).collect(),
        scenarios: scenarios.into_iter().map(scenario).collect(),
        faces: faces.map(|faces| faces.into_iter().map(face).collect()),
    })
}
