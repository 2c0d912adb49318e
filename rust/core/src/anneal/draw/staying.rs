//! Cheap proofs that a unit of a tracked chain stays, from its neighbours as last seen.
//!
//! None outlasts a neighbour's move. A [`Hold`] allows for any populations, and costs one
//! comparison. A [`Border`] is read with the present ones, which settles most of the other units.
//! Where that needs the further scores too, a [`Weighing`] keeps the result.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Chain, Sampler, Scratch, inlined};
use crate::Label;
use crate::anneal::choice_energy::Choice;
use crate::anneal::neighbour_rings::Contact;
use crate::compare::lesser;
use crate::rng::to_fraction;

/// A share of a unit's range of energy that is above any rounding error in it.
const ROUNDING: f64 = 1e-12;
/// Few units touch more, and those are surveyed at every update.
const MOST_RIVALS: usize = 3;
/// A Metropolis update is so cheap that only one in this many renews a unit's proofs.
const RENEWAL_ODDS: u64 = 8;

/// It only saves work, so any thread may write it.
pub struct Hold {
    /// The unit stays on any higher word, while nothing is short.
    pub word: AtomicU64,
    /// The bits of the least that leaving costs.
    margin: AtomicU64,
    /// When the unit or a neighbour last moved, on [`Chain::clock`].
    pub since: u64,
}

impl Hold {
    pub fn none(since: u64) -> Self {
        Self {
            word: u64::MAX.into(),
            margin: 0.into(),
            since,
        }
    }
}

/// The energies that a unit's ring gives it: at most `own` at home, and at least these in rivals.
#[derive(Clone, Copy, Default)]
pub struct Border {
    seen_at: u64,
    own: f64,
    /// The constituencies that it does not touch, and could go to. It is narrow so that a border
    /// fits a cache line.
    distant_count: f32,
    /// The most that leaving takes off the further scores.
    further_fall: f64,
    energies: [f64; MOST_RIVALS],
    rivals: [Label; MOST_RIVALS],
    /// Over [`MOST_RIVALS`] where there is no proof.
    rival_count: u8,
    /// Whether the unit may hold its constituency together.
    is_doubted: bool,
    /// Whether it has had a [`Weighing`] since.
    is_weighed: bool,
}

/// Whole energies, with the further scores: at most `own` at home, and at least `rival` in any that
/// the unit touches. They last until one of those constituencies changes.
#[derive(Clone, Copy, Default)]
pub struct Weighing {
    at: u64,
    own: f64,
    rival: f64,
}

