//! The prover of bounds, for Python.

use cothrom_core::bounds::{self, Counties, Part, Question, Settled, Size, Window};
use pyo3::prelude::*;

use crate::errors::guarded;

/// Seats, tally, fewest people, ideal people, most people, weight.
type WindowRow = (u32, u32, i64, i64, i64, i64);
/// Whole counties, divided counties, seats, tally.
type PartRow = (u64, u64, u32, u32);
type OutlineRows = Vec<Vec<PartRow>>;

fn read_windows(rows: Vec<WindowRow>) -> Vec<Window> {
    let window = |(seats, tally, fewest, ideal, most, weight)| Window {
        size: Size { seats, tally },
        fewest,
        ideal,
        most,
        weight,
    };
    rows.into_iter().map(window).collect()
}

#[pyclass(module = "cothrom._core")]
pub struct Prover {
    prover: bounds::Prover,
}

#[pymethods]
impl Prover {
    #[new]
    fn new(
        people: Vec<i64>,
        partial: u64,
        borders: Vec<(usize, usize)>,
        corridors: Vec<(usize, usize, usize, i64)>,
        total: (u32, u32),
    ) -> PyResult<Self> {
        let counties = guarded(|| Counties::new(people, partial, &borders, &corridors))?;
        let (seats, tally) = total;
        Ok(Self {
            prover: bounds::Prover::new(counties, Size { seats, tally }),
        })
    }

    fn ask(
        &mut self,
        py: Python<'_>,
        windows: Vec<WindowRow>,
        crossings: u32,
        cap: i64,
        wanted: usize,
        steps: u64,
    ) -> PyResult<(Option<i64>, Vec<OutlineRows>, u64)> {
        let question = Question {
            windows: &read_windows(windows),
            crossings,
            cap,
            wanted,
            steps,
        };
        let mut signal = Ok(());
        let answer = py.detach(|| {
            let mut is_cancelled = || {
                signal = Python::attach(|py| py.check_signals());
                signal.is_err()
            };
            guarded(|| self.prover.ask(&question, &mut is_cancelled))
        });
        signal?;
        let answer = answer?;
        let row = |it: Part| {
            (
                it.whole,
                it.divided,
                it.window.size.seats,
                it.window.size.tally,
            )
        };
        let rows = |cluster: Vec<Part>| cluster.into_iter().map(row).collect();
        let outlines = (answer.outlines.into_iter()).map(|it| it.into_iter().map(rows).collect());
        Ok((answer.variance, outlines.collect(), answer.steps))
    }

    fn settle(
        &self,
        cluster: Vec<PartRow>,
        windows: Vec<WindowRow>,
    ) -> PyResult<(Option<Settled>, u64)> {
        let part = |(whole, divided, seats, tally)| Part {
            whole,
            divided,
            window: Window {
                size: Size { seats, tally },
                ..Window::default()
            },
        };
        let parts: Vec<Part> = cluster.into_iter().map(part).collect();
        guarded(|| self.prover.settle(&parts, &read_windows(windows)))
    }
}
