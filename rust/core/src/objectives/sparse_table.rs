//! A table whose rows can be read without their empty cells, and changed without a branch.

use std::ops::Add;

const WORD: usize = u64::BITS as usize;

pub struct SparseTable<T> {
    columns: usize,
    cells: Vec<T>,
    /// For each row, a bit for each cell that is not empty.
    filled: Vec<u64>,
    words_in_row: usize,
}

impl<T: Copy + Default + PartialEq + Add<Output = T>> SparseTable<T> {
    pub fn new(rows: usize, columns: usize) -> Self {
        let words_in_row = columns.div_ceil(WORD);
        Self {
            columns,
            cells: vec![T::default(); rows * columns],
            filled: vec![0; rows * words_in_row],
            words_in_row,
        }
    }

    pub fn row_count(&self) -> usize {
        self.filled.len() / self.words_in_row
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> T {
        self.cells[row * self.columns + column]
    }

    #[inline(always)]
    pub fn add(&mut self, row: usize, column: usize, amount: T) {
        let cell = &mut self.cells[row * self.columns + column];
        let (before, after) = (*cell, *cell + amount);
        *cell = after;
        let flips = (before == T::default()) != (after == T::default());
        self.filled[row * self.words_in_row + column / WORD] ^= u64::from(flips) << (column % WORD);
    }

    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    /// The columns and contents of a row's cells that are not empty.
    #[inline(always)]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, T)> + Clone {
        let cells = &self.cells[row * self.columns..][..self.columns];
        let words = &self.filled[row * self.words_in_row..][..self.words_in_row];
        let (mut at, mut bits) = (0, words[0]);
        std::iter::from_fn(move || {
            while bits == 0 {
                at += 1;
                bits = *words.get(at)?;
            }
            let column = at * WORD + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some((column, cells[column]))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Rng;

    #[test]
    fn a_row_has_just_the_cells_that_are_not_empty() {
        let rng = &mut Rng::new(1);
        for columns in [1, 64, 65, 200] {
            let (mut table, mut plain) = (SparseTable::new(3, columns), vec![vec![0; columns]; 3]);
            for _ in 0..2000 {
                let (row, column) = (rng.below(3) as usize, rng.below(columns as u32) as usize);
                let amount = i64::from(rng.below(2)) - plain[row][column];
                table.add(row, column, amount);
                plain[row][column] += amount;
                let cells = plain[row].iter().copied().enumerate();
                assert!(table.row(row).eq(cells.filter(|cell| cell.1 != 0)));
            }
        }
    }
}
