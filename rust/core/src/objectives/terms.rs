//! Scores that are the sum, or the worst, of one term per constituency.

use super::largest::Largest;
use super::term::{Change, Term};
use super::{JoinBounds, Objective, Span, join_by_delta};
use crate::partition::Move;
use crate::{Label, Model, Partition};

pub type Sum<T> = Terms<T, false>;
pub type Worst<T> = Terms<T, true>;

pub struct Terms<T, const WORST: bool> {
    rule: T,
    /// Only a worst-of score keeps their largest.
    terms: Largest<i64>,
    /// The terms' total excess over `level`, which is 0 for a sum.
    excess: i64,
    level: i64,
    /// For a worst-of score's joins: more than each unit can change a term.
    reaches: Vec<i64>,
}

/// A spare has none.
#[inline(always)]
fn term(rule: &impl Term, model: &Model, partition: &Partition, change: Change) -> i64 {
    match partition.seats()[change.label as usize] {
        0 => 0,
        _ => rule.term(model, partition, change),
    }
}

impl<T: Term, const WORST: bool> Terms<T, WORST> {
    pub fn new(rule: T, model: &Model, partition: &Partition) -> Self {
        let reach = |span: &Span| (span[1] as i64).saturating_add(2);
        let spans = WORST.then(|| rule.join_spans(model, partition));
        let mut score = Self {
            reaches: spans.iter().flatten().map(reach).collect(),
            rule,
            terms: Largest::new(vec![0; partition.constituency_count()]),
            excess: 0,
            level: 0,
        };
        score.recount(model, partition);
        score
    }

    /// Apart, since its loops are slow to start.
    #[inline(never)]
    fn replay_several(
        &mut self,
        model: &Model,
        partition: &mut Partition,
        run: &[Move],
    ) -> Option<usize> {
        if 2 * run.len() <= self.rule.note_count(partition) {
            return partition.replay(model, run, |plan, step| self.shift(model, plan, step));
        }
        let last = partition.replay(model, run, |plan, step| {
            self.rule.shift::<false>(model, plan, step)
        });
        self.rule.note_all(model, partition);
        if WORST {
            self.recount(model, partition);
        }
        last
    }

    fn total_excess(&mut self) {
        let over = |&term: &i64| (term - self.level).max(0);
        self.excess = self.terms.values.iter().map(over).sum();
    }

    #[inline]
    fn excess_delta(&self, label: Label, term: i64) -> i64 {
        let before = self.terms.values[label as usize];
        if WORST {
            term.max(self.level) - before.max(self.level)
        } else {
            term - before
        }
    }

    #[inline]
    fn store(&mut self, label: Label, term: i64) {
        self.excess += self.excess_delta(label, term);
        if WORST {
            self.terms.set(label, term);
        } else {
            self.terms.values[label as usize] = term;
        }
    }

    fn worst_apart_from(&self, step: Move) -> i64 {
        let Largest { values, most } = &self.terms;
        let touched = [step.from as usize, step.to as usize];
        if touched.iter().all(|&label| values[label] < *most) {
            return *most;
        }
        let others = (0..values.len()).filter(|label| !touched.contains(label));
        others.map(|label| values[label]).fold(0, i64::max)
    }
}

impl<T: Term, const WORST: bool> Objective for Terms<T, WORST> {
    fn ticks_per_unit(&self) -> f64 {
        self.rule.ticks_per_unit()
    }

    fn value(&self) -> i64 {
        if WORST { self.terms.most } else { self.excess }
    }

