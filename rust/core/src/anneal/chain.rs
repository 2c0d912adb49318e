//! The state of a chain: a plan and its whole-number totals.
//!
//! While the chain is hot, nearly every update moves a unit and hardly any needs to know what
//! that does to the pieces. So pieces and cut edges are *tracked* move by move only from the
//! temperature at which they start to matter; before it they are counted when they are measured.

use super::boltzmann::Boltzmann;
use super::choice_energy::Scratch;
use super::county_counts::CountyCounts;
use super::draw::{Hold, RingWeights, Route};
use super::euler;
use super::further_scores::FurtherScores;
use super::hamiltonian::{Hamiltonian, Site, Target};
use super::patches::Members;
use super::start::first_plan;
use super::{Sampler, Settings};
use crate::compare::lesser;
use crate::partition::Move;
use crate::rng::to_fraction;
use crate::{Label, Model, Result};

/// Tracking starts when one more piece and two more cut edges cost this many times T.
const TRACKING_COST: f64 = 3.0;
/// Where this share of updates is quick, their loop repays its start after each of the others.
const QUICK_SHARE: f64 = 0.6;
/// Where under this share of units is warm, they are left out of that loop, which is then faster.
const WARM_SHARE: f64 = 0.05;

/// Side by side, the two totals would be read as one vector, which waits for both their stores.
#[repr(C)]
pub struct Constituency {
    pub people: i64,
    pub target: Target,
    pub units: i64,
}

impl Constituency {
    /// Adds a unit, or takes it away with a `sign` of -1.
    #[inline(always)]
    fn add(&mut self, site: &Site, sign: i64) {
        self.people += sign * site.population;
        self.units += sign;
    }

    #[inline(always)]
    pub fn surplus(&self) -> f64 {
        self.people as f64 - self.target.people
    }
}

/// Moves a unit and its totals. It takes one that stays too, which is cheaper than a mispredicted
/// branch.
#[inline(always)]
pub fn transfer(
    step: Move,
    site: &Site,
    (labels, constituencies): (&mut [Label], &mut [Constituency]),
    members: &mut Members,
    counties: Option<&mut CountyCounts>,
) {
    labels[step.unit as usize] = step.to;
    constituencies[step.from as usize].add(site, -1);
    constituencies[step.to as usize].add(site, 1);
    members.shift(step, site.place);
    if let Some(counties) = counties {
        counties.shift(step, site.county);
    }
}

pub struct Chain<'a> {
    pub hamiltonian: Hamiltonian<'a>,
    pub sampler: Sampler,
    pub boltzmann: Boltzmann,
    pub ring_weights: RingWeights,
    pub labels: Vec<Label>,
    pub members: Members,
    pub constituencies: Vec<Constituency>,
    pub further: FurtherScores<'a>,
    /// Kept up to date only where H_B has a weight.
    pub counties: CountyCounts,
    /// Constituencies that are empty, or whose χ is under 1, and which so gain by a new piece.
    pub short: usize,
    /// Whether a move must update χ or a further score.
    has_upkeep: bool,
    /// Whether [`Self::advance_untracked`] should try its quick loops.
    pub is_quick: bool,
    /// If so, cooling changes no route.
    is_all_cold: bool,
    /// Whether hardly any unit is warm.
    pub is_molten: bool,
    pub tracked: bool,
    /// Each constituency's χ, or else its pieces, which are valid when tracked.
    pub counts: Vec<i64>,
    /// Like all that follows, it is valid when tracked.
    pub cut_edges: i64,
    /// The least of any constituency's population less its ideal.
    pub least_surplus: f64,
    /// Counts moves, from 1. What was found at a time holds until something changes at a later one.
    pub clock: u64,
    /// Per constituency, the time of its last move with several arcs. Any other move leaves the
    /// pieces around all units but its neighbours as they were.
    pub rejoined_at: Vec<u64>,
    /// Per constituency, the time of its last move.
    pub changed_at: Vec<u64>,
    /// Per unit.
    pub holds: Vec<Hold>,
}

