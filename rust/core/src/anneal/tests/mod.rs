//! Test maps, and a plain re-computation of the Hamiltonian that shares no code with the chain.

mod contiguity;
mod distribution;
mod further;
mod incremental;
mod numerics;
mod quick;
mod runs;
mod strict;

use super::chain::Chain;
use super::meter::Meter;
use super::{Candidates, Contiguity, Sampler, Settings};
use crate::model::Face;
use crate::rng::Rng;
use crate::{Figures, Label, Model, Partition, Plan, objectives};

fn settings(seats: &[u32]) -> Settings {
    Settings {
        version: crate::anneal::VERSION,
        sampler: Sampler::Gibbs,
        seed: 1,
        seats: seats.to_vec(),
        start: None,
        couplings: [1.0, 2.0, 1.0, 0.7],
        extra_couplings: Vec::new(),
        start_temperature: None,
        cooling: 0.8,
        sweeps: 10,
        measured_sweeps: 5,
        max_temperatures: 70,
        contiguity: Contiguity::Bfs,
        candidates: Candidates::Serial,
    }
}

/// Random populations (a few 0, a few large) and counties, for 11 seats.
fn figures(units: u32, edges: Vec<[u32; 2]>, faces: Vec<Face>, rng: &mut Rng) -> Figures {
    let people = |_| i64::from(rng.below(9) * [10, 11, 13, 70][rng.below(4) as usize]);
    let population: Vec<i64> = (0..units).map(people).collect();
    Figures {
        edges,
        average_population: population.iter().sum::<i64>() + 1,
        average_seats: 11,
        population,
        county: (0..units)
            .map(|unit| if unit < 3 { unit } else { rng.below(3) } as u16)
            .collect(),
        faces: Some(faces),
        ..Figures::default()
    }
}

/// Any graph, planar or not, connected or not, with faces that belong to no map.
fn random_model(units: u32, rng: &mut Rng) -> Model {
    let density = f64::from(2 + rng.below(6)) / f64::from(units);
    let pairs = (0..units).flat_map(|a| (a + 1..units).map(move |b| [a, b]));
    let edges = pairs.filter(|_| rng.fraction() < density).collect();
    let mut faces = Vec::new();
    for _ in 0..units / 2 {
        let mut members: Vec<u32> = (0..=rng.below(4)).map(|_| rng.below(units)).collect();
        members.sort_unstable();
        members.dedup();
        faces.push(Face {
            units: members,
            weight: rng.below(5) as i32 - 2,
        });
    }
    Model::new(figures(units, edges, faces, rng)).unwrap()
}

/// A grid, in which the given share of four-way junctions is split into two triangles.
fn grid(width: u32, height: u32, split: f64, rng: &mut Rng) -> Figures {
    let (mut edges, mut faces) = (Vec::new(), Vec::new());
    for unit in 0..width * height {
        let (right, below) = (unit % width + 1 < width, unit / width + 1 < height);
        edges.extend(right.then_some([unit, unit + 1]));
        edges.extend(below.then_some([unit, unit + width]));
        let [a, b, c, d] = [unit, unit + 1, unit + width, unit + width + 1];
        if right && below && rng.fraction() < split {
            edges.push([a, d]);
            faces.extend([vec![a, b, d], vec![a, c, d]]);
        } else if right && below {
            faces.push(vec![a, b, c, d]);
        }
    }
    let faces = faces.into_iter().map(|units| Face { units, weight: 1 });
    figures(width * height, edges, faces.collect(), rng)
}

fn grid_model(width: u32, height: u32, rng: &mut Rng) -> Model {
    Model::new(grid(width, height, 0.8, rng)).unwrap()
}

/// Spreads the lowest unit number along inner edges until nothing changes.
fn plain_pieces(model: &Model, labels: &[Label], label: Label) -> i64 {
    let mut lowest: Vec<usize> = (0..labels.len()).collect();
    loop {
        let before = lowest.clone();
        for [a, b] in model
            .edges
            .iter()
            .map(|edge| edge.map(|unit| unit as usize))
        {
            if labels[a] == labels[b] {
                (lowest[a], lowest[b]) = (lowest[a].min(lowest[b]), lowest[a].min(lowest[b]));
            }
        }
        if lowest == before {
            return (0..labels.len())
                .filter(|&u| labels[u] == label && lowest[u] == u)
                .count() as i64;
        }
    }
}

