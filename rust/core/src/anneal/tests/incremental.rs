//! Incremental energies, and the bounds on them, against the plain re-computation.

use std::sync::atomic::Ordering::Relaxed;

use super::*;
use crate::anneal::choice_energy::Scratch;
use crate::anneal::sweeps::Sweeper;
use crate::partition::Move;

/// Anneals on random graphs and grids, and calls `check` before and after every update.
fn at_every_step(cases: u64, mut check: impl FnMut(&Model, &Settings, &mut Sweeper)) {
    for seed in 0..cases {
        let mut rng = Rng::new(seed);
        let model = match seed % 2 {
            0 => random_model(8 + rng.below(20), &mut rng),
            _ => grid_model(3 + rng.below(4), 3 + rng.below(3), &mut rng),
        };
        let seats: Vec<u32> = (0..2 + rng.below(6)).map(|_| 1 + rng.below(5)).collect();
        let couplings = [1.0, 0.0, 0.0, 0.0].map(|least| least + f64::from(rng.below(4)));
        for settings in variants(&Settings {
            seed,
            couplings,
            ..settings(&seats)
        }) {
            let mut sweeper = Sweeper::new(&model, &settings).unwrap();
            for temperature in [10.0, 1.0, 0.3, 0.1, 0.05, 0.02, 0.005, 1e-30] {
                sweeper.chain.set_temperature(temperature);
                for _ in 0..2 * model.unit_count() {
                    sweeper.advance(1);
                    check(&model, &settings, &mut sweeper);
                }
            }
        }
    }
}

#[test]
fn totals_equal_a_plain_recomputation_after_every_step() {
    let mut tracked_steps = 0;
    at_every_step(60, |model, settings, sweeper| {
        let (energy, terms) = measure(&mut sweeper.chain);
        let labels = &sweeper.chain.labels;
        assert_close(energy, plain_energy(model, settings, labels));
        let pieces = Settings {
            contiguity: Contiguity::Bfs,
            ..settings.clone()
        };
        for (term, plain) in terms.iter().zip(plain_terms(model, &pieces, labels)) {
            assert_close(*term, plain);
        }
        tracked_steps += u32::from(sweeper.chain.tracked);
    });
    assert!(tracked_steps > 10_000);
}

#[test]
fn every_choice_has_its_plain_energy_and_lies_within_every_bound() {
    let mut held_units = 0;
    at_every_step(40, |model, settings, sweeper| {
        let (chain, unit) = (
            &sweeper.chain,
            sweeper.order[sweeper.done as usize % model.unit_count()],
        );
        let (labels, from) = (&chain.labels, chain.labels[unit as usize]);
        let mut scratch = Scratch::new(model, settings.seats.len());
        let kept = chain.holds[unit as usize].word.load(Relaxed);
        let survey = chain.survey(unit, &mut scratch);
        let own = chain.settle(unit, scratch.choices[0], &mut scratch).energy;
        let site = chain.hamiltonian.sites[unit as usize];
        for to in (0..settings.seats.len() as Label).filter(|&to| to != from) {
            let doubted = chain.choice_of(unit, to);
            let energy = chain.settle(unit, doubted, &mut scratch).energy;
            let rise = plain_energy(model, settings, &moved(labels, unit, to))
                - plain_energy(model, settings, labels);
            assert_close(
                energy - own + chain.further.energy(Move { unit, from, to }),
                rise,
            );
            let least = energy + 1e-13;
            assert!(chain.least_energy(doubted) <= least && survey.best_rival <= least);
            match scratch.choices[..survey.listed]
                .iter()
                .find(|listed| listed.label == to)
            {
                Some(listed) => assert_eq!(listed.energy, doubted.energy),
                None => assert!(survey.distant <= least),
            }
            for energy in [energy, own] {
                assert!((-1e-13..=site.range + 1e-13).contains(&(energy - site.floor)));
            }
            assert!(chain.further.are_weighted || rise <= chain.hamiltonian.largest_step() + 1e-13);
        }
        if chain.is_held(unit, u64::MAX) {
            let rise = survey.best_rival - scratch.choices[0].energy;
            assert!(
                kept >= chain
                    .boltzmann
                    .word_bound(rise, settings.seats.len() as u32)
            );
            held_units += 1;
        }
    });
    assert!(held_units > 300);
}

