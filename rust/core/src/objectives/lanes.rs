//! Rows of floats, laid out for vector arithmetic.

use crate::compare::lesser;

pub const LANES: usize = 4;

/// Aligned, so that arithmetic can read them straight from memory.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub struct Lanes(pub [f64; LANES]);

pub const INFINITE: Lanes = Lanes([f64::INFINITY; LANES]);

#[inline(always)]
pub fn cell(lanes: &[Lanes], at: usize) -> f64 {
    lanes[at / LANES].0[at % LANES]
}

#[inline(always)]
pub fn cell_mut(lanes: &mut [Lanes], at: usize) -> &mut f64 {
    &mut lanes[at / LANES].0[at % LANES]
}

/// Makes a cell infinite. It writes whole vectors, since reading one waits long for a part of it.
#[inline(always)]
pub fn close(lanes: &mut [Lanes], at: usize) {
    const STEP: [f64; 2 * LANES - 1] = [0.0, 0.0, 0.0, f64::INFINITY, 0.0, 0.0, 0.0];
    let added = &STEP[LANES - 1 - at % LANES..];
    (0..LANES).for_each(|lane| lanes[at / LANES].0[lane] += added[lane]);
}

#[inline(always)]
pub fn least(all: impl Iterator<Item = Lanes>) -> f64 {
    let lower = |a: [f64; LANES], Lanes(b)| std::array::from_fn(|at| lesser(a[at], b[at]));
    let [a, b, c, d] = all.fold(INFINITE.0, lower);
    lesser(lesser(a, c), lesser(b, d))
}
