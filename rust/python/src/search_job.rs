//! Reads a `SearchJob`, and converts its checkpoints.

use cothrom_core::search::{Block, Checkpoint, Settings, Trace};
use cothrom_core::{Label, Plan};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::Arc;

use crate::fields::{field, optional_plan, start};

pub fn read(job: &Bound<'_, PyAny>) -> PyResult<Settings> {
    type Blocks = Vec<(u32, usize, Vec<(u16, i64)>)>;
    let outlines: Vec<Blocks> = field(job, "outlines")?;
    let block = |(seats, count, people)| Block {
        seats,
        count,
        people,
    };
    let outline = |blocks: Blocks| blocks.into_iter().map(block).collect();
    let resume: Option<Bound<'_, PyAny>> = field(job, "resume")?;
    Ok(Settings {
        version: field(job, "version")?,
        seed: field(job, "seed")?,
        effort: field(job, "effort")?,
        start: start(job)?,
        seats: field(job, "seats")?,
        total_seats: field(job, "total_seats")?,
        constituencies: field(job, "constituencies")?,
        magnitudes: field(job, "magnitudes")?,
        weights: field(job, "weights")?,
        limits: field(job, "limits")?,
        objectives: field(job, "objectives")?,
        beat: field(job, "beat")?,
        baseline: optional_plan(job, "baseline")?,
        floor: field(job, "floor")?,
        outlines: outlines.into_iter().map(outline).collect(),
        resume: resume.as_ref().map(read_checkpoint).transpose()?,
    })
}

fn read_checkpoint(record: &Bound<'_, PyAny>) -> PyResult<Checkpoint> {
    let plans = |name: &str| -> PyResult<Vec<Arc<Plan>>> {
        let plans: Vec<(Vec<u8>, Vec<u32>)> = field(record, name)?;
        let plan = |(bytes, seats): (Vec<u8>, _)| {
            let labels = bytes
                .as_chunks()
                .0
                .iter()
                .copied()
                .map(Label::from_le_bytes)
                .collect();
            Arc::new(Plan { labels, seats })
        };
        Ok(plans.into_iter().map(plan).collect())
    };
    Ok(Checkpoint {
        leaders: plans("leaders")?,
        others: plans("others")?,
        trace: Trace {
            proposals: field(record, "updates")?,
            steps: field(record, "steps")?,
            columns: field(record, "trace")?,
        },
    })
}

/// Labels travel as bytes, since a front has millions.
pub fn checkpoint_to_dict(py: Python<'_>, checkpoint: Checkpoint) -> PyResult<Bound<'_, PyDict>> {
    let dict = PyDict::new(py);
    for (name, plans) in [
        ("leaders", checkpoint.leaders),
        ("others", checkpoint.others),
    ] {
        let plans = plans.iter().map(|plan| {
            let bytes: Vec<u8> = plan.labels.iter().flat_map(|it| it.to_le_bytes()).collect();
            (bytes, plan.seats.clone())
        });
        dict.set_item(name, plans.collect::<Vec<_>>())?;
    }
    dict.set_item("updates", checkpoint.trace.proposals)?;
    dict.set_item("steps", checkpoint.trace.steps)?;
    dict.set_item("trace", checkpoint.trace.columns)?;
    Ok(dict)
}
