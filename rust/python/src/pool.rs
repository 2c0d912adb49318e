//! Runs jobs on a rayon pool, while the calling thread serves Python's callbacks and signals.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

use cothrom_core::search::Checkpoint;
use cothrom_core::{Control, Model, Outcome};
use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::guarded;
use crate::job::Job;
use crate::search_job::checkpoint_to_dict;

const MAX_THREADS: usize = 1024;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

enum News {
    Round(Checkpoint),
    End(PyResult<Outcome>),
}

/// With the index of its job.
type Message = (usize, News);

pub struct Callbacks {
    pub on_outcome: Py<PyAny>,
    pub on_progress: Py<PyAny>,
    pub on_round: Option<Py<PyAny>>,
}

pub fn run(
    py: Python<'_>,
    model: &Model,
    jobs: &[Job],
    threads: usize,
    callbacks: &Callbacks,
) -> PyResult<()> {
    let pool = start_pool(threads)?;
    let (control, next_job) = (Control::default(), AtomicUsize::new(0));
    // Bounded, so that memory stays flat when storing is slower than running.
    let (sender, receiver) = sync_channel(pool.current_num_threads());
    py.detach(|| {
        pool.in_place_scope(|scope| {
            for _ in 0..pool.current_num_threads().min(jobs.len()) {
                let (sender, control, next_job) = (sender.clone(), &control, &next_job);
                scope.spawn(move |_| work(model, jobs, next_job, control, &sender));
            }
            drop(sender);
            let served = serve(receiver, &control, callbacks);
            control.cancel();
            served
        })
    })
}

fn start_pool(threads: usize) -> PyResult<ThreadPool> {
    if threads > MAX_THREADS {
        let text = format!("threads must be from 0 (every core) to {MAX_THREADS}");
        return Err(PyValueError::new_err(text));
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| {
        PyValueError::new_err(format!(
            "the threads did not start ({error}): ask for fewer"
        ))
    })
}

/// Takes jobs in order until none is left or nobody is listening.
fn work(
    model: &Model,
    jobs: &[Job],
    next_job: &AtomicUsize,
    control: &Control,
    sender: &SyncSender<Message>,
) {
    loop {
        let index = next_job.fetch_add(1, Relaxed);
        let Some(job) = jobs.get(index) else { return };
        // A checkpoint is dropped if the caller is behind: a later one will do.
        let on_round = |checkpoint| drop(sender.try_send((index, News::Round(checkpoint))));
        let ending = guarded(|| job.run(model, control, &on_round));
        if sender.send((index, News::End(ending))).is_err() {
            return;
        }
    }
}

/// Owns the receiver: dropping it frees any worker that is waiting to send.
fn serve(receiver: Receiver<Message>, control: &Control, callbacks: &Callbacks) -> PyResult<()> {
    let mut reported = 0;
    loop {
        let received = receiver.recv_timeout(SIGNAL_INTERVAL);
        let finished = matches!(received, Err(RecvTimeoutError::Disconnected));
        Python::attach(|py| {
            match (received, &callbacks.on_round) {
                (Ok((index, News::End(outcome))), _) => {
                    (callbacks.on_outcome).call1(py, (index, to_dict(py, outcome?)?))?;
                }
                (Ok((index, News::Round(checkpoint))), Some(on_round)) => {
                    on_round.call1(py, (index, checkpoint_to_dict(py, checkpoint)?))?;
                }
                _ => {}
            }
            let done = control.work_done();
            if done != reported {
                callbacks
                    .on_progress
                    .call1(py, (done.wrapping_sub(reported),))?;
                reported = done;
            }
            py.check_signals()
        })?;
        if finished {
            return Ok(());
        }
    }
}

fn to_dict(py: Python<'_>, outcome: Outcome) -> PyResult<Bound<'_, PyDict>> {
    let plans = outcome.plans.into_iter();
    let plans: Vec<_> = plans
        .map(|plan| (plan.labels.into_pyarray(py), plan.seats))
        .collect();
    let dict = PyDict::new(py);
    dict.set_item("plans", plans)?;
    dict.set_item("updates", outcome.updates)?;
    dict.set_item("trace", outcome.trace.into_py_dict(py)?)?;
    Ok(dict)
}
