//! Everything about a problem that no run changes: the graph and its whole-number figures.

use std::ops::Deref;

use crate::partition::MAX_CONSTITUENCIES;
use crate::{Graph, Label, Result, require};

/// Thresholds and users' weights arrive in millionths, so that tallies stay whole.
pub const MILLION: i64 = 1_000_000;
const MAX_POPULATION: i64 = 1 << 34;
const MAX_MEASURE: i64 = 1 << 52;
const MAX_COUNTIES: usize = 4096;

/// A named group of units that should share a constituency.
#[derive(Debug, Clone)]
pub struct Community {
    pub units: Vec<u32>,
    /// In millionths.
    pub weight: i64,
}

/// Another population for every unit, with its own numerator of the average.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub population: Vec<i64>,
    pub average_population: i64,
}

/// Adds `weight` to the Euler characteristic of a constituency that holds all of `units`.
#[derive(Debug, Clone)]
pub struct Face {
    pub units: Vec<u32>,
    pub weight: i32,
}

/// A model's input. An optional list is empty where the problem lacks it.
#[derive(Debug, Clone, Default)]
pub struct Figures {
    pub edges: Vec<[u32; 2]>,
    pub population: Vec<i64>,
    /// Numbered from 0, without gaps.
    pub county: Vec<u16>,
    /// Optional, per county: the units and the area that it has outside the map.
    pub beyond: Vec<(i64, i64)>,
    /// The average is `average_population / average_seats` people a seat.
    pub average_population: i64,
    pub average_seats: i64,
    /// Shares of the constituency's and of the county's area, in millionths.
    pub breach_thresholds: [i64; 2],
    /// Optional, square metres per unit.
    pub area: Vec<i64>,
    /// Optional, millimetres per unit.
    pub perimeter: Vec<i64>,
    /// Optional, millimetres per edge.
    pub edge_length: Vec<i64>,
    /// Optional, millionths per edge: the weight of the physical features that it crosses.
    pub feature_weight: Vec<i64>,
    /// Optional, per edge: it is a border across open water.
    pub is_water: Vec<bool>,
    /// Optional, each unit's constituency in the baseline plan.
    pub baseline: Vec<Label>,
    /// Optional, per unit: it keeps the label that the start plan gives it.
    pub pinned: Vec<bool>,
    pub communities: Vec<Community>,
    /// For each town, its units in rising order, and its people in each.
    pub towns: Vec<Vec<(u32, i64)>>,
    pub scenarios: Vec<Scenario>,
    /// `None` where the map's junctions are unknown.
    pub faces: Option<Vec<Face>>,
}

/// Checked [`Figures`], readable through `Deref`, and their graphs.
#[derive(Debug, Clone)]
pub struct Model {
    pub graph: Graph,
    /// Without the borders across open water. Its edges have ids of their own.
    pub land: Graph,
    /// The borders that hold a constituency together in a search: `graph`, or else `land`.
    pub joins: Graph,
    figures: Figures,
    county_count: usize,
}

impl Deref for Model {
    type Target = Figures;

    #[inline]
    fn deref(&self) -> &Figures {
        &self.figures
    }
}

impl Model {
    pub fn new(figures: Figures) -> Result<Self> {
        let graph = Graph::new(figures.population.len(), figures.edges.clone())?;
        let county_count = figures
            .county
            .iter()
            .max()
            .map_or(0, |&last| last as usize + 1);
        require!(
            county_count <= MAX_COUNTIES,
            "there are over {MAX_COUNTIES} counties"
        );
        let is_sound = |&(units, area): &(i64, i64)| {
            [units, area]
                .iter()
                .all(|it| (0..=MAX_MEASURE).contains(it))
        };
        require!(
            [0, county_count].contains(&figures.beyond.len())
                && figures.beyond.iter().all(is_sound),
            "beyond needs two amounts for each of {county_count} counties"
        );
        check_columns(&figures)?;
        check_groups(&figures)?;
        let is_land = |&at: &usize| figures.is_water.get(at) != Some(&true);
        let land = (0..figures.edges.len()).filter(is_land);
        Ok(Self {
            land: Graph::new(
                graph.unit_count(),
                land.map(|at| figures.edges[at]).collect(),
            )?,
            joins: graph.clone(),
            graph,
            figures,
            county_count,
        })
    }

