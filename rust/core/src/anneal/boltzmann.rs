//! Boltzmann factors at one temperature, from additions and multiplications alone, so that every
//! processor gives the same bits.

use std::f64::consts::{LN_2, LOG2_E};

use crate::compare::{greater, lesser};

const STEP_BITS: u32 = 8;
const STEPS: usize = 1 << STEP_BITS;
/// Factors stop falling here, far below what a 53-bit draw can tell from 0.
const MOST_HALVINGS: f64 = 900.0;
/// Adding this rounds a number to a whole one, and leaves it in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// Words are told apart by this many bits where a rise is compared with their logarithm.
const CELL_BITS: u32 = 9;
const CELLS: usize = 1 << CELL_BITS;
/// In units of T, and far above any rounding error in a hot or warm rise.
const MARGIN: f64 = 1e-6;
const FRACTION_BITS: f64 = 53.0;

pub struct Boltzmann {
    pub beta: f64,
    /// How many times a unit of energy halves a weight.
    halvings: f64,
    /// The bits of 2^(−step / STEPS).
    powers: [u64; STEPS],
    temperature: f64,
    /// [`Self::rise_limits`] over T.
    limits: [[f64; 2]; CELLS],
}

impl Boltzmann {
    pub fn new(temperature: f64) -> Self {
        let limit = |cell: usize| -libm::log(cell as f64 / CELLS as f64);
        let mut boltzmann = Self {
            beta: 0.0,
            halvings: 0.0,
            powers: std::array::from_fn(|step| libm::exp2(-(step as f64) / STEPS as f64).to_bits()),
            temperature,
            limits: std::array::from_fn(|cell| [limit(cell + 1) - MARGIN, limit(cell) + MARGIN]),
        };
        boltzmann.set_temperature(temperature);
        boltzmann
    }

    pub fn set_temperature(&mut self, temperature: f64) {
        (self.beta, self.halvings) = (1.0 / temperature, LOG2_E / temperature);
        self.temperature = temperature;
    }

    /// Above [`Self::factor`], and above exp(−rise / T) for any fall that a draw can tell from
    /// certainty, by up to 7%. It is the chord between two powers of 2, which is what the bits of a
    /// number are.
    #[inline(always)]
    pub fn ceiling(&self, rise: f64) -> f64 {
        // From 4096 on, a number's 52 bits are 12 for the whole part and 40 for the rest.
        const ONE: f64 = 4096.0 + 1023.0 + 1e-9;
        let halvings = lesser(greater(rise * self.halvings, -MOST_HALVINGS), MOST_HALVINGS);
        f64::from_bits((ONE - halvings).to_bits() << 12)
    }

    /// exp(−rise / T) to rounding error, or 1 for a fall.
    #[inline(always)]
    pub fn factor(&self, rise: f64) -> f64 {
        const C1: f64 = LN_2 / STEPS as f64;
        const C2: f64 = C1 * C1 / 2.0;
        const C3: f64 = C2 * C1 / 3.0;
        const C4: f64 = C3 * C1 / 4.0;
        let steps = rise * (self.halvings * STEPS as f64);
        let steps = lesser(greater(steps, 0.0), MOST_HALVINGS * STEPS as f64);
        let rounded = steps + ROUNDER;
        let rest = (rounded - ROUNDER) - steps;
        let whole = rounded.to_bits();
        let power = self.powers[whole as usize % STEPS] - (whole >> STEP_BITS << 52);
        let square = rest * rest;
        f64::from_bits(power) * ((1.0 + C1 * rest) + square * ((C2 + C3 * rest) + C4 * square))
    }

    /// Whether `fraction` is under exp(−rise / T), which lies between 1 − x and 1 / (1 + x).
    #[inline(always)]
    pub fn accepts(&self, rise: f64, fraction: f64) -> bool {
        let x = rise * self.beta;
        fraction < 1.0 - x || (fraction * (1.0 + x) < 1.0 && fraction < self.factor(rise))
    }

    /// The word [`Self::accepts`] any rise under the first, and none over the second.
    #[inline(always)]
    pub fn rise_limits(&self, word: u64) -> [f64; 2] {
        self.limits[(word >> (u64::BITS - CELL_BITS)) as usize]
            .map(|limit| limit * self.temperature)
    }

    /// Every word above this one is, as a fraction, at least `count` × exp(−rise / T).
    #[inline(always)]
    pub fn word_bound(&self, rise: f64, count: u32) -> u64 {
        let doublings = u32::BITS - (count - 1).leading_zeros();
        let halvings = rise * self.halvings - f64::from(doublings);
        u64::MAX >> lesser(greater(halvings, 0.0), FRACTION_BITS) as u32
    }
}
