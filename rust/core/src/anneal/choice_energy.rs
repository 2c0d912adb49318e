//! The energy of each constituency that one unit could be in, measured from the map without it.
//!
//! Only the number of pieces that the unit joins needs a search. Until then it is a *doubt*, and
//! a draw searches only if the doubt could change its result.

use super::chain::Chain;
use super::draw::{Border, Weighing};
use super::euler::Corrections;
use super::hamiltonian::Site;
use super::neighbour_rings::Contact;
use super::piece_search::Search;
use crate::compare::lesser;
use crate::{Label, Model};

#[derive(Debug, Clone, Copy, Default)]
pub struct Choice {
    pub label: Label,
    /// How many pieces beyond the first the unit may join. Each takes J_C / Z_C off `energy`.
    pub doubt: i32,
    pub energy: f64,
}

/// The result of a search, and the time on [`Chain::clock`] at which it was made.
#[derive(Clone, Copy, Default)]
struct Searched {
    at: u64,
    label: Label,
    pieces: i32,
}

/// One thread's buffers. Nothing that they keep between updates affects a result.
pub struct Scratch {
    /// The unit's own constituency, then its rivals.
    pub choices: Vec<Choice>,
    /// Running totals of their weights.
    pub totals: Vec<f64>,
    /// Per label: its packed [`Contact`]. Zero between uses.
    pub contacts: Vec<u64>,
    /// The same in a byte, with room for every label so that no index needs a check.
    pub small_contacts: Box<[u8; 1 << Label::BITS]>,
    /// Per unit.
    pub borders: Vec<Border>,
    pub weighings: Vec<Weighing>,
    pub search: Search,
    /// Per unit, for a rival and for its own constituency.
    searched: Vec<[Searched; 2]>,
}

