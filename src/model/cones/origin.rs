//! The blow-up of one origin: `atom = scale * direction`.

use super::Draft;
use super::atoms::Factor;
use super::chart::{Chart, Scale};
use super::orders::{Centre, Order, orders};
use super::transform::{Section, Transform, equality, with_bounded_directions};
use crate::model::{Constraint, Graph, NodeId, Variable, near_part};
use crate::numeric::Interval;

/// The root that defines a size has a rounded exponent, which moves it by far less than this factor.
const ROOT_MARGIN: f64 = 1.0 + 1e-9;

/// How often the atoms' box is shrunk in search of one where the other constraints cannot bind.
const MOST_SHRINKINGS: i32 = 60;

/// After each run of this many, a shrinking halves the box once more, so that tiny boxes are reached too.
const SHRINKINGS_PER_PACE: i32 = 8;

pub(super) fn blow_up(
    draft: &Draft,
    atoms: &[NodeId],
    factor: &Factor,
    must_stop: &dyn Fn() -> bool,
) -> Option<(Draft, Chart)> {
    let orders = orders(&draft.graph, atoms, Centre::Origin);
    let is_section = orders[factor.node.index()].is_homogeneous && factor.is_nonnegative(draft);
    let mut sections = is_section.then_some(Section::Factor(factor.node)).into_iter().chain([Section::Norm]);
    sections.find_map(|section| with_bounded_directions(rewritten(draft, atoms, &orders, section), section, must_stop))
}

fn rewritten(draft: &Draft, atoms: &[NodeId], orders: &[Order], section: Section) -> (Draft, Chart) {
    let mut transform = Transform::new(draft, atoms, orders);
    let (on_section, size) = transform.rewrite_all(draft, section, Centre::Origin);
    let objectives = transform.objectives(draft);
    // The constraints on directions alone, those that depend on the scale, and those that both imply.
    let (mut constraints, mut scaled, mut implied) = (vec![on_section], Vec::new(), Vec::new());
    for row in &draft.constraints {
        let (divided, order) = transform.divided(row);
        if order.is_homogeneous { &mut constraints } else { &mut scaled }.push(divided);
        implied.extend((order.power > 0.0 && !order.is_singular).then(|| row.clone()));
    }
    let Transform { mut graph, directions, scale, ranges, .. } = transform;
    let mut definitions: Vec<_> = atoms.iter().map(|&atom| graph.quotient(atom, size)).collect();
    let (mut variables, mut bounds) = (draft.variables.clone(), draft.bounds());
    bounds.resize(bounds.len() + atoms.len() + 1, Interval::ENTIRE);
    variables.extend(atoms.iter().map(|atom| {
        let end = |end: f64| if end == 0.0 { 0.0 } else { end * f64::INFINITY };
        Variable::unnamed(Interval::new(end(ranges[atom.index()].low), end(ranges[atom.index()].high)))
    }));
    let indices: Vec<_> = atoms.iter().map(|&atom| graph.as_variable(atom)).collect();
    let is_invariant = |order: Order| order.is_homogeneous && (order.power == 0.0 || order.power == f64::INFINITY);
    let is_scale_free = draft.objectives.iter().all(|objective| is_invariant(orders[objective.expression.index()]));
    let scale = match is_scale_free.then(|| slack_box(&graph, bounds.clone(), &indices, &scaled)).flatten() {
        Some(ranges) => {
            indices.iter().flatten().for_each(|&index| (variables[index].low, variables[index].high) = (0.0, 0.0));
            variables.push(Variable::unnamed(Interval::ONE));
            definitions.push(graph.constant(1.0));
            Scale::Free(ranges)
        }
        None => {
            let range = Interval::new(0.0, graph.ranges(&bounds)[size.index()].high * ROOT_MARGIN);
            variables.push(Variable::unnamed(range));
            definitions.push(size);
            constraints.extend(scaled.into_iter().chain(implied));
            constraints.extend(
                atoms.iter().zip(directions).map(|(&atom, direction)| equality(atom, graph.product(scale, direction))),
            );
            constraints
                .extend(graph.node(size).operands().all(|term| atoms.contains(&term)).then(|| equality(size, scale)));
            Scale::Variable(range)
        }
    };
    let defining = graph.extract(&mut definitions.iter_mut().collect::<Vec<_>>());
    let chart = Chart { first: draft.variables.len(), atoms: indices, scale, graph: defining, definitions };
    (Draft { graph, variables, objectives, constraints }, chart)
}

/// A box for the atoms, around the origin, in which the `scaled` constraints all hold. Every direction
/// is then feasible at some scale, so leaving them out loses nothing.
fn slack_box(
    graph: &Graph,
    mut bounds: Vec<Interval>,
    atoms: &[Option<usize>],
    scaled: &[Constraint],
) -> Option<Vec<Interval>> {
    let atoms = atoms.iter().copied().collect::<Option<Vec<_>>>()?;
    for shrinking in 0..MOST_SHRINKINGS {
        let ranges = graph.ranges(&bounds);
        if scaled.iter().all(|row| row.relation.limits().encloses(ranges[row.left.index()] - ranges[row.right.index()]))
        {
            return Some(atoms.iter().map(|&index| bounds[index]).collect());
        }
        atoms.iter().for_each(|&index| {
            bounds[index] = near_part(bounds[index]) * 0.5_f64.powi(1 + shrinking / SHRINKINGS_PER_PACE)
        });
    }
    None
}
