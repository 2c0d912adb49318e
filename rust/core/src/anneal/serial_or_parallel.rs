//! Chooses between serial updates and parallel blocks. It reads the clock, which is safe because
//! both give the same result.
//!
//! Blocks pay where moves are rare enough for a block to outlast the threads' waking, and only if
//! the other threads are free. So `Auto` times its blocks against its serial updates, and makes no
//! more while those that lost have cost over a small share of the run.

use std::time::Instant;

use super::Candidates;

/// Seconds of serial work between moves, below which blocks lose.
const CROSSOVER: f64 = 25e-6;
/// The share of the run's time that losing blocks may cost.
const ALLOWANCE: f64 = 0.01;
/// Seconds of work between checks for a cancel, roughly.
const LONGEST_STEP: f64 = 5e-3;
/// Blocks in a row, before serial updates are timed again.
const BLOCKS_PER_TIMING: u32 = 16;
/// What a step leaves of the weight of those before it, in the running means.
const MEMORY: f64 = 0.75;
/// Each thread needs its own buffers, and blocks are too short to feed many.
const MAX_THREADS: usize = 8;
const FEWEST_UPDATES: f64 = 16.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Serial { most: u64 },
    Block { most: u64, threads: usize },
}

pub struct StepChooser {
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

impl StepChooser {
    pub fn new(candidates: Candidates) -> Self {
        Self {
            candidates,
            threads: if candidates == Candidates::Serial {
                1
            } else {
                rayon::current_num_threads().min(MAX_THREADS)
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The time of a simulated `Auto` run over a serial one's, with an update of 20 ns, a move in
    /// every `gap` updates, and the given seconds for a block of so many updates.
    fn relative_time(gap: f64, block_seconds: impl Fn(f64) -> f64) -> f64 {
        let mut chooser = StepChooser {
            threads: 2,
            ..StepChooser::new(Candidates::Auto)
        };
        let (mut done, mut elapsed) = (0.0, 0.0);
        while done < 1e8 {
            let step = chooser.next_step();
            let until_move = gap - done % gap;
            let updates = match step {
                Step::Serial { most } => most.min(3000) as f64,
                Step::Block { most, .. } => until_move.min(most as f64),
            };
            let is_block = matches!(step, Step::Block { .. });
            let seconds = if is_block {
                block_seconds(updates)
            } else {
                updates * 20e-9
            };
            chooser.record_timed(
                step,
                updates,
                ((done % gap + updates) / gap).floor(),
                seconds,
            );
            (done, elapsed) = (done + updates, elapsed + seconds);
        }
        elapsed / (done * 20e-9)
    }

    #[test]
    fn auto_takes_blocks_that_win_and_gives_up_on_those_that_lose() {
        assert!(relative_time(1e5, |updates| 20e-6 + updates * 10e-9) < 0.55);
        for gap in [1.0, 100.0, 3e3, 1e4, 1e9] {
            assert!(relative_time(gap, |updates| 4e-3 + updates * 30e-9) < 1.02);
        }
    }
}
