//! Boltzmann factors against libm, and statistics against series whose figures are known.

use super::*;
use crate::anneal::autocorrelation::{Series, Summary};
use crate::anneal::boltzmann::Boltzmann;
use crate::rng::to_fraction;

#[test]
fn factors_are_exp_to_rounding_error() {
    let (boltzmann, mut rng) = (Boltzmann::new(0.25), Rng::new(0));
    for _ in 0..100_000 {
        let exponent = libm::exp(20.0 * rng.fraction() - 14.0);
        let ratio = boltzmann.factor(exponent * 0.25) / libm::exp(-exponent);
        assert!((ratio - 1.0).abs() < 5e-16 * (1.0 + exponent), "{exponent}");
    }
    assert_eq!([boltzmann.factor(0.0), boltzmann.factor(-3.0)], [1.0, 1.0]);
    assert!((0.0..1e-200).contains(&boltzmann.factor(f64::MAX)));
}

#[test]
fn shortcuts_agree_with_exp() {
    let (boltzmann, mut rng) = (Boltzmann::new(2.0), Rng::new(0));
    for _ in 0..100_000 {
        let (rise, count) = (
            libm::exp(8.0 * rng.fraction() - 3.0) - 0.2,
            1 + rng.below(50),
        );
        let (factor, fraction) = (libm::exp(-rise / 2.0), rng.fraction());
        assert_eq!(boltzmann.accepts(rise, fraction), fraction < factor);
        assert!((1.0..1.07).contains(&(boltzmann.ceiling(rise) / factor)));
        let word = rng.word();
        let [accepted, refused] = boltzmann.rise_limits(word);
        assert!(boltzmann.accepts(accepted, to_fraction(word)));
        assert!(refused.is_infinite() || !boltzmann.accepts(refused, to_fraction(word)));
        assert!(boltzmann.factor(accepted) - boltzmann.factor(refused) < 0.002);
        let bound = f64::from(count) * factor;
        let above = boltzmann
            .word_bound(rise, count)
            .checked_add(1)
            .map(to_fraction);
        assert!(above.is_none_or(|above| above >= bound));
        assert!(above.unwrap_or(1.0) <= 4.0 * bound + 1e-15);
    }
}

fn summary(values: &[f64]) -> Summary {
    let mut series = Series::new(values.len() as u32);
    values.iter().for_each(|&value| series.push(value));
    series.summary()
}

/// x' = memory × x + noise of variance 1/12, about a mean of 1000.
fn autoregressive(memory: f64, length: usize, rng: &mut Rng) -> Summary {
    let values = std::iter::successors(Some(0.0), |x| Some(memory * x + rng.fraction() - 0.5));
    summary(
        &values
            .skip(200)
            .take(length)
            .map(|x| 1000.0 + x)
            .collect::<Vec<_>>(),
    )
}

#[test]
fn autoregressive_series_have_their_known_times_and_errors() {
    let mut rng = Rng::new(0);
    for (memory, length) in [(0.0, 2000), (0.5, 2000), (0.9, 2000), (0.9, 30_001)] {
        let runs: Vec<Summary> = (0..300)
            .map(|_| autoregressive(memory, length, &mut rng))
            .collect();
        let mean = |figure: fn(&Summary) -> f64| runs.iter().map(figure).sum::<f64>() / 300.0;
        let time = (1.0 + memory) / (1.0 - memory) / 2.0;
        assert!((mean(|run| run.autocorrelation_time) / time - 1.0).abs() < 0.1);
        assert!((mean(|run| run.variance) * 12.0 * (1.0 - memory * memory) - 1.0).abs() < 0.03);
        let scatter = mean(|run| (run.mean - 1000.0) * (run.mean - 1000.0)).sqrt();
        assert!((mean(|run| run.error) / scatter - 1.0).abs() < 0.15);
    }
}

#[test]
fn short_and_constant_series_are_finite() {
    let still = Summary {
        mean: 0.1,
        error: 0.0,
        variance: 0.0,
        autocorrelation_time: 0.5,
    };
    assert_eq!([summary(&[0.1]), summary(&[0.1; 5000])], [still; 2]);
    let pair = Summary {
        mean: 2.0,
        error: 1.0,
        variance: 2.0,
        autocorrelation_time: 0.5,
    };
    assert_eq!(summary(&[1.0, 3.0]), pair);
}