impl Chain<'_> {
    /// The highest word on which a unit can leave, if every rival costs at least `rise`.
    #[inline(always)]
    pub(super) fn last_leaving_word(&self, rise: f64) -> u64 {
        self.boltzmann.word_bound(rise, self.label_count())
    }

    #[inline(always)]
    pub fn is_held(&self, unit: u32, word: u64) -> bool {
        word > self.holds[unit as usize].word.load(Relaxed) && self.short == 0
    }

    /// Whether a draw weighs one rival, which the unit seldom touches.
    #[inline(always)]
    fn is_cheap(&self) -> bool {
        self.sampler == Sampler::Metropolis && !self.hamiltonian.is_strict()
    }

    /// For a new temperature.
    pub fn renew_holds(&self) {
        for hold in &self.holds {
            let margin = f64::from_bits(hold.margin.load(Relaxed));
            hold.word.store(self.last_leaving_word(margin), Relaxed);
        }
    }

    /// Whether the word is above the unit's chance of leaving, by its [`Border`].
    #[inline(always)]
    pub(super) fn surely_stays<const FURTHER: bool, const BARE: bool>(
        &self,
        unit: u32,
        word: u64,
        scratch: &mut Scratch,
    ) -> bool {
        let hamiltonian = &self.hamiltonian;
        if scratch.borders[unit as usize].seen_at < self.holds[unit as usize].since {
            if self.is_cheap() && !word.is_multiple_of(RENEWAL_ODDS) {
                return false;
            }
            self.renew_proofs::<FURTHER, BARE>(unit, scratch);
        }
        let (border, from) = (&scratch.borders[unit as usize], self.labels[unit as usize]);
        let (site, count) = (
            &hamiltonian.sites[unit as usize],
            usize::from(border.rival_count),
        );
        if count > MOST_RIVALS || self.short > 0 {
            return false;
        }
        let (view, further) = (self.view(), &self.further);
        let distant = hamiltonian.least_variance_energy(self.least_surplus, site.people)
            + hamiltonian.weights.contiguity;
        let weight = move |energy: f64, own: f64| self.boltzmann.ceiling(energy - own);
        let stays = move |odds: f64| match self.sampler {
            Sampler::Gibbs => to_fraction(word) * (1.0 + odds) > odds,
            Sampler::Metropolis => to_fraction(word) > odds,
        };
        let distant_count = f64::from(border.distant_count);
        let stays_beside = inlined(
            #[inline(always)]
            move |(near, own): (f64, f64)| {
                let stays_above =
                    |least| stays(near + distant_count * weight(distant + least, own));
                stays(near)
                    && (stays_above(further.floor(unit))
                        || stays_above(further.least_distant(unit)))
            },
        );
        if FURTHER && border.is_weighed {
            let Weighing { at, own, rival } = scratch.weighings[unit as usize];
            if at >= self.last_change(from, border)
                && stays_beside((count as f64 * weight(rival, own), own))
            {
                return true;
            }
        }
        let mut own = view.energy(site, from, true, border.own);
        let most = if FURTHER {
            own + border.further_fall
        } else {
            own
        };
        let mut odds = distant_count * weight(distant, most);
        let mut energies = border.energies;
        for (energy, &to) in energies.iter_mut().zip(&border.rivals).take(count) {
            *energy = view.energy(site, to, false, *energy);
            odds += weight(*energy, most);
        }
        if stays(odds) {
            return true;
        }
        let border = *border;
        let mut pieces = || match self.is_cheap() {
            true => self.known_pieces(unit, from, scratch),
            // The draw would nearly always make the same search.
            false => Some(self.pieces_joined(unit, from, scratch)),
        };
        if border.is_doubted
            && let Some(pieces @ 2..) = pieces()
        {
            let held = hamiltonian.weights.contiguity * f64::from(pieces - 1);
            // A ceiling stops rising at some point, so a large one cannot be scaled down.
            if hamiltonian.is_strict() || (odds < 1e200 && stays(odds * weight(held, 0.0))) {
                return true;
            }
            own -= held;
        }
        if !FURTHER {
            return false;
        }
        own += further.join(unit, from) + further.rounding;
        let (mut near, mut rival) = (0.0, f64::MAX);
        for (energy, &to) in energies.iter().zip(&border.rivals).take(count) {
            let energy = energy + further.join(unit, to);
            (near, rival) = (near + weight(energy, own), lesser(rival, energy));
        }
        let at = self.clock;
        scratch.weighings[unit as usize] = Weighing { at, own, rival };
        scratch.borders[unit as usize].is_weighed = true;
        stays_beside((near, own))
    }

    /// The last time at which a unit's [`Weighing`] may have changed.
    #[inline(always)]
    fn last_change(&self, own: Label, border: &Border) -> u64 {
        if !self.further.have_local_joins {
            return self.clock;
        }
        let times = border
            .rivals
            .iter()
            .chain([&own])
            .map(|&label| self.changed_at[label as usize]);
        times.fold(0, u64::max)
    }

    #[inline(never)]
    fn renew_proofs<const FURTHER: bool, const BARE: bool>(
        &self,
        unit: u32,
        scratch: &mut Scratch,
    ) {
        self.assume::<FURTHER, BARE>();
        let (hamiltonian, weights) = (&self.hamiltonian, self.hamiltonian.weights);
        let ring_energy = |contact: Contact, pieces: i32| {
            weights.contiguity * f64::from(1 - pieces) - weights.cut * f64::from(contact.neighbours)
        };
        let listed = self.list_touching(unit, scratch);
        let own = Contact::take(&mut scratch.contacts[self.labels[unit as usize] as usize]);
        let (border, mut most) = (&mut scratch.borders[unit as usize], Contact::default());
        // Spare places then add nothing to `last_change`.
        border.rivals = [self.labels[unit as usize]; MOST_RIVALS];
        for (place, &Choice { label, .. }) in scratch.choices[1..listed].iter().enumerate() {
            let contact = Contact::take(&mut scratch.contacts[label as usize]);
            most.neighbours = most.neighbours.max(contact.neighbours);
            most.arcs = most.arcs.max(contact.arcs);
            if place < MOST_RIVALS {
                border.rivals[place] = label;
                border.energies[place] = ring_energy(contact, contact.arcs.max(1));
            }
        }
        let rounding = ROUNDING * hamiltonian.sites[unit as usize].range;
        (border.seen_at, border.is_weighed) = (self.clock, false);
        border.own = ring_energy(own, own.neighbours.min(1)) + rounding;
        border.distant_count = match hamiltonian.is_strict() {
            true => 0.0,
            false => (self.label_count() - listed as u32) as f32,
        };
        if self.further.are_weighted {
            border.further_fall = self.further.largest_fall(unit) + self.further.rounding;
        }
        border.is_doubted = own.arcs > 1 && (weights.contiguity > 0.0 || hamiltonian.is_strict());
        // A unit without neighbours can still be hot, and then does not leave on a low word.
        let has_proof = hamiltonian.euler.is_none() && own.neighbours + most.neighbours > 0;
        border.rival_count =
            if has_proof { listed - 1 } else { usize::MAX }.min(MOST_RIVALS + 1) as u8;
        let (hold, margin) = (
            &self.holds[unit as usize],
            self.margin(unit, own, most) - (rounding + border.further_fall),
        );
        // An idle store would take the cache line from the other threads.
        if margin > f64::from_bits(hold.margin.load(Relaxed)) {
            hold.margin.store(margin.to_bits(), Relaxed);
            hold.word.store(self.last_leaving_word(margin), Relaxed);
        }
    }

    /// If positive, the least that leaving costs in the paper's terms, whatever the populations,
    /// counties and pieces.
    /// `rivals` has the most neighbours and the most arcs of any rival.
    #[inline(always)]
    fn margin(&self, unit: u32, own: Contact, rivals: Contact) -> f64 {
        let (hamiltonian, weights) = (&self.hamiltonian, self.hamiltonian.weights);
        let staying = match &hamiltonian.euler {
            _ if hamiltonian.is_strict() && rivals.neighbours == 0 => return f64::MAX,
            Some(all) if !all[unit as usize].is_plain() => return 0.0,
            Some(_) => (own.arcs - 1).abs(),
            None => i32::from(own.neighbours == 0),
        };
        let leaving = i32::from(rivals.neighbours == 0) - (rivals.arcs - 1).max(0);
        let people = hamiltonian.sites[unit as usize].people;
        weights.contiguity * f64::from(leaving - staying)
            + weights.cut * f64::from(own.neighbours - rivals.neighbours)
            - (2.0 * hamiltonian.steepest * people + weights.county)
    }
}
