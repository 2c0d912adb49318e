use super::counties::{ConnectedSets, Set};
use super::*;

const CYCLE_AND_TAIL: [(usize, usize); 6] = [(0, 1), (1, 2), (2, 3), (0, 3), (3, 4), (4, 5)];

fn window(seats: u32, fewest: i64, most: i64) -> Window {
    Window {
        size: Size { seats, tally: 0 },
        fewest,
        ideal: (fewest + most) / 2,
        most,
        weight: 6 / seats as i64,
    }
}

#[test]
fn connected_sets_come_once_each() {
    let counties = Counties::new(vec![1; 6], 0, &CYCLE_AND_TAIL, &[]).unwrap();
    let (mut sets, mut listed) = (ConnectedSets::new(1, counties.all()), Vec::new());
    while let Some(set) = sets.next(&counties) {
        listed.push(set);
        sets.grow();
    }
    listed.sort_unstable();
    let is_connected = |&set: &Set| {
        let borders = CYCLE_AND_TAIL.iter().map(|&(a, b)| 1 << a | 1 << b).cycle();
        let inside = borders.take(36).filter(|ends| ends & !set == 0);
        set == inside.fold(1, |reached, ends| {
            reached | if ends & reached == 0 { 0 } else { ends }
        })
    };
    assert_eq!(listed, (1..64).filter(is_connected).collect::<Vec<_>>());
}

#[test]
fn shares_have_the_least_variance_of_any_split() {
    let windows = [window(1, 4, 8), window(2, 9, 15), window(3, 14, 22)];
    for (first, second) in (0..24).flat_map(|a| (0..24).map(move |b| (a, b))) {
        let counties = Counties::new(vec![first, second], 0, &[(0, 1)], &[]).unwrap();
        let mut shares = Shares::default();
        for (divided, window) in [0b01, 0b11, 0b10].into_iter().zip(windows) {
            let whole = 0;
            assert!(shares.push(
                &counties,
                Part {
                    whole,
                    divided,
                    window
                }
            ));
        }
        let splits =
            (0..=first).flat_map(|a| (0..=second).map(move |b| [first - a, a + b, second - b]));
        let variances = splits.filter_map(|totals| {
            let each = windows.iter().zip(totals);
            each.map(|(it, people)| it.holds(people).then(|| it.variance(people)))
                .sum()
        });
        assert_eq!(shares.settle(&counties), variances.min());
    }
}

#[test]
fn a_search_stops_when_cancelled_or_out_of_steps() {
    let counties = Counties::new(vec![10; 6], 0, &CYCLE_AND_TAIL, &[]).unwrap();
    let mut prover = Prover::new(counties, Size { seats: 3, tally: 0 });
    let mut question = Question {
        windows: &[window(1, 20, 20)],
        crossings: 0,
        cap: 1,
        wanted: 9,
        steps: 3,
    };
    assert_eq!(prover.ask(&question, &mut || false).unwrap().variance, None);
    question.steps = 10_000;
    assert!(matches!(
        prover.ask(&question, &mut || true),
        Err(Error::Cancelled)
    ));
    // The tail is one pair, and the cycle can be paired off in two ways.
    assert_eq!(
        prover.ask(&question, &mut || false).unwrap().outlines.len(),
        2
    );
}
