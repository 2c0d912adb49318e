//! Boltzmann factors at one temperature, from additions and multiplications alone, so that every
//! processor gives the same bits.

use std::f64::consts::{LN_2, LOG2_E};

const STEP_BITS: u32 = 8;
const STEPS: usize = 1 << STEP_BITS;
/// Factors stop falling here, far below what a 53-bit draw can tell from 0.
const MOST_HALVINGS: f64 = 900.0;
/// Adding this rounds a number to a whole one, and leaves it in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;

const FRACTION_BITS: f64 = 53.0;

pub struct Heat {
    pub beta: f64,
    /// How many times a unit of energy halves a weight.
    halvings: f64,
    /// The bits of 2^(−step / STEPS).
    powers: [u64; STEPS],
}

impl Heat {
    pub fn new(temperature: f64) -> Self {
        Self {
            beta: 1.0 / temperature,
            halvings: LOG2_E / temperature,
            powers: std::array::from_fn(|step| libm::exp2(-(step as f64) / STEPS as f64).to_bits()),
        }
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

    /// Every word above this one is, as a fraction, at least `count` × exp(−rise / T).
    #[inline(always)]
    pub fn word_bound(&self, rise: f64, count: u32) -> u64 {
        let doublings = u32::BITS - (count - 1).leading_zeros();
        let halvings = rise * self.halvings - f64::from(doublings);
        u64::MAX >> lesser(greater(halvings, 0.0), FRACTION_BITS) as u32
    }
}

/// One instruction, where `f64::min` spends several on NaN.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
