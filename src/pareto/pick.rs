//! Choosing one point of a front, and what it would cost to move off it.

use super::Point;
use crate::model::{Constraint, Declaration, Problem, Relation, Sense, Variable};

/// A point must beat the ends by this share of the ranges to count as a knee.
const LEAST_BULGE: f64 = 1e-3;

/// A limit is active when it has less than this share of its size to spare.
const ACTIVE: f64 = 1e-6;

/// Why a point was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rule {
    /// The least sum of distances from the ideal: where the front bulges most towards it.
    Knee,
    /// The front has no knee, so the largest distance from the ideal is made least.
    Balance,
    /// The largest weighted distance from the ideal is made least, which reaches any part of a front.
    Preference,
}

/// A front with each objective scaled from 0 at its best to 1 at its worst, so that units play no part.
pub(crate) struct ScaledFront {
    distances: Vec<Vec<f64>>,
}

/// The first of the places with the least key, a tie being broken by the key's second part.
fn least(places: impl Iterator<Item = usize>, key: impl Fn(usize) -> (f64, f64)) -> Option<usize> {
    let keyed = places.map(|place| (key(place), place));
    keyed.min_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, place)| place)
}

impl ScaledFront {
    pub fn new(front: &[Point], senses: &[Sense]) -> Self {
        let mut distances = vec![Vec::with_capacity(senses.len()); front.len()];
        for (objective, sense) in senses.iter().enumerate() {
            let values = || front.iter().map(|point| sense.sign() * point.objectives[objective]);
            let (best, worst) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
            // An objective that differs only by rounding must not sway the choice.
            let flat = worst - best <= 1e-12 * best.abs();
            for (distance, value) in distances.iter_mut().zip(values()) {
                distance.push(if flat { 0.0 } else { (value - best) / (worst - best) });
            }
        }
        Self { distances }
    }

    fn total(&self, place: usize) -> f64 {
        self.distances[place].iter().sum()
    }

    fn has_knee(&self, objectives: usize) -> bool {
        let places = || 0..self.distances.len();
        let end = |objective: usize| least(places(), |place| (self.distances[place][objective], self.total(place)));
        let best_end = (0..objectives).filter_map(end).map(|place| self.total(place)).fold(f64::INFINITY, f64::min);
        places().any(|place| self.total(place) < best_end - LEAST_BULGE)
    }

    /// The best of the `allowed` points. The scales and the knee's existence are those of the whole
    /// front, so a requirement that the chosen point already meets changes nothing.
    pub fn choose(&self, allowed: &[usize], preference: Option<&[f64]>) -> Option<(usize, Rule)> {
        let objectives = self.distances.first()?.len();
        let largest = |place: usize| {
            let weight = |objective: usize| preference.map_or(1.0, |weights| weights[objective]);
            self.distances[place]
                .iter()
                .enumerate()
                .map(|(objective, distance)| weight(objective) * distance)
                .fold(0.0, f64::max)
        };
        let rule = match preference {
            Some(_) => Rule::Preference,
            None if self.has_knee(objectives) => Rule::Knee,
            None => Rule::Balance,
        };
        let key = |place| {
            if rule == Rule::Knee { (self.total(place), largest(place)) } else { (largest(place), self.total(place)) }
        };
        Some((least(allowed.iter().copied(), key)?, rule))
    }

    /// The nearest point that is better than the one at `place` in this objective.
    pub fn neighbour(&self, place: usize, objective: usize) -> Option<usize> {
        let here = &self.distances[place];
        let better =
            (0..self.distances.len()).filter(|&other| self.distances[other][objective] < here[objective] - 1e-9);
        let apart = |other: usize| self.distances[other].iter().zip(here).map(|(a, b)| (a - b).powi(2)).sum();
        least(better, |other| (apart(other), 0.0))
    }
}

/// The limits that a point lies on.
pub(crate) struct Active<'a> {
    pub constraints: Vec<&'a str>,
    /// Variables, each with the side of its bound: `lower` or `upper`.
    pub bounds: Vec<(&'a str, &'static str)>,
}

