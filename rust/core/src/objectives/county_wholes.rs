//! The whole of each county, in units and in one measure.

use super::overlaps::Extent;
use crate::Model;

pub struct Counties {
    pub wholes: Vec<Extent>,
    pub least_amount: i64,
    /// Whether any unit has none of the measure.
    pub has_empty_unit: bool,
}

impl Counties {
    pub fn new(model: &Model, amount: impl Fn(u32) -> i64 + Copy) -> Self {
        let mut wholes = vec![Extent::default(); model.county_count()];
        // The rules that read a county's amount all go by area.
        for (county, &(units, amount)) in wholes.iter_mut().zip(&model.beyond) {
            *county = Extent { units, amount };
        }
        let amounts = (0..model.unit_count() as u32).map(amount);
        for (amount, &county) in amounts.clone().zip(&model.county) {
            wholes[county as usize] = wholes[county as usize] + Extent { units: 1, amount };
        }
        Self {
            least_amount: (wholes.iter().map(|county| county.amount)).fold(i64::MAX, i64::min),
            has_empty_unit: amounts.clone().any(|amount| amount == 0),
            wholes,
        }
    }
}
