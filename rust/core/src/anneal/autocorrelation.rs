//! The mean of a correlated series, with its error, in bounded memory.
//!
//! The integrated autocorrelation time is τ = 1/2 + Σ ρ(t), summed up to the first lag t ≥ 6 τ
//! (Madras and Sokal, 1988), and the squared error of the mean is 2 τ variance / n.

const WINDOW_TIMES: f64 = 6.0;
/// A longer series is kept as the means of this many batches.
const MAX_BATCHES: u32 = 2048;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Summary {
    pub mean: f64,
    pub error: f64,
    pub variance: f64,
    /// 1/2 for independent values.
    pub autocorrelation_time: f64,
}

#[derive(Debug, Clone)]
pub struct Series {
    batch_length: u32,
    /// Sums are of differences from the first value, so a constant series has no rounding noise.
    first: f64,
    count: u32,
    sum_of_squares: f64,
    batch_sums: Vec<f64>,
}

impl Series {
    /// Room for `length` values, which must be at least 1.
    pub fn new(length: u32) -> Self {
        let batch_length = length.div_ceil(MAX_BATCHES);
        Self {
            batch_length,
            first: 0.0,
            count: 0,
            sum_of_squares: 0.0,
            batch_sums: vec![0.0; length.div_ceil(batch_length) as usize],
        }
    }

    pub fn push(&mut self, value: f64) {
        if self.count == 0 {
            self.first = value;
        }
        let difference = value - self.first;
        self.batch_sums[(self.count / self.batch_length) as usize] += difference;
        self.sum_of_squares += difference * difference;
        self.count += 1;
    }

    pub fn summary(&self) -> Summary {
        let count = f64::from(self.count);
        let shift = self.batch_sums.iter().sum::<f64>() / count;
        let squares = (self.sum_of_squares - count * shift * shift).max(0.0);
        let variance = squares / (count - 1.0).max(1.0);
        let length = f64::from(self.batch_length);
        let full_batches = &self.batch_sums[..(self.count / self.batch_length) as usize];
        let centred: Vec<f64> = full_batches.iter().map(|s| s / length - shift).collect();
        let time = if squares > 0.0 {
            (length * half_covariance_sum(&centred) / (squares / count)).max(0.5)
        } else {
            0.5
        };
        Summary {
            mean: self.first + shift,
            error: (2.0 * time * variance / count).sqrt(),
            variance,
            autocorrelation_time: time,
        }
    }
}

/// τ times the variance. Over all lags the sum is 0 by construction, so a series too short for its
/// window would look independent: the window also closes where the covariance turns negative.
fn half_covariance_sum(centred: &[f64]) -> f64 {
    let covariance = |lag: usize| {
        let products = centred.iter().zip(&centred[lag..]).map(|(a, b)| a * b);
        products.sum::<f64>() / centred.len() as f64
    };
    let variance = covariance(0);
    let mut sum = variance / 2.0;
    for lag in 1..centred.len() {
        let term = covariance(lag);
        if term <= 0.0 || lag as f64 * variance > WINDOW_TIMES * sum {
            break;
        }
        sum += term;
    }
    sum
}
