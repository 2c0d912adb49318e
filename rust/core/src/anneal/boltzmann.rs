//! Boltzmann factors at one temperature, from additions and multiplications alone, so that every
//! processor gives the same bits.

use std::f64::consts::{LN_2, LOG2_E};

use crate::rng::to_fraction;

const STEP_BITS: u32 = 8;
const STEPS: usize = 1 << STEP_BITS;
/// Factors stop falling here, far below what a 53-bit draw can tell from 0.
const MOST_HALVINGS: f64 = 900.0;
/// Adding this rounds a number to a whole one, and leaves it in the low bits.
const ROUNDER: f64 = (1u64 << 52) as f64;

/// Grains in a rise of T.
const GRAINS: f64 = 48.0;
const FRACTION_BITS: f64 = 53.0;

pub struct Boltzmann {
    pub beta: f64,
    /// How many times a unit of energy halves a weight.
    halvings: f64,
    /// The bits of 2^(−step / STEPS).
    powers: [u64; STEPS],
    /// The grains in a unit of energy.
    pub grains: f64,
    /// For a rise of about so many grains, words under the first are accepted, and words over the
    /// second are not. The last grain stands for any larger rise.
    accepted_words: [u64; 2 << u8::BITS],
    unrefused_words: [u64; 1 << u8::BITS],
}

impl Boltzmann {
    pub fn new(temperature: f64) -> Self {
        let word = |grains: f64| (libm::exp(-grains / GRAINS) * u64::MAX as f64) as u64;
        let mut boltzmann = Self {
            beta: 0.0,
            halvings: 0.0,
            powers: std::array::from_fn(|step| libm::exp2(-(step as f64) / STEPS as f64).to_bits()),
            grains: 0.0,
            // A little over half a grain each way covers every rounding.
            accepted_words: std::array::from_fn(|grains| match grains < u8::MAX.into() {
                true => word(grains as f64 + 0.6),
                false => 0,
            }),
            unrefused_words: std::array::from_fn(|grains| word(grains as f64 - 0.6)),
        };
        boltzmann.set_temperature(temperature);
        boltzmann
    }

    pub fn set_temperature(&mut self, temperature: f64) {
        (self.beta, self.halvings) = (1.0 / temperature, LOG2_E / temperature);
        self.grains = GRAINS / temperature;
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

    /// [`Self::accepts`] for a rise of up to a few hundred T, if no rounding error could change it.
    #[inline(always)]
    pub fn clearly_accepts(&self, rise: f64, word: u64) -> Option<bool> {
        const MARGIN: f64 = 1e-9;
        let (x, fraction) = (rise * self.beta, to_fraction(word));
        let over = fraction - (1.0 - x);
        if over < -MARGIN || over > 0.5 * x * x + MARGIN {
            return Some(over < 0.0);
        }
        let over = fraction - self.factor(rise);
        (over.abs() > MARGIN).then_some(over < 0.0)
    }

    /// A rise in grains, rounded up.
    pub fn grains_above(&self, rise: f64) -> u8 {
        (rise * self.grains).ceil() as u8
    }

    /// Whether a word is accepted, if that is plain for every rise from `least` grains to `more`
    /// above it. `least` is from 0 to 255, give or take a rounding error.
    #[inline(always)]
    pub fn verdict(&self, least: f64, more: u8, word: u64) -> Option<bool> {
        let least = (least + ROUNDER).to_bits() as u8;
        if word < self.accepted_words[usize::from(least) + usize::from(more)] {
            Some(true)
        } else {
            (word > self.unrefused_words[usize::from(least)]).then_some(false)
        }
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
