//! What stays fixed through an anneal: H = Σ J H_α / Z_α, and bounds on one unit's part in it.

use super::county_counts::CountyPlace;
use super::draw::Route;
use super::euler::Corrections;
use super::neighbour_rings::{Rings, Slot};
use super::patches::{MemberPlace, Patches};
use super::sweeps::sweep_order;
use super::{Contiguity, Settings};
use crate::Model;
use crate::compare::{greater, lesser};

const NEAR_SLOTS: usize = 8;

/// J / Z of the paper's terms.
#[derive(Debug, Clone, Copy)]
pub struct Weights {
    pub variance: f64,
    pub contiguity: f64,
    pub cut: f64,
    pub county: f64,
}

/// J / Z, or 0 for a term that has no range.
pub fn weight(coupling: f64, normaliser: f64) -> f64 {
    if normaliser > 0.0 {
        coupling / normaliser
    } else {
        0.0
    }
}

impl Weights {
    fn new(model: &Model, settings: &Settings) -> Self {
        let seats = &settings.seats;
        let fewest = seats.iter().copied().fold(u32::MAX, u32::min);
        let shares = f64::from(seats.iter().sum::<u32>()) / f64::from(fewest);
        let (units, counties) = (model.unit_count() as f64, model.county_count() as f64);
        let [variance, contiguity, cut, county] = settings.couplings;
        let is_strict = matches!(settings.contiguity, Contiguity::Strict { .. });
        Self {
            variance: weight(variance, shares + seats.len() as f64 - 2.0),
            contiguity: if is_strict {
                0.0
            } else {
                weight(contiguity, units)
            },
            cut: weight(cut, model.graph.edges().len() as f64),
            county: weight(county, units * (counties - 1.0) / counties),
        }
    }
}

/// A constituency's ideal population, and the energy of each person away from it.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    pub people: f64,
    pub slope: f64,
}

impl Target {
    /// The H_P energy of adding `people` to a constituency that has `others` without them.
    #[inline(always)]
    pub fn energy(&self, others: f64, people: f64) -> f64 {
        self.slope * growth(others - self.people, people)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub unit: u32,
    pub county: CountyPlace,
    /// The start of its ring, which is all of it for most units.
    ring: [Slot; NEAR_SLOTS],
    /// Its place in a sweep.
    pub turn: u32,
    /// The updates in a row, from this unit's on, whose units have as many neighbours.
    pub alike: u32,
    pub place: MemberPlace,
    pub population: i64,
    pub people: f64,
    /// Wherever the unit goes, in any plan, the paper's terms give it from `floor` to
    /// `floor + range` of energy.
    pub floor: f64,
    pub range: f64,
    /// This and the rest follow T.
    pub route: Route,
    /// A word under this accepts a proposal, by the paper's terms, with no energy needed.
    pub sure: u64,
    /// The same where the word alone makes the proposal, or else 0.
    pub hot_words: u64,
    /// The screening words that accept whatever the further scores are.
    pub screened_words: u64,
}

pub struct Hamiltonian<'a> {
    pub model: &'a Model,
    pub weights: Weights,
    pub weighs_counties: bool,
    /// Of a unit in its constituency's main county, and in another.
    pub county_energies: [f64; 2],
    pub rings: Rings,
    /// With strict contiguity, the rings of the borders that hold a constituency together.
    pub strict_joins: Option<Rings>,
    patches: Patches,
    /// Per unit, with Euler contiguity.
    pub euler: Option<Vec<Corrections>>,
    pub targets: Vec<Target>,
    pub sites: Vec<Site>,
    /// Copies of those that are updated, in the order of a sweep, which memory serves fastest.
    pub swept: Vec<Site>,
    pub steepest: f64,
    gentlest: f64,
}

impl<'a> Hamiltonian<'a> {
    pub fn new(model: &'a Model, settings: &Settings) -> Self {
        let (weights, rings) = (Weights::new(model, settings), Rings::new(&model.graph));
        let faces = model
            .faces
            .as_ref()
            .filter(|_| settings.contiguity == Contiguity::Euler);
        let ideals = settings
            .seats
            .iter()
            .map(|&seats| f64::from(seats) * model.average());
        let targets: Vec<Target> = ideals
            .map(|people| Target {
                people,
                slope: weights.variance / people,
            })
            .collect();
        let slopes = targets.iter().map(|target| target.slope);
        let joins = settings.strict_joins(model);
        let strict_joins = joins.map(Rings::new);
        let patches = Patches::new(joins.unwrap_or(&model.graph), targets.len());
        let mut hamiltonian = Self {
            strict_joins,
            patches,
            model,
            weights,
            weighs_counties: weights.county > 0.0,
            county_energies: [0.0, weights.county],
            euler: faces.map(|faces| Corrections::of_every_unit(faces, &rings, model.unit_count())),
            rings,
            steepest: slopes.clone().fold(0.0, greater),
            gentlest: slopes.fold(f64::MAX, lesser),
            targets,
            sites: Vec::new(),
            swept: Vec::new(),
        };
        hamiltonian.sites = (0..model.unit_count() as u32)
            .map(|unit| hamiltonian.site(unit))
            .collect();
        let degree = |unit: u32| model.graph.neighbours(unit).len();
        let order = sweep_order(model);
        for alike in order.chunk_by(|&a, &b| degree(a) == degree(b)) {
            for (count, &unit) in (1..).zip(alike.iter().rev()) {
                hamiltonian.sites[unit as usize].alike = count;
            }
        }
        for (turn, unit) in (0..).zip(order) {
            hamiltonian.sites[unit as usize].turn = turn;
            hamiltonian.swept.push(hamiltonian.sites[unit as usize]);
        }
        hamiltonian
    }