impl Scratch {
    pub fn new(model: &Model, constituencies: usize) -> Self {
        Self {
            choices: vec![Choice::default(); constituencies + 1],
            totals: vec![0.0; constituencies + 1],
            contacts: vec![0; constituencies],
            small_contacts: Box::new([0; 1 << Label::BITS]),
            borders: vec![Border::default(); model.unit_count()],
            weighings: vec![Weighing::default(); model.unit_count()],
            search: Search::new(&model.graph),
            searched: vec![Default::default(); model.unit_count()],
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
    /// How many have their further scores. The others have `least_rise` in place of them.
    pub weighed: usize,
    pub least_rise: f64,
    /// The further scores' energy for the unit where it is.
    pub own_join: f64,
}

impl Chain<'_> {
    /// The paper's terms for a unit in `label`, which `holds` it now or not.
    #[inline(always)]
    pub fn choice(&self, site: &Site, label: Label, holds: bool, contact: Contact) -> Choice {
        let weights = &self.hamiltonian.weights;
        let (defects, doubt) = match &self.hamiltonian.euler {
            Some(all) => (
                self.euler_defects(&all[site.unit as usize], label, holds, contact),
                0,
            ),
            None => {
                let is_empty = self.constituencies[label as usize].units == i64::from(holds);
                let defects = i32::from(contact.neighbours == 0) - 2 * i32::from(is_empty);
                (f64::from(defects), self.doubt(label, holds, contact))
            }
        };
        let ring = weights.contiguity * defects - weights.cut * f64::from(contact.neighbours);
        Choice {
            label,
            doubt,
            energy: self.view().energy(site, label, holds, ring),
        }
    }

    #[cold]
    #[inline(never)]
    fn euler_defects(&self, faces: &Corrections, label: Label, holds: bool, ring: Contact) -> f64 {
        let step = faces.step(&self.labels, label, ring.arcs);
        let without = self.counts[label as usize] - i64::from(holds) * step;
        ((without + step - 1).abs() - (without - 1).abs()) as f64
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
        let contact = self.hamiltonian.rings.contact(unit, &self.labels, label);
        let site = &self.hamiltonian.sites[unit as usize];
        self.choice(site, label, self.labels[unit as usize] == label, contact)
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

    /// The pieces of `label` that a unit joins, if an earlier search still holds.
    #[inline(always)]
    pub fn known_pieces(&self, unit: u32, label: Label, scratch: &Scratch) -> Option<i32> {
        let holds = self.labels[unit as usize] == label;
        let searched = scratch.searched[unit as usize][usize::from(holds)];
        let changed = (self.holds[unit as usize].since).max(self.rejoined_at[label as usize]);
        (searched.label == label && searched.at >= changed).then_some(searched.pieces)
    }

    #[inline(never)]
    pub fn pieces_joined(&self, unit: u32, label: Label, scratch: &mut Scratch) -> i32 {
        let plan = (&self.labels[..], self.members.of(label));
        let search = |scratch: &mut Scratch| self.hamiltonian.search(plan, unit, label, scratch);
        if !self.tracked {
            return search(scratch);
        }
        self.known_pieces(unit, label, scratch).unwrap_or_else(|| {
            let (at, pieces) = (self.clock, search(scratch));
            let holds = self.labels[unit as usize] == label;
            scratch.searched[unit as usize][usize::from(holds)] = Searched { at, label, pieces };
            pieces
        })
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
        if self.doubt(label, self.labels[unit as usize] == label, contact) > 0 {
            1 - i64::from(self.pieces_joined(unit, label, scratch))
        } else {
            i64::from(contact.neighbours == 0)
        }
    }

    /// Lists the labels that hold or touch a unit, and returns how many. The caller must take each
    /// one's contact from [`Scratch::contacts`].
    #[inline(always)]
    pub fn list_touching(&self, unit: u32, scratch: &mut Scratch) -> usize {
        let (choices, contacts) = (&mut scratch.choices[..], &mut scratch.contacts[..]);
        let (own, mut listed) = (self.labels[unit as usize], 1);
        contacts[own as usize] = Contact::SPARE;
        (self.hamiltonian.rings).walk(unit, &self.labels, |_, label, starts_arc| {
            let contact = &mut contacts[label as usize];
            choices[listed].label = label;
            listed += usize::from(*contact == 0);
            *contact += Contact::packed(starts_arc);
        });
        listed
    }

    /// Weighs the constituencies that hold or touch a unit, and bounds the rest together.
    #[inline(always)]
    pub fn survey(&self, unit: u32, scratch: &mut Scratch) -> Survey {
        let (hamiltonian, mut listed) = (&self.hamiltonian, self.list_touching(unit, scratch));
        let (choices, contacts) = (&mut scratch.choices[..], &mut scratch.contacts[..]);
        let (own, site) = (
            self.labels[unit as usize],
            &hamiltonian.sites[unit as usize],
        );
        if let Some(corrections) = &hamiltonian.euler {
            for (label, _) in corrections[unit as usize].completed(&self.labels) {
                choices[listed].label = label;
                listed += usize::from(contacts[label as usize] == 0);
                contacts[label as usize] |= Contact::SPARE;
            }
        }
        let mut take = |label: Label| Contact::take(&mut contacts[label as usize]);
        choices[0] = self.choice(site, own, true, take(own));
        let distant = if listed < self.counts.len() && !hamiltonian.is_strict() {
            self.least_distant_energy(site)
        } else {
            f64::MAX
        };
        let mut best_rival = distant;
        for choice in &mut choices[1..listed] {
            *choice = self.choice(site, choice.label, false, take(choice.label));
            best_rival = lesser(best_rival, self.least_energy(*choice));
        }
        Survey {
            listed,
            distant,
            best_rival,
            weighed: listed,
            least_rise: 0.0,
            own_join: 0.0,
        }
    }

    #[inline(always)]
    pub fn least_distant_energy(&self, site: &Site) -> f64 {
        let hamiltonian = &self.hamiltonian;
        let step = (hamiltonian.euler.as_ref()).map_or(1, |all| 1 + all[site.unit as usize].alone);
        let defects = if self.short > 0 { -step.abs() } else { step };
        hamiltonian.least_variance_energy(self.least_surplus, site.people)
            + hamiltonian.weights.contiguity * defects as f64
    }
}
