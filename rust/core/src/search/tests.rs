//! The search against enumeration and plain re-computation, on small random maps.

use std::sync::Mutex;

use super::{Settings, planned_work, run};
use crate::rng::Rng;
use crate::{Control, Error, Figures, Label, Model, Outcome, Partition, Plan, Result, objectives};

/// A grid with counties as bands of columns. With `gaps`, that share of edges is left out.
pub fn grid(width: u32, height: u32, seats: i64, gaps: f64, rng: &mut Rng) -> Figures {
    let units = 0..width * height;
    let across = units.clone().filter(|unit| unit % width > 0);
    let down = units.clone().skip(width as usize);
    let edges = (across.map(|unit| [unit - 1, unit])).chain(down.map(|unit| [unit - width, unit]));
    let edges = edges.filter(|_| rng.fraction() >= gaps).collect();
    let population: Vec<i64> = units.clone().map(|_| rng.below(1000).into()).collect();
    Figures {
        edges,
        county: units.clone().map(|u| (u % width / 2) as u16).collect(),
        average_population: population.iter().sum::<i64>().max(1),
        average_seats: seats,
        breach_thresholds: [650_000, 500_000],
        area: units.clone().map(|_| 1 + i64::from(rng.below(9))).collect(),
        baseline: units.map(|unit| (unit / width / 2) as Label).collect(),
        population,
        ..Figures::default()
    }
}

fn small_model(seed: u64) -> Model {
    Model::new(grid(4, 3, 9, 0.0, &mut Rng::new(seed))).unwrap()
}

fn named(amounts: &[(&str, f64)]) -> Vec<(String, f64)> {
    amounts.iter().map(|&(name, n)| (name.into(), n)).collect()
}

fn nine_seats() -> Settings {
    Settings {
        effort: 0.2,
        total_seats: 9,
        magnitudes: vec![3, 4, 5],
        weights: named(&[("total_variance", 1.0)]),
        version: super::VERSION,
        ..Settings::default()
    }
}

fn search(model: &Model, settings: &Settings) -> Result<Outcome> {
    run(model, settings, &Control::default(), &drop)
}

fn score(name: &str, model: &Model, plan: &Plan) -> f64 {
    let partition = Partition::new(model, plan.clone()).unwrap();
    let score = objectives::build(name, model, &partition).unwrap();
    score.value() as f64 / score.ticks_per_unit()
}

/// Spreads the least unit number through each piece, and then counts pieces.
fn is_contiguous(model: &Model, plan: &Plan) -> bool {
    let mut least: Vec<usize> = (0..plan.labels.len()).collect();
    let ends = model.edges.iter().map(|&[a, b]| (a as usize, b as usize));
    let inner: Vec<_> = (ends.filter(|&(a, b)| plan.labels[a] == plan.labels[b])).collect();
    while let Some(&(a, b)) = inner.iter().find(|&&(a, b)| least[a] != least[b]) {
        least[a] = least[a].min(least[b]);
        least[b] = least[a];
    }
    let firsts = (0..least.len()).filter(|&unit| least[unit] == unit);
    let mut labels: Vec<Label> = firsts.map(|unit| plan.labels[unit]).collect();
    labels.sort_unstable();
    labels.into_iter().eq(0..plan.seats.len() as Label)
}

/// Every contiguous plan of nine seats: 4 + 5, or 3 + 3 + 3.
fn all_plans(model: &Model) -> Vec<Plan> {
    let mut plans = Vec::new();
    for seats in [vec![4, 5], vec![3, 3, 3]] {
        let (count, units) = (seats.len() as u32, model.unit_count() as u32);
        // Equal constituencies are interchangeable, so the last unit may stay in the first.
        for code in 0..count.pow(units - u32::from(count == 3)) {
            let labels = (0..units).map(|unit| (code / count.pow(unit) % count) as Label);
            let (labels, seats) = (labels.collect(), seats.clone());
            plans.extend(Some(Plan { labels, seats }).filter(|plan| is_contiguous(model, plan)));
        }
    }
    plans
}

