//! Joins and their bounds, against scores that are tallied afresh.

use super::tests::random_figures;
use super::{Objective, Screening, build};
use crate::partition::Move;
use crate::rng::Rng;
use crate::{Label, Model, Partition, Plan, Result};

/// The paper's three come first.
pub const NAMES: [&str; 17] = [
    "total_variance",
    "cut_edges",
    "off_county_units",
    "max_variance",
    "breaches",
    "crossings",
    "moved_population",
    "voter_variance",
    "off_county_population",
    "breach_severity",
    "border_length",
    "polsby_popper_deficit",
    "feature_edges",
    "community_cutoff",
    "scenario_variance",
    "town_cutoff",
    "water_fragments",
];

/// Walks at random, keeping the score from `make` only by [`Objective::shift`] and its kin.
pub fn check_joins(
    name: &str,
    seed: u64,
    make: impl Fn(&Model, &Partition) -> Result<Box<dyn Objective>>,
) {
    let mut rng = Rng::new(seed);
    let mut figures = random_figures(&mut rng);
    if seed.is_multiple_of(2) {
        figures.area.iter_mut().for_each(|area| *area += 1);
        // Roundness is then under 1, where it counts.
        figures
            .perimeter
            .iter_mut()
            .for_each(|length| *length += 6000);
    }
    if name == "breaches" && seed.is_multiple_of(4) {
        // Overlaps are then often nearer to a threshold than floats can tell.
        figures
            .area
            .iter_mut()
            .for_each(|area| *area += 1_000_000_007);
        figures.breach_thresholds = [500_000; 2];
    }
    if seed % 12 < 4 {
        // Every constituency then starts with some of every county.
        figures.county = (0..figures.area.len() as u16).map(|it| it % 2).collect();
    }
    let (model, count) = (Model::new(figures).unwrap(), [2, 4, 10][seed as usize % 3]);
    let units = model.unit_count() as u32;
    let labels = (0..units)
        .map(|unit| (unit * count / units) as Label)
        .collect();
    let seats = (0..count).map(|_| 1 + rng.below(4)).collect();
    let mut partition = Partition::new(&model, Plan { labels, seats }).unwrap();
    let mut score = make(&model, &partition).unwrap();
    let (mut spans, rounding) = (
        score.join_spans(&model, &partition),
        1e-10 * score.ticks_per_unit(),
    );
    let mut has_outgrown = false;
    for turn in 0..150 {
        if (std::mem::take(&mut has_outgrown) || turn % 30 == 5) && score.refit(&model, &partition)
        {
            spans = score.join_spans(&model, &partition);
        }
        let unit = rng.below(units);
        let (from, [least, most]) = (partition.label(unit), spans[unit as usize]);
        let bounds = score.join_bounds(&model, &partition, unit, 0.0);
        let value = build(name, &model, &partition).unwrap().value();
        for to in 0..count as Label {
            let mut after = partition.clone();
            after.apply(&model, Move { unit, from, to });
            let rise = build(name, &model, &after).unwrap().value() - value;
            let [own, join] = [from, to].map(|label| score.join(&model, &partition, unit, label));
            assert!((join - own - rise as f64).abs() <= rounding, "{name}");
            assert!(least.max(bounds.least) <= join + rounding, "{name}");
            assert!(most >= join - rounding, "{name}");
            // Any answer will do that is on the same side of the limits.
            let exact = join - least.max(bounds.least);
            for limits in [
                [f64::MIN, f64::MAX],
                [-0.5; 2],
                [0.5; 2],
                [0.5, 1.5],
                [1.5; 2],
            ] {
                let (floor, slack) = (least, 0.0);
                let asked = Screening {
                    floor,
                    slack,
                    limits,
                };
                let over = score.join_over_least(&model, &partition, (unit, to), asked);
                let [over, exact] =
                    [over, exact].map(|it| it.clamp(limits[0] - 0.25, limits[1] + 0.25));
                assert_eq!(over, exact, "{name}");
            }
            let fall = score.largest_fall(&model, &partition, unit);
            assert!(to == from || -rise as f64 <= fall, "{name}");
            let mut around = model.graph.neighbours(unit).iter();
            let is_near = to == from || around.any(|&other| partition.label(other) == to);
            assert!(is_near || bounds.least_distant <= join + rounding, "{name}");
        }
        if turn % 10 == 0 {
            score.recount(&model, &partition);
            assert_eq!(score.value(), value, "{name}");
        }
        // A spell with one label in play makes whole counties and empty constituencies.
        let (labels, replays) = (if turn / 50 == 1 { 1 } else { count }, turn % 30 > 20);
        let run = random_run(
            &model,
            &partition,
            labels,
            if replays { 6 } else { 1 },
            &mut rng,
        );
        let last = match replays {
            true => score.replay(&model, &mut partition, &run),
            false => partition.replay(&model, &run, |plan, step| score.shift(&model, plan, step)),
        };
        has_outgrown = last.is_some();
    }
}

/// Up to `most` moves to the first `labels`, one after another.
fn random_run(model: &Model, from: &Partition, labels: u32, most: u32, rng: &mut Rng) -> Vec<Move> {
    let mut plan = from.labels().to_vec();
    let steps = (0..most).map(|_| {
        let (unit, to) = (
            rng.below(model.unit_count() as u32),
            rng.below(labels) as Label,
        );
        let from = std::mem::replace(&mut plan[unit as usize], to);
        Move { unit, from, to }
    });
    steps.filter(|step| step.from != step.to).collect()
}

#[test]
fn joins_differ_as_the_scores_do_and_lie_within_their_bounds() {
    for name in NAMES {
        (0..24).for_each(|seed| check_joins(name, seed, |model, plan| build(name, model, plan)));
    }
}

#[test]
fn bounds_do_not_depend_on_how_moves_are_divided_into_runs() {
    for (seed, name) in (0..).zip(NAMES.iter().cycle().take(6 * NAMES.len())) {
        let mut rng = Rng::new(seed);
        let model = Model::new(random_figures(&mut rng)).unwrap();
        let units = model.unit_count() as u32;
        let labels = (0..units).map(|unit| (unit % 5) as Label).collect();
        let seats = vec![3; 5];
        let mut partition = Partition::new(&model, Plan { labels, seats }).unwrap();
        let mut scores = [(); 2].map(|()| build(name, &model, &partition).unwrap());
        let run = random_run(&model, &partition, 5, units, &mut rng);
        scores[1].replay(&model, &mut partition.clone(), &run);
        for one in run.chunks(1) {
            scores[0].replay(&model, &mut partition, one);
        }
        for _ in ["before a refit", "after it"] {
            let [often, once] = scores.each_mut().map(|score| {
                let bounds = |unit| score.join_bounds(&model, &partition, unit, 0.0);
                let all: Vec<_> = (0..units).map(bounds).collect();
                score.refit(&model, &partition);
                all
            });
            assert_eq!(often, once, "{name}");
        }
    }
}
