//! The two ways in which the Euler characteristic misleads.

use super::*;
use crate::Control;
use crate::anneal::run;

/// The trace of a drawn plan that is pinned in place, as a look-up by column.
fn audited(rows: &[&str]) -> impl Fn(&str) -> f64 + use<> {
    let labels: Vec<Label> = rows
        .concat()
        .bytes()
        .map(|cell| (cell == b'#').into())
        .collect();
    let mut figures = grid(
        rows[0].len() as u32,
        rows.len() as u32,
        0.0,
        &mut Rng::new(0),
    );
    figures.pinned = vec![true; labels.len()];
    let settings = Settings {
        start: Some(Plan {
            labels,
            seats: vec![5, 5],
        }),
        contiguity: Contiguity::Euler,
        ..settings(&[5, 5])
    };
    let trace = run(
        &Model::new(figures).unwrap(),
        &settings,
        &Control::default(),
    )
    .unwrap()
    .trace;
    move |name| trace.iter().find(|column| column.0 == name).unwrap().1[0]
}

const COLUMNS: [&str; 5] = [
    "euler_penalty",
    "fragments",
    "audit_fragments",
    "audit_missed",
    "audit_false_alarms",
];

#[test]
fn a_lawful_ring_is_penalised_and_the_audit_clears_it() {
    let found = audited(&["....", ".##.", ".##.", "...."]);
    assert_eq!(COLUMNS.map(found), [1.0, 0.0, 0.0, 0.0, 1.0]);
}

#[test]
fn the_yin_yang_goes_unpenalised_and_the_audit_catches_it() {
    let found = audited(&["...###", ".#.#.#", "...###"]);
    assert_eq!(COLUMNS.map(found), [0.0, 2.0, 2.0, 2.0, 0.0]);
}

#[test]
fn a_plain_fragment_is_seen_by_both() {
    let found = audited(&["..#.", "..#.", "..#."]);
    assert_eq!(COLUMNS.map(found), [1.0, 1.0, 1.0, 0.0, 0.0]);
}