impl<'a> Chain<'a> {
    /// Call [`Self::set_temperature`] before the first update.
    pub fn new(model: &'a Model, settings: &Settings) -> Result<Self> {
        let (start, count) = (first_plan(model, settings)?, settings.seats.len());
        let hamiltonian = Hamiltonian::new(model, settings);
        let boltzmann = Boltzmann::new(f64::INFINITY);
        let counts: Vec<i64> = match (&hamiltonian.euler, &model.faces) {
            (Some(_), Some(faces)) => euler::characteristics(&model.graph, faces, &start),
            _ => start.size().iter().map(|&size| size.into()).collect(),
        };
        let constituency = |label: usize| Constituency {
            people: start.population()[label],
            units: start.size()[label].into(),
            target: hamiltonian.targets[label],
        };
        Ok(Self {
            ring_weights: RingWeights::new(hamiltonian.weights, &boltzmann),
            labels: start.labels().to_vec(),
            members: Members::new(hamiltonian.joins().1, start.labels()),
            constituencies: (0..count).map(constituency).collect(),
            has_upkeep: hamiltonian.euler.is_some() || !settings.extra_couplings.is_empty(),
            hamiltonian,
            sampler: settings.sampler,
            boltzmann,
            counties: CountyCounts::new(model, start.labels(), count),
            short: counts.iter().filter(|&&count| count < 1).count(),
            further: FurtherScores::new(model, settings, start)?,
            is_quick: false,
            is_all_cold: false,
            is_molten: false,
            tracked: false,
            counts,
            cut_edges: 0,
            least_surplus: f64::MIN,
            clock: 1,
            rejoined_at: vec![1; count],
            changed_at: vec![1; count],
            holds: (0..model.unit_count()).map(|_| Hold::none(1)).collect(),
        })
    }

    /// The temperature at which Metropolis would accept any update 99 times in 100. A strict chain
    /// starts where borders loosen instead: once melted, its constituencies drift away from the
    /// cities, and cannot jump back.
    pub fn start_temperature(&self) -> f64 {
        let loosening = self.hamiltonian.typical_step();
        if self.hamiltonian.is_strict() && loosening > 0.0 {
            return loosening;
        }
        (self.hamiltonian.largest_step() + self.further.largest_step()) / -libm::log(0.99)
    }

    pub fn set_temperature(&mut self, temperature: f64) {
        let previous = self.boltzmann.beta;
        self.boltzmann.set_temperature(temperature);
        self.further.set_temperature(temperature);
        let weights = self.hamiltonian.weights;
        let is_cold = weights.contiguity + 2.0 * weights.cut >= TRACKING_COST * temperature;
        if !self.tracked && (is_cold || self.hamiltonian.is_strict()) {
            self.start_tracking();
        }
        if self.tracked {
            self.renew_holds();
        } else {
            self.ring_weights = RingWeights::new(weights, &self.boltzmann);
        }
        self.is_all_cold &= self.boltzmann.beta >= previous;
        if !self.refit() {
            self.set_routes();
        }
    }

    /// Renews all that rests on the further scores' spans, if they change. Returns whether they do.
    #[cold]
    pub fn refit(&mut self) -> bool {
        let has_changed = self.further.refit();
        if has_changed {
            self.clock += 1;
            self.holds.fill_with(|| Hold::none(self.clock));
            self.set_routes();
        }
        has_changed
    }

    fn set_routes(&mut self) {
        if std::mem::replace(&mut self.is_all_cold, true) {
            return;
        }
        let model = self.hamiltonian.model;
        let (mut quick, mut warm) = (0.0, 0.0);
        for unit in 0..model.unit_count() as u32 {
            let (route, sure) = self.route(unit);
            let screened_words = self.screened_words(unit);
            let site = &mut self.hamiltonian.sites[unit as usize];
            (site.route, site.sure, site.screened_words) = (route, sure, screened_words);
            site.hot_words = if route == Route::Warm { 0 } else { sure };
            let is_quick = matches!(route, Route::Hot | Route::Warm);
            quick += if is_quick { 1.0 } else { to_fraction(sure) };
            self.is_all_cold &= matches!(route, Route::Cold | Route::Strict);
            warm += f64::from(route == Route::Warm);
        }
        if !self.tracked {
            let Hamiltonian { sites, swept, .. } = &mut self.hamiltonian;
            swept
                .iter_mut()
                .for_each(|site| *site = sites[site.unit as usize]);
        }
        self.is_molten = warm < WARM_SHARE * model.unit_count() as f64;
        let can_defer = self.further.is_empty() || self.further.are_bounded;
        self.is_quick = can_defer
            && self.hamiltonian.euler.is_none()
            && quick > QUICK_SHARE * model.unit_count() as f64;
    }

