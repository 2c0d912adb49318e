//! Reads the energy and its terms after a sweep. Readings wait until there are enough to fill a
//! [`Census`], which supplies the pieces and cut edges where the chain does not track them.

use super::census::{self, Census};
use super::chain::{Chain, Constituency};
use super::county_counts::CountyCounts;
use super::euler::defects;

const FRAGMENTS: usize = 1;
const CUT_EDGES: usize = 2;
const FURTHER: usize = 4;

#[derive(Clone, Default)]
struct Reading {
    terms: Vec<f64>,
    /// The sweeps that it stands for.
    sweeps: u32,
}

pub struct Meter {
    census: Box<dyn Census>,
    /// For a coupling on `water_fragments`: its place among the further scores, and its census.
    land: Option<(usize, Box<dyn Census>)>,
    /// One for each lane.
    readings: Vec<Reading>,
    waiting: usize,
}

impl Meter {
    pub fn new(chain: &Chain) -> Self {
        let (model, land) = (chain.hamiltonian.model, chain.further.land_place);
        let census = census::wide(&model.graph);
        Self {
            readings: vec![Reading::default(); census.lanes()],
            land: land.map(|place| (place, census::wide(&model.land))),
            census,
            waiting: 0,
        }
    }

    /// `has_moved` may be false if nothing has since the last reading. `record` gets earlier
    /// readings, as in [`Self::flush`].
    pub fn read(&mut self, chain: &mut Chain, has_moved: bool, record: impl FnMut(f64, &[f64])) {
        if self.waiting > 0 && !has_moved {
            self.readings[self.waiting - 1].sweeps += 1;
            return;
        }
        if self.waiting == self.readings.len() {
            self.flush(chain, record);
        }
        let (model, count) = (chain.hamiltonian.model, chain.counts.len());
        let mut fragments = defects(&chain.counts);
        let euler_penalty = chain
            .hamiltonian
            .euler
            .is_some()
            .then_some(fragments as f64);
        let land = self.land.as_mut().filter(|_| needs_census(chain));
        if needs_census(chain) {
            self.census.fill(self.waiting, &chain.labels);
            let empty = chain.constituencies.iter().filter(|one| one.units == 0);
            fragments = 2 * empty.count() as i64 - count as i64;
        }
        if !chain.hamiltonian.weighs_counties && model.county_count() > 1 {
            chain.counties = CountyCounts::new(model, &chain.labels, count);
        }
        chain.further.recount(land.as_ref().map(|land| land.0));
        let variance = |one: &Constituency| one.surplus().abs() / one.target.people;
        let Reading { terms, sweeps } = &mut self.readings[self.waiting];
        terms.clear();
        terms.extend([
            chain.constituencies.iter().map(variance).sum(),
            fragments as f64,
            chain.cut_edges as f64,
            model.unit_count() as f64 - chain.counties.home_units() as f64,
        ]);
        // `fragments` always means real pieces, so the penalty gets a column of its own.
        terms.extend(chain.further.values().chain(euler_penalty));
        if let Some((place, census)) = land {
            census.fill(self.waiting, &chain.labels);
            terms[FURTHER + *place] = fragments as f64;
        }
        (*sweeps, self.waiting) = (1, self.waiting + 1);
    }

    /// Gives `record` the energy and the trace's terms for each sweep that was read, in order. Call
    /// it before the temperature changes.
    pub fn flush(&mut self, chain: &Chain, mut record: impl FnMut(f64, &[f64])) {
        let readings = &mut self.readings[..std::mem::take(&mut self.waiting)];
        if needs_census(chain) && !readings.is_empty() {
            let counts = self.census.take(readings.len());
            for (reading, (pieces, cut_edges)) in readings.iter_mut().zip(counts) {
                reading.terms[FRAGMENTS] += pieces as f64;
                reading.terms[CUT_EDGES] = cut_edges as f64;
            }
            if let Some((place, census)) = &mut self.land {
                let counts = census.take(readings.len());
                for (reading, (pieces, _)) in readings.iter_mut().zip(counts) {
                    reading.terms[FURTHER + *place] += pieces as f64;
                }
            }
        }
        let weights = chain.hamiltonian.weights;
        let paper = [
            weights.variance,
            weights.contiguity,
            weights.cut,
            weights.county,
        ];
        for Reading { terms, sweeps } in readings {
            let weighed = |(place, weight): (usize, f64)| match place {
                FRAGMENTS if chain.hamiltonian.euler.is_some() => weight * terms[terms.len() - 1],
                _ => weight * terms[place],
            };
            let all = paper.into_iter().chain(chain.further.weights());
            let energy = all.enumerate().map(weighed).sum();
            (0..*sweeps).for_each(|_| record(energy, terms));
        }
    }
}

fn needs_census(chain: &Chain) -> bool {
    !chain.tracked || chain.hamiltonian.euler.is_some()
}
