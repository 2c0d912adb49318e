//! Every further score as a coupling, against scores that are tallied afresh.

use super::distribution::{Fit, exact_update};
use super::*;
use crate::anneal::choice_energy::Scratch;
use crate::anneal::land_pieces::LandPieces;
use crate::anneal::sweeps::Sweeper;
use crate::objectives::join_tests::{NAMES, check_joins};
use crate::objectives::tests::random_figures;

#[test]
fn land_pieces_are_water_fragments() {
    for seed in 0..12 {
        check_joins("water_fragments", seed, |model, partition| {
            let plain = objectives::build("water_fragments", model, partition)?;
            Ok(Box::new(LandPieces::new(model, partition, plain)))
        });
    }
}

#[test]
fn single_updates_match_their_exact_conditional_with_any_further_score() {
    let mut rng = Rng::new(3);
    let model = Model::new(random_figures(&mut rng)).unwrap();
    // With many constituencies, a unit often has to list those that it does not touch.
    let (few, many): (&[u32], &[u32]) = (&[2, 3, 2, 3, 3], &[1, 2, 1, 1, 2, 1, 1, 1, 2, 1]);
    let each = NAMES[3..].chunks(1).map(|names| (names, few));
    for (names, seats) in each.chain([(&NAMES[3..], few), (&NAMES[3..], many)]) {
        let mut settings = Settings {
            extra_couplings: names.iter().map(|&name| (name.to_owned(), 2.0)).collect(),
            ..settings(seats)
        };
        // Chains without H_B have code of their own.
        settings.couplings[3] *= f64::from(rng.below(2));
        let mut sweeper = Sweeper::new(&model, &settings).unwrap();
        let (mut fit, mut without) = (Fit::default(), Fit::default());
        let paper = Settings {
            extra_couplings: Vec::new(),
            ..settings.clone()
        };
        for temperature in [2.0, 0.3, 0.1, 0.04, 0.02] {
            sweeper.chain.set_temperature(temperature);
            sweeper.advance(u64::MAX);
            let energy = measure(&mut sweeper.chain).0;
            let (chain, kept) = sweeper.chain_and_scratch();
            assert_close(energy, plain_energy(&model, &settings, &chain.labels));
            let mut fresh = Scratch::new(&model, seats.len());
            for unit in 0..model.unit_count() as u32 {
                let mut counts = vec![0; seats.len()];
                for _ in 0..1000 {
                    let word = rng.word();
                    let to = chain.draw(unit, word, kept);
                    assert!(!chain.tracked || to == chain.draw_unheld(unit, word, &mut fresh));
                    counts[to as usize] += 1;
                }
                let chances = |settings| {
                    let energy =
                        |to| plain_energy(&model, settings, &moved(&chain.labels, unit, to));
                    let energies: Vec<f64> = (0..seats.len() as Label).map(energy).collect();
                    exact_update(Sampler::Gibbs, &energies, 0, temperature)
                };
                fit.add(&counts, &chances(&settings));
                let blind = chances(&paper);
                if blind.iter().all(|&chance| chance > 0.01) {
                    without.add(&counts, &blind);
                }
            }
        }
        assert!(fit.excess() < 4.0, "{}: {names:?}", fit.excess());
        assert!(without.excess() > 4.0, "the test has no power: {names:?}");
    }
}

/// Where a step ends, which proofs are at hand and when a score catches up all depend on timing.
#[test]
fn no_further_score_makes_a_run_depend_on_its_steps() {
    for (seed, names) in (0..).zip(NAMES[3..].chunks(1).chain([&NAMES[3..]]).cycle().take(150)) {
        let mut rng = Rng::new(seed);
        let (mut figures, mut seats) = (random_figures(&mut rng), &[2, 3, 2, 3, 3][..]);
        if rng.below(3) == 0 {
            // Such a plan is mixed at some times, and not at others.
            figures.county = (0..figures.area.len() as u16).map(|it| it % 2).collect();
            seats = &seats[..2];
        }
        let model = Model::new(figures).unwrap();
        let coupling = [0.5, 3.0, 20.0][rng.below(3) as usize];
        let mut settings = Settings {
            extra_couplings: names.iter().map(|&it| (it.to_owned(), coupling)).collect(),
            sampler: [Sampler::Gibbs, Sampler::Metropolis][usize::from(rng.below(4) == 0)],
            seed,
            ..settings(seats)
        };
        settings.couplings[3] *= f64::from(rng.below(2));
        let [mut whole, mut broken] = [(); 2].map(|()| Sweeper::new(&model, &settings).unwrap());
        for cooled in 0..25u8 {
            for sweeper in [&mut whole, &mut broken] {
                sweeper
                    .chain
                    .set_temperature(20.0 * libm::pow(0.7, cooled.into()));
            }
            let mut moves: u64 = (0..6).map(|_| whole.advance(u64::MAX)).sum();
            while broken.done < whole.done {
                let most = (whole.done - broken.done).min(1 + u64::from(rng.below(4)));
                let (chain, kept) = broken.chain_and_scratch();
                kept.borders.fill(Default::default());
                chain.further.recount(None);
                moves -= broken.advance(most);
            }
            assert_eq!(whole.chain.labels, broken.chain.labels, "{names:?}");
            assert_eq!(moves, 0);
            let energy = plain_energy(&model, &settings, &whole.chain.labels);
            assert_close(measure(&mut whole.chain).0, energy);
        }
    }
}
