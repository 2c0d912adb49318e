//! A bounded, well-spread set of plans of which none dominates another.

use std::sync::Arc;

use crate::Plan;

#[derive(Debug, Clone)]
pub struct Archive {
    /// For each objective, the difference that is only rounding.
    rounding: Vec<i64>,
    capacity: usize,
    /// Whether thinning goes by [`Layout::lead`], and so keeps the better of two near plans.
    thins_by_lead: bool,
    /// The plans' objectives, one row after another.
    points: Vec<i64>,
    pub plans: Vec<Arc<Plan>>,
    /// A point that some plan must go on covering, however the archive is thinned.
    pub promised: Option<Vec<i64>>,
    /// The last plan to cover an offer. Offers come in runs, so it often covers the next.
    last_cover: usize,
    comparisons: u64,
}

/// Where the plans lie, from 0 to 1 on each objective. The good end of each is stretched, since
/// the far end of a front is seldom of use.
pub struct Layout {
    width: usize,
    places: Vec<f64>,
}

impl Layout {
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        self.differences(a, b).map(f64::abs).sum()
    }

    /// The distance on just the objectives where `a` is better than `b`. That is the shift-based
    /// distance of Li, Yang and Liu (2014).
    fn lead(&self, a: usize, b: usize) -> f64 {
        self.differences(b, a).map(|gap| gap.max(0.0)).sum()
    }

    #[inline]
    fn differences(&self, a: usize, b: usize) -> impl Iterator<Item = f64> {
        let [a, b] = [a, b].map(|at| &self.places[at * self.width..][..self.width]);
        a.iter().zip(b).map(|(a, b)| a - b)
    }
}

impl Archive {
    pub fn new(rounding: Vec<i64>, capacity: usize, thins_by_lead: bool) -> Self {
        Self {
            rounding,
            capacity,
            thins_by_lead,
            points: Vec::new(),
            plans: Vec::new(),
            promised: None,
            last_cover: 0,
            comparisons: 0,
        }
    }

    pub fn clear(&mut self) {
        self.points.clear();
        self.plans.clear();
    }

    pub fn len(&self) -> usize {
        self.plans.len()
    }

    #[inline]
    pub fn point(&self, at: usize) -> &[i64] {
        &self.points[at * self.rounding.len()..][..self.rounding.len()]
    }

    pub fn has_room_for(&mut self, point: &[i64]) -> bool {
        let first = self.last_cover.min(self.len());
        let (earlier, later) = self.points.split_at(first * point.len());
        let find = |points| match point.len() {
            2 => first_cover(points, &point[..2], &self.rounding),
            3 => first_cover(points, &point[..3], &self.rounding),
            _ => first_cover(points, point, &self.rounding),
        };
        let passed = find(later).or_else(|| Some(self.len() - first + find(earlier)?));
        self.comparisons += passed.map_or(self.len(), |passed| passed + 1) as u64;
        self.last_cover = passed.map_or(first, |passed| (first + passed) % self.len());
        passed.is_none()
    }

    /// Adds a plan for which there is room, and drops those that it covers.
    pub fn insert(&mut self, point: &[i64], plan: Arc<Plan>) {
        self.comparisons += self.len() as u64;
        match point.len() {
            2 => self.drop_covered(&point[..2]),
            3 => self.drop_covered(&point[..3]),
            _ => self.drop_covered(point),
        }
        self.points.extend(point);
        self.plans.push(plan);
        if self.len() >= 2 * self.capacity {
            self.thin();
        }
    }

    /// Like [`first_cover`], it gains by a constant length.
    #[inline(always)]
    fn drop_covered(&mut self, point: &[i64]) {
        let (width, mut end) = (point.len(), self.len());
        while let Some(at) = (self.points[..end * width].chunks_exact(width))
            .rposition(|other| covers(point, other, &self.rounding[..width]))
        {
            self.remove(at);
            end = at;
        }
    }

    fn remove(&mut self, at: usize) {
        let (width, last) = (self.rounding.len(), self.len() - 1);
        self.points.copy_within(last * width.., at * width);
        self.points.truncate(last * width);
        self.plans.swap_remove(at);
    }

