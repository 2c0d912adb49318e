//! How a chain cools, and how it shares its work between kinds of trial.

#[derive(Debug)]
pub struct Tuning {
    /// Under 1, so that even the hottest chain mostly refuses to lose a whole step.
    pub hottest: f64,
    /// Cooling ends at this share of the goal's finest step.
    pub coldest: f64,
    /// It multiplies the first temperature of a relaxation.
    pub relaxation_heat: f64,
    /// Sweeps of the border in each stage after a redraw. Each is three times the last.
    pub stage_sweeps: [f64; 3],
    /// Of the last 16 trials at a stage, the places that go on to the next.
    pub promoted: usize,
    /// Of 100 trials, those that relax without a redraw.
    pub lone: u32,
    /// Of 100 trials, those that begin at a costly constituency.
    pub focused: u32,
    /// Of every 256 flips that are too dear alone, those for which a second is sought.
    pub paired: u64,
    /// The position at which grafts begin: any earlier, and the chains all become alike.
    pub graft_from: f64,
    /// How fast prices move: those of limits that one trial can cross, and those of the others.
    pub paces: [f64; 2],
    /// The steps for each unit that a chain needs if the others are to move at a pace of 1. In a
    /// shorter one they would swing further than the plan can follow.
    pub full_pace_steps: f64,
    /// How far under its value the level of a sought worst-of score is, first and last: deep at
    /// first, so that all bad constituencies improve, and at last only the worst.
    pub level_depth: [f64; 2],
    /// The logarithm of the factor by which that level may rise in a whole anneal, if it is held
    /// down. Otherwise one bad constituency lets all the others drift up to it.
    pub level_rise: Option<f64>,
    /// The earliest position at which a chain from a plan of a front begins.
    pub refined_from: f64,
    /// Of 100 such chains, those that get limits anywhere in the front's range.
    pub reaching: u32,
}

pub const VERSION_1: Tuning = Tuning {
    hottest: 0.7,
    coldest: 0.2,
    relaxation_heat: 1.0,
    stage_sweeps: [6.0, 18.0, 54.0],
    promoted: 5,
    lone: 10,
    focused: 0,
    paired: 26,
    graft_from: 0.5,
    paces: [1.0, 1.0],
    full_pace_steps: 0.0,
    level_depth: [0.3, 0.03],
    level_rise: None,
    refined_from: 0.0,
    reaching: 0,
};

/// For a small map or a cluster, where balance is hard, and so pairs and long relaxations pay.
pub const SMALL: Tuning = Tuning {
    full_pace_steps: 4000.0,
    ..VERSION_1
};

/// A large map gains more from many redraws than from relaxing each one well. Its chains are too
/// short to mend what heat would undo.
pub const LARGE_FRONT: Tuning = Tuning {
    coldest: 0.1,
    refined_from: 0.3,
    reaching: 35,
    stage_sweeps: [3.6, 10.8, 32.4],
    promoted: 3,
    lone: 8,
    paired: 10,
    ..SMALL
};

/// Such a chain starts far inside its limits, so their prices must move fast.
pub const REACHING: Tuning = Tuning {
    full_pace_steps: 500.0,
    ..LARGE_FRONT
};

/// Colder and steadier, since its many constituencies must all be at their best at once.
pub const LARGE_PLAN: Tuning = Tuning {
    hottest: 0.6,
    coldest: 0.04,
    relaxation_heat: 1.5,
    stage_sweeps: [3.0, 9.0, 27.0],
    promoted: 3,
    lone: 3,
    focused: 60,
    paired: 20,
    graft_from: 0.3,
    paces: [0.3, 0.25],
    full_pace_steps: 10_000.0,
    level_depth: [0.5, 0.1],
    level_rise: Some(2.0),
    ..VERSION_1
};

/// For a large map's quick chains once there are leaders. They seek few people moved, by changes
/// small and far apart, so each is worth relaxing well, and prices must keep up with a short anneal.
pub const NEAR: Tuning = Tuning {
    coldest: 0.15,
    stage_sweeps: SMALL.stage_sweeps,
    lone: 10,
    focused: 0,
    paces: SMALL.paces,
    ..LARGE_PLAN
};
