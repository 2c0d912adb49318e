//! What stays fixed through an anneal: H = Σ J H_α / Z_α, and bounds on one unit's part in it.

use super::euler::Corrections;
use super::heat::{greater, lesser};
use super::rings::Rings;
use super::{Contiguity, Settings};
use crate::{Label, Model};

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
        Self {
            variance: weight(variance, shares + seats.len() as f64 - 2.0),
            contiguity: weight(contiguity, units),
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

#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub people: f64,
    /// Wherever the unit goes, in any plan, the paper's terms give it from `floor` to
    /// `floor + range` of energy.
    pub floor: f64,
    pub range: f64,
}

pub struct Hamiltonian<'a> {
    pub model: &'a Model,
    pub weights: Weights,
    pub rings: Rings,
    /// Per unit, with Euler contiguity.
    pub euler: Option<Vec<Corrections>>,
    pub targets: Vec<Target>,
    pub sites: Vec<Site>,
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
        let mut hamiltonian = Self {
            model,
            weights,
            euler: faces.map(|faces| Corrections::of_every_unit(faces, &rings, model.unit_count())),
            rings,
            steepest: slopes.clone().fold(0.0, greater),
            gentlest: slopes.fold(f64::MAX, lesser),
            targets,
            sites: Vec::new(),
        };
        hamiltonian.sites = (0..model.unit_count() as u32)
            .map(|unit| hamiltonian.site(unit))
            .collect();
        hamiltonian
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
            people,
            floor: -depth,
            range: depth + height,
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

    /// The H_P energy of adding `people` to a constituency that has `others` without them.
    #[inline(always)]
    pub fn variance_energy(&self, label: Label, others: f64, people: f64) -> f64 {
        let target = self.targets[label as usize];
        target.slope * growth(others - target.people, people)
    }

    /// The least [`Self::variance_energy`] where no constituency has less than `surplus`.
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
