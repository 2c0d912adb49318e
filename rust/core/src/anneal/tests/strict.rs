//! Strict contiguity, against an enumeration of the contiguous plans.

use super::distribution::{Fit, boltzmann};
use super::*;
use crate::anneal::sweeps::Sweeper;
use crate::anneal::{planned_work, run};
use crate::{Control, Error};

/// A grid with every `nth` border in open water.
fn coast(width: u32, height: u32, nth: usize) -> Figures {
    let mut figures = grid(width, height, 0.6, &mut Rng::new(2));
    figures.is_water = (1..=figures.edges.len()).map(|at| at % nth == 0).collect();
    figures
}

fn strict(seats: &[u32], on_land: bool) -> Settings {
    Settings {
        contiguity: Contiguity::Strict { on_land },
        ..settings(seats)
    }
}

/// A model with only the borders that hold a constituency together.
fn joined(figures: &Figures, on_land: bool) -> Model {
    let edges = figures.edges.iter().zip(&figures.is_water);
    let edges = edges.filter(|&(_, &is_water)| !(on_land && is_water));
    Model::new(Figures {
        edges: edges.map(|(&edge, _)| edge).collect(),
        is_water: Vec::new(),
        ..figures.clone()
    })
    .unwrap()
}

fn is_contiguous(joined: &Model, labels: &[Label], count: usize) -> bool {
    (0..count as Label).all(|label| plain_pieces(joined, labels, label) == 1)
}

#[test]
fn chains_match_the_boltzmann_distribution_of_the_contiguous_plans() {
    // No unit is a dead end, even on land, so single moves reach every contiguous plan.
    let (figures, temperature) = (coast(3, 3, 6), 0.25);
    let model = Model::new(figures.clone()).unwrap();
    let cases = [
        (Sampler::Gibbs, false, None),
        (Sampler::Gibbs, true, Some("max_variance")),
        (Sampler::Metropolis, true, None),
        (Sampler::Metropolis, false, Some("max_variance")),
    ];
    for (sampler, on_land, further) in cases {
        let settings = Settings {
            sampler,
            extra_couplings: Vec::from_iter(further.map(|name| (name.to_owned(), 0.5))),
            ..strict(&[3, 3, 5], on_land)
        };
        let joined = joined(&figures, on_land);
        let plan_of = |state: u32| (0..9).map(move |at| (state / 3u32.pow(at) % 3) as Label);
        let mut plans: Vec<Vec<Label>> = (0..19_683).map(|n| plan_of(n).collect()).collect();
        plans.retain(|labels| is_contiguous(&joined, labels, 3));
        plans.sort();
        let energy = |labels: &Vec<Label>| plain_energy(&model, &settings, labels);
        let energies: Vec<f64> = plans.iter().map(energy).collect();
        let mut sweeper = Sweeper::new(&model, &settings).unwrap();
        sweeper.chain.set_temperature(temperature);
        let mut counts = vec![0; plans.len()];
        for _ in 0..8000 {
            for _ in 0..60 {
                sweeper.advance(u64::MAX);
            }
            counts[plans.binary_search(&sweeper.chain.labels).unwrap()] += 1;
        }
        let excess_at = |temperature| {
            let mut fit = Fit::default();
            fit.add(&counts, &boltzmann(&energies, temperature));
            fit.excess()
        };
        let excess = excess_at(temperature);
        assert!(excess < 4.0, "{excess}: {settings:?}");
        assert!(excess_at(1.6 * temperature) > 4.0, "the test has no power");
    }
}

#[test]
fn no_update_breaks_a_constituency_or_its_totals() {
    let (figures, seats) = (coast(12, 11, 13), [2, 1, 3, 1, 2, 2]);
    let model = Model::new(figures.clone()).unwrap();
    for (sampler, on_land) in [(Sampler::Gibbs, true), (Sampler::Metropolis, false)] {
        let settings = Settings {
            sampler,
            ..strict(&seats, on_land)
        };
        let (joined, mut moves) = (joined(&figures, on_land), 0);
        let mut sweeper = Sweeper::new(&model, &settings).unwrap();
        for temperature in [1.0, 0.01, 0.003, 0.001] {
            sweeper.chain.set_temperature(temperature);
            for _ in 0..15 * model.unit_count() {
                if sweeper.advance(1) > 0 {
                    let energy = measure(&mut sweeper.chain).0;
                    let labels = &sweeper.chain.labels;
                    assert!(is_contiguous(&joined, labels, seats.len()));
                    assert_close(energy, plain_energy(&model, &settings, labels));
                    moves += 1;
                }
            }
        }
        assert!(moves > 300, "{moves}");
    }
}

#[test]
fn a_made_start_gives_each_label_the_people_for_its_seats() {
    let model = Model::new(Figures {
        population: vec![1; 400],
        ..coast(20, 20, 50)
    })
    .unwrap();
    for seed in 0..5 {
        let settings = Settings {
            seed,
            ..strict(&[5, 1, 12], true)
        };
        let made = Sweeper::new(&model, &settings)
            .unwrap()
            .chain
            .constituencies;
        assert!(made[1].people < made[0].people && made[0].people < made[2].people);
    }
}

#[test]
fn a_broken_start_is_refused_and_so_is_one_that_hangs_on_water() {
    let model = Model::new(coast(4, 1, 3)).unwrap();
    let from = |labels: [Label; 4], on_land| Settings {
        start: Some(Plan {
            labels: labels.to_vec(),
            seats: vec![5, 6],
        }),
        ..strict(&[5, 6], on_land)
    };
    for (labels, on_land) in [([0, 1, 0, 0], false), ([0; 4], false), ([0, 0, 1, 1], true)] {
        let refusal = planned_work(&model, &from(labels, on_land));
        assert!(matches!(refusal, Err(Error::Invalid(_))), "{labels:?}");
    }
    assert!(run(&model, &from([0, 0, 1, 1], false), &Control::default()).is_ok());
}
