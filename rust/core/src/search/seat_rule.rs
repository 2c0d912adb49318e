//! Which lists of seats are allowed, and ways of drawing them.

use super::Settings;
use crate::partition::{MAX_CONSTITUENCIES, check_seats};
use crate::rng::Rng;
use crate::{Result, require};

const MAX_TOTAL_SEATS: u32 = 100_000;

#[derive(Debug, Clone)]
pub struct SeatRule {
    pub total: u32,
    /// The possible numbers of constituencies, rising. There is at least one.
    pub counts: Vec<usize>,
    /// Rising, where the magnitudes are fixed.
    pub exact: Option<Vec<u32>>,
    /// Whether a chain may stray from a fixed number of constituencies, at a price.
    pub may_drift: bool,
    magnitudes: Vec<u32>,
    /// How few constituencies can hold each number of seats beyond the least magnitude.
    fewest_larger: Vec<u32>,
}

impl SeatRule {
    pub fn new(settings: &Settings) -> Result<Self> {
        let mut magnitudes = (settings.seats.as_ref())
            .unwrap_or(&settings.magnitudes)
            .clone();
        check_seats(&magnitudes)?;
        magnitudes.sort_unstable();
        let exact = settings.seats.is_some().then(|| magnitudes.clone());
        magnitudes.dedup();
        let total = settings.total_seats;
        require!(
            (1..=MAX_TOTAL_SEATS).contains(&total),
            "the total of seats must be from 1 to {MAX_TOTAL_SEATS}"
        );
        require!(
            (exact.as_ref()).is_none_or(|seats| seats.iter().sum::<u32>() == total),
            "the seats do not add up to {total}"
        );
        let mut rule = Self {
            total,
            counts: Vec::new(),
            may_drift: settings.version >= 2
                && exact.is_none()
                && magnitudes.len() > 1
                && (settings.constituencies)
                    .is_some_and(|count| (4..MAX_CONSTITUENCIES / 2).contains(&count)),
            exact,
            fewest_larger: fewest_larger(&magnitudes, total),
            magnitudes,
        };
        let is_possible = |&count: &usize| {
            settings.constituencies.is_none_or(|fixed| fixed == count)
                && (rule.exact.as_ref()).is_none_or(|seats| seats.len() == count)
                && rule.can_share(total, count)
        };
        rule.counts = (1..=MAX_CONSTITUENCIES).filter(is_possible).collect();
        require!(
            !rule.counts.is_empty(),
            "{total} seats cannot be shared between such constituencies: change the total, the \
             number of constituencies or the magnitudes"
        );
        Ok(rule)
    }

    /// For part of the map, with any number of constituencies of the same magnitudes.
    pub fn with_total(&self, total: u32) -> Self {
        let counts = (1..=total as usize).filter(|&count| self.can_share(total, count));
        Self {
            total,
            counts: counts.collect(),
            exact: None,
            ..self.clone()
        }
    }

    /// Fixes the number of constituencies, unless it is 0.
    pub fn set_count(&mut self, count: usize) {
        self.counts.retain(|&it| count == 0 || it == count);
    }

    /// For an area that has `seats` now, and must leave a plan with allowed seats.
    pub fn within(&self, seats: &[u32]) -> Self {
        let mut seats: Vec<u32> = seats.iter().copied().filter(|&seats| seats > 0).collect();
        seats.sort_unstable();
        let mut rule = self.with_total(seats.iter().sum());
        rule.set_count(if self.counts.len() == 1 {
            seats.len()
        } else {
            0
        });
        rule.exact = self.exact.is_some().then_some(seats);
        rule
    }

    pub fn least(&self) -> u32 {
        self.magnitudes[0]
    }

    /// Whether constituencies can differ in magnitude.
    pub fn has_choice(&self) -> bool {
        self.magnitudes.len() > 1
    }

    /// Whether `count` constituencies of the allowed magnitudes can have `total` seats.
    pub fn can_share(&self, total: u32, count: usize) -> bool {
        let beyond = total.checked_sub(count as u32 * self.magnitudes[0]);
        let fewest = beyond.and_then(|beyond| self.fewest_larger.get(beyond as usize));
        fewest.is_some_and(|&fewest| fewest as usize <= count)
    }

    /// Spare labels are ignored.
    pub fn allows(&self, seats: &[u32]) -> bool {
        let mut seats: Vec<u32> = seats.iter().copied().filter(|&seats| seats > 0).collect();
        seats.sort_unstable();
        self.exact.as_ref().is_none_or(|exact| *exact == seats)
            && seats.iter().sum::<u32>() == self.total
            && seats.iter().all(|seats| self.magnitudes.contains(seats))
            && self.counts.contains(&seats.len())
    }

    /// The magnitudes that leave a possible share for the other `count - 1` constituencies.
    fn choices(&self, total: u32, count: usize) -> impl Iterator<Item = u32> {
        let fits = move |&seats: &u32| seats <= total && self.can_share(total - seats, count - 1);
        self.magnitudes.iter().copied().filter(fits)
    }

    /// Random magnitudes in random order, for a share that [`Self::can_share`] accepts.
    pub fn deal(&self, mut total: u32, count: usize, rng: &mut Rng) -> Vec<u32> {
        let mut dealt = Vec::with_capacity(count);
        for left in (1..=count).rev() {
            let seats = self.choices(total, left).max_by_key(|_| rng.word());
            dealt.extend(seats);
            total -= seats.unwrap_or(0);
        }
        rng.shuffle(&mut dealt);
        dealt
    }

    /// Allowed seats, roughly in proportion, for a possible number of constituencies.
    pub fn apportion(&self, populations: &[i64]) -> Vec<u32> {
        let mut order: Vec<usize> = (0..populations.len()).collect();
        order.sort_by_key(|&at| populations[at]);
        let mut seats = vec![0; order.len()];
        let (mut total, mut people) = (self.total, populations.iter().sum::<i64>());
        for (rank, &at) in order.iter().enumerate().rev() {
            let gap = |&seats: &u32| {
                (i64::from(seats) * people - i64::from(total) * populations[at]).abs()
            };
            seats[at] = match &self.exact {
                Some(exact) => exact[rank],
                None => self.choices(total, rank + 1).min_by_key(gap).unwrap_or(0),
            };
            total -= seats[at];
            people -= populations[at];
        }
        seats
    }
}

fn fewest_larger(magnitudes: &[u32], total: u32) -> Vec<u32> {
    let mut fewest = vec![0u32];
    for beyond in 1..=total {
        let steps = magnitudes[1..].iter().map(|seats| seats - magnitudes[0]);
        let before = steps.filter_map(|step| beyond.checked_sub(step));
        let counts = before.map(|before| fewest[before as usize].saturating_add(1));
        fewest.push(counts.min().unwrap_or(u32::MAX));
    }
    fewest
}
