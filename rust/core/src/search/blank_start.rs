//! First plans: contiguous, with no empty constituency, and with seats that the rule allows.

use super::seat_rule::SeatRule;
use super::tree_split::{Grain, Splitter};
use crate::rng::Rng;
use crate::{Error, Label, Model, Plan, Result};

/// Lists of seats tried on a region in several pieces, where one alone is often unfair.
const DEALS: usize = 64;

pub fn people(model: &Model, units: &[u32]) -> i64 {
    (units.iter().map(|&unit| model.population[unit as usize])).sum()
}

/// The numbers of constituencies that both the rule and the map allow. There is at least one.
pub fn possible_counts(model: &Model, rule: &SeatRule) -> Result<Vec<usize>> {
    let (least, most) = (model.joins.pieces(|_| ()).len(), model.unit_count());
    let counts = rule.counts.iter().copied();
    let counts: Vec<usize> = counts.filter(|n| (least..=most).contains(n)).collect();
    if !counts.is_empty() {
        return Ok(counts);
    }
    Err(Error::NoPlan(if rule.counts[0] > most {
        let needed = rule.counts[0];
        format!("the seats need at least {needed} constituencies, but there are only {most} units")
    } else {
        let remedy = match model.graph.pieces(|_| ()).len() < least {
            true => "pass --allow-water",
            false => "link the pieces",
        };
        format!(
            "the region is in {least} unconnected pieces, and the seats do not allow each its own \
             constituency: {remedy}, or allow more constituencies"
        )
    }))
}

/// A random plan with one of `counts` constituencies.
pub fn blank(model: &Model, rule: &SeatRule, counts: &[usize], rng: &mut Rng) -> Result<Plan> {
    let pieces = model.joins.pieces(|_| ());
    let populations: Vec<i64> = pieces.iter().map(|piece| people(model, piece)).collect();
    let mut best = (f64::INFINITY, Vec::new());
    for _ in 0..if pieces.len() == 1 { 1 } else { DEALS } {
        let count = counts[rng.below(counts.len() as u32) as usize];
        let seats = (rule.exact.clone()).unwrap_or_else(|| rule.deal(rule.total, count, rng));
        let shared = share_out(seats, &pieces, &populations, rng);
        if shared.0 < best.0 {
            best = shared;
        }
    }
    let mut plan = Plan {
        labels: vec![0; model.unit_count()],
        seats: Vec::new(),
    };
    let mut splitter = Splitter::new(model);
    let grain = Grain {
        county_bonus: Some(0.02),
        ..Grain::default()
    };
    for (piece, seats) in pieces.into_iter().zip(best.1) {
        let parts = splitter.split(piece, &seats, &[], grain, rng);
        for part in parts.ok_or_else(|| Error::NoPlan("the region cannot be split".into()))? {
            for unit in part.units {
                plan.labels[unit as usize] = plan.seats.len() as Label;
            }
            plan.seats.push(part.seats);
        }
    }
    Ok(plan)
}

/// Gives each piece some of the constituencies, and says how unfair the result is.
fn share_out(
    mut seats: Vec<u32>,
    pieces: &[Vec<u32>],
    populations: &[i64],
    rng: &mut Rng,
) -> (f64, Vec<Vec<u32>>) {
    rng.shuffle(&mut seats);
    let per_person =
        f64::from(seats.iter().sum::<u32>()) / populations.iter().sum::<i64>().max(1) as f64;
    let mut owed: Vec<f64> = populations.iter().map(|&n| n as f64 * per_person).collect();
    let mut shares = vec![Vec::new(); pieces.len()];
    for (dealt, seats) in seats.into_iter().enumerate() {
        let has_room = |&at: &usize| match dealt < pieces.len() {
            true => shares[at].is_empty(),
            false => shares[at].len() < pieces[at].len(),
        };
        let open = (0..pieces.len()).filter(has_room);
        if let Some(at) = open.max_by(|&a, &b| owed[a].total_cmp(&owed[b])) {
            shares[at].push(seats);
            owed[at] -= f64::from(seats);
        }
    }
    let errors = owed.iter().zip(&shares);
    let errors = errors.map(|(owed, seats)| owed.abs() / f64::from(seats.iter().sum::<u32>()));
    (errors.fold(0.0, f64::max), shares)
}
