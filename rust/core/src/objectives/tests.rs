//! Every score against a plain re-computation, after every move of a random walk.

use super::build;
use super::join_tests::NAMES;
use crate::model::{Community, Scenario};
use crate::partition::Move;
use crate::rng::Rng;
use crate::{Error, Figures, Label, Model, Partition, Plan};

const SIDE: u32 = 5;
const UNITS: usize = (SIDE * SIDE) as usize;
const LABELS: usize = 5;

pub fn random_figures(rng: &mut Rng) -> Figures {
    let across = (0..SIDE * SIDE).filter(|unit| unit % SIDE > 0);
    let down = (SIDE..SIDE * SIDE).map(|unit| [unit - SIDE, unit]);
    let mut column = |bound: u32| -> Vec<i64> {
        let values = (0..UNITS).map(|_| i64::from(rng.below(bound)));
        values.collect()
    };
    let (population, rows) = (column(40), column(6)[0] as u32 + 1);
    let edges: Vec<_> = across.map(|unit| [unit - 1, unit]).chain(down).collect();
    let per_edge = |values: Vec<i64>| values.into_iter().cycle().take(edges.len()).collect();
    let community = |(marks, weight): (Vec<i64>, i64)| Community {
        units: (0..UNITS as u32)
            .filter(|&u| u == 7 || marks[u as usize] == 0)
            .collect(),
        weight,
    };
    let scenario = |population: Vec<i64>| Scenario {
        average_population: population.iter().sum::<i64>() + 1,
        population,
    };
    Figures {
        perimeter: column(2000).iter().map(|extra| 4000 + extra).collect(),
        edge_length: per_edge(column(1000)),
        feature_weight: per_edge(column(3_000_000)),
        communities: [(column(2), 500_000), (column(4), 3_000_000)]
            .map(community)
            .into(),
        towns: [column(3), column(9)]
            .map(|people| (0..).zip(people).filter(|part| part.1 > 1).collect())
            .into(),
        is_water: (per_edge(column(4)) as Vec<i64>)
            .iter()
            .map(|&n| n == 0)
            .collect(),
        scenarios: [column(60), column(30)].map(scenario).into(),
        edges,
        county: (0..UNITS).map(|unit| (unit * unit / 150) as u16).collect(),
        average_population: population.iter().sum::<i64>() + 7,
        average_seats: 13,
        breach_thresholds: [650_000, 500_000],
        area: column(5),
        baseline: column(rows).iter().map(|&row| row as Label).collect(),
        population,
        ..Figures::default()
    }
}

fn total(keep: impl Fn(usize) -> bool, amount: impl Fn(usize) -> i64) -> i64 {
    (0..UNITS).filter(|&unit| keep(unit)).map(amount).sum()
}

/// The constituencies' labels, without the spares.
fn in_use(plan: &Plan) -> impl Iterator<Item = Label> {
    (0..LABELS as Label).filter(|&label| plan.seats[label as usize] > 0)
}

fn variances(model: &Model, plan: &Plan) -> Vec<f64> {
    let variance = |label: Label| {
        let people = total(|u| plan.labels[u] == label, |u| model.population[u]);
        (people as f64 / (f64::from(plan.seats[label as usize]) * model.average()) - 1.0).abs()
    };
    in_use(plan).map(variance).collect()
}

/// For each county in a constituency: the amounts of the overlap, the constituency and the county.
fn overlaps(
    model: &Model,
    plan: &Plan,
    label: Label,
    amount: impl Fn(usize) -> i64,
) -> Vec<[i64; 3]> {
    let shared = |unit: usize, county| plan.labels[unit] == label && model.county[unit] == county;
    let counties = 0..model.county_count() as u16;
    let present = counties.filter(|&county| (0..UNITS).any(|unit| shared(unit, county)));
    let amounts = present.map(|county| {
        [
            total(|unit| shared(unit, county), &amount),
            total(|unit| plan.labels[unit] == label, &amount),
            total(|unit| model.county[unit] == county, &amount),
        ]
    });
    amounts.collect()
}

/// Tries every matching of the labels from `label` on to the rows that are not `taken`.
fn most_kept(shared: &[[i64; 6]; LABELS], label: usize, taken: u32) -> i64 {
    if label == LABELS {
        return 0;
    }
    let free = (0..6).filter(|row| taken >> row & 1 == 0);
    let kept = free.map(|row| shared[label][row] + most_kept(shared, label + 1, taken | 1 << row));
    kept.max().unwrap()
}

fn moved_population(model: &Model, plan: &Plan) -> i64 {
    let mut shared = [[0; 6]; LABELS];
    for (unit, &label) in plan.labels.iter().enumerate() {
        shared[label as usize][model.baseline[unit] as usize] += model.population[unit];
    }
    model.population.iter().sum::<i64>() - most_kept(&shared, 0, 0)
}

