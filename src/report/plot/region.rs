//! The feasible set of two variables, traced on a grid. It is a picture and no proof.
//!
//! Each cell is cut by the constraints' linear interpolants, which keeps corners sharp and finds strips
//! thinner than a cell. An equality lowers a cell's dimension, and so does a discrete variable.

use super::outlines::{Outlines, Pair, Window};
use crate::model::{Declaration, Node, NodeId, Problem, Relation};
use crate::numeric::Function;
use crate::pareto::Point;

/// An integer variable with more values than this in view is drawn as a continuous one.
const MOST_INTEGERS: f64 = 60.0;

/// An excess below this share of a constraint's side is rounding, which would speckle the region along an edge.
const ROUNDING: f64 = 1e-12;

/// The share of its side by which a curved constraint may be exceeded half way between two neighbours on it.
const BEND: f64 = 1e-6;

#[derive(Default)]
pub(super) struct Region {
    /// Closed outlines, largest first, each with whether it encloses feasible points or a hole.
    pub areas: Vec<(Vec<Pair>, bool)>,
    pub segments: Vec<[Pair; 2]>,
    pub dots: Vec<Pair>,
}

/// For each condition of feasibility, a number that must be at most zero, or zero if it is an equality.
struct Conditions<'a> {
    problem: &'a Problem,
    /// The operands of roots and logarithms.
    nonnegative: Vec<NodeId>,
    values: Vec<f64>,
}

impl<'a> Conditions<'a> {
    fn new(problem: &'a Problem) -> Self {
        let nonnegative = problem.graph.nodes().iter().filter_map(|node| match *node {
            Node::Apply(Function::Log, operand) => Some(operand),
            Node::Apply(Function::Power(exponent), operand) if exponent.fract() != 0.0 => Some(operand),
            _ => None,
        });
        Self { problem, nonnegative: nonnegative.collect(), values: Vec::new() }
    }

    fn count(&self) -> usize {
        self.problem.constraints.len() + self.nonnegative.len()
    }

    fn is_equality(&self, condition: usize) -> bool {
        self.problem.constraints.get(condition).is_some_and(|constraint| constraint.relation == Relation::Equal)
    }

    /// Appends each condition's excess at `point`, and says whether every expression is defined there.
    fn measure(&mut self, point: &[f64], excesses: &mut Vec<f64>) -> bool {
        let defined = self.problem.graph.evaluate(point, &mut self.values);
        let value = |id: NodeId| self.values[id.index()];
        excesses.extend(self.problem.constraints.iter().map(|constraint| {
            let (left, right) = (value(constraint.left), value(constraint.right));
            let excess = if constraint.relation == Relation::AtLeast { right - left } else { left - right };
            if excess.abs() <= ROUNDING * left.abs() { 0.0 } else { excess }
        }));
        excesses.extend(self.nonnegative.iter().map(|&operand| -value(operand)));
        defined
    }
}

/// The objectives half way between two points' variables, if that is feasible. A constraint that both
/// points lie on may bend away from the straight line between them, so it is allowed a little excess.
pub(super) fn half_way(problem: &Problem, from: &Point, to: &Point) -> Option<Vec<f64>> {
    let pairs = || from.variables.iter().zip(&to.variables);
    let is_discrete = |place: usize| {
        problem.variables[place].integer || !Declaration::values_of(&problem.declarations, place).is_empty()
    };
    if pairs().enumerate().any(|(place, (a, b))| a != b && is_discrete(place)) {
        return None;
    }
    let middle: Vec<_> = pairs().map(|(a, b)| a.midpoint(*b)).collect();
    let (mut conditions, mut excesses) = (Conditions::new(problem), Vec::new());
    let defined = conditions.measure(&middle, &mut excesses);
    let value = |id: NodeId| conditions.values[id.index()];
    let feasible = problem.constraints.iter().zip(excesses).all(|(constraint, excess)| {
        let excess = if constraint.relation == Relation::Equal { excess.abs() } else { excess };
        excess <= BEND * value(constraint.left).abs().max(1.0)
    });
    (defined && feasible).then(|| problem.objectives.iter().map(|objective| value(objective.expression)).collect())
}

