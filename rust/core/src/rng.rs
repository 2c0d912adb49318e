//! The one source of randomness: raw PCG words, turned into numbers by fixed arithmetic.

use rand_core::Rng as _;
use rand_pcg::Pcg64Mcg;

pub const GOLDEN_RATIO: u64 = 0x9E37_79B9_7F4A_7C15;

/// Word number `counter` of the SplitMix64 stream that starts at `key` (Steele, Lea and Flood).
/// It derives seeds, and serves where words are needed out of order.
#[inline]
pub fn word_at(key: u64, counter: u64) -> u64 {
    let mut word = key.wrapping_add(counter.wrapping_add(1).wrapping_mul(GOLDEN_RATIO));
    word = (word ^ (word >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    word ^ (word >> 31)
}

/// Uniform on [0, 1).
#[inline]
pub fn to_fraction(word: u64) -> f64 {
    (word >> 11) as f64 / (1u64 << 53) as f64
}

/// Uniform on `0..bound`, with a bias below 2^-32.
#[inline]
pub fn to_index(word: u64, bound: u32) -> u32 {
    ((u128::from(word) * u128::from(bound)) >> 64) as u32
}

#[derive(Debug, Clone)]
pub struct Rng(Pcg64Mcg);

impl Rng {
    pub fn new(seed: u64) -> Self {
        let state = u128::from(word_at(seed, 0)) << 64 | u128::from(word_at(seed, 1));
        Self(Pcg64Mcg::new(state))
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    #[inline]
    pub fn fraction(&mut self) -> f64 {
        to_fraction(self.word())
    }

    #[inline]
    pub fn below(&mut self, bound: u32) -> u32 {
        to_index(self.word(), bound)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last as u32 + 1) as usize);
        }
    }
}
