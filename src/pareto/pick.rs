//! Choosing one point of a front, and the goal for which the best of all feasible points would be chosen.

use super::dominance::{extent, minimized};
use super::{ObjectiveSummary, Point, Run, weights};
use crate::search::{Combination, Goal};

/// A point must beat the ends by this share of the ranges to count as a knee.
const LEAST_BULGE: f64 = 1e-3;

/// An objective whose range is less than this share of its size differs only by rounding, and must not sway the choice.
const FLAT: f64 = 1e-12;

/// A neighbour is better by at least this share of a range. A point that is nearer is the same one, solved again.
const LEAST_STEP: f64 = 1e-7;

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
    objectives: Vec<ObjectiveSummary>,
    /// In minimized form.
    best: Vec<f64>,
    /// With the objective's size in place of a range of zero.
    ranges: Vec<f64>,
    distances: Vec<Vec<f64>>,
}

/// The first of the places with the least key, a tie being broken by the key's second part.
fn least(places: impl Iterator<Item = usize>, key: impl Fn(usize) -> (f64, f64)) -> Option<usize> {
    let keyed = places.map(|place| (key(place), place));
    keyed.min_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(_, place)| place)
}

impl ScaledFront {
    pub fn new(run: &Run) -> Self {
        let vectors: Vec<Vec<f64>> = run.front.iter().map(|point| minimized(point, &run.objectives)).collect();
        let (best, worst) = extent(vectors.iter().map(Vec::as_slice), run.objectives.len());
        let range = |(j, objective): (usize, &ObjectiveSummary)| match worst[j] - best[j] {
            range if range > FLAT * best[j].abs() => range,
            _ => objective.scale.or(Some(best[j].abs()).filter(|size| *size > 0.0)).unwrap_or(1.0),
        };
        let ranges = run.objectives.iter().enumerate().map(range).collect();
        let mut front = Self { objectives: run.objectives.clone(), best, ranges, distances: Vec::new() };
        front.distances = run.front.iter().map(|point| front.scaled(point)).collect();
        front
    }

    pub fn ranges(&self) -> &[f64] {
        &self.ranges
    }

    fn scaled(&self, point: &Point) -> Vec<f64> {
        let values = minimized(point, &self.objectives).into_iter().enumerate();
        values.map(|(j, value)| (value - self.best[j]) / self.ranges[j]).collect()
    }

    fn total(&self, place: usize) -> f64 {
        self.distances[place].iter().sum()
    }

    fn has_knee(&self) -> bool {
        let places = || 0..self.distances.len();
        let end = |objective: usize| least(places(), |place| (self.distances[place][objective], self.total(place)));
        let best_end =
            (0..self.best.len()).filter_map(end).map(|place| self.total(place)).fold(f64::INFINITY, f64::min);
        places().any(|place| self.total(place) < best_end - LEAST_BULGE)
    }

    /// The scales and the knee's existence are those of the whole front, so a requirement that the chosen point
    /// already meets changes nothing.
    pub fn rule(&self, preference: Option<&[f64]>) -> Rule {
        match preference {
            Some(_) => Rule::Preference,
            None if self.has_knee() => Rule::Knee,
            None => Rule::Balance,
        }
    }

    /// The best of the `allowed` points.
    pub fn choose(&self, allowed: &[usize], preference: Option<&[f64]>) -> Option<usize> {
        let weight = |objective: usize| preference.map_or(1.0, |weights| weights[objective]);
        let largest = |place: usize| {
            self.distances[place].iter().enumerate().map(|(j, distance)| weight(j) * distance).fold(0.0, f64::max)
        };
        let rule = self.rule(preference);
        least(allowed.iter().copied(), |place| match rule {
            Rule::Knee => (self.total(place), largest(place)),
            Rule::Balance | Rule::Preference => (largest(place), self.total(place)),
        })
    }

