//! A relaxation's flips and pairs, where a screen chooses which to try.

use super::screen::Guess;
use super::{Relaxer, SCANNED, SECOND_MOVES, State, second_move};
use crate::partition::Move;
use crate::rng::Rng;

impl Relaxer {
    /// Makes the moves, and keeps them if the scores bear out the guess.
    pub(super) fn try_guessed(
        &mut self,
        state: &mut State,
        steps: &[Move],
        allowance: f64,
    ) -> bool {
        // The first move may have carried off the second's unit, or its way in.
        let can_move = |state: &State, step: Move| {
            let label = |&unit: &u32| state.partition.label(unit);
            let mut others = state.model.joins.neighbours(step.unit).iter();
            label(&step.unit) == step.from && others.any(|it| label(it) == step.to)
        };
        let mark = state.mark();
        self.before.clone_from(&state.guides);
        let has_moved = self.carry(state, steps[0]);
        let is_kept = has_moved
            && (steps[1..].iter()).all(|&it| can_move(state, it) && self.carry(state, it))
            && self.spent(state) <= allowance;
        if !is_kept && let Some(screen) = &mut self.screen {
            match has_moved {
                true => steps.iter().for_each(|it| screen.forget(it.unit)),
                false => screen.bar(steps[0].unit),
            }
            state.rewind(mark);
        }
        is_kept
    }

    /// A move that seems to make up for `first`. Guesses add up only for units that do not touch.
    pub(super) fn guess_second(
        &mut self,
        state: &mut State,
        first: (Move, Guess),
        allowance: f64,
        rng: &mut Rng,
    ) -> Option<Move> {
        let (screen, count) = (self.screen.as_mut()?, self.border.len());
        let offset = rng.below(count as u32) as usize;
        let last_guess = self.guesses + u64::from(SECOND_MOVES);
        for at in (offset..count).chain(0..offset).take(SCANNED) {
            let Some(second) = second_move(state, first.0, self.border[at].1) else {
                continue;
            };
            self.guesses += 1;
            let guess = screen.guess_pair(state, first, second);
            if screen.cost(guess) <= allowance
                && !(state.model.joins.neighbours(second.unit)).contains(&first.0.unit)
            {
                return Some(second);
            }
            if self.guesses == last_guess {
                break;
            }
        }
        None
    }
}
