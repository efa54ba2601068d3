//! Tells a pole at which the goal improves without limit from a place that only defeats the bounds.
//!
//! The claim needs feasible points on one ray toward the pole, each many times nearer, whose
//! gains never shrink. A ratio that is merely 0/0 there, as `x*y/(x^2 + y^2)` is, levels off on every ray.

use super::runaway::DIVERGED;
use super::{Candidate, Goal, Instance, LocalSearch};
use crate::model::{Constraint, Node, NodeId, Objective, Problem, Relation, Sense, near_part};
use crate::numeric::{Function, GREATEST_FACTOR, Interval};
use crate::{Error, ErrorKind, Result};

/// The points' distances from the pole, as shares of a variable's range, fall by equal factors from the
/// furthest. The nearest lies well inside the incumbent's, within this range.
const POINTS: i32 = 5;
const FURTHEST: f64 = 1e-5;
const NEAREST: Interval = Interval::new(1e-64, 1e-13);
const INSIDE: f64 = 1e-4;

/// It is also at least this share of the pole's own coordinates, which floating point can just tell apart.
const RESOLVABLE: f64 = 1e-13;

/// A logarithm gains as much with the last step as with any before, but for this share.
const UNDIMINISHED: f64 = 0.9;

/// Each descent gives up after a few short steps, and a pole takes many.
const MOST_DESCENTS: usize = 16;
const MOST_SUSPECTS: usize = 4;
const MOST_VARIABLES: usize = 4;

/// An operand below this share of its size may be what defeats the bounds.
const NEAR: f64 = 1e-2;

/// A variable this near a bound or zero, as a share of its range, is taken to be heading there.
const HEADING: f64 = 1e-6;

/// A smaller gain, as a share of the goal's value, is no evidence of a pole.
const NOTICEABLE: f64 = 1e-6;

/// An open variable is the obstacle once it is this many times the size of its data.
const FAR_OUT: f64 = 1e6;

/// A node that is undefined where its `operand`, or for a tangent the cosine of that, is zero.
#[derive(Clone, Copy)]
struct Singularity {
    node: NodeId,
    operand: NodeId,
    function: Option<Function>,
}

impl Singularity {
    /// Those that may lie within the bounds, from the one that `point` is nearest to, up to a
    /// distance of `reach` as a share of the operand's size.
    fn near(instance: &Instance, point: &[f64], reach: f64) -> Vec<Self> {
        let (graph, mut values) = (&instance.problem.graph, Vec::new());
        let ranges = graph.ranges(&instance.bounds);
        let sizes = graph.ranges(&instance.bounds.iter().copied().map(near_part).collect::<Vec<_>>());
        graph.evaluate(point, &mut values);
        let found = graph.ids().filter_map(|node| match *graph.node(node) {
            Node::Apply(function @ (Function::Log | Function::Tan), operand) => {
                Some(Self { node, operand, function: Some(function) })
            }
            ref other => Some(Self { node, operand: other.denominator()?, function: None }),
        });
        let distance = |one: &Self| match (one.function, one.operand.index()) {
            (Some(Function::Tan), operand) => {
                (!ranges[one.node.index()].is_bounded()).then(|| values[operand].cos().abs())
            }
            (_, operand) => ranges[operand]
                .contains(0.0)
                .then(|| values[operand].abs() / sizes[operand].magnitude().min(GREATEST_FACTOR)),
        };
        let mut near: Vec<_> =
            found.filter_map(|one| Some((distance(&one).filter(|distance| *distance <= reach)?, one))).collect();
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        near.into_iter().take(MOST_SUSPECTS).map(|(_, one)| one).collect()
    }

    fn approach(self, problem: &Problem) -> String {
        let (role, limit) = match self.function {
            Some(Function::Tan) => ("the tangent's argument", "a right angle"),
            Some(_) => ("the logarithm's argument", "zero"),
            None => ("the denominator", "zero"),
        };
        format!("{role} {} approaches {limit}", problem.describe(self.operand))
    }

    /// The first few variables of the operand.
    fn variables(self, problem: &Problem) -> Vec<usize> {
        let used = problem.graph.reachable([self.operand]);
        let mut variables: Vec<_> =
            problem.graph.ids().filter(|id| used[id.index()]).filter_map(|id| problem.graph.as_variable(id)).collect();
        variables.sort_unstable();
        variables.truncate(MOST_VARIABLES);
        variables
    }