/// The values that a variable takes on the grid, and whether it takes those between them too.
fn steps([low, high]: [f64; 2], problem: &Problem, variable: usize, cells: usize) -> (Vec<f64>, bool) {
    let choices = Declaration::values_of(&problem.declarations, variable);
    if !choices.is_empty() {
        let stride = choices.len().div_ceil(MOST_INTEGERS as usize);
        return (choices.iter().copied().filter(|value| (low..=high).contains(value)).step_by(stride).collect(), false);
    }
    if problem.variables[variable].integer && high - low <= MOST_INTEGERS {
        let values = (0..=MOST_INTEGERS as u32).map(|step| low.ceil() + f64::from(step));
        return (values.filter(|&value| value <= high).collect(), false);
    }
    if low == high {
        return (vec![low], false);
    }
    ((0..=cells).map(|step| (low + (high - low) * step as f64 / cells as f64).min(high)).collect(), true)
}

/// A place in a cell, as a weight on each of its vertices.
type Mix = [f64; 3];

fn blend(mix: Mix, values: [f64; 3]) -> f64 {
    mix[0] * values[0] + mix[1] * values[1] + mix[2] * values[2]
}

/// The part of a convex `piece` where the interpolant of `excesses` is at most zero, or is zero.
fn cut(piece: &[Mix], excesses: [f64; 3], equality: bool) -> Vec<Mix> {
    let mut kept = Vec::new();
    for (place, &from) in piece.iter().enumerate() {
        let to = piece[(place + 1) % piece.len()];
        let (here, there) = (blend(from, excesses), blend(to, excesses));
        if here == 0.0 || (here < 0.0 && !equality) {
            kept.push(from);
        }
        if here.min(there) < 0.0 && here.max(there) > 0.0 {
            kept.push([0, 1, 2].map(|vertex| from[vertex] + (to[vertex] - from[vertex]) * here / (here - there)));
        }
    }
    kept
}

