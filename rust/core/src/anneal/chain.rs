//! The state of a chain: a plan and its whole-number tallies.
//!
//! While the chain is hot, nearly every update moves a unit and hardly any needs to know what
//! that does to the pieces. So pieces and cut edges are *tracked* move by move only from the
//! temperature at which they start to matter; before it they are counted when they are measured.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::choices::Scratch;
use super::counties::Counties;
use super::draw::{RingWeights, Route};
use super::euler::{self, defects};
use super::hamiltonian::{Hamiltonian, weight};
use super::heat::{Heat, lesser};
use super::pieces::Census;
use super::{Sampler, Settings};
use crate::objectives::{self, Objective};
use crate::partition::Move;
use crate::rng::{to_index, word_at};
use crate::{Label, Model, Partition, Plan, Result};

/// Tracking starts when one more piece and two more cut edges cost this many times T.
const TRACKING_COST: f64 = 3.0;

/// A further score in the Hamiltonian.
pub struct Extra {
    pub objective: Box<dyn Objective>,
    /// J / Z.
    pub weight: f64,
}

pub struct Chain<'a> {
    pub hamiltonian: Hamiltonian<'a>,
    pub sampler: Sampler,
    pub heat: Heat,
    pub ring_weights: RingWeights,
    /// Per unit, at this temperature.
    pub routes: Vec<Route>,
    pub partition: Partition,
    pub extras: Vec<Extra>,
    /// Kept up to date only where H_B has a weight.
    pub counties: Counties,
    /// Constituencies that are empty, or whose χ is under 1, and which so gain by a new piece.
    pub short: usize,
    /// Whether a further score has a weight. No bound covers those, so every choice is weighed.
    pub unbounded: bool,
    pub tracked: bool,
    /// Each constituency's χ, or else its pieces, which are valid when tracked.
    pub counts: Vec<i64>,
    /// Like all that follows, it is valid when tracked.
    cut_edges: i64,
    /// The least of any constituency's population less its ideal.
    pub least_surplus: f64,
    /// Each constituency's number for its present set of units; none is used twice.
    pub versions: Vec<u64>,
    last_version: u64,
    /// Per unit, a word above which it stays, while nothing is short and T does not rise. These
    /// only save work, so any thread may write them.
    pub leaving_words: Vec<AtomicU64>,
    census: Census,
}

/// The start plan, and the further scores tallied on it.
pub fn start(model: &Model, settings: &Settings) -> Result<(Partition, Vec<Extra>)> {
    let (key, count) = (word_at(settings.seed, 1), settings.seats.len() as u32);
    let random_label = |unit| to_index(word_at(key, unit), count) as Label;
    let plan = settings.start.clone().unwrap_or_else(|| Plan {
        labels: (0..model.unit_count() as u64).map(random_label).collect(),
        seats: settings.seats.clone(),
    });
    let partition = Partition::new(model, plan)?;
    let mut extras = Vec::new();
    for (name, coupling) in &settings.extra_couplings {
        let objective = objectives::build(name, model, &partition)?;
        let weight = weight(*coupling, objective.normaliser(model, &partition));
        extras.push(Extra { objective, weight });
    }
    Ok((partition, extras))
}

impl<'a> Chain<'a> {
    /// Call [`Self::set_temperature`] before the first update.
    pub fn new(model: &'a Model, settings: &Settings) -> Result<Self> {
        let (partition, extras) = start(model, settings)?;
        let count = settings.seats.len();
        let (hamiltonian, heat) = (Hamiltonian::new(model, settings), Heat::new(f64::INFINITY));
        let counts: Vec<i64> = match (&hamiltonian.euler, &model.faces) {
            (Some(_), Some(faces)) => euler::characteristics(&model.graph, faces, &partition),
            _ => partition.size().iter().map(|&size| size.into()).collect(),
        };
        Ok(Self {
            ring_weights: RingWeights::new(hamiltonian.weights, &heat),
            routes: Vec::new(),
            hamiltonian,
            sampler: settings.sampler,
            heat,
            counties: Counties::new(model, &partition),
            short: counts.iter().filter(|&&count| count < 1).count(),
            unbounded: extras.iter().any(|extra| extra.weight > 0.0),
            partition,
            extras,
            tracked: false,
            counts,
            cut_edges: 0,
            least_surplus: f64::MIN,
            versions: (1..=count as u64).collect(),
            last_version: count as u64,
            leaving_words: (0..model.unit_count())
                .map(|_| AtomicU64::new(u64::MAX))
                .collect(),
            census: Census::new(&model.graph, count),
        })
    }

    /// The temperature at which Metropolis would accept any update 99 times in 100.
    pub fn melting_temperature(&self) -> f64 {
        let model = self.hamiltonian.model;
        let step =
            |extra: &Extra| extra.weight * extra.objective.largest_step(model, &self.partition);
        let extras: f64 = self.extras.iter().map(step).sum();
        (self.hamiltonian.largest_step() + extras) / -libm::log(0.99)
    }

    pub fn set_temperature(&mut self, temperature: f64) {
        self.heat = Heat::new(temperature);
        let Hamiltonian { model, weights, .. } = self.hamiltonian;
        let is_cold = weights.contiguity + 2.0 * weights.cut >= TRACKING_COST * temperature;
        if !self.tracked && is_cold {
            self.tracked = true;
            self.take_census();
            self.find_least_surplus();
        }
        self.ring_weights = RingWeights::new(weights, &self.heat);
        self.routes = (0..model.unit_count() as u32)
            .map(|unit| self.route(unit))
            .collect();
    }