    fn delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        if !WORST {
            return self.guide_delta(model, partition, step);
        }
        let [from, to] =
            Change::both(step).map(|change| term(&self.rule, model, partition, change));
        self.worst_apart_from(step).max(from).max(to) - self.terms.most
    }

    fn apply(&mut self, model: &Model, partition: &Partition, step: Move) {
        for change in Change::both(step) {
            self.store(change.label, term(&self.rule, model, partition, change));
            self.rule.record(model, partition, change);
        }
    }

    fn normaliser(&self, model: &Model, partition: &Partition) -> f64 {
        self.rule.normaliser(model, partition)
    }

    fn largest_step(&self, model: &Model, partition: &Partition) -> f64 {
        self.rule.largest_step(model, partition)
    }

    fn reseat(&mut self, model: &Model, partition: &Partition, label: Label) {
        let (unit, sign) = (0, 0);
        self.store(
            label,
            term(&self.rule, model, partition, Change { label, unit, sign }),
        );
    }

    fn is_worst_of(&self) -> bool {
        WORST
    }

    fn set_level(&mut self, level: i64) {
        if WORST {
            self.level = level.max(0);
            self.total_excess();
        }
    }

    fn guide_part(&self, label: Label) -> i64 {
        (self.terms.values[label as usize] - self.level).max(0)
    }

    fn guide(&self) -> i64 {
        self.excess
    }

    fn guide_delta(&self, model: &Model, partition: &Partition, step: Move) -> i64 {
        let [from, to] = Change::both(step);
        self.excess_delta(from.label, term(&self.rule, model, partition, from))
            + self.excess_delta(to.label, term(&self.rule, model, partition, to))
    }

    #[inline(always)]
    fn join(&self, model: &Model, partition: &Partition, unit: u32, label: Label) -> f64 {
        if WORST {
            let [own, other] =
                [partition.label(unit), label].map(|it| self.terms.values[it as usize]);
            return match self.terms.most - own.max(other) > self.reaches[unit as usize] {
                true => 0.0,
                false => join_by_delta(self, model, partition, unit, label),
            };
        }
        let toggle = Change::toggle(partition, unit, label);
        self.rule.join(model, partition, toggle)
    }

    fn has_local_joins(&self) -> bool {
        !WORST
    }

    fn join_spans(&self, model: &Model, partition: &Partition) -> Vec<Span> {
        self.rule.join_spans(model, partition)
    }

    #[inline(always)]
    fn join_bounds(
        &self,
        model: &Model,
        partition: &Partition,
        unit: u32,
        slack: f64,
    ) -> JoinBounds {
        if !WORST {
            return self.rule.join_bounds(model, partition, unit, slack);
        }
        if slack > self.reaches[unit as usize] as f64 {
            return JoinBounds::NONE;
        }
        // Wherever the unit goes, it leaves a term behind, and changes the worst term or not.
        let Largest { values, most } = &self.terms;
        let toggled = |label| {
            term(
                &self.rule,
                model,
                partition,
                Change::toggle(partition, unit, label),
            )
        };
        let worst = values.iter().position(|term| term == most).unwrap_or(0) as Label;
        let least = toggled(partition.label(unit)).max(toggled(worst).min(*most)) - most;
        JoinBounds {
            least: least.min(0) as f64,
            least_distant: least as f64,
        }
    }

    fn largest_fall(&self, model: &Model, partition: &Partition, unit: u32) -> f64 {
        match WORST {
            true => self.reaches[unit as usize] as f64,
            false => self.rule.largest_fall(model, partition, unit),
        }
    }

    #[inline(always)]
    fn shift(&mut self, model: &Model, partition: &Partition, step: Move) -> bool {
        if WORST {
            self.apply(model, partition, step);
        }
        !WORST && self.rule.shift::<true>(model, partition, step)
    }

    fn replay(&mut self, model: &Model, partition: &mut Partition, run: &[Move]) -> Option<usize> {
        if let &[step] = run {
            let has_outgrown = self.shift(model, partition, step);
            partition.apply(model, step);
            return has_outgrown.then_some(0);
        }
        self.replay_several(model, partition, run)
    }

    fn refit(&mut self, model: &Model, partition: &Partition) -> bool {
        self.rule.refit(model, partition)
    }

    fn recount(&mut self, model: &Model, partition: &Partition) {
        let (rule, unit, sign) = (&self.rule, 0, 0);
        (self.terms).set_all(|label| term(rule, model, partition, Change { label, unit, sign }));
        self.total_excess();
    }
}
