//! The energy of each constituency that one unit could be in, measured from the map without it.
//!
//! Only the number of pieces that the unit joins needs a search. Until then it is a *doubt*, and
//! a draw searches only if the doubt could change its result.

use super::chain::Chain;
use super::heat::lesser;
use super::pieces::Search;
use super::rings::Contact;
use crate::partition::Move;
use crate::{Label, Model};

/// A share of a unit's range of energy that is above any rounding error in it.
const ROUNDING: f64 = 1e-12;

#[derive(Debug, Clone, Copy, Default)]
pub struct Choice {
    pub label: Label,
    /// How many pieces beyond the first the unit may join. Each takes J_C / Z_C off `energy`.
    pub doubt: i32,
    pub energy: f64,
}

/// One thread's buffers. Nothing that they keep between updates affects a result.
pub struct Scratch {
    /// The unit's own constituency, then its rivals.
    pub choices: Vec<Choice>,
    /// Running totals of their weights.
    pub totals: Vec<f64>,
    /// Per label, the number of the last survey to list it.
    pub listed: Vec<u64>,
    pub surveys: u64,
    /// Per label: neighbours, and arcs in the upper half. Zero between surveys.
    contacts: Vec<u64>,
    /// The same in a byte, with room for every label so that no index needs a check.
    pub small_contacts: Box<[u8; 1 << Label::BITS]>,
    search: Search,
    /// Per unit, for a rival and for its own constituency: a version, and the pieces joined in it.
    known: Vec<[(u64, i32); 2]>,
}

impl Scratch {
    pub fn new(model: &Model, constituencies: usize) -> Self {
        Self {
            choices: vec![Choice::default(); constituencies + 1],
            totals: vec![0.0; constituencies + 1],
            listed: vec![0; constituencies],
            surveys: 0,
            contacts: vec![0; constituencies],
            small_contacts: Box::new([0; 1 << Label::BITS]),
            search: Search::new(&model.graph),
            known: vec![[(0, 0); 2]; model.unit_count()],
        }
    }
}

/// What [`Chain::survey`] found.
pub struct Survey {
    /// How many of [`Scratch::choices`] it wrote.
    pub listed: usize,
    /// Lower bounds on the energy of every constituency left out, and of every rival.
    pub distant: f64,
    pub best_rival: f64,
    /// If positive, the least that leaving costs until the ring changes, while nothing is short.
    pub margin: f64,
}

