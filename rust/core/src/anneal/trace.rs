//! The measurements of one temperature, and the table of all temperatures.

use super::autocorrelation::Series;

/// The energy and each of its terms, after every measured sweep.
pub struct Measurements {
    energy: Series,
    terms: Vec<Series>,
}

impl Measurements {
    pub fn new(term_count: usize, length: u32) -> Self {
        Self {
            energy: Series::new(length),
            terms: vec![Series::new(length); term_count],
        }
    }

    pub fn push(&mut self, energy: f64, terms: &[f64]) {
        self.energy.push(energy);
        for (series, &value) in self.terms.iter_mut().zip(terms) {
            series.push(value);
        }
    }
}

#[derive(Default)]
pub struct Trace {
    pub columns: Vec<(String, Vec<f64>)>,
}

impl Trace {
    pub fn push(&mut self, name: &str, value: f64) {
        match self.columns.iter_mut().find(|column| column.0 == name) {
            Some(column) => column.1.push(value),
            None => self.columns.push((name.to_owned(), vec![value])),
        }
    }

    pub fn push_measurements(&mut self, measured: &Measurements, names: &[&str], temperature: f64) {
        let energy = measured.energy.summary();
        self.push("energy", energy.mean);
        self.push("energy_error", energy.error);
        self.push("heat_capacity", energy.variance / temperature / temperature);
        self.push("autocorrelation_time", energy.autocorrelation_time);
        for (name, series) in names.iter().zip(&measured.terms) {
            let term = series.summary();
            self.push(name, term.mean);
            self.push(&format!("{name}_error"), term.error);
        }
    }
}
