//! A bound on a figure of every constituency, with room to spare so that it seldom has to change.

/// The factor that a new ceiling leaves.
const ROOM: f64 = 1.3;

#[derive(Debug, Clone, Copy)]
pub struct Ceiling(pub f64);

impl Ceiling {
    pub const NONE: Self = Self(f64::INFINITY);

    /// Moves if it is under one of the figures, or far over all. Returns whether it did.
    pub fn refit(&mut self, figures: impl Iterator<Item = f64>) -> bool {
        let most = figures.fold(f64::MIN, f64::max);
        let room = if most < 0.0 { 1.0 / ROOM } else { ROOM };
        let fits = (most..=most * room * room * room).contains(&self.0);
        if !fits {
            self.0 = most * room;
        }
        !fits
    }
}