#[test]
fn what_is_kept_between_updates_never_changes_a_draw() {
    let (mut rng, mut tracked_steps) = (Rng::new(0), 0);
    at_every_step(16, |model, settings, sweeper| {
        let unit = sweeper.order[sweeper.done as usize % model.unit_count()];
        let (chain, kept) = sweeper.chain_and_scratch();
        let mut fresh = Scratch::new(model, settings.seats.len());
        for halvings in 0..6 {
            let word = rng.word() >> (2 * halvings);
            assert_eq!(
                chain.draw(unit, word, kept),
                chain.draw_unheld(unit, word, &mut fresh)
            );
        }
        tracked_steps += u32::from(chain.tracked);
    });
    assert!(tracked_steps > 3000);
}

#[test]
fn an_island_that_is_still_hot_in_a_tracked_chain_is_never_held() {
    let rng = &mut Rng::new(0);
    let model = Model::new(figures(4, vec![[0, 1], [1, 2]], Vec::new(), rng)).unwrap();
    let settings = Settings {
        couplings: [0.0, 0.0, 1.0, 0.0],
        start: Some(Plan {
            labels: vec![0, 0, 1, 0],
            seats: vec![5, 6],
        }),
        ..settings(&[5, 6])
    };
    let mut sweeper = Sweeper::new(&model, &settings).unwrap();
    let (chain, scratch) = sweeper.chain_and_scratch();
    chain.set_temperature(0.01);
    let moves = (0..4000)
        .filter(|_| chain.draw(3, rng.word(), scratch) == 1)
        .count();
    assert!(chain.tracked && (1850..2150).contains(&moves), "{moves}");
}

#[test]
fn pieces_are_counted_across_many_patches() {
    let rng = &mut Rng::new(4);
    for model in [grid_model(19, 17, rng), random_model(200, rng)] {
        let settings = settings(&[5, 6]);
        let mut sweeper = Sweeper::new(&model, &settings).unwrap();
        let pieces = |labels: &[Label], label| plain_pieces(&model, labels, label);
        // Molten, warm and tracked.
        for temperature in [10.0, 0.02, 0.003, 0.002] {
            sweeper.chain.set_temperature(temperature);
            for _ in 0..3 {
                sweeper.advance(u64::MAX);
            }
            let energy = measure(&mut sweeper.chain).0;
            let (chain, scratch) = sweeper.chain_and_scratch();
            assert_close(energy, plain_energy(&model, &settings, &chain.labels));
            for (unit, label) in (0..model.unit_count() as u32).flat_map(|u| [(u, 0), (u, 1)]) {
                if chain
                    .hamiltonian
                    .rings
                    .contact(unit, &chain.labels, label)
                    .arcs
                    > 1
                {
                    let count = |to| pieces(&moved(&chain.labels, unit, to), label);
                    let joined = chain.pieces_joined(unit, label, scratch);
                    assert_eq!(i64::from(joined), 1 + count(1 - label) - count(label));
                }
            }
        }
    }
}

#[test]
fn a_hub_with_hundreds_of_neighbours_is_counted() {
    let spokes = (1..300).map(|unit| [0, unit]);
    let rim = (1..299)
        .filter(|unit| unit % 7 != 0)
        .map(|unit| [unit, unit + 1]);
    let model = Model::new(figures(
        300,
        spokes.chain(rim).collect(),
        Vec::new(),
        &mut Rng::new(0),
    ))
    .unwrap();
    let settings = Settings {
        couplings: [1.0, 0.001, 30.0, 1.0],
        ..settings(&[3, 4, 4])
    };
    let mut sweeper = Sweeper::new(&model, &settings).unwrap();
    sweeper.chain.set_temperature(0.03);
    assert!(sweeper.chain.tracked);
    for _ in 0..50 {
        sweeper.advance(u64::MAX);
        let energy = measure(&mut sweeper.chain).0;
        assert_close(
            energy,
            plain_energy(&model, &settings, &sweeper.chain.labels),
        );
    }
}
