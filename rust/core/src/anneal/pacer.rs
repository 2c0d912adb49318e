//! Chooses between serial updates and parallel blocks. It reads the clock, which is safe because
//! both give the same result.
//!
//! Blocks pay where moves are rare enough for a block to outlast the threads' waking, and only if
//! the other threads are free. So `Auto` times its blocks against its serial updates, and makes no
//! more while those that lost have cost over a small share of the run.

use std::time::Instant;

use super::Candidates;

/// Seconds of serial work between moves, below which blocks lose.
const CROSSOVER: f64 = 50e-6;
/// The share of the run's time that losing blocks may cost.
const ALLOWANCE: f64 = 0.01;
/// Seconds of work between checks for a cancel, roughly.
const LONGEST_STEP: f64 = 5e-3;
/// Blocks in a row, before serial updates are timed again.
const BLOCKS_PER_TIMING: u32 = 16;
/// What a step leaves of the weight of those before it, in the running means.
const MEMORY: f64 = 0.75;
const FEWEST_UPDATES: f64 = 16.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Serial { most: u64 },
    Block { most: u64, threads: usize },
}

pub struct Pacer {
    candidates: Candidates,
    threads: usize,
    last_reading: Instant,
    /// Fading sums over recent steps: of all, and of the serial ones.
    updates: f64,
    moves: f64,
    serial_updates: f64,
    serial_seconds: f64,
    blocks_in_a_row: u32,
    /// Seconds that blocks may still lose.
    credit: f64,
}

impl Pacer {
    pub fn new(candidates: Candidates) -> Self {
        Self {
            candidates,
            threads: if candidates == Candidates::Serial {
                1
            } else {
                rayon::current_num_threads()
            },
            last_reading: Instant::now(),
            updates: 1.0,
            moves: 1.0,
            serial_updates: 1.0,
            serial_seconds: 1e-5,
            blocks_in_a_row: 0,
            credit: 0.0,
        }
    }

    fn seconds_per_update(&self) -> f64 {
        self.serial_seconds / self.serial_updates
    }

    pub fn next_step(&self) -> Step {
        let longest = (LONGEST_STEP / self.seconds_per_update()).clamp(FEWEST_UPDATES, 1e7);
        let gap = self.updates / self.moves.max(MEMORY);
        let is_block = match self.candidates {
            Candidates::Serial => false,
            Candidates::Parallel => true,
            Candidates::Auto => {
                self.threads > 1 && self.credit > 0.0 && gap * self.seconds_per_update() > CROSSOVER
            }
        };
        if is_block && self.blocks_in_a_row < BLOCKS_PER_TIMING {
            let most = (4.0 * gap).clamp(FEWEST_UPDATES, longest) as u64;
            Step::Block {
                most,
                threads: self.threads,
            }
        } else {
            Step::Serial {
                most: longest as u64,
            }
        }
    }

    /// Takes in the step that has just ended.
    pub fn record(&mut self, step: Step, updates: u64, moves: u64) {
        let started = std::mem::replace(&mut self.last_reading, Instant::now());
        self.record_timed(
            step,
            updates as f64,
            moves as f64,
            (self.last_reading - started).as_secs_f64(),
        );
    }

    fn record_timed(&mut self, step: Step, updates: f64, moves: f64, seconds: f64) {
        // Only moves age the gap between moves, so it keeps growing in a frozen chain.
        let memory = if moves > 0.0 { MEMORY } else { 1.0 };
        self.updates = memory * self.updates + updates;
        self.moves = memory * self.moves + moves;
        self.credit += ALLOWANCE * seconds;
        if let Step::Serial { .. } = step {
            self.serial_updates = MEMORY * self.serial_updates + updates;
            self.serial_seconds = MEMORY * self.serial_seconds + seconds;
            self.blocks_in_a_row = 0;
        } else {
            self.credit += updates * self.seconds_per_update() - seconds;
            self.blocks_in_a_row += 1;
        }
    }
}