#[test]
fn optima_and_nearest_misses_match_an_enumeration() {
    let plans = all_plans(&small_model(0));
    let sought = [
        "total_variance",
        "cut_edges",
        "breaches",
        "moved_population",
    ];
    for (seed, name) in (0..8).zip(sought.iter().cycle()) {
        let model = small_model(seed);
        let worst = |plan: &Plan| score("max_variance", &model, plan);
        let mut worsts: Vec<f64> = plans.iter().map(worst).collect();
        worsts.sort_by(f64::total_cmp);
        // Few plans are inside this limit, and one is exactly on it.
        let limit = worsts[8];
        let inside = plans.iter().filter(|plan| worst(plan) <= limit);
        let least = inside
            .map(|plan| score(name, &model, plan))
            .reduce(f64::min);
        let mut settings = Settings {
            weights: named(&[(name, 1.0)]),
            limits: named(&[("max_variance", limit)]),
            ..nine_seats()
        };
        let found = &search(&model, &settings).unwrap().plans[0];
        assert!(worst(found) <= limit);
        assert!((score(name, &model, found) - least.unwrap()).abs() < 1e-9);
        settings.limits = named(&[("max_variance", worsts[0] / 2.0)]);
        let miss = &search(&model, &settings).unwrap().plans[0];
        assert_eq!(worst(miss), worsts[0]);
    }
}

#[test]
fn a_front_matches_an_enumeration() {
    let names = ["max_variance", "cut_edges", "off_county_units"];
    let model = small_model(3);
    let point = |plan: &Plan| names.map(|name| (score(name, &model, plan) * 1e9) as i64);
    let mut plans = all_plans(&model);
    plans.retain(|plan| score("crossings", &model, plan) <= 3.0);
    let points: Vec<_> = plans.iter().map(point).collect();
    let dominates = |a: &[i64; 3], b: &[i64; 3]| a != b && (0..3).all(|at| a[at] <= b[at]);
    let mut front = points.clone();
    front.retain(|point| !points.iter().any(|other| dominates(other, point)));
    front.sort_unstable();
    front.dedup();
    let settings = Settings {
        weights: Vec::new(),
        limits: named(&[("crossings", 3.0)]),
        objectives: names.map(String::from).to_vec(),
        ..nine_seats()
    };
    let found = search(&model, &settings).unwrap().plans;
    assert!(front.len() > 4);
    assert_eq!(found.iter().map(point).collect::<Vec<_>>(), front);
}

/// Any map, seats, start and pins, whether or not they allow a plan.
fn random_problem(rng: &mut Rng) -> (Model, Settings) {
    let (width, height, total_seats) = (1 + rng.below(7), 1 + rng.below(7), 1 + rng.below(24));
    let gaps = [0.0, 0.0, 0.2, 0.5][rng.below(4) as usize];
    let mut figures = grid(width, height, total_seats.into(), gaps, rng);
    if rng.below(10) == 0 {
        figures.population.fill(0);
    }
    let (count, stripe) = (1 + rng.below(8), 1 + rng.below(12));
    let labels = (0..width * height).map(|unit| (unit / stripe % count) as Label);
    let start = Plan {
        labels: labels.collect(),
        seats: (0..count).map(|_| 1 + rng.below(6)).collect(),
    };
    let start = (rng.below(3) > 0).then_some(start);
    if start.is_some() && rng.below(2) == 0 {
        figures.pinned = (0..width * height).map(|_| rng.below(8) == 0).collect();
    }
    let mut settings = Settings {
        seed: rng.word(),
        effort: 0.02 / f64::from(width * height).max(20.0),
        start,
        total_seats,
        constituencies: (rng.below(4) == 0).then(|| 1 + total_seats as usize / 4),
        magnitudes: [&[3, 4, 5][..], &[1, 6], &[2, 3]][rng.below(3) as usize].to_vec(),
        limits: named(&[("max_variance", 0.3), ("crossings", 2.0)]),
        version: super::VERSION,
        ..Settings::default()
    };
    if rng.below(4) == 0 {
        let seats: Vec<u32> = (0..count).map(|_| 2 + rng.below(3)).collect();
        (settings.total_seats, settings.constituencies) = (seats.iter().sum(), None);
        settings.seats = Some(seats);
    }
    match rng.below(3) {
        0 => settings.objectives = vec!["moved_population".into(), "max_variance".into()],
        _ => settings.weights = named(&[("total_variance", 1.0), ("max_variance", 2.0)]),
    }
    (Model::new(figures).unwrap(), settings)
}