    /// The same model, in which open water holds no constituency together.
    pub fn on_land(&self) -> Self {
        Self {
            joins: self.land.clone(),
            ..self.clone()
        }
    }

    #[inline]
    pub fn unit_count(&self) -> usize {
        self.population.len()
    }

    #[inline]
    pub fn county_count(&self) -> usize {
        self.county_count
    }

    #[inline]
    pub fn is_pinned(&self, unit: u32) -> bool {
        self.pinned.get(unit as usize) == Some(&true)
    }

    /// People a seat.
    #[inline]
    pub fn average(&self) -> f64 {
        self.average_population as f64 / self.average_seats as f64
    }
}

fn check_amounts(name: &str, values: &[i64], length: usize, most: i64) -> Result<()> {
    require!(
        values.is_empty() || values.len() == length,
        "{name} needs {length} values"
    );
    require!(
        values.iter().all(|&value| value >= 0),
        "{name} has a negative value"
    );
    let total: i128 = values.iter().map(|&value| i128::from(value)).sum();
    require!(
        total <= i128::from(most),
        "{name} adds up to more than {most}"
    );
    Ok(())
}

fn check_average(population: i64) -> Result<()> {
    require!(
        (1..=MAX_POPULATION).contains(&population),
        "the population behind the average must be from 1 to {MAX_POPULATION}"
    );
    Ok(())
}

fn check_columns(figures: &Figures) -> Result<()> {
    let (units, edges) = (figures.population.len(), figures.edges.len());
    check_amounts("population", &figures.population, units, MAX_POPULATION)?;
    check_amounts("area", &figures.area, units, MAX_MEASURE)?;
    check_amounts("perimeter", &figures.perimeter, units, MAX_MEASURE)?;
    check_amounts("edge length", &figures.edge_length, edges, MAX_MEASURE)?;
    check_amounts(
        "feature weight",
        &figures.feature_weight,
        edges,
        MAX_MEASURE,
    )?;
    check_amounts(
        "breach thresholds",
        &figures.breach_thresholds,
        2,
        2 * MILLION,
    )?;
    check_average(figures.average_population)?;
    require!(
        (1..=100_000).contains(&figures.average_seats),
        "the seats behind the average must be from 1 to 100,000"
    );
    require!(figures.county.len() == units, "county needs {units} values");
    require!(
        [0, edges].contains(&figures.is_water.len()),
        "is_water needs {edges} values"
    );
    require!(
        [0, units].contains(&figures.pinned.len()),
        "pinned needs {units} values"
    );
    require!(
        [0, units].contains(&figures.baseline.len()),
        "baseline needs {units} values"
    );
    require!(
        figures
            .baseline
            .iter()
            .all(|&label| (label as usize) < MAX_CONSTITUENCIES),
        "the baseline has over {MAX_CONSTITUENCIES} constituencies"
    );
    Ok(())
}

fn check_groups(figures: &Figures) -> Result<()> {
    let units = figures.population.len();
    let is_unit_set = |members: &[u32]| {
        members.is_sorted_by(|a, b| a < b)
            && members.last().is_some_and(|&last| (last as usize) < units)
    };
    let mut weighted_people = 0i128;
    for community in &figures.communities {
        require!(
            is_unit_set(&community.units),
            "a community must list units in rising order"
        );
        require!(community.weight >= 0, "a community has a negative weight");
        let people: i64 = community
            .units
            .iter()
            .map(|&u| figures.population[u as usize])
            .sum();
        weighted_people += i128::from(people) * i128::from(community.weight);
    }
    require!(
        weighted_people < 1 << 61,
        "the communities' weights are too large"
    );
    for town in &figures.towns {
        let (members, people): (Vec<u32>, Vec<i64>) = town.iter().copied().unzip();
        require!(
            is_unit_set(&members),
            "a town must list units in rising order"
        );
        check_amounts("a town", &people, members.len(), MAX_POPULATION)?;
    }
    for face in figures.faces.iter().flatten() {
        require!(
            is_unit_set(&face.units),
            "a face must list units in rising order"
        );
        require!(
            face.weight.unsigned_abs() < 1 << 16,
            "a face's weight is too large"
        );
    }
    for scenario in &figures.scenarios {
        require!(
            scenario.population.len() == units,
            "a scenario needs {units} values"
        );
        check_amounts("a scenario", &scenario.population, units, MAX_POPULATION)?;
        check_average(scenario.average_population)?;
    }
    Ok(())
}