fn plain_chi(model: &Model, labels: &[Label], label: Label) -> i64 {
    let held = |units: &[u32]| units.iter().all(|&unit| labels[unit as usize] == label);
    let faces = model
        .faces
        .iter()
        .flatten()
        .filter(|face| held(&face.units));
    labels.iter().filter(|&&its| its == label).count() as i64
        - model.edges.iter().filter(|edge| held(&edge[..])).count() as i64
        + faces.map(|face| i64::from(face.weight)).sum::<i64>()
}

fn plain_terms(model: &Model, settings: &Settings, labels: &[Label]) -> [f64; 4] {
    let count = match settings.contiguity {
        Contiguity::Bfs | Contiguity::Strict { .. } => plain_pieces,
        Contiguity::Euler => plain_chi,
    };
    let mut terms = [0.0; 4];
    for (label, &seats) in (0..).zip(&settings.seats) {
        let members = || (0..labels.len()).filter(|&unit| labels[unit] == label);
        let people: i64 = members().map(|unit| model.population[unit]).sum();
        let in_county = |county| {
            members()
                .filter(|&unit| model.county[unit] == county)
                .count()
        };
        terms[0] += (people as f64 / f64::from(seats) / model.average() - 1.0).abs();
        terms[1] += (count(model, labels, label) - 1).abs() as f64;
        terms[3] += (members().count()
            - (0..model.county_count() as u16)
                .map(in_county)
                .max()
                .unwrap()) as f64;
    }
    let is_cut = |edge: &&[u32; 2]| labels[edge[0] as usize] != labels[edge[1] as usize];
    terms[2] = model.edges.iter().filter(is_cut).count() as f64;
    terms
}

fn plain_energy(model: &Model, settings: &Settings, labels: &[Label]) -> f64 {
    let (seats, units) = (&settings.seats, labels.len() as f64);
    let shares = f64::from(seats.iter().sum::<u32>()) / f64::from(*seats.iter().min().unwrap());
    let counties = model.county_count() as f64;
    let normalisers = [
        shares + seats.len() as f64 - 2.0,
        units,
        model.edges.len() as f64,
        units * (counties - 1.0) / counties,
    ];
    let terms = plain_terms(model, settings, labels);
    let mut energy = (0..4)
        .map(|i| settings.couplings[i] * terms[i] / normalisers[i])
        .sum();
    for (name, coupling) in &settings.extra_couplings {
        let plan = Plan {
            labels: labels.to_vec(),
            seats: seats.clone(),
        };
        let partition = Partition::new(model, plan).unwrap();
        let fresh = objectives::build(name, model, &partition).unwrap();
        energy += coupling * fresh.value() as f64
            / fresh.ticks_per_unit()
            / fresh.normaliser(model, &partition);
    }
    energy
}

/// The settings with each sampler, each kind of contiguity, and with and without a further score,
/// for which Gibbs has two versions.
fn variants(base: &Settings) -> Vec<Settings> {
    let mut variants = Vec::new();
    for sampler in [Sampler::Gibbs, Sampler::Metropolis] {
        let plain = Settings {
            sampler,
            ..base.clone()
        };
        let extra_couplings = vec![("max_variance".to_owned(), 0.5)];
        variants.push(Settings {
            contiguity: Contiguity::Euler,
            ..plain.clone()
        });
        let version = if sampler == Sampler::Gibbs { 1 } else { 2 };
        variants.extend((version..=2).map(|version| Settings {
            version,
            extra_couplings: extra_couplings.clone(),
            ..plain.clone()
        }));
        variants.push(plain);
    }
    variants
}

/// The energy and the trace's terms.
fn measure(chain: &mut Chain) -> (f64, Vec<f64>) {
    let (mut meter, mut reading) = (Meter::new(chain), None);
    meter.read(chain, true, |_, _| {});
    meter.flush(chain, |energy, terms| {
        reading = Some((energy, terms.to_vec()))
    });
    reading.unwrap()
}

fn moved(labels: &[Label], unit: u32, to: Label) -> Vec<Label> {
    let mut labels = labels.to_vec();
    labels[unit as usize] = to;
    labels
}

#[track_caller]
fn assert_close(a: f64, b: f64) {
    assert!((a - b).abs() <= 1e-11 * (1.0 + b.abs()), "{a} is not {b}");
}
