//! Shares the people of divided counties between the parts of an outline.
//!
//! It is a flow in which only the parts' totals have a cost, and a convex one. The possible totals
//! form a polymatroid, so filling the cheapest stretch of any part first gives the least variance.

use super::counties::{Counties, MAX_COUNTIES, Set, members};
use super::sizes::Window;

/// One constituency that is not within a divided county, or all those that are within one.
#[derive(Debug, Clone, Copy)]
pub struct Part {
    pub whole: Set,
    pub divided: Set,
    pub window: Window,
}

impl Part {
    pub fn is_within_a_county(&self) -> bool {
        self.whole == 0 && self.divided.count_ones() == 1
    }
}

/// The parts of an outline, and the people that each must and may take.
#[derive(Default)]
pub struct Shares {
    pub parts: Vec<Part>,
    /// By part: the people in its whole counties and its corridors.
    pub bound_people: Vec<i64>,
    corridors: Vec<[i64; MAX_COUNTIES]>,
    taken: Vec<[i64; MAX_COUNTIES]>,
    totals: Vec<i64>,
    left: Vec<i64>,
    order: Vec<usize>,
}

impl Shares {
    /// Adds a part, unless no constituency over its counties could be connected.
    pub fn push(&mut self, counties: &Counties, part: Part) -> bool {
        let (at, span) = (self.parts.len(), part.whole | part.divided);
        if at == self.corridors.len() {
            self.corridors.push([0; MAX_COUNTIES]);
            self.taken.push([0; MAX_COUNTIES]);
        }
        let mut people = counties.people_in(part.whole);
        for county in members(span) {
            let Some(share) = counties.least_share(county, span) else {
                return false;
            };
            self.corridors[at][county] = share;
            people += share * (part.divided >> county & 1) as i64;
        }
        if people > part.window.most {
            return false;
        }
        self.parts.push(part);
        self.bound_people.push(people);
        true
    }

    pub fn pop(&mut self) {
        self.parts.pop();
        self.bound_people.pop();
    }

    /// The least total variance, or `None` if the parts cannot hold their counties' people.
    pub fn settle(&mut self, counties: &Counties) -> Option<i64> {
        self.left.clone_from(&counties.people);
        self.totals.clone_from(&self.bound_people);
        let mut divided = 0;
        for (at, part) in self.parts.iter().enumerate() {
            divided |= part.divided;
            for county in members(part.divided) {
                self.taken[at][county] = 0;
                self.left[county] -= self.corridors[at][county];
            }
        }
        if members(divided).any(|county| self.left[county] < 0) {
            return None;
        }
        let count = self.parts.len();
        for at in 0..count {
            self.fill(at, self.parts[at].window.fewest);
            if !self.parts[at].window.holds(self.totals[at]) {
                return None;
            }
        }
        self.order.clear();
        self.order.extend(0..count);
        self.order.sort_by_key(|&at| self.parts[at].window.weight);
        for rank in (0..count).rev() {
            let window = self.parts[self.order[rank]].window;
            self.fill(self.order[rank], window.ideal.min(window.most));
        }
        for rank in 0..count {
            self.fill(self.order[rank], self.parts[self.order[rank]].window.most);
        }
        let variances = (0..count).map(|at| self.parts[at].window.variance(self.totals[at]));
        (members(divided).all(|county| self.left[county] == 0)).then(|| variances.sum())
    }

    /// After [`Self::settle`], a part's people in one of its counties.
    pub fn share(&self, counties: &Counties, at: usize, county: usize) -> i64 {
        if self.parts[at].whole >> county & 1 == 1 {
            return counties.people[county];
        }
        self.corridors[at][county] + self.taken[at][county]
    }

    /// Brings a part as near to `target` as it can come with no other part's total changing.
    fn fill(&mut self, at: usize, target: i64) {
        while self.totals[at] < target {
            match self.draw(at, target - self.totals[at], &mut 0) {
                0 => return,
                drawn => self.totals[at] += drawn,
            }
        }
    }

    /// One augmenting path: takes people who are left, or those of a part that can replace them.
    fn draw(&mut self, at: usize, wanted: i64, seen: &mut Set) -> i64 {
        let fresh = self.parts[at].divided & !*seen;
        *seen |= fresh;
        if let Some(county) = members(fresh).find(|&county| self.left[county] > 0) {
            let drawn = wanted.min(self.left[county]);
            self.left[county] -= drawn;
            self.taken[at][county] += drawn;
            return drawn;
        }
        for county in members(fresh) {
            for other in 0..self.parts.len() {
                let held = self.taken[other][county];
                if self.parts[other].divided >> county & 1 == 1 && held > 0 {
                    let drawn = self.draw(other, wanted.min(held), seen);
                    if drawn > 0 {
                        self.taken[other][county] -= drawn;
                        self.taken[at][county] += drawn;
                        return drawn;
                    }
                }
            }
        }
        0
    }
}
