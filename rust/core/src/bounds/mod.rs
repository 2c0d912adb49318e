//! Proves that no plan has so few crossings and so little variance, by ruling out every outline.
//!
//! An *outline* is what is left of a plan when divisions are forgotten: each constituency's seats
//! and its people in each county. Counties joined by constituencies form a *cluster*.
//! `docs/bounds.md` gives the argument. All arithmetic is in whole numbers.

mod cluster;
mod counties;
mod cover;
mod setting;
mod shares;
mod sizes;
#[cfg(test)]
mod tests;
mod work;

use counties::members;
pub use counties::{Counties, NEVER};
pub use cover::Outline;
use cover::{CoverSearch, Facts, Kind};
use setting::Setting;
pub use shares::Part;
use shares::Shares;
use sizes::Sizes;
pub use sizes::{Size, Window};
use work::{Stop, Work};

use crate::{Error, Result, require};

const MAX_CROSSINGS: u32 = 128;

/// For each part, its people by county.
pub type Settled = Vec<Vec<(usize, i64)>>;

pub struct Question<'a> {
    /// A window for each magnitude.
    pub windows: &'a [Window],
    pub crossings: u32,
    /// Only outlines with less total variance count.
    pub cap: i64,
    /// How many outlines to return.
    pub wanted: usize,
    pub steps: u64,
}

pub struct Answer {
    /// The least variance if it is under the cap, and otherwise a floor, which is [`NEVER`] only
    /// if there is no outline. `None` if the steps ran out first.
    pub variance: Option<i64>,
    pub outlines: Vec<Outline>,
    pub steps: u64,
}

/// Questions about one map and seat rule. It is quickest when no window ever widens.
pub struct Prover {
    counties: Counties,
    total: Size,
    windows: Vec<Window>,
    facts: Facts,
}

impl Prover {
    pub fn new(counties: Counties, total: Size) -> Self {
        Self {
            counties,
            total,
            windows: Vec::new(),
            facts: Facts::default(),
        }
    }

    pub fn ask(
        &mut self,
        question: &Question,
        is_cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<Answer> {
        require!(question.crossings <= MAX_CROSSINGS, "too many crossings");
        require!(
            (1..=NEVER).contains(&question.cap),
            "the cap is out of range"
        );
        let sizes = self.sizes(question.windows, self.total)?;
        self.adopt(question.windows);
        let mut work = Work::new(question.steps, is_cancelled);
        let mut search = CoverSearch {
            setting: &Setting::new(&self.counties, sizes),
            facts: &mut self.facts,
            work: &mut work,
            shares: Shares::default(),
        };
        let whole = (self.counties.all(), self.total, question.crossings);
        let (mut variance, mut outlines) = (None, Vec::new());
        let ended = search
            .work
            .spend(search.setting.sizes.steps)
            .and_then(|()| {
                let least = *variance.insert(search.least(Kind::Cover, whole, question.cap)?);
                if least >= question.cap || question.wanted == 0 {
                    return Ok(());
                }
                search.collect(whole, least + 1, &[], (&mut outlines, question.wanted))
            });
        if ended == Err(Stop::Cancelled) {
            return Err(Error::Cancelled);
        }
        Ok(Answer {
            variance,
            outlines,
            steps: work.spent.min(question.steps),
        })
    }

    /// Shares out the people of a cluster under other windows, if it fits them. Counts the steps.
    pub fn settle(&self, parts: &[Part], windows: &[Window]) -> Result<(Option<Settled>, u64)> {
        let (counties, mut shares) = (&self.counties, Shares::default());
        let rest = (parts.iter()).try_fold(self.total, |rest, part| rest.minus(part.window.size));
        let own = rest.and_then(|rest| self.total.minus(rest));
        let sizes = self.sizes(windows, own.unwrap_or_default())?;
        for &part in parts {
            require!(
                (part.whole | part.divided) & !counties.all() == 0,
                "a part is outside the map"
            );
            let window = match part.is_within_a_county() {
                true => sizes.group(part.window.size),
                false => sizes.single.iter().find(|it| it.size == part.window.size),
            };
            if !window.is_some_and(|&window| shares.push(counties, Part { window, ..part })) {
                return Ok((None, sizes.steps));
            }
        }
        let settled = shares.settle(counties).map(|_| {
            let each = parts.iter().enumerate().map(|(at, part)| {
                let people = members(part.whole | part.divided)
                    .map(|county| (county, shares.share(counties, at, county)));
                people.collect()
            });
            each.collect()
        });
        Ok((settled, sizes.steps))
    }

    /// Checks that no sum can overflow.
    fn sizes(&self, windows: &[Window], total: Size) -> Result<Sizes> {
        let people = self.counties.people_in(self.counties.all()) as i128;
        for window in windows {
            let amounts = [window.fewest, window.ideal, window.most, window.weight];
            require!(
                window.size.seats > 0 && amounts.iter().all(|&it| it >= 0),
                "a window has no seats, or is negative"
            );
            let groups = (total.seats / window.size.seats + 1) as i128;
            let reach = people + groups * window.ideal.max(window.most) as i128;
            let heaviest = windows.iter().map(|it| it.weight).max().unwrap_or(0);
            require!(
                reach.saturating_mul(heaviest.max(1) as i128) < (NEVER >> 11) as i128,
                "the figures are too large for a proof"
            );
        }
        Sizes::new(windows, total)
    }

    /// Keeps the facts that still hold under these windows.
    fn adopt(&mut self, windows: &[Window]) {
        if self.windows == windows {
            return;
        }
        let is_within = |(new, old): (&Window, &Window)| {
            (new.size, new.ideal, new.weight) == (old.size, old.ideal, old.weight)
                && new.fewest >= old.fewest
                && new.most <= old.most
        };
        if self.windows.len() == windows.len() && windows.iter().zip(&self.windows).all(is_within) {
            self.facts.round += 1;
        } else {
            self.facts = Facts::default();
        }
        self.windows = windows.to_vec();
    }
}
