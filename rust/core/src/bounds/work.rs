//! The budget of a proof, in steps, so that it ends at the same place on every machine.

const STEPS_BETWEEN_POLLS: u64 = 1 << 20;

/// Why a search ended with its question open.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    OutOfSteps,
    Cancelled,
}

pub struct Work<'a> {
    pub spent: u64,
    budget: u64,
    next_poll: u64,
    is_cancelled: &'a mut dyn FnMut() -> bool,
}

impl<'a> Work<'a> {
    pub fn new(budget: u64, is_cancelled: &'a mut dyn FnMut() -> bool) -> Self {
        Self {
            spent: 0,
            budget,
            next_poll: 0,
            is_cancelled,
        }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.spent += steps;
        if self.spent > self.next_poll {
            if self.spent > self.budget {
                return Err(Stop::OutOfSteps);
            }
            if (self.is_cancelled)() {
                return Err(Stop::Cancelled);
            }
            self.next_poll = self.budget.min(self.spent + STEPS_BETWEEN_POLLS);
        }
        Ok(())
    }
}