/// The feasible part of the cell with these vertices, each with its conditions' excesses.
fn feasible_part(conditions: &Conditions, vertices: [(Pair, &[f64]); 3]) -> Vec<Pair> {
    let mut piece = vec![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    for condition in 0..conditions.count() {
        let excesses = vertices.map(|vertex| vertex.1[condition]);
        // Where a constraint is undefined, the condition on its domain does the cutting.
        let Some(worst) = excesses.into_iter().filter(|excess| excess.is_finite()).reduce(f64::max) else {
            return Vec::new();
        };
        let equality = conditions.is_equality(condition);
        if equality || worst > 0.0 {
            piece = cut(&piece, excesses.map(|excess| if excess.is_finite() { excess } else { worst }), equality);
        }
    }
    // Differences keep their digits in a window far from zero.
    let origin = vertices[0].0;
    let place = |mix, axis: usize| origin[axis] + blend(mix, vertices.map(|vertex| vertex.0[axis] - origin[axis]));
    piece.into_iter().map(|mix| [place(mix, 0), place(mix, 1)]).collect()
}

impl Region {
    /// The feasible set within `window`, from a grid of `cells` by `cells`.
    pub fn trace(problem: &Problem, window: Window, cells: usize) -> Self {
        let [(xs, wide), (ys, tall)] = [0, 1].map(|axis| steps(window[axis], problem, axis, cells));
        let mut conditions = Conditions::new(problem);
        let mut excesses = Vec::new();
        for &y in &ys {
            xs.iter().for_each(|&x| _ = conditions.measure(&[x, y], &mut excesses));
        }
        let count = conditions.count();
        let vertex = |(i, j): (usize, usize)| ([xs[i], ys[j]], &excesses[(j * xs.len() + i) * count..][..count]);
        let (right, up) = (usize::from(wide), usize::from(tall));
        let equalities = (0..count).filter(|&condition| conditions.is_equality(condition)).count();

        let dimension = (right + up).saturating_sub(equalities);

        let mut region = Self::default();
        let mut outlines = Outlines::new(window);
        for (i, j) in (0..ys.len() - up).flat_map(|j| (0..xs.len() - right).map(move |i| (i, j))) {
            let square = [(i, j), (i + right, j), (i + right, j + up), (i, j + up)].map(vertex);
            if (0..count).any(|condition| square.iter().all(|corner| corner.1[condition] > 0.0)) {
                continue;
            }
            if dimension == 2 && square.iter().flat_map(|corner| corner.1).all(|&excess| excess <= 0.0) {
                outlines.add(&square.map(|corner| corner.0));
                continue;
            }
            let halves = [[0, 1, 2], [0, 2, 3]];
            for half in &halves[..1 + right * up] {
                let piece = feasible_part(&conditions, half.map(|corner| square[corner]));
                let order = |a: &&Pair, b: &&Pair| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]));
                let Some((&first, &last)) = piece.iter().min_by(order).zip(piece.iter().max_by(order)) else {
                    continue;
                };
                match dimension {
                    0 => region.dots.push(first),
                    1 => region.segments.push([first, last]),
                    _ => outlines.add(&piece),
                }
            }
        }
        region.areas = outlines.join();
        region
    }

    pub fn points(&self) -> impl Iterator<Item = Pair> + '_ {
        self.areas.iter().flat_map(|area| &area.0).chain(self.segments.iter().flatten()).chain(&self.dots).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples;
    use super::*;

    fn trace(integer: [bool; 2], constraint: &str) -> Region {
        let [x, y] = integer.map(|integer| format!("{{ min = -2, max = 2, integer = {integer} }}"));
        let text = format!(
            "[variables]\nx = {x}\ny = {y}\n[objectives]\nf = {{ minimize = 'x + y' }}\n[constraints]\nc = '{constraint}'"
        );
        Region::trace(samples::scenario(&text).problem(), [[-2.0, 2.0]; 2], 40)
    }

    fn area(region: &Region) -> f64 {
        let edges = region.areas.iter().flat_map(|area| area.0.windows(2));
        edges.map(|edge| edge[0][0] * edge[1][1] - edge[0][1] * edge[1][0]).sum::<f64>() / 2.0
    }

    #[test]
    fn a_ring_has_its_area_and_its_hole() {
        let ring = trace([false; 2], "1 <= x^2 + y^2 <= 3");
        assert_eq!(ring.areas.iter().map(|area| area.1).collect::<Vec<_>>(), [true, false]);
        assert!((area(&ring) - std::f64::consts::TAU).abs() < 0.02);
    }

    #[test]
    fn a_strip_thinner_than_a_cell_is_found() {
        assert!((area(&trace([false; 2], "0.031 <= y <= 0.032")) - 0.004).abs() < 1e-4);
    }

    #[test]
    fn where_an_expression_is_undefined_is_not_feasible() {
        assert!((area(&trace([false; 2], "sqrt(x - 0.55) <= 5")) - 5.8).abs() < 1e-3);
    }

    #[test]
    fn equalities_and_integers_leave_lines_and_dots() {
        let circle = trace([false; 2], "x^2 + y^2 == 2");
        let length: f64 = circle.segments.iter().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).sum();
        assert!(circle.areas.is_empty() && (length - std::f64::consts::TAU * 2f64.sqrt()).abs() < 0.02, "{length}");
        assert_eq!(trace([true; 2], "x^2 + y^2 <= 2").dots.len(), 9);
        let lines = trace([true, false], "x^2 + y^2 <= 2");
        assert!(!lines.segments.is_empty() && lines.points().all(|[x, _]| [-1.0, 0.0, 1.0].contains(&x)));
    }
}