fn plain(name: &str, model: &Model, plan: &Plan) -> f64 {
    let units = |label| overlaps(model, plan, label, |_| 1);
    let areas = |label| overlaps(model, plan, label, |unit| model.area[unit]);
    match name {
        "total_variance" => variances(model, plan).iter().sum(),
        "max_variance" => variances(model, plan).into_iter().fold(0.0, f64::max),
        "cut_edges" => {
            let is_cut = |[a, b]: &&[u32; 2]| plan.labels[*a as usize] != plan.labels[*b as usize];
            model.edges.iter().filter(is_cut).count() as f64
        }
        "off_county_units" => {
            let home = |label| units(label).iter().map(|part| part[0]).max().unwrap_or(0);
            (UNITS as i64 - in_use(plan).map(home).sum::<i64>()) as f64
        }
        "breaches" => {
            let is_breach =
                |[part, whole, county]: &[i64; 3]| 100 * part < 65 * whole && 2 * part < *county;
            in_use(plan).flat_map(areas).filter(is_breach).count() as f64
        }
        "crossings" => {
            let is_crossing = |[part, whole, county]: &[i64; 3]| part != whole && part != county;
            in_use(plan).flat_map(units).filter(is_crossing).count() as f64
        }
        "moved_population" => moved_population(model, plan) as f64,
        _ => plain_further(name, model, plan),
    }
}

/// The weight of the edges whose ends' labels pass the test.
fn edge_total(
    model: &Model,
    plan: &Plan,
    weights: &[i64],
    keep: impl Fn(Label, Label) -> bool,
) -> f64 {
    let kept =
        |&(&[a, b], _): &(&[u32; 2], &i64)| keep(plan.labels[a as usize], plan.labels[b as usize]);
    model
        .edges
        .iter()
        .zip(weights)
        .filter(kept)
        .map(|(_, &weight)| weight as f64)
        .sum()
}

/// Spreads the least unit number through each piece, and counts the units that keep their own.
fn land_pieces(model: &Model, plan: &Plan, label: Label) -> f64 {
    let mut least: Vec<usize> = (0..UNITS).collect();
    for (edge, &is_water) in (0..UNITS).flat_map(|_| model.edges.iter().zip(&model.is_water)) {
        let [a, b] = edge.map(|unit| unit as usize);
        if !is_water && plan.labels[a] == plan.labels[b] {
            least[a] = least[a].min(least[b]);
            least[b] = least[a];
        }
    }
    total(|u| plan.labels[u] == label && least[u] == u, |_| 1) as f64
}

fn plain_further(name: &str, model: &Model, plan: &Plan) -> f64 {
    let inside = |label, amounts: &[i64]| total(|u| plan.labels[u] == label, |u| amounts[u]) as f64;
    let seats = |label: Label| f64::from(plan.seats[label as usize]);
    let sum = |term: &dyn Fn(Label) -> f64| in_use(plan).map(term).sum::<f64>();
    match name {
        "voter_variance" => sum(&|label| {
            (1.0 - seats(label) * model.average() / inside(label, &model.population).max(1.0)).abs()
        }),
        "off_county_population" => sum(&|label| {
            let parts = overlaps(model, plan, label, |unit| model.population[unit]);
            inside(label, &model.population)
                - parts.iter().map(|part| part[0]).fold(0, i64::max) as f64
        }),
        "breach_severity" => sum(&|label| {
            let parts = overlaps(model, plan, label, |unit| model.area[unit]);
            let measured = parts.iter().filter(|part| part[1] > 0 && part[2] > 0);
            let shares = measured.map(|part| part.map(|area| area as f64));
            shares
                .map(|[part, whole, county]| (1.0 - part / whole) * (1.0 - part / county))
                .sum()
        }),
        "breach_gaps" => sum(&|label| {
            let parts = overlaps(model, plan, label, |unit| model.area[unit]);
            let gap = |[part, whole, county]: [f64; 3]| {
                1.0 - part / (0.65 * whole).min(0.5 * county).max(1e-6)
            };
            let gaps = parts.iter().map(|part| gap(part.map(|area| area as f64)));
            gaps.filter(|&gap| gap > 0.0 && parts.len() > 1).sum()
        }),
        "border_length" => edge_total(model, plan, &model.edge_length, |a, b| a != b) / 1e6,
        "feature_edges" => edge_total(model, plan, &model.feature_weight, |a, b| a == b) / 1e6,
        "polsby_popper_deficit" => {
            let roundness = sum(&|label| {
                let hidden = edge_total(model, plan, &model.edge_length, |a, b| {
                    a == label && b == label
                });
                let metres = (inside(label, &model.perimeter) - 2.0 * hidden) / 1000.0;
                let circle = metres * metres / (4.0 * std::f64::consts::PI);
                if metres > 0.0 {
                    (inside(label, &model.area) / circle).min(1.0)
                } else {
                    0.0
                }
            });
            1.0 - roundness / in_use(plan).count() as f64
        }
        "community_cutoff" => {
            let cut_off = |group: &Community| {
                let apart = |label| {
                    let is_apart = |u| plan.labels[u] != label && group.units.contains(&(u as u32));
                    total(is_apart, |u| model.population[u])
                };
                (in_use(plan).map(apart).min().unwrap() * group.weight) as f64 / 1e6
            };
            model.communities.iter().map(cut_off).sum()
        }
        "town_cutoff" => {
            let cut_off = |town: &Vec<(u32, i64)>| {
                let apart = |label| -> i64 {
                    let outside = town
                        .iter()
                        .filter(|part| plan.labels[part.0 as usize] != label);
                    outside.map(|part| part.1).sum()
                };
                in_use(plan).map(apart).min().unwrap() as f64
            };
            model.towns.iter().map(cut_off).sum()
        }
        "water_fragments" => sum(&|label| (land_pieces(model, plan, label) - 1.0).abs()),
        "scenario_variance" => {
            let all = model.scenarios.iter().flat_map(|scenario| {
                let average = scenario.average_population as f64 / model.average_seats as f64;
                in_use(plan).map(move |label| {
                    inside(label, &scenario.population) / (seats(label) * average)
                })
            });
            all.map(|ratio| (ratio - 1.0).abs()).fold(0.0, f64::max)
        }
        _ => panic!("no plain formula for {name}"),
    }
}

