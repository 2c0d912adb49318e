//! Whole runs: the schedule, the trace, threads, pins and bad settings.

use super::*;
use crate::anneal::{planned_work, run};
use crate::{Control, Error, Outcome};

fn anneal(model: &Model, settings: &Settings) -> Outcome {
    let control = Control::default();
    let outcome = run(model, settings, &control).unwrap();
    assert_eq!(control.work_done(), planned_work(model, settings).unwrap());
    let rows = outcome.trace[0].1.len();
    for (name, values) in &outcome.trace {
        assert!(
            values.len() == rows && values.iter().all(|v| v.is_finite()),
            "{name}: {settings:?}"
        );
    }
    outcome
}

fn column<'a>(outcome: &'a Outcome, name: &str) -> &'a [f64] {
    &outcome
        .trace
        .iter()
        .find(|column| column.0 == name)
        .unwrap()
        .1
}

fn map() -> Model {
    grid_model(9, 8, &mut Rng::new(3))
}

#[test]
fn parallel_blocks_give_the_serial_outcome() {
    let model = map();
    for threads in [1, 2, 5] {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let base = Settings {
            seed: threads as u64,
            start_temperature: Some(0.3),
            ..settings(&[3, 3, 5])
        };
        let strict = Settings {
            contiguity: Contiguity::Strict { on_land: true },
            ..base.clone()
        };
        for serial in variants(&base).into_iter().chain([strict]) {
            for candidates in [Candidates::Parallel, Candidates::Auto] {
                let settings = Settings {
                    candidates,
                    ..serial.clone()
                };
                assert_eq!(
                    pool.install(|| anneal(&model, &settings)),
                    anneal(&model, &serial)
                );
            }
        }
    }
}

#[test]
fn measuring_does_not_affect_the_trajectory() {
    let model = map();
    for base in variants(&settings(&[3, 3, 5])) {
        let [none, all] = [0, 10].map(|measured_sweeps| {
            anneal(
                &model,
                &Settings {
                    measured_sweeps,
                    ..base.clone()
                },
            )
        });
        assert_eq!((&none.plans, none.updates), (&all.plans, all.updates));
        let last = *column(&none, "energy").last().unwrap();
        assert_close(last, plain_energy(&model, &base, &none.plans[0].labels));
    }
}

#[test]
fn the_schedule_starts_molten_cools_geometrically_and_stops_when_frozen() {
    let settings = Settings {
        sampler: Sampler::Metropolis,
        max_temperatures: 500,
        ..settings(&[2, 4, 5])
    };
    let population = (0..72).map(|unit| 100 + unit).collect();
    let unequal = Figures {
        population,
        average_population: 9756,
        ..grid(9, 8, 0.8, &mut Rng::new(3))
    };
    let outcome = anneal(&Model::new(unequal).unwrap(), &settings);
    let (temperatures, acceptance) = (
        column(&outcome, "temperature"),
        column(&outcome, "acceptance"),
    );
    assert!(acceptance[0] >= 0.99);
    assert_eq!(
        acceptance.iter().position(|&share| share == 0.0),
        Some(acceptance.len() - 1)
    );
    temperatures
        .windows(2)
        .for_each(|pair| assert_close(pair[1] / pair[0], 0.8));
    assert_eq!(outcome.updates, 72 * 10 * temperatures.len() as u64);
}

#[test]
fn tied_states_run_to_the_cap() {
    let empty = Figures {
        population: vec![0; 16],
        ..grid(4, 4, 0.0, &mut Rng::new(0))
    };
    let settings = Settings {
        couplings: [1.0, 1.0, 0.0, 0.0],
        ..settings(&[5, 6])
    };
    assert_eq!(
        anneal(&Model::new(empty).unwrap(), &settings).updates,
        16 * 10 * 70
    );
}

#[test]
fn the_trace_has_the_exact_mean_energy_and_heat_capacity() {
    let (model, temperature) = (grid_model(4, 2, &mut Rng::new(1)), 0.3);
    let settings = Settings {
        start_temperature: Some(temperature),
        max_temperatures: 1,
        sweeps: 200_000,
        measured_sweeps: 199_000,
        ..settings(&[5, 6])
    };
    let plans = (0..256).map(|state| (0..8).map(|unit| state >> unit & 1).collect::<Vec<Label>>());
    let energies: Vec<f64> = plans
        .map(|labels| plain_energy(&model, &settings, &labels))
        .collect();
    let sum = |f: fn(f64) -> f64| {
        energies
            .iter()
            .map(|&e| f(e) * libm::exp(-e / temperature))
            .sum::<f64>()
    };
    let (mean, square) = (sum(|e| e) / sum(|_| 1.0), sum(|e| e * e) / sum(|_| 1.0));
    let outcome = anneal(&model, &settings);
    let [energy, error, capacity] =
        ["energy", "energy_error", "heat_capacity"].map(|name| column(&outcome, name)[0]);
    assert!((energy - mean).abs() < 4.0 * error && error < 0.003);
    assert!((capacity * temperature * temperature / (square - mean * mean) - 1.0).abs() < 0.03);
}