    /// What [`choose`](Self::choose) minimizes first. Where only one objective counts, that objective is given too,
    /// and the goal is in its units.
    pub fn goal(&self, preference: Option<&[f64]>) -> (Option<usize>, Goal) {
        let count = self.best.len();
        let shares = preference.map_or_else(|| vec![1.0; count], weights::summing_to_one);
        let weighted: Vec<usize> = (0..count).filter(|&j| shares[j] > 0.0).collect();
        if let [alone] = weighted[..] {
            let size = self.ranges[alone].max(self.best[alone].abs());
            return (Some(alone), Goal::weighted_sum(weights::corner(count, alone), 0.0, size.min(1.0)));
        }
        let distance = |objectives: &[usize]| {
            let weight = |j: usize| if objectives.contains(&j) { shares[j] / self.ranges[j] } else { 0.0 };
            let mut piece = Combination { weights: (0..count).map(weight).collect(), offset: 0.0 };
            piece.offset -= piece.value(&self.best);
            piece
        };
        let pieces = match self.rule(preference) {
            Rule::Knee => vec![distance(&weighted)],
            Rule::Balance | Rule::Preference => weighted.chunks(1).map(distance).collect(),
        };
        (None, Goal { pieces, caps: Vec::new(), unit: 1.0 })
    }

    /// The nearest point that is better than this one in an objective.
    pub fn neighbour(&self, point: &Point, objective: usize) -> Option<usize> {
        let here = self.scaled(point);
        let better =
            (0..self.distances.len()).filter(|&other| self.distances[other][objective] < here[objective] - LEAST_STEP);
        let apart = |other: usize| self.distances[other].iter().zip(&here).map(|(a, b)| (a - b).powi(2)).sum();
        least(better, |other| (apart(other), 0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pareto::{Kind, Options};

    /// Eleven points of a curve from (0, 1) to (1, 0), with the second objective maximized in other units.
    fn run(curve: fn(f64) -> f64) -> Run {
        let text = "variables.x = [0, 1]\nobjectives = { a.minimize = 'x', b.maximize = 'x' }";
        let point = |x: f64| Point { objectives: vec![x, 7.0 - 1e9 * curve(x)], variables: Vec::new() };
        let front = (0..=10).map(|step| point(f64::from(step) / 10.0)).collect();
        Run { front, ..Run::empty(crate::Scenario::parse(text).unwrap().stated(), &Options::default(), Kind::Front) }
    }

    fn chosen(curve: fn(f64) -> f64, allowed: &[usize], preference: Option<&[f64]>) -> (Option<usize>, Rule) {
        let front = ScaledFront::new(&run(curve));
        (front.choose(allowed, preference), front.rule(preference))
    }

    const ALL: [usize; 11] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

    #[test]
    fn the_knee_is_the_corner_of_a_bent_front() {
        let bent = |x: f64| (1.0 - 4.0 * x).max(0.25 * (1.0 - x));
        assert_eq!(chosen(bent, &ALL, None), (Some(2), Rule::Knee));
        assert_eq!([&ALL[1..4], &ALL[6..], &[]].map(|allowed| chosen(bent, allowed, None).0), [Some(2), Some(6), None]);
    }

    #[test]
    fn a_front_without_a_knee_gives_its_middle_and_not_an_end() {
        assert_eq!(chosen(|x| 1.0 - x, &ALL, None), (Some(5), Rule::Balance));
        assert_eq!(chosen(|x| (1.0 - x * x).sqrt(), &ALL, None), (Some(7), Rule::Balance));
    }

    #[test]
    fn a_preference_moves_the_choice_towards_its_objective() {
        let preferences = [[1.0, 0.0], [4.0, 1.0], [1.0, 4.0], [0.0, 1.0]];
        assert_eq!(preferences.map(|weights| chosen(|x| 1.0 - x, &ALL, Some(&weights)).0.unwrap()), [0, 2, 8, 10]);
    }

    #[test]
    fn neighbours_lie_on_either_side_and_an_end_has_one() {
        let run = run(|x| 1.0 - x);
        let neighbour =
            |(place, objective): (usize, usize)| ScaledFront::new(&run).neighbour(&run.front[place], objective);
        assert_eq!([(4, 0), (4, 1), (0, 0)].map(neighbour), [Some(3), Some(5), None]);
    }
}
