//! Points that are surely feasible, from a grid and from a local search that owes nothing to the solver.

use fastrand::Rng;

use super::expression::Inexact;
use super::problem::{Constraint, Problem};

const GRID_POINTS: f64 = 2048.0;
const SEARCH_STEPS: usize = 300;

/// An equality's sign must change over a step this short, relative to the variable's range.
const BRACKET: f64 = 1e-10;

/// A point, and numbers that the objectives do not exceed at some feasible point there or next to it.
#[derive(Clone)]
pub struct Witness {
    pub point: Vec<f64>,
    pub objectives: Vec<f64>,
}

impl Witness {
    pub fn weighted(&self, weights: &[f64]) -> f64 {
        self.objectives.iter().zip(weights).map(|(objective, weight)| objective * weight).sum()
    }
}

impl Problem {
    /// Witnesses from a grid and from the `known` points, and a descent from the best for each weight vector.
    pub fn witnesses(&self, random: &mut Rng, known: &[Vec<f64>]) -> Vec<Witness> {
        let mut witnesses: Vec<_> = self.grid(random).into_iter().filter_map(|point| self.witness(point)).collect();
        for point in known.iter().chain([&self.anchor]) {
            witnesses.extend((0..4).find_map(|_| self.repaired(random, point.clone())));
        }
        let all_weights: &[&[f64]] =
            if self.objectives.len() == 1 { &[&[1.0]] } else { &[&[1.0, 0.0], &[0.0, 1.0], &[0.6, 0.4]] };
        for weights in all_weights {
            let best = witnesses.iter().min_by(|a, b| a.weighted(weights).total_cmp(&b.weighted(weights)));
            let starts = [best.cloned(), random.choice(&witnesses).cloned()];
            witnesses.extend(starts.into_iter().flatten().map(|start| self.descend(random, start, weights)));
        }
        witnesses
    }

    /// Corners included, so binaries are enumerated. Too many variables get random corners and points.
    fn grid(&self, random: &mut Rng) -> Vec<Vec<f64>> {
        let count = self.variables.len();
        let are_binary = self.variables.iter().all(|x| x.is_integer && x.high - x.low == 1.0);
        let side = if are_binary { 2 } else { (GRID_POINTS.powf(1.0 / count as f64) as usize) | 1 };
        let mut points: Vec<_> = if are_binary || count <= 5 {
            let share = |place: usize, index: usize| (place / side.pow(index as u32) % side) as f64 / (side - 1) as f64;
            (0..side.pow(count as u32)).map(|place| self.point(|index| share(place, index))).collect()
        } else {
            (0..100).map(|_| self.point(|_| 2.0 * random.f64() - 0.7)).collect()
        };
        if self.variables.iter().any(|x| x.is_open != [false; 2]) {
            points.extend((0..500).map(|_| self.point(|_| (random.f64() - 0.3) * 10f64.powi(random.i32(0..9)))));
        }
        points
    }

    /// Equalities hold at the anchor by construction, and a single one wherever its sign changes.
    pub fn witness(&self, point: Vec<f64>) -> Option<Witness> {
        let equalities: Vec<_> = self.constraints.iter().filter(|row| row.relation == "==").collect();
        let is_exact = |row: &&Constraint| {
            row.excess(&point).is_some_and(|excess| excess.value == 0.0 && excess.error <= 1e-14 * row.right.abs())
        };
        let objectives = match equalities[..] {
            _ if equalities.iter().all(is_exact) && (equalities.is_empty() || point == self.anchor) => {
                self.most_at(&point)?
            }
            [row] => (0..point.len()).find_map(|index| self.most_across(row, &point, index))?,
            _ => return None,
        };
        Some(Witness { point, objectives })
    }

    /// The objectives, rounded up, at a point that surely meets the inequalities.
    fn most_at(&self, point: &[f64]) -> Option<Vec<f64>> {
        for row in self.constraints.iter().filter(|row| row.relation != "==") {
            row.excess(point).filter(|excess| excess.value + excess.error <= 0.0)?;
        }
        Some(self.objectives_at(point)?.iter().map(|objective| objective.value + 4.0 * objective.error).collect())
    }

    /// The same for the point where the equality holds, if a short move of this variable passes it.
    fn most_across(&self, row: &Constraint, point: &[f64], index: usize) -> Option<Vec<f64>> {
        let variable = self.variables[index];
        let reach = BRACKET * (variable.high - variable.low);
        let size = row.left.size_of_terms(point).filter(|_| !variable.is_integer)?;
        let [before, after] = [-reach, reach].map(|step| {
            let mut moved = point.to_vec();
            moved[index] = variable.nearest(moved[index] + step);
            // A large residual may change its sign by a jump or a pole.
            let is_sure = |excess: &Inexact| excess.value.abs() > excess.error && excess.value.abs() < 1e-6 * size;
            Some((row.excess(&moved).filter(is_sure)?.value > 0.0, self.most_at(&moved)?))
        });
        let (before, after) = before.zip(after).filter(|(before, after)| before.0 != after.0)?;
        Some(before.1.iter().zip(after.1).map(|(a, b)| a.max(b) + (a - b).abs() + 1e-9 * a.abs()).collect())
    }

    /// Meets each violated constraint in turn, by secant steps in a variable on which it depends.
    fn repaired(&self, random: &mut Rng, mut point: Vec<f64>) -> Option<Witness> {
        point.iter_mut().zip(&self.variables).for_each(|(x, variable)| *x = variable.nearest(*x));
        for row in self.constraints.iter().chain(&self.constraints) {
            let mut order: Vec<_> = (0..point.len()).collect();
            random.shuffle(&mut order);
            for index in order.into_iter().flat_map(|index| [index; 3]) {
                let (variable, excess, x) = (self.variables[index], row.excess(&point)?, point[index]);
                let is_equality = row.relation == "==";
                if if is_equality {
                    excess.value.abs() <= 4.0 * excess.error
                } else {
                    excess.value + excess.error <= 0.0
                } {
                    break;
                }
                let step = 1e-7 * (variable.high - variable.low);
                point[index] = x + step;
                let slope = row.excess(&point).map_or(0.0, |moved| (moved.value - excess.value) / step);
                let wanted =
                    excess.value + if is_equality { 0.0 } else { 8.0 * excess.error + 1e-6 * excess.value.abs() };
                point[index] = if slope == 0.0 { x } else { variable.nearest(x - wanted / slope) };
            }
        }
        self.witness(point)
    }

    /// Random moves of one or two variables, of every length, each kept if it gains.
    fn descend(&self, random: &mut Rng, mut best: Witness, weights: &[f64]) -> Witness {
        for _ in 0..SEARCH_STEPS {
            let (mut point, length) = (best.point.clone(), 2f64.powi(-random.i32(-2..14).min(random.i32(-2..14))));
            for _ in 0..random.u8(1..3) {
                let index = random.usize(..point.len());
                let variable = self.variables[index];
                let reach = if variable.is_integer {
                    3.0
                } else {
                    length * (variable.high - variable.low).max(point[index].abs())
                };
                point[index] += reach * (random.f64() - 0.5);
            }
            if let Some(found) =
                self.repaired(random, point).filter(|found| found.weighted(weights) < best.weighted(weights))
            {
                best = found;
            }
        }
        best
    }
}