    #[inline(always)]
    pub fn is_strict(&self) -> bool {
        self.strict_joins.is_some()
    }

    /// `N` is the unit's number of neighbours, up to [`NEAR_SLOTS`], or 0 for any.
    #[inline(always)]
    pub fn ring<'b, const N: usize>(&'b self, site: &'b Site) -> &'b [Slot] {
        match N {
            0 => self.rings.of(site.unit),
            _ => &site.ring[..N.min(NEAR_SLOTS)],
        }
    }

    /// What a search for pieces follows.
    #[inline(always)]
    pub fn joins(&self) -> (&Rings, &Patches) {
        (
            self.strict_joins.as_ref().unwrap_or(&self.rings),
            &self.patches,
        )
    }

    /// The most that H_C can fall, and rise, when the unit joins a constituency.
    fn contiguity_steps(&self, unit: u32) -> (f64, f64) {
        let arcs = self.rings.most_arcs(unit);
        match &self.euler {
            Some(corrections) => {
                let step = corrections[unit as usize].largest_step(arcs) as f64;
                (step, step)
            }
            None => (greater(arcs as f64 - 1.0, 1.0), 1.0),
        }
    }

    fn site(&self, unit: u32) -> Site {
        let (weights, people) = (self.weights, self.model.population[unit as usize] as f64);
        let (fall, rise) = self.contiguity_steps(unit);
        let degree = self.rings.of(unit).len() as f64;
        let depth = self.steepest * people + weights.contiguity * fall + weights.cut * degree;
        let height = self.steepest * people + weights.contiguity * rise + weights.county;
        Site {
            unit,
            place: self.patches.place_in_members(unit),
            county: CountyPlace::new(self.model, unit, self.targets.len()),
            population: self.model.population[unit as usize],
            people,
            floor: -depth,
            range: depth + height,
            route: Route::Cold,
            alike: 1,
            sure: 0,
            hot_words: 0,
            screened_words: 0,
            turn: 0,
            ring: std::array::from_fn(|at| {
                self.rings.of(unit).get(at).copied().unwrap_or_default()
            }),
        }
    }

    /// A bound on the change that one update makes to the paper's terms, for the 99% rule.
    pub fn largest_step(&self) -> f64 {
        let mut slopes: Vec<f64> = self.targets.iter().map(|target| target.slope).collect();
        slopes.sort_by(|a, b| b.total_cmp(a));
        let people = self.sites.iter().map(|site| site.people).fold(0.0, greater);
        let degree = self.model.graph.max_degree() as f64;
        let steps = (0..self.sites.len() as u32).map(|unit| self.contiguity_steps(unit));
        let contiguity = steps
            .map(|(fall, rise)| fall + rise)
            .fold(degree + 1.0, greater);
        people * slopes.iter().take(2).sum::<f64>()
            + self.weights.contiguity * contiguity
            + self.weights.cut * degree
            + self.weights.county
    }

    /// The largest of what an ordinary move costs in each term: a unit of average population in a
    /// constituency of average size, two cut edges, and a unit off its county.
    pub fn typical_step(&self) -> f64 {
        let people: f64 = self.sites.iter().map(|site| site.people).sum();
        let ideals: f64 = self.targets.iter().map(|target| target.people).sum();
        let share = people / ideals * self.targets.len() as f64 / self.sites.len() as f64;
        let weights = self.weights;
        greater(
            weights.variance * share,
            greater(2.0 * weights.cut, weights.county),
        )
    }

    /// The least [`Target::energy`] where no constituency has less than `surplus`.
    #[inline(always)]
    pub fn least_variance_energy(&self, surplus: f64, people: f64) -> f64 {
        let growth = growth(surplus, people);
        lesser(self.steepest * growth, self.gentlest * growth)
    }
}

/// |surplus + people| − |surplus|, in a form that keeps tied plans exactly tied.
#[inline(always)]
fn growth(surplus: f64, people: f64) -> f64 {
    lesser(greater(2.0 * surplus + people, -people), people)
}
