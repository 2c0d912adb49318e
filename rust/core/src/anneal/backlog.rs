//! The moves of the quick loops that the further scores have yet to make.
//!
//! Most hot updates read no further score, so the moves wait until one does, and are then made in
//! one run. If the plan turns out to have outgrown the spans on the way, the later updates rested on
//! a false bound, and are taken back. So no result depends on how long the moves waited.

use super::further_scores::FurtherScores;
use crate::objectives::Span;
use crate::partition::Move;
use crate::{Label, Model};

pub struct Backlog {
    /// With room for a sweep.
    moves: Vec<Move>,
    waiting: usize,
    /// The place of a move with which the plan outgrew the spans.
    outgrown_at: Option<usize>,
}

impl Backlog {
    pub fn new(model: &Model) -> Self {
        Self {
            moves: vec![Move::default(); model.unit_count()],
            waiting: 0,
            outgrown_at: None,
        }
    }
}

impl FurtherScores<'_> {
    /// Leaves a move for [`Self::catch_up`]. It takes a unit that stays too, with no branch.
    #[inline(always)]
    pub fn defer(&mut self, step: Move) {
        self.backlog.moves[self.backlog.waiting] = step;
        self.backlog.waiting += usize::from(step.from != step.to);
    }

    /// Makes the moves that wait. Returns false if it stopped short, for [`Self::take_overrun`].
    #[inline(always)]
    pub fn catch_up(&mut self) -> bool {
        if self.backlog.waiting > 0 && self.backlog.outgrown_at.is_none() {
            let (model, run) = (self.model, &self.backlog.moves[..self.backlog.waiting]);
            let stopped = (self.scores.iter_mut().enumerate())
                .find_map(|(place, score)| Some((place, score.replay(model, run)?)));
            match stopped {
                None => self.backlog.waiting = 0,
                Some((place, last)) => self.stop_all(place, last),
            }
        }
        self.backlog.outgrown_at.is_none()
    }

    /// Brings the other scores to the move `last`, at which the one at `place` stopped, or to an
    /// earlier one at which another does.
    #[cold]
    fn stop_all(&mut self, place: usize, mut last: usize) {
        let mut made = vec![self.backlog.waiting; place];
        made.push(last + 1);
        for score in &mut self.scores[place + 1..] {
            last = score
                .replay(self.model, &self.backlog.moves[..=last])
                .unwrap_or(last);
            made.push(last + 1);
        }
        for (score, made) in self.scores.iter_mut().zip(made) {
            for step in self.backlog.moves[last + 1..made].iter().rev() {
                score.replay(self.model, &[step.reversed()]);
            }
        }
        self.backlog.outgrown_at = Some(last);
    }

    /// The move with which the plan outgrew the spans, and the later ones, which rested on them.
    pub fn take_overrun(&mut self) -> Vec<Move> {
        let waiting = std::mem::take(&mut self.backlog.waiting);
        self.backlog.moves[self.backlog.outgrown_at.take().unwrap_or(waiting)..waiting].to_vec()
    }

    /// [`Self::join_over_least`] after [`Self::catch_up`], unless that stops short.
    #[inline(never)]
    pub fn join_over_least_now(&mut self, unit: u32, label: Label, limits: Span) -> Option<f64> {
        self.catch_up()
            .then(|| self.join_over_least(unit, label, limits))
    }
}
