//! Sees every plan that an anneal passes through, and keeps those worth keeping.

use std::sync::Arc;

use super::aims::{Aims, Goal, Rank};
use super::archive::Archive;
use super::working_plan::State;
use crate::Plan;

#[derive(Debug, Clone)]
pub struct Ranked {
    pub rank: Rank,
    /// It may have spare labels.
    pub plan: Arc<Plan>,
}

pub struct BestSeen<'a> {
    aims: &'a Aims,
    goal: &'a Goal,
    pub best: Ranked,
    /// Of the plans inside the user's limits, where a front is sought.
    pub archive: Option<Archive>,
    point: Vec<i64>,
}

impl<'a> BestSeen<'a> {
    pub fn new(
        aims: &'a Aims,
        goal: &'a Goal,
        archive: Option<Archive>,
        state: &mut State,
    ) -> Self {
        let (rank, plan) = (aims.rank(goal, state), snapshot(state));
        let mut seen = Self {
            aims,
            goal,
            best: Ranked { rank, plan },
            archive,
            point: Vec::new(),
        };
        seen.offer(state);
        seen
    }

    /// The plan must be contiguous, with allowed seats, unless their number has drifted.
    pub fn offer(&mut self, state: &mut State) {
        let aims = self.aims;
        if aims.drift.is_some_and(|at| state.guides[at] > 0) {
            return;
        }
        let rank = aims.rank(self.goal, state);
        if rank.beats(&self.best.rank) {
            let plan = snapshot(state);
            self.best = Ranked { rank, plan };
        }
        let Some(archive) = &mut self.archive else {
            return;
        };
        let mut limits = aims.goal.limits.iter().enumerate();
        if limits.any(|(at, &limit)| aims.value(state, at) > limit) {
            return;
        }
        self.point.clear();
        (self.point).extend(aims.front.iter().map(|&at| aims.value(state, at)));
        if archive.has_room_for(&self.point) {
            archive.insert(&self.point, snapshot(state));
        }
        state.work += archive.take_work();
    }
}

fn snapshot(state: &mut State) -> Arc<Plan> {
    state.work += 2 + state.model.unit_count() as u64 / 512;
    Arc::new(state.partition.to_plan())
}