    fn place(self, problem: &Problem, point: &[f64]) -> String {
        let named = self
            .variables(problem)
            .into_iter()
            .map(|index| format!("{} = {:.6}", problem.variables[index].name, point[index]));
        named.collect::<Vec<_>>().join(", ")
    }

    /// Points that show ways to the pole: the best one and, since that may be too near to show any, one along each variable.
    fn ways_to(self, instance: &Instance, pole: &[f64], best: &[f64]) -> Vec<Vec<f64>> {
        let along = self.variables(instance.problem).into_iter().flat_map(|index| [(index, 1.0), (index, -1.0)]).map(
            |(index, sign)| {
                let mut point = pole.to_vec();
                point[index] += sign * NEAREST.high / INSIDE * near_part(instance.bounds[index]).width();
                point
            },
        );
        [best.to_vec()].into_iter().chain(along).collect()
    }

    /// Points near `start` at which the node may be undefined, and which meet the other constraints.
    fn locate(self, instance: &Instance, start: &[f64]) -> Vec<Vec<f64>> {
        let (mut graph, mut values) = (instance.problem.graph.clone(), Vec::new());
        let mut zero =
            if self.function == Some(Function::Tan) { graph.apply(Function::Cos, self.operand) } else { self.operand };
        // Newton's method finds a simple zero exactly, and a multiple one only slowly.
        while let Node::Apply(Function::Power(_) | Function::Abs, base) = *graph.node(graph.factored(zero).1) {
            zero = base;
        }
        graph.evaluate(start, &mut values);
        let (distance, nothing) = (graph.scaled(values[zero.index()].signum(), zero), graph.constant(0.0));
        let is_defined = |row: &&Constraint| !graph.reachable([row.left, row.right])[self.node.index()];
        let mut constraints: Vec<_> = instance
            .problem
            .constraints
            .iter()
            .filter(|row| graph.is_total(row.left) && graph.is_total(row.right) || is_defined(row))
            .cloned()
            .collect();
        constraints.push(Constraint {
            name: String::new(),
            left: distance,
            relation: Relation::AtLeast,
            right: nothing,
        });
        let problem =
            instance.problem.restated(&graph, vec![Objective::unnamed(Sense::Minimize, distance)], constraints);
        let nearest = Instance {
            control: instance.control.clone(),
            ..Instance::new(&problem, instance.bounds.clone(), instance.feasibility_tolerance)
        };
        let descended = LocalSearch::new(&nearest)
            .polish(&Goal::weighted_sum(vec![1.0], 0.0, 0.0), start)
            .map(|point| point.variables);
        let snapped = |point: &[f64]| -> Vec<f64> {
            let snap = |(&x, &range): (&f64, &Interval)| {
                let marks = [range.clamp(0.0), range.low, range.high];
                marks.into_iter().find(|mark| (mark - x).abs() <= HEADING * near_part(range).width()).unwrap_or(x)
            };
            point.iter().zip(&instance.bounds).map(snap).collect()
        };
        descended
            .iter()
            .flat_map(|point| [point.clone(), snapped(point)])
            .chain([snapped(start), start.to_vec()])
            .collect()
    }
}

/// Called when some region has no finite bound. Fails if the goal diverges near its best point.
pub(super) fn refuse_if_at_pole(local: &mut LocalSearch, goal: &Goal, best: &Candidate) -> Result<()> {
    let (instance, mut best) = (local.instance, best.clone());
    for _ in 0..MOST_DESCENTS {
        let is_better = |point: &Candidate| goal.value(&point.objectives) < goal.value(&best.objectives);
        let Some(better) = local.polish(goal, &best.variables).filter(is_better) else { break };
        best = better;
    }
    let (problem, suspects) = (instance.problem, Singularity::near(instance, &best.variables, 1.0));
    let on_a_ray = suspects.iter().find_map(|suspect| {
        let poles = suspect.locate(instance, &best.variables);
        poles.into_iter().find_map(|pole| {
            let ways = suspect.ways_to(instance, &pole, &best.variables);
            Some((suspect, ways.iter().find_map(|through| diverging_objective(local, goal, &pole, through))?, pole))
        })
    });
    // Where the values overflow, as those of `exp(1/x)` do, no ray can be followed.
    let overflowing = || {
        let objective = goal.most_improved(&vec![0.0; best.objectives.len()], &best.objectives);
        let has_diverged = best.objectives[objective] < DIVERGED * instance.sizes.objectives[objective];
        Some((suspects.first().filter(|_| has_diverged)?, objective, best.variables.clone()))
    };
    let Some((suspect, objective, pole)) = on_a_ray.or_else(overflowing) else { return Ok(()) };
    let message = format!(
        "the objective {} improves without limit as {}, near {}: bound the variables away from that pole",
        problem.objectives[objective].name,
        suspect.approach(problem),
        suspect.place(problem, &pole),
    );
    Err(Error::new(ErrorKind::Unbounded, message))
}

