//! The quick loops and the census of several plans, against the plain way of doing the same.

use super::*;
use crate::anneal::census;
use crate::anneal::county_counts::{CountyCounts, CountyPlace};
use crate::anneal::sweeps::Sweeper;

#[test]
fn quick_loops_make_the_moves_of_the_exact_draws() {
    let rng = &mut Rng::new(6);
    let mut many_counties = grid(15, 14, 0.8, rng);
    many_counties.county = (0..210).map(|unit| unit / 20).collect();
    let models = [Model::new(many_counties).unwrap(), random_model(150, rng)];
    let mut quick_sweeps = 0;
    // Contacts are kept in one way for up to eight constituencies, and in another for more.
    for (model, count) in [
        (&models[0], 4),
        (&models[0], 9),
        (&models[1], 4),
        (&models[1], 8),
    ] {
        for settings in variants(&settings(&[2, 2, 3, 4, 1, 1, 2, 1, 1][..count])) {
            let [mut quick, mut exact] = [(); 2].map(|()| Sweeper::new(model, &settings).unwrap());
            for temperature in [5.0, 0.5, 0.2, 0.1, 0.04, 0.02, 0.012, 0.008] {
                quick.chain.set_temperature(temperature);
                exact.chain.set_temperature(temperature);
                exact.chain.is_quick = false;
                for _ in 0..20 {
                    assert_eq!(quick.advance(u64::MAX), exact.advance(u64::MAX));
                    assert_eq!(quick.chain.labels, exact.chain.labels);
                    quick_sweeps += u32::from(quick.chain.is_quick);
                }
            }
        }
    }
    assert!(quick_sweeps > 600, "{quick_sweeps}");
}

#[test]
fn each_lane_of_a_census_has_the_counts_of_its_own_plan() {
    let rng = &mut Rng::new(7);
    // The last has too many edges for a wide census.
    for model in [
        grid_model(12, 9, rng),
        random_model(90, rng),
        grid_model(170, 170, rng),
    ] {
        let (graph, mut census) = (&model.graph, census::wide(&model.graph));
        for lanes in [census.lanes(), census.lanes().div_ceil(2)] {
            let mut expected = Vec::new();
            for lane in 0..lanes {
                let labels = (0..model.unit_count()).map(|_| rng.below(2 + lane as u32) as Label);
                let labels: Vec<Label> = labels.collect();
                census.fill(lane, &labels);
                let is_cut = |[a, b]: &&[u32; 2]| labels[*a as usize] != labels[*b as usize];
                let pieces = graph.pieces(|unit| labels[unit as usize]).len();
                expected.push((
                    pieces as i64,
                    model.edges.iter().filter(is_cut).count() as i64,
                ));
            }
            assert_eq!(census.take(lanes), expected);
        }
    }
}

#[test]
fn counties_are_counted_in_lanes_of_either_width() {
    let rng = &mut Rng::new(8);
    for (units, counties) in [(40, 3), (40, 9), (80_000, 2), (33_000, 5)] {
        let mut figures = figures(units, Vec::new(), Vec::new(), rng);
        figures.county = (0..units).map(|unit| (unit % counties) as u16).collect();
        let model = Model::new(figures).unwrap();
        let labels: Vec<Label> = (0..units).map(|_| Label::from(rng.below(9) == 0)).collect();
        let mut table = vec![vec![0; counties as usize]; 3];
        for (&label, &county) in labels.iter().zip(&model.county) {
            table[label as usize][county as usize] += 1;
        }
        let mut counts = CountyCounts::new(&model, &labels, 3);
        for _ in 0..2 {
            let home: u64 = table.iter().flat_map(|row| row.iter().max()).sum();
            assert_eq!(counts.home_units(), home);
            for (unit, label) in (0..40).flat_map(|unit| (0..3).map(move |label| (unit, label))) {
                let (mut row, county) =
                    (table[label as usize].clone(), model.county[unit] as usize);
                let (holds, place) = (
                    labels[unit] == label,
                    CountyPlace::new(&model, unit as u32, 3),
                );
                row[county] -= u64::from(holds);
                let is_away = row.iter().any(|&count| count > row[county]);
                assert_eq!(counts.is_away(label, place, holds), is_away);
            }
            counts.keep_leads();
        }
    }
}