pub(crate) fn active<'a>(problem: &'a Problem, point: &[f64]) -> Active<'a> {
    // Both sides of `1e-9*p - 1e-12 <= 0` vanish where it is active, so its size is taken from a
    // second point, in no special position.
    let elsewhere = |(place, (variable, value)): (usize, (&Variable, &f64))| {
        let share = 0.25 + 0.5 * (0.618 * (place + 1) as f64).fract();
        let inside = variable.low + share * (variable.high - variable.low);
        if inside.is_finite() { inside } else { value + share * if *value == 0.0 { 1.0 } else { value.abs() } }
    };
    let other: Vec<f64> = problem.variables.iter().zip(point).enumerate().map(elsewhere).collect();
    let (mut here, mut there) = (Vec::new(), Vec::new());
    problem.graph.evaluate(point, &mut here);
    problem.graph.evaluate(&other, &mut there);

    let near = |left: f64, right: f64, size: f64| {
        (left - right).abs() <= ACTIVE * left.abs().max(right.abs()).max(size.abs().min(1.0))
    };
    let binds = |row: &&Constraint| {
        let (left, right) = (row.left.index(), row.right.index());
        row.relation == Relation::Equal || near(here[left], here[right], there[left] - there[right])
    };
    let side = |(place, (variable, &value)): (usize, (&'a Variable, &f64))| {
        // Members have no order that would make the first of them a limit.
        if Declaration::of(&problem.declarations, place).is_some_and(|declared| !declared.members.is_empty()) {
            return None;
        }
        let reached = |bound: f64| bound.is_finite() && near(value, bound, variable.high - variable.low);
        let sides = [(variable.low, "lower"), (variable.high, "upper")];
        sides.into_iter().find(|side| reached(side.0)).map(|side| (variable.name.as_str(), side.1))
    };
    Active {
        constraints: problem.constraints.iter().filter(binds).map(|row| row.name.as_str()).collect(),
        bounds: problem.variables.iter().zip(point).enumerate().filter_map(side).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Eleven points of a curve from (0, 1) to (1, 0), with the second objective maximized in other units.
    fn front(curve: fn(f64) -> f64) -> ScaledFront {
        let point = |step: u8| f64::from(step) / 10.0;
        let points: Vec<Point> = (0..=10)
            .map(point)
            .map(|x| Point { objectives: vec![x, 7.0 - 1e9 * curve(x)], variables: Vec::new() })
            .collect();
        ScaledFront::new(&points, &[Sense::Minimize, Sense::Maximize])
    }

    const ALL: [usize; 11] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

    #[test]
    fn the_knee_is_the_corner_of_a_bent_front() {
        let bent = front(|x| (1.0 - 4.0 * x).max(0.25 * (1.0 - x)));
        assert_eq!(bent.choose(&ALL, None), Some((2, Rule::Knee)));
        assert_eq!(bent.choose(&ALL[1..4], None), Some((2, Rule::Knee)));
        assert_eq!(bent.choose(&ALL[6..], None), Some((6, Rule::Knee)));
        assert_eq!(bent.choose(&[], None), None);
    }

    #[test]
    fn a_front_without_a_knee_gives_its_middle_and_not_an_end() {
        assert_eq!(front(|x| 1.0 - x).choose(&ALL, None), Some((5, Rule::Balance)));
        assert_eq!(front(|x| (1.0 - x * x).sqrt()).choose(&ALL, None), Some((7, Rule::Balance)));
    }

    #[test]
    fn a_preference_moves_the_choice_towards_its_objective() {
        let straight = front(|x| 1.0 - x);
        let chosen = [[1.0, 0.0], [4.0, 1.0], [1.0, 4.0], [0.0, 1.0]]
            .map(|weights| straight.choose(&ALL, Some(&weights)).unwrap().0);
        assert_eq!(chosen, [0, 2, 8, 10]);
    }

    #[test]
    fn neighbours_lie_on_either_side_and_an_end_has_one() {
        let straight = front(|x| 1.0 - x);
        assert_eq!(
            [straight.neighbour(4, 0), straight.neighbour(4, 1), straight.neighbour(0, 0)],
            [Some(3), Some(5), None]
        );
    }
}