fn assert_obeys(model: &Model, settings: &Settings, plan: &Plan) {
    assert!(is_contiguous(model, plan));
    assert_eq!(plan.seats.iter().sum::<u32>(), settings.total_seats);
    assert!((settings.constituencies).is_none_or(|count| count == plan.seats.len()));
    let sorted = |mut seats: Vec<u32>| {
        seats.sort_unstable();
        seats
    };
    match settings.seats.clone() {
        Some(seats) => assert_eq!(sorted(seats), sorted(plan.seats.clone())),
        None => assert!(plan.seats.iter().all(|n| settings.magnitudes.contains(n))),
    }
    let pins = || (0..model.unit_count()).filter(|&unit| model.is_pinned(unit as u32));
    for (a, b) in pins().flat_map(|a| pins().map(move |b| (a, b))) {
        let start = &settings.start.as_ref().unwrap().labels;
        assert_eq!(start[a] == start[b], plan.labels[a] == plan.labels[b]);
        assert!(plan.labels[a] == start[a] || start[a] as usize >= plan.seats.len());
    }
}

#[test]
fn every_plan_is_contiguous_and_keeps_its_seats_and_pins() {
    let (mut rng, mut solved, mut pinned) = (Rng::new(5), 0, 0);
    for _ in 0..1500 {
        let (model, settings) = random_problem(&mut rng);
        let control = Control::default();
        let Ok(outcome) = run(&model, &settings, &control, &drop) else {
            continue;
        };
        assert_eq!(Ok(control.work_done()), planned_work(&model, &settings));
        assert!(!outcome.plans.is_empty());
        for plan in &outcome.plans {
            assert_obeys(&model, &settings, plan);
        }
        solved += 1;
        pinned += usize::from(model.pinned.contains(&true));
    }
    assert!(solved > 600 && pinned > 80, "{solved} {pinned}");
}

#[test]
fn threads_make_no_difference_but_seeds_do() {
    let model = Model::new(grid(12, 12, 30, 0.0, &mut Rng::new(1))).unwrap();
    let best = Settings {
        effort: 0.004,
        total_seats: 30,
        ..nine_seats()
    };
    let front = Settings {
        weights: Vec::new(),
        objectives: vec!["total_variance".into(), "cut_edges".into()],
        ..best.clone()
    };
    for settings in [best, front] {
        let with = |threads: usize, seed: u64| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let settings = Settings {
                seed,
                ..settings.clone()
            };
            pool.unwrap().install(|| search(&model, &settings).unwrap())
        };
        assert_eq!(with(1, 0), with(3, 0));
        assert_ne!(with(1, 0).plans, with(1, 1).plans);
    }
}

/// Enough constituencies for areas, and enough steps for slices.
#[test]
fn a_large_map_ends_the_same_on_any_threads_and_from_any_round() {
    let model = Model::new(grid(14, 14, 84, 0.0, &mut Rng::new(1))).unwrap();
    let best = Settings {
        effort: 0.12,
        total_seats: 84,
        limits: named(&[("breaches", 30.0)]),
        ..nine_seats()
    };
    let near = Settings {
        weights: named(&[("moved_population", 1.0)]),
        limits: named(&[("max_variance", 0.2)]),
        effort: 0.02,
        ..best.clone()
    };
    let front = Settings {
        weights: Vec::new(),
        objectives: vec!["total_variance".into(), "cut_edges".into()],
        effort: 0.01,
        ..best.clone()
    };
    for settings in [best, near, front] {
        let rounds = Mutex::new(Vec::new());
        let with = |threads: usize, settings: &Settings| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            let keep = |round| rounds.lock().unwrap().push(round);
            (pool.unwrap()).install(|| run(&model, settings, &Control::default(), &keep).unwrap())
        };
        let (whole, saved) = (with(1, &settings), rounds.lock().unwrap().clone());
        assert_eq!(with(5, &settings), whole);
        (whole.plans.iter()).for_each(|plan| assert_obeys(&model, &settings, plan));
        assert!(saved.len() > 3);
        for round in [0, saved.len() / 2] {
            let resumed = Settings {
                resume: Some(saved[round].clone()),
                ..settings.clone()
            };
            assert_eq!(with(2, &resumed), whole);
        }
    }
}