/// Walks at random, with changes of seats and labels that come into use and go out of it.
fn check_walk(name: &str, seed: u64) {
    let mut rng = Rng::new(seed);
    let model = Model::new(random_figures(&mut rng)).unwrap();
    let labels = (0..UNITS).map(|_| rng.below(3) as Label).collect();
    let seats = vec![3, 4, 5];
    let partition = Partition::new(&model, Plan { labels, seats }).unwrap();
    let mut partition = partition.with_spares(LABELS);
    let mut score = build(name, &model, &partition).unwrap();
    let ticks = score.ticks_per_unit();
    score.set_level((0.3 * ticks) as i64);
    for turn in 0..400 {
        let expected = plain(name, &model, &partition.to_plan());
        let value = score.value() as f64 / ticks;
        assert!(
            (value - expected).abs() < 1e-9,
            "{name}: {value} {expected}"
        );
        // Spells with few labels in play make whole counties and empty constituencies.
        let to = rng.below(1 + turn / 80 * 3 % LABELS as u32) as Label;
        let label = rng.below(LABELS as u32) as Label;
        let spare = (partition.size()[label as usize] == 0 && label != to).then_some((label, 0));
        for (label, seats) in spare.into_iter().chain([(to, 2 + rng.below(4))]) {
            partition.set_seats(label, seats);
            score.reseat(&model, &partition, label);
        }
        let unit = rng.below(UNITS as u32);
        let from = partition.label(unit);
        if from == to {
            continue;
        }
        let step = Move { unit, from, to };
        let delta = score.delta(&model, &partition, step);
        let guide = score.guide() + score.guide_delta(&model, &partition, step);
        let value = score.value() + delta;
        assert!(delta.abs() as f64 / ticks <= score.largest_step(&model, &partition) + 1e-9);
        score.apply(&model, &partition, step);
        partition.apply(&model, step);
        assert_eq!((score.value(), score.guide()), (value, guide), "{name}");
        assert_eq!(build(name, &model, &partition).unwrap().value(), value);
    }
}

#[test]
fn scores_match_a_plain_recomputation_after_every_move() {
    for name in NAMES.into_iter().chain(["breach_gaps"]) {
        (0..20).for_each(|seed| check_walk(name, seed));
    }
}

fn striped(model: &Model) -> Partition {
    let labels = (0..UNITS).map(|unit| (unit % LABELS) as Label).collect();
    let seats = vec![2, 3, 3, 2, 3];
    Partition::new(model, Plan { labels, seats }).unwrap()
}

#[test]
fn the_guide_of_a_worst_of_score_is_the_excess_over_its_level() {
    let model = Model::new(random_figures(&mut Rng::new(1))).unwrap();
    let partition = striped(&model);
    let mut score = build("max_variance", &model, &partition).unwrap();
    score.set_level((0.1 * score.ticks_per_unit()) as i64);
    let variances = variances(&model, &partition.to_plan());
    let excess: f64 = variances.iter().map(|v| (v - 0.1).max(0.0)).sum();
    assert!(excess > 0.0);
    assert!((score.guide() as f64 / score.ticks_per_unit() - excess).abs() < 1e-9);
}

#[test]
fn a_score_without_its_data_is_refused() {
    let mut figures = random_figures(&mut Rng::new(2));
    (figures.area, figures.baseline) = (vec![], vec![]);
    (figures.edge_length, figures.feature_weight) = (vec![], vec![]);
    (figures.communities, figures.scenarios) = (vec![], vec![]);
    let model = Model::new(figures.clone()).unwrap();
    for name in [
        "breaches",
        "moved_population",
        "fragments",
        "breach_severity",
        "border_length",
        "polsby_popper_deficit",
        "feature_edges",
        "community_cutoff",
        "scenario_variance",
    ] {
        let built = build(name, &model, &striped(&model));
        assert!(matches!(built, Err(Error::Invalid(_))), "{name}");
    }
    figures.county = vec![0; UNITS];
    let model = Model::new(figures).unwrap();
    let breaches = build("breaches", &model, &striped(&model)).unwrap();
    assert_eq!(breaches.value(), 0);
}
