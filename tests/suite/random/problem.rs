//! Random problems of up to five variables, over wide scales.

use std::fmt::Write;

use fastrand::Rng;

use super::expression::{Expression, Inexact, pick};

pub struct Problem {
    /// The bounds of each variable, and whether it is an integer.
    variables: Vec<(f64, f64, bool)>,
    /// All are minimized.
    pub objectives: Vec<Expression>,
    constraints: Vec<(Expression, &'static str, f64)>,
    /// A point that meets the equalities, which a grid would miss.
    anchor: Vec<f64>,
}

impl Problem {
    pub fn new(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let (kind, mut variables, mut leaves) = (random.u8(0..8), Vec::new(), Vec::new());
        for index in 0..random.usize(if kind < 6 { 1..4 } else { 4..6 }) {
            let integer = random.u8(0..10) == 0;
            let scale = if integer || random.bool() { 1.0 } else { 10f64.powi(random.i32(-8..9)) };
            let low = if kind < 2 {
                pick(random, &[0.1, 0.5, 1.0])
            } else {
                pick(random, &[-5.0, -1.0, 0.0, 0.0, 0.1, 1.0, 100.0])
            };
            variables.push((low * scale, (low + pick(random, &[1.0, 2.0, 3.0, 10.0])) * scale, integer));
            leaves.push(Expression::binary("/", Expression::Variable(index), Expression::Number(scale)));
        }
        let expression = |random: &mut Rng| {
            let depth = random.u32(1..5);
            let body = match kind {
                0 => Expression::ratios(random, &leaves, &[1.0, 2.0, 3.0, 0.5, -1.0]),
                1 => Expression::ratios(random, &leaves, &[1.0]),
                6 => Expression::separable(random, &leaves),
                7 => Expression::return_over_risk(random, &leaves),
                _ => Expression::any(random, &leaves, depth),
            };
            let scale = if random.bool() { 1.0 } else { 10f64.powi(random.i32(-9..10)) };
            Expression::binary("*", Expression::Number(scale * pick(random, &[1.0, -1.0])), body)
        };
        let objectives = (0..random.u8(1..3)).map(|_| expression(random)).collect();
        let mut problem = Self { variables, objectives, constraints: Vec::new(), anchor: Vec::new() };
        problem.anchor = problem.point(|_| random.f64());
        for _ in 0..random.u8(0..3) {
            let (left, relation) = (expression(random), pick(random, &["<=", "<=", "<=", ">=", ">=", "=="]));
            let through = if relation == "==" || random.bool() {
                problem.anchor.clone()
            } else {
                problem.point(|_| random.f64())
            };
            let stretch = if relation == "==" { 1.0 } else { pick(random, &[0.5, 0.99, 1.01, 2.0]) };
            problem.constraints.extend(left.at(&through).map(|right| (left.clone(), relation, stretch * right.value)));
        }
        problem
    }

    /// The point at a share of each variable's range.
    fn point(&self, mut share: impl FnMut(usize) -> f64) -> Vec<f64> {
        let coordinate = |(index, &(low, high, integer)): (usize, &(f64, f64, bool))| {
            let x = (low + share(index) * (high - low)).clamp(low, high);
            if integer { x.round().clamp(low.ceil(), high.floor()) } else { x }
        };
        self.variables.iter().enumerate().map(coordinate).collect()
    }

    /// A grid of some 2,000 points, corners included, and the anchor.
    pub fn grid(&self) -> impl Iterator<Item = Vec<f64>> {
        let side: usize = [2001, 45, 13, 7, 5][self.variables.len() - 1];
        let share =
            move |place: usize, index: usize| (place / side.pow(index as u32) % side) as f64 / (side - 1) as f64;
        let points =
            (0..side.pow(self.variables.len() as u32)).map(move |place| self.point(|index| share(place, index)));
        points.chain([self.anchor.clone()])
    }

    /// The objectives at a point that surely meets the constraints, or else within `tolerance`.
    pub fn objectives_at(&self, point: &[f64], tolerance: Option<f64>) -> Option<Vec<Inexact>> {
        for (left, relation, right) in &self.constraints {
            let left = left.at(point)?;
            let excess = match *relation {
                "<=" => left.value - right,
                ">=" => right - left.value,
                _ => (left.value - right).abs(),
            };
            let holds = match tolerance {
                Some(tolerance) => excess - left.error <= tolerance * left.value.abs().max(right.abs()).max(1.0),
                None if *relation == "==" => point == self.anchor && left.error <= 1e-14 * right.abs(),
                None => excess + left.error <= 0.0,
            };
            holds.then_some(())?;
        }
        self.objectives.iter().map(|objective| objective.at(point)).collect()
    }

    /// Whether every expression can be evaluated with confidence at the point.
    pub fn is_clear_at(&self, point: &[f64]) -> bool {
        self.objectives
            .iter()
            .chain(self.constraints.iter().map(|row| &row.0))
            .all(|expression| expression.at(point).is_some())
    }

    pub fn text(&self) -> String {
        let mut text = String::from("[variables]\n");
        for (index, (low, high, integer)) in self.variables.iter().enumerate() {
            writeln!(text, "x{index} = {{ min = {low:?}, max = {high:?}, integer = {integer} }}").unwrap();
        }
        text += "[objectives]\n";
        for (index, objective) in self.objectives.iter().enumerate() {
            writeln!(text, "f{index} = {{ minimize = \"{objective}\" }}").unwrap();
        }
        text += "[constraints]\n";
        for (index, (left, relation, right)) in self.constraints.iter().enumerate() {
            writeln!(text, "c{index} = \"{left} {relation} {right:?}\"").unwrap();
        }
        text
    }
}
