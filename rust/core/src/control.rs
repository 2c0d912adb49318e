//! What a caller can see and do while runs are under way. Neither affects a result.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, Result};

#[derive(Debug, Default)]
pub struct Control {
    cancelled: AtomicBool,
    work_done: AtomicU64,
}

impl Control {
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Methods call this often enough to stop well within a second.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// Reports progress, in the units of the method's `planned_work`, and checks for a cancel.
    pub fn advance(&self, work: u64) -> Result<()> {
        self.work_done.fetch_add(work, Relaxed);
        self.check()
    }

    pub fn work_done(&self) -> u64 {
        self.work_done.load(Relaxed)
    }
}