#[test]
fn a_result_is_never_worse_than_its_start() {
    let model = Model::new(grid(8, 8, 9, 0.0, &mut Rng::new(2))).unwrap();
    let mut settings = Settings {
        effort: 0.02,
        ..nine_seats()
    };
    let start = search(&model, &settings).unwrap().plans.remove(0);
    let [variance, cut] = ["total_variance", "cut_edges"].map(|name| score(name, &model, &start));
    (settings.start, settings.limits) = (Some(start), named(&[("cut_edges", cut)]));
    for effort in [1e-300, 1e-4, 1e-3] {
        settings.effort = effort;
        let found = &search(&model, &settings).unwrap().plans[0];
        assert!(score("total_variance", &model, found) <= variance + 1e-9);
        assert!(score("cut_edges", &model, found) <= cut);
    }
}

#[test]
fn unconnected_pieces_share_the_seats_or_say_why_not() {
    let mut figures = grid(3, 9, 9, 0.0, &mut Rng::new(4));
    figures.edges.retain(|&[a, b]| (a < 12) == (b < 12));
    (figures.population, figures.average_population) = (vec![1; 27], 27);
    let model = Model::new(figures).unwrap();
    let mut settings = Settings {
        effort: 0.01,
        ..nine_seats()
    };
    let plan = &search(&model, &settings).unwrap().plans[0];
    assert_eq!(score("total_variance", &model, plan), 0.0);
    settings.total_seats = 5;
    assert!(
        matches!(search(&model, &settings), Err(Error::NoPlan(why)) if why.contains("2 unconnected"))
    );
    settings.total_seats = 500;
    assert!(
        matches!(search(&model, &settings), Err(Error::NoPlan(why)) if why.contains("27 units"))
    );
}

#[test]
fn senseless_settings_are_refused() {
    let faults: [fn(&mut Settings); 16] = [
        |s| s.effort = 0.0,
        |s| s.effort = f64::NAN,
        |s| s.effort = f64::INFINITY,
        |s| s.total_seats = 2,
        |s| s.total_seats = u32::MAX,
        |s| s.constituencies = Some(usize::MAX),
        |s| s.magnitudes = vec![],
        |s| s.magnitudes = vec![0, 3],
        |s| s.seats = Some(vec![3, 3]),
        |s| s.weights = named(&[("cut_edges", -1.0)]),
        |s| s.weights = named(&[("fragments", 1.0)]),
        |s| s.limits = named(&[("cut_edges", f64::NAN)]),
        |s| s.limits = named(&[("border_length", 1.0)]),
        |s| s.objectives = vec!["cut_edges".into(), "crossings".into()],
        |s| (s.weights, s.objectives) = (vec![], vec!["cut_edges".into(); 2]),
        |s| {
            s.start = Some(Plan {
                labels: vec![3; 12],
                seats: vec![3; 3],
            })
        },
    ];
    for (number, fault) in faults.iter().enumerate() {
        let mut settings = nine_seats();
        fault(&mut settings);
        let result = search(&small_model(0), &settings);
        assert!(matches!(result, Err(Error::Invalid(_))), "fault {number}");
    }
}

#[test]
fn extreme_weights_and_limits_still_find_the_optimum() {
    let model = small_model(1);
    for (weight, limit) in [(5e-324, f64::INFINITY), (f64::MAX, f64::MAX), (0.0, 1e18)] {
        let settings = Settings {
            weights: named(&[("cut_edges", weight), ("breaches", weight * 1e-310)]),
            limits: named(&[("max_variance", limit), ("cut_edges", limit)]),
            ..nine_seats()
        };
        let plan = &search(&model, &settings).unwrap().plans[0];
        assert_eq!(score("cut_edges", &model, plan), 2.0, "a corner alone");
    }
}

#[test]
fn a_cancelled_search_stops() {
    let control = Control::default();
    control.cancel();
    let result = run(&small_model(0), &nine_seats(), &control, &drop);
    assert_eq!(result, Err(Error::Cancelled));
}