    fn start_tracking(&mut self) {
        let graph = &self.hamiltonian.model.graph;
        self.tracked = true;
        let is_cut = |&&[a, b]: &&[u32; 2]| self.labels[a as usize] != self.labels[b as usize];
        self.cut_edges = graph.edges().iter().filter(is_cut).count() as i64;
        if self.hamiltonian.euler.is_none() {
            self.counts = euler::pieces(graph, &self.labels, self.counts.len());
        }
        self.counties.keep_leads();
        self.find_least_surplus();
    }

    fn find_least_surplus(&mut self) {
        let surpluses = self.constituencies.iter().map(Constituency::surplus);
        self.least_surplus = surpluses.fold(f64::MAX, lesser);
    }

    /// All that an untracked chain does for a move.
    #[inline(always)]
    pub fn shift(&mut self, step: Move) {
        if self.has_upkeep && step.from != step.to {
            self.keep_up(step);
        }
        let units = |label: Label| self.constituencies[label as usize].units;
        let (emptied, filled) = (units(step.from) == 1, units(step.to) == 0);
        if (emptied || filled) && step.from != step.to && self.hamiltonian.euler.is_none() {
            self.short = self.short + usize::from(emptied) - usize::from(filled);
        }
        self.transfer(step);
    }

    #[inline(always)]
    pub fn transfer(&mut self, step: Move) {
        let site = &self.hamiltonian.sites[step.unit as usize];
        let counties = (self.hamiltonian.weighs_counties).then_some(&mut self.counties);
        let plan = (&mut self.labels[..], &mut self.constituencies[..]);
        transfer(step, site, plan, &mut self.members, counties);
    }

    /// Updates χ and the further scores, for a move that is about to be made.
    #[inline(never)]
    fn keep_up(&mut self, step: Move) {
        if !self.further.is_empty() && self.further.apply(step) {
            self.refit();
        }
        let Some(corrections) = &self.hamiltonian.euler else {
            return;
        };
        let [left, joined] = self.hamiltonian.rings.contacts(step, &self.labels);
        for (label, arcs, sign) in [(step.from, left.arcs, -1), (step.to, joined.arcs, 1)] {
            let change = sign * corrections[step.unit as usize].step(&self.labels, label, arcs);
            let count = &mut self.counts[label as usize];
            self.short = self.short + usize::from(*count + change < 1) - usize::from(*count < 1);
            *count += change;
        }
    }

    /// A move in a tracked chain.
    #[inline(never)]
    pub fn shift_and_track(&mut self, step: Move, scratch: &mut Scratch) {
        let mut contacts = self.hamiltonian.rings.contacts(step, &self.labels);
        self.cut_edges += i64::from(contacts[0].neighbours - contacts[1].neighbours);
        if let Some(joins) = &self.hamiltonian.strict_joins {
            contacts = joins.contacts(step, &self.labels);
        } else if self.hamiltonian.euler.is_none() {
            let left = self.pieces_step(step.unit, step.from, contacts[0], scratch);
            let joined = self.pieces_step(step.unit, step.to, contacts[1], scratch);
            self.counts[step.from as usize] -= left;
            self.counts[step.to as usize] += joined;
        }
        self.clock += 1;
        for (label, contact) in [step.from, step.to].into_iter().zip(contacts) {
            self.changed_at[label as usize] = self.clock;
            if contact.arcs > 1 {
                self.rejoined_at[label as usize] = self.clock;
            }
        }
        self.holds[step.unit as usize] = Hold::none(self.clock);
        for slot in self.hamiltonian.rings.of(step.unit) {
            self.holds[slot.unit as usize] = Hold::none(self.clock);
        }
        let was_least = self.constituencies[step.to as usize].surplus() == self.least_surplus;
        self.shift(step);
        if was_least {
            self.find_least_surplus();
        } else {
            let surplus = self.constituencies[step.from as usize].surplus();
            self.least_surplus = lesser(self.least_surplus, surplus);
        }
        if self.hamiltonian.weighs_counties {
            let county = self.hamiltonian.sites[step.unit as usize].county;
            self.counties.update_leads(step, county);
        }
    }
}