    pub fn merge(&mut self, other: &Self) {
        for (at, plan) in other.plans.iter().enumerate() {
            if self.has_room_for(other.point(at)) {
                self.insert(other.point(at), Arc::clone(plan));
            }
        }
    }

    /// Forgets all but the plans, so that a checkpoint need hold nothing else.
    pub fn settle(&mut self) {
        (self.last_cover, self.comparisons) = (0, 0);
    }

    /// The steps taken since the last call.
    pub fn take_work(&mut self) -> u64 {
        let work = self.comparisons / 24;
        self.comparisons %= 24;
        work
    }

    /// The least and the most that the plans have of an objective.
    pub fn range(&self, axis: usize) -> [i64; 2] {
        let values = (0..self.len()).map(|at| self.point(at)[axis]);
        [values.clone().min(), values.max()].map(|end| end.unwrap_or(0))
    }

    pub fn layout(&self) -> Layout {
        let width = self.rounding.len();
        let mut places = vec![0.0; self.points.len()];
        for axis in 0..width {
            let [least, most] = self.range(axis);
            for at in 0..self.len() {
                let share = (self.point(at)[axis] - least) as f64 / (most - least).max(1) as f64;
                places[at * width + axis] = share.sqrt();
            }
        }
        Layout { width, places }
    }

    /// Keeps the best plan on each objective, and then the plan farthest from all those kept,
    /// again and again.
    pub fn thin(&mut self) {
        if self.len() <= self.capacity {
            return;
        }
        let (all, layout) = (0..self.len(), self.layout());
        let extreme = |axis: usize| all.clone().min_by_key(|&at| self.point(at)[axis]);
        let mut required: Vec<usize> = (0..layout.width).filter_map(extreme).collect();
        if let Some(promised) = &self.promised {
            required.extend(
                all.clone()
                    .find(|&at| covers(self.point(at), promised, &self.rounding)),
            );
        }
        let mut gaps = vec![f64::INFINITY; self.len()];
        for _ in 0..self.capacity {
            let farthest = || all.clone().max_by(|&a, &b| gaps[a].total_cmp(&gaps[b]));
            let kept = required.pop().or_else(farthest).unwrap_or(0);
            for (at, gap) in gaps.iter_mut().enumerate() {
                *gap = gap.min(match self.thins_by_lead {
                    true => layout.lead(at, kept),
                    false => layout.distance(at, kept),
                });
            }
        }
        self.comparisons += 2 * (self.capacity * self.len()) as u64;
        all.rev()
            .filter(|&at| gaps[at] > 0.0)
            .for_each(|at| self.remove(at));
    }
}

/// Where the point's length is a constant, this has no loop over its objectives.
#[inline(always)]
fn first_cover(points: &[i64], point: &[i64], rounding: &[i64]) -> Option<usize> {
    let rounding = &rounding[..point.len()];
    (points.chunks_exact(point.len())).position(|other| covers(other, point, rounding))
}

/// Whether `a` is at least as good as `b` on every objective.
#[inline]
fn covers(a: &[i64], b: &[i64], rounding: &[i64]) -> bool {
    let gaps = a.iter().zip(b).zip(rounding);
    gaps.fold(true, |all, ((a, b), rounding)| all & (a - b <= *rounding))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_by_lead_keeps_a_knee_before_a_plan_that_is_only_far_from_the_rest() {
        let points = [[0, 100], [100, 0], [1, 16], [25, 15]];
        for (by_lead, kept) in [(true, [1, 16]), (false, [25, 15])] {
            let mut archive = Archive::new(vec![0; 2], 3, by_lead);
            for point in &points {
                let (labels, seats) = (Vec::new(), Vec::new());
                archive.insert(point, Arc::new(Plan { labels, seats }));
            }
            archive.thin();
            let mut left: Vec<&[i64]> = (0..archive.len()).map(|at| archive.point(at)).collect();
            left.sort_unstable();
            assert_eq!(left, [&points[0], &kept, &points[1]]);
        }
    }
}