#[test]
fn pinned_units_keep_their_labels() {
    let pinned = (0..36).map(|unit| unit % 5 == 0).collect();
    let model = Model::new(Figures {
        pinned,
        ..grid(6, 6, 0.5, &mut Rng::new(0))
    })
    .unwrap();
    let labels: Vec<Label> = (0..36).map(|unit| unit % 3).collect();
    let mut settings = settings(&[3, 3, 5]);
    assert!(matches!(
        planned_work(&model, &settings),
        Err(Error::Invalid(_))
    ));
    settings.start = Some(Plan {
        labels: labels.clone(),
        seats: vec![3, 3, 5],
    });
    let last = &anneal(&model, &settings).plans[0].labels;
    assert_ne!(last, &labels);
    assert!((0..36).step_by(5).all(|unit| last[unit] == labels[unit]));
}

#[test]
fn bad_settings_are_errors() {
    let faults: &[fn(&mut Settings)] = &[
        |s| s.seats.clear(),
        |s| s.seats = vec![3, 0],
        |s| s.seats = vec![u32::MAX; 2],
        |s| s.seats = vec![1; 73],
        |s| s.couplings[0] = f64::NAN,
        |s| s.couplings[1] = -1.0,
        |s| s.couplings[2] = f64::INFINITY,
        |s| s.couplings = [0.0; 4],
        |s| s.extra_couplings = vec![("nothing".into(), 1.0)],
        |s| s.extra_couplings = vec![("cut_edges".into(), 1.0)],
        |s| s.extra_couplings = vec![("max_variance".into(), f64::NAN)],
        |s| s.start_temperature = Some(0.0),
        |s| s.start_temperature = Some(f64::NAN),
        |s| s.cooling = 0.0,
        |s| s.cooling = 1.1,
        |s| s.cooling = f64::NAN,
        |s| s.sweeps = 0,
        |s| s.sweeps = u32::MAX,
        |s| s.measured_sweeps = 11,
        |s| s.max_temperatures = 0,
        |s| s.max_temperatures = u32::MAX,
        |s| {
            s.start = Some(Plan {
                labels: vec![0; 71],
                seats: vec![3, 3, 5],
            })
        },
        |s| {
            s.start = Some(Plan {
                labels: vec![3; 72],
                seats: vec![3, 3, 5],
            })
        },
        |s| {
            s.start = Some(Plan {
                labels: vec![0; 72],
                seats: vec![3, 4, 4],
            })
        },
        |s| s.contiguity = Contiguity::Euler,
    ];
    let model = Model::new(Figures {
        faces: None,
        ..grid(9, 8, 0.5, &mut Rng::new(0))
    })
    .unwrap();
    for fault in faults {
        let mut settings = settings(&[3, 3, 5]);
        assert!(planned_work(&model, &settings).is_ok());
        fault(&mut settings);
        let outcome = run(&model, &settings, &Control::default());
        assert!(matches!(outcome, Err(Error::Invalid(_))), "{settings:?}");
    }
}

#[test]
fn extreme_settings_and_tiny_maps_end_with_a_finite_trace() {
    let extremes: &[fn(&mut Settings)] = &[
        |_| (),
        |s| s.cooling = 1e-300,
        |s| s.start_temperature = Some(1e-100),
        |s| s.start_temperature = Some(1e100),
        |s| s.couplings = [1e15, 1e-300, 0.0, 1e15],
        |s| s.couplings = [0.0, 0.0, 0.0, 5e-324],
        |s| (s.couplings, s.start_temperature) = ([1e15; 4], Some(1e-100)),
    ];
    let rng = &mut Rng::new(0);
    let lone = Model::new(grid(1, 1, 0.0, rng)).unwrap();
    let islands = Model::new(figures(4, Vec::new(), Vec::new(), rng)).unwrap();
    let maps = [
        (lone, vec![3]),
        (islands, vec![1; 4]),
        (map(), vec![11]),
        (map(), vec![1; 72]),
        (map(), vec![1, 1000]),
    ];
    for ((model, seats), extreme) in maps
        .iter()
        .flat_map(|map| extremes.iter().map(move |e| (map, e)))
    {
        for mut settings in variants(&Settings {
            max_temperatures: 3,
            ..settings(seats)
        }) {
            extreme(&mut settings);
            anneal(model, &settings);
        }
    }
}

#[test]
fn a_cancelled_run_stops() {
    let control = Control::default();
    control.cancel();
    assert_eq!(
        run(&map(), &settings(&[3, 3, 5]), &control),
        Err(Error::Cancelled)
    );
    assert!(control.work_done() <= 72);
}