/// The objective that gains most, if the goal diverges on the ray from `through` to `pole`.
fn diverging_objective(local: &mut LocalSearch, goal: &Goal, pole: &[f64], through: &[f64]) -> Option<usize> {
    let (problem, bounds) = (local.instance.problem, &local.instance.bounds);
    let shares =
        pole.iter().zip(through).zip(bounds).map(|((pole, x), &range)| (x - pole).abs() / near_part(range).width());
    let distance = Some(shares.fold(0.0, f64::max)).filter(|distance| *distance > 0.0)?;
    let moving = pole.iter().zip(through).zip(bounds).filter(|((pole, x), _)| pole != x);
    let resolvable =
        moving.map(|((pole, _), &range)| RESOLVABLE * pole.abs() / near_part(range).width()).fold(0.0, f64::max);
    let nearest = NEAREST.clamp(INSIDE * distance).max(resolvable);
    let (mut values, mut objectives) = (Vec::new(), Vec::new());
    // A ray leaves a curved constraint, so it starts no further out than gives the orders of magnitude needed.
    let furthest = FURTHEST.min(nearest.cbrt());
    let along = (0..POINTS).map(|step| furthest * (nearest / furthest).powf(f64::from(step) / f64::from(POINTS - 1)));
    for share in along.chain([nearest / INSIDE]).map(|along| along / distance) {
        let is_defined = local.move_to(pole.iter().zip(through).map(|(pole, x)| pole + share * (x - pole)));
        (is_defined && local.infeasibility() <= local.instance.feasibility_tolerance).then_some(())?;
        // So near a pole the values are noisy, and only what intervals prove of them counts.
        let ranges = problem.graph.ranges(&local.point.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>());
        let enclosures: Vec<_> =
            problem.objectives.iter().map(|one| ranges[one.expression.index()] * one.sense.sign()).collect();
        let at = |end: fn(&Interval) -> f64| goal.value(&enclosures.iter().map(end).collect::<Vec<_>>());
        values.push(
            Some(Interval::new(at(|range| range.low), at(|range| range.high))).filter(|value| value.is_bounded())?,
        );
        objectives.push(local.objectives.clone());
    }
    // A ridge that curves into the pole peaks where the ray crosses it, and the last point is there.
    let (at_incumbent, _) = (values.pop()?, objectives.pop());
    let gains: Vec<Interval> = values.windows(2).map(|pair| pair[0] - pair[1]).collect();
    let (last, noticeable) = (gains[gains.len() - 1].low, NOTICEABLE * goal.unit.max(values[0].magnitude()));
    let is_real = last > noticeable && at_incumbent.low - values[values.len() - 1].high > noticeable;
    let are_undiminished =
        gains.iter().all(|gain| gain.low > 0.0 && (last == gain.low || last >= UNDIMINISHED * gain.high));
    (is_real && are_undiminished).then(|| goal.most_improved(&objectives[0], &objectives[objectives.len() - 1]))
}

/// What probably keeps the region around `point` from having a finite bound.
pub(crate) fn obstacle(instance: &Instance, point: &[f64]) -> Option<String> {
    let problem = instance.problem;
    (point.len() == problem.variables.len()).then_some(())?;
    let far_out = |&index: &usize| {
        crate::model::is_open(instance.bounds[index])
            && point[index].abs() > FAR_OUT * near_part(instance.bounds[index]).magnitude()
    };
    if let Some(index) = (0..point.len()).find(far_out) {
        let (side, key) = if point[index] > 0.0 { ("above", "max") } else { ("below", "min") };
        return Some(format!(
            "the variable {}, which could not be bounded from {side} and needs a `{key}`",
            problem.variables[index].name
        ));
    }
    let suspect = *Singularity::near(instance, point, NEAR).first()?;
    let kind = if suspect.function.is_some() { "the expression" } else { "the ratio" };
    Some(format!(
        "{kind} {}, which is undefined near {}",
        problem.describe(suspect.node),
        suspect.place(problem, point)
    ))
}
