//! A figure for each constituency, and the largest of them.

use crate::Label;
use crate::compare::greater;

/// Reading this many costs less than a mispredicted branch.
const FEW: usize = 8;

pub struct Largest<T> {
    pub values: Vec<T>,
    pub most: T,
}

impl<T: Copy + PartialOrd> Largest<T> {
    /// There must be at least one value.
    pub fn new(values: Vec<T>) -> Self {
        let most = most(&values);
        Self { values, most }
    }

    pub fn set_all(&mut self, value: impl Fn(Label) -> T) {
        (0..)
            .zip(&mut self.values)
            .for_each(|(label, kept)| *kept = value(label));
        self.most = most(&self.values);
    }

    #[inline]
    pub fn set(&mut self, label: Label, value: T) {
        let before = std::mem::replace(&mut self.values[label as usize], value);
        if self.values.len() <= FEW {
            self.most = most(&self.values);
        } else if value >= self.most {
            self.most = value;
        } else if before == self.most {
            self.most = most(&self.values);
        }
    }
}

fn most<T: Copy + PartialOrd>(values: &[T]) -> T {
    values.iter().copied().fold(values[0], greater)
}