impl Chain<'_> {
    /// The paper's terms for a unit in `label`, which `holds` it now or not.
    #[inline(always)]
    pub fn choice(&self, unit: u32, label: Label, holds: bool, contact: Contact) -> Choice {
        let (hamiltonian, index) = (&self.hamiltonian, label as usize);
        let (weights, people) = (hamiltonian.weights, hamiltonian.sites[unit as usize].people);
        let held = i64::from(holds) * hamiltonian.model.population[unit as usize];
        let others = (self.partition.population()[index] - held) as f64;
        let (defects, doubt) = match &hamiltonian.euler {
            Some(corrections) => {
                let step =
                    corrections[unit as usize].step(self.partition.labels(), label, contact.arcs);
                let without = self.counts[index] - i64::from(holds) * step;
                ((without + step - 1).abs() - (without - 1).abs(), 0)
            }
            None => {
                let is_empty = self.partition.size()[index] == u32::from(holds);
                let defects = i64::from(contact.neighbours == 0) - 2 * i64::from(is_empty);
                (defects, self.doubt(label, holds, contact))
            }
        };
        let mut energy = hamiltonian.variance_energy(label, others, people)
            + (weights.contiguity * defects as f64 - weights.cut * f64::from(contact.neighbours));

        if weights.county > 0.0 {
            let county = hamiltonian.model.county[unit as usize];
            energy += weights.county * f64::from(self.counties.is_away(label, county, holds));
        }
        Choice {
            label,
            doubt,
            energy,
        }
    }

    #[inline(always)]
    fn doubt(&self, label: Label, holds: bool, contact: Contact) -> i32 {
        let mut most = contact.arcs;
        if self.tracked && !holds {
            most = most.min(self.counts[label as usize] as i32);
        }
        (most - 1).max(0)
    }

    #[inline(always)]
    pub fn choice_of(&self, unit: u32, label: Label) -> Choice {
        let contact = self
            .hamiltonian
            .rings
            .contact(unit, self.partition.labels(), label);
        self.choice(unit, label, self.partition.label(unit) == label, contact)
    }

    /// The energy if every doubt turned out in the choice's favour.
    #[inline(always)]
    pub fn least_energy(&self, choice: Choice) -> f64 {
        choice.energy - self.hamiltonian.weights.contiguity * f64::from(choice.doubt)
    }

    /// The same choice with its exact energy.
    #[inline(always)]
    pub fn settle(&self, unit: u32, choice: Choice, scratch: &mut Scratch) -> Choice {
        if choice.doubt == 0 || self.hamiltonian.weights.contiguity == 0.0 {
            return Choice { doubt: 0, ..choice };
        }
        let doubt = self.pieces_joined(unit, choice.label, scratch) - 1;
        let energy = self.least_energy(Choice { doubt, ..choice });
        Choice {
            doubt: 0,
            energy,
            ..choice
        }
    }

    fn pieces_joined(&self, unit: u32, label: Label, scratch: &mut Scratch) -> i32 {
        let (rings, labels) = (&self.hamiltonian.rings, self.partition.labels());
        let version = self.versions[label as usize];
        let known = &mut scratch.known[unit as usize][usize::from(labels[unit as usize] == label)];
        if !self.tracked || known.0 != version {
            let pieces = scratch.search.pieces_around(rings, labels, unit, label);
            *known = (if self.tracked { version } else { 0 }, pieces);
        }
        known.1
    }

    /// What a unit adds to the pieces of `label`.
    #[inline(always)]
    pub fn pieces_step(
        &self,
        unit: u32,
        label: Label,
        contact: Contact,
        scratch: &mut Scratch,
    ) -> i64 {
        if self.doubt(label, self.partition.label(unit) == label, contact) > 0 {
            1 - i64::from(self.pieces_joined(unit, label, scratch))
        } else {
            i64::from(contact.neighbours == 0)
        }
    }

    /// The further scores' part in the energy of a move.
    pub fn extra_energy(&self, step: Move) -> f64 {
        let weighted = self.extras.iter().filter(|extra| extra.weight > 0.0);
        let energies = weighted.map(|extra| {
            let ticks = extra
                .objective
                .delta(self.hamiltonian.model, &self.partition, step);
            extra.weight * ticks as f64 / extra.objective.ticks_per_unit()
        });
        energies.sum()
    }

    /// Lists the constituencies that hold or touch a unit, and bounds the rest together.
    #[inline(always)]
    pub fn survey(&self, unit: u32, scratch: &mut Scratch) -> Survey {
        const LISTED: u64 = 1 << 31;
        let (hamiltonian, labels) = (&self.hamiltonian, self.partition.labels());
        let (choices, contacts) = (&mut scratch.choices[..], &mut scratch.contacts[..]);
        let own = labels[unit as usize];
        contacts[own as usize] = LISTED;
        let mut listed = 1;
        let mut meet = |label: Label, amount: u64| {
            let contact = &mut contacts[label as usize];
            choices[listed].label = label;
            listed += usize::from(*contact == 0);
            *contact = (*contact | LISTED) + amount;
        };
        hamiltonian
            .rings
            .walk(unit, labels, |_, label, starts_arc| {
                meet(label, 1 | u64::from(starts_arc) << 32)
            });
        let corrections = hamiltonian.euler.as_ref().map(|all| &all[unit as usize]);
        if let Some(corrections) = corrections {
            corrections
                .completed(labels)
                .for_each(|face| meet(face.0, 0));
        }
        scratch.surveys += 1;
        let mut take = |label: Label| {
            scratch.listed[label as usize] = scratch.surveys;
            let packed = std::mem::take(&mut contacts[label as usize]);
            Contact {
                neighbours: (packed % LISTED) as i32,
                arcs: (packed >> 32) as i32,
            }
        };
        let held = take(own);
        choices[0] = self.choice(unit, own, true, held);
        let distant = if listed < self.counts.len() {
            self.least_distant_energy(unit)
        } else {
            f64::MAX
        };
        let (mut best_rival, mut rivals) = (distant, Contact::default());
        for choice in &mut choices[1..listed] {
            let contact = take(choice.label);
            *choice = self.choice(unit, choice.label, false, contact);
            best_rival = lesser(best_rival, self.least_energy(*choice));
            rivals.neighbours = rivals.neighbours.max(contact.neighbours);
            rivals.arcs = rivals.arcs.max(contact.arcs);
        }
        let lasts = self.tracked && corrections.is_none_or(|corrections| corrections.is_plain());
        let margin = if lasts {
            self.lasting_margin(unit, held, rivals)
        } else {
            0.0
        };
        Survey {
            listed,
            distant,
            best_rival,
            margin,
        }
    }

    #[inline(always)]
    fn least_distant_energy(&self, unit: u32) -> f64 {
        let hamiltonian = &self.hamiltonian;
        let step = hamiltonian
            .euler
            .as_ref()
            .map_or(1, |all| 1 + all[unit as usize].alone);
        let defects = if self.short > 0 { -step.abs() } else { step };
        let people = hamiltonian.sites[unit as usize].people;
        hamiltonian.least_variance_energy(self.least_surplus, people)
            + hamiltonian.weights.contiguity * defects as f64
    }

    /// Holds whatever the populations, counties and pieces are.
    /// `rivals` has the most neighbours and the most arcs of any rival.
    #[inline(always)]
    fn lasting_margin(&self, unit: u32, own: Contact, rivals: Contact) -> f64 {
        let (hamiltonian, weights) = (&self.hamiltonian, self.hamiltonian.weights);
        let site = hamiltonian.sites[unit as usize];
        let staying = match hamiltonian.euler {
            Some(_) => (own.arcs - 1).abs(),
            None => i32::from(own.neighbours == 0),
        };
        let leaving = i32::from(rivals.neighbours == 0) - (rivals.arcs - 1).max(0);
        let unknown =
            2.0 * hamiltonian.steepest * site.people + weights.county + ROUNDING * site.range;
        weights.contiguity * f64::from(leaving - staying)
            + weights.cut * f64::from(own.neighbours - rivals.neighbours)
            - unknown
    }
}
