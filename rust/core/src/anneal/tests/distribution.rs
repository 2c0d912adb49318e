//! Both samplers against exact probabilities, from enumeration.

use super::*;
use crate::anneal::choice_energy::Scratch;
use crate::anneal::draw::Route;
use crate::anneal::sweeps::Sweeper;

/// Pearson's χ² over the outcomes expected at least 10 times, with the rest pooled.
#[derive(Default)]
pub struct Fit {
    chi_squared: f64,
    freedom: f64,
}

impl Fit {
    pub fn add(&mut self, counts: &[u32], probabilities: &[f64]) {
        let draws = f64::from(counts.iter().sum::<u32>());
        let cells = counts
            .iter()
            .zip(probabilities)
            .map(|(&n, p)| (f64::from(n), p * draws));
        let (mut common, rare): (Vec<_>, Vec<_>) = cells.partition(|cell| cell.1 >= 10.0);
        let pooled = rare
            .iter()
            .fold((0.0, 0.0), |sum, cell| (sum.0 + cell.0, sum.1 + cell.1));
        if pooled.1 >= 10.0 {
            common.push(pooled);
        } else {
            assert!(
                pooled.0 <= 3.0 * pooled.1 + 6.0,
                "rare outcomes are common: {pooled:?}"
            );
        }
        self.chi_squared += common
            .iter()
            .map(|(n, mean)| (n - mean) * (n - mean) / mean)
            .sum::<f64>();
        self.freedom += common.len() as f64 - 1.0;
    }

    /// In standard deviations above what chance gives.
    pub fn excess(&self) -> f64 {
        (self.chi_squared - self.freedom) / (2.0 * self.freedom.max(4.0)).sqrt()
    }
}

pub fn boltzmann(energies: &[f64], temperature: f64) -> Vec<f64> {
    let least = energies.iter().copied().fold(f64::MAX, f64::min);
    let weights = energies
        .iter()
        .map(|energy| libm::exp((least - energy) / temperature));
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).collect()
}

#[test]
fn chains_match_the_boltzmann_distribution_of_every_plan() {
    let model = grid_model(3, 2, &mut Rng::new(5));
    let plan_of = |state: u32| {
        (0..6)
            .map(|unit| (state / 3u32.pow(unit) % 3) as Label)
            .collect::<Vec<_>>()
    };
    for settings in variants(&settings(&[3, 3, 5])) {
        let energies: Vec<f64> = (0..729)
            .map(|state| plain_energy(&model, &settings, &plan_of(state)))
            .collect();
        // Hot; warm; warm and cold, untracked; tracked.
        for (temperature, spacing) in [(6.0, 3), (1.3, 4), (0.4, 10), (0.17, 40)] {
            let mut sweeper = Sweeper::new(&model, &settings).unwrap();
            sweeper.chain.set_temperature(temperature);
            let mut counts = vec![0; 729];
            for _ in 0..15_000 {
                let spacing = if settings.sampler == Sampler::Gibbs {
                    spacing
                } else {
                    spacing.max(12)
                };
                for _ in 0..spacing {
                    sweeper.advance(u64::MAX);
                }
                let labels = sweeper.chain.labels.iter().rev();
                counts[labels.fold(0, |state, &label| 3 * state + label as usize)] += 1;
            }
            let excess_at = |temperature| {
                let mut fit = Fit::default();
                fit.add(&counts, &boltzmann(&energies, temperature));
                fit.excess()
            };
            let excess = excess_at(temperature);
            assert!(excess < 4.0, "{excess} at {temperature}: {settings:?}");
            assert!(
                temperature > 1.0 || excess_at(1.2 * temperature) > 4.0,
                "the test has no power"
            );
        }
    }
}

/// The chance of each label after one update.
pub fn exact_update(sampler: Sampler, energies: &[f64], own: usize, temperature: f64) -> Vec<f64> {
    if sampler == Sampler::Gibbs {
        return boltzmann(energies, temperature);
    }
    let accepted = |energy: &f64| libm::exp((energies[own] - energy) / temperature).min(1.0);
    let mut chances: Vec<f64> = energies
        .iter()
        .map(|e| accepted(e) / (energies.len() - 1) as f64)
        .collect();
    chances[own] = 0.0;
    chances[own] = (1.0 - chances.iter().sum::<f64>()).max(0.0);
    chances
}

/// Larger maps and more constituencies than can be enumerated reach every shortcut, down to cold.
#[test]
fn single_updates_match_their_exact_conditional() {
    let mut rng = Rng::new(0);
    let maps = [
        (grid_model(7, 6, &mut rng), vec![1, 1, 2, 1, 2, 1, 2, 1]),
        (random_model(30, &mut rng), vec![3, 3, 5]),
    ];
    let mut routes_taken = [0; 4];
    for (model, seats) in &maps {
        for settings in variants(&settings(seats)) {
            let mut sweeper = Sweeper::new(model, &settings).unwrap();
            let mut scratch = Scratch::new(model, seats.len());
            for temperature in [2.0, 0.4, 0.2, 0.08, 0.04, 0.025, 0.012, 0.005] {
                sweeper.chain.set_temperature(temperature);
                sweeper.advance(u64::MAX);
                let (chain, mut fit) = (&sweeper.chain, Fit::default());
                let labels = &chain.labels;
                for unit in 0..labels.len() as u32 {
                    let energy = |to| plain_energy(model, &settings, &moved(labels, unit, to));
                    let energies: Vec<f64> = (0..seats.len() as Label).map(energy).collect();
                    routes_taken[match chain.hamiltonian.sites[unit as usize].route {
                        Route::Hot => 0,
                        Route::Warm => 1,
                        _ => 2 + usize::from(chain.tracked),
                    }] += 1;
                    let mut counts = vec![0; seats.len()];
                    for _ in 0..4000 {
                        counts[chain.draw(unit, rng.word(), &mut scratch) as usize] += 1;
                    }
                    let own = labels[unit as usize] as usize;
                    fit.add(
                        &counts,
                        &exact_update(settings.sampler, &energies, own, temperature),
                    );
                }
                assert!(
                    fit.excess() < 4.5,
                    "{} at {temperature}: {settings:?}",
                    fit.excess()
                );
            }
        }
    }
    assert!(
        routes_taken.iter().all(|&units| units > 100),
        "{routes_taken:?}"
    );
}