    fn take_census(&mut self) {
        let graph = &self.hamiltonian.model.graph;
        self.cut_edges = self.census.take(graph, &self.partition);
        if self.hamiltonian.euler.is_none() {
            self.counts.copy_from_slice(&self.census.pieces);
        }
    }

    #[inline]
    fn surplus(&self, label: usize) -> f64 {
        self.partition.population()[label] as f64 - self.hamiltonian.targets[label].people
    }

    fn find_least_surplus(&mut self) {
        let surpluses = (0..self.counts.len()).map(|label| self.surplus(label));
        self.least_surplus = surpluses.fold(f64::MAX, lesser);
    }

    #[inline(always)]
    pub fn apply(&mut self, step: Move, scratch: &mut Scratch) {
        let model = self.hamiltonian.model;
        if self.tracked {
            self.track(step, scratch);
        }
        if self.hamiltonian.euler.is_some() {
            self.move_characteristics(step);
        } else {
            let size = self.partition.size();
            let emptied = size[step.from as usize] == 1;
            self.short =
                self.short + usize::from(emptied) - usize::from(size[step.to as usize] == 0);
        }
        for extra in &mut self.extras {
            extra.objective.apply(model, &self.partition, step);
        }
        if self.hamiltonian.weights.county > 0.0 {
            self.counties.apply(step, model.county[step.unit as usize]);
        }
        let was_least = self.tracked && self.surplus(step.to as usize) == self.least_surplus;
        self.partition.apply(model, step);
        if was_least {
            self.find_least_surplus();
        } else if self.tracked {
            self.least_surplus = lesser(self.least_surplus, self.surplus(step.from as usize));
        }
    }

    /// Updates χ, with Euler contiguity, for a move that is about to be made.
    #[inline(always)]
    pub fn move_characteristics(&mut self, step: Move) {
        let Some(corrections) = &self.hamiltonian.euler else {
            return;
        };
        let (labels, mut arcs) = (self.partition.labels(), [0; 2]);
        let rings = &self.hamiltonian.rings;
        rings.walk(step.unit, labels, |_, label, starts_arc| {
            arcs[0] += i32::from(starts_arc & (label == step.from));
            arcs[1] += i32::from(starts_arc & (label == step.to));
        });
        for (label, arcs, sign) in [(step.from, arcs[0], -1), (step.to, arcs[1], 1)] {
            let change = sign * corrections[step.unit as usize].step(labels, label, arcs);
            let count = &mut self.counts[label as usize];
            self.short = self.short + usize::from(*count + change < 1) - usize::from(*count < 1);
            *count += change;
        }
    }

    fn track(&mut self, step: Move, scratch: &mut Scratch) {
        let (rings, labels) = (&self.hamiltonian.rings, self.partition.labels());
        for (label, sign) in [(step.from, -1), (step.to, 1)] {
            let contact = rings.contact(step.unit, labels, label);
            if self.hamiltonian.euler.is_none() {
                self.counts[label as usize] +=
                    sign * self.pieces_step(step.unit, label, contact, scratch);
            }
            self.cut_edges -= sign * i64::from(contact.neighbours);
            self.last_version += 1;
            self.versions[label as usize] = self.last_version;
        }
        self.leaving_words[step.unit as usize].store(u64::MAX, Relaxed);
        for slot in rings.of(step.unit) {
            self.leaving_words[slot.unit() as usize].store(u64::MAX, Relaxed);
        }
    }

    /// Writes the value of each of the trace's terms, and returns the energy.
    pub fn measure(&mut self, terms: &mut Vec<f64>) -> f64 {
        let Hamiltonian { model, weights, .. } = self.hamiltonian;
        if !self.tracked || self.hamiltonian.euler.is_some() {
            self.take_census();
        }
        if weights.county == 0.0 && model.county_count() > 1 {
            self.counties = Counties::new(model, &self.partition);
        }
        let targets = self.hamiltonian.targets.iter().enumerate();
        let variances = targets.map(|(label, target)| self.surplus(label).abs() / target.people);
        let off_county = model.unit_count() as f64 - f64::from(self.counties.home_units());
        terms.clear();
        terms.extend([
            variances.sum(),
            defects(&self.counts) as f64,
            self.cut_edges as f64,
            off_county,
        ]);
        let objectives = self.extras.iter().map(|extra| &extra.objective);
        terms.extend(objectives.map(|score| score.value() as f64 / score.ticks_per_unit()));
        let paper = [
            weights.variance,
            weights.contiguity,
            weights.cut,
            weights.county,
        ];
        let weights = paper
            .into_iter()
            .chain(self.extras.iter().map(|extra| extra.weight));
        let energy = weights
            .zip(terms.iter())
            .map(|(weight, term)| weight * term)
            .sum();
        if self.hamiltonian.euler.is_some() {
            // `fragments` always means real pieces, so the penalty gets a column of its own.
            let penalty = std::mem::replace(&mut terms[1], defects(&self.census.pieces) as f64);
            terms.push(penalty);
        }
        energy
    }
}
