//! Ratios that are inf/inf along variables without bounds, as a Sharpe ratio is with free weights.
//!
//! Each variable becomes a direction over a scale, `x = u/t`, which brings infinity to `t = 0` and
//! leaves linear constraints linear. No ray then needs a bound of its own.

use super::Draft;
use super::atoms::Finder;
use super::chart::{Chart, Scale};
use super::orders::{Centre, Order, orders};
use super::transform::{Section, Transform, with_bounded_directions};
use crate::model::{Constraint, Node, NodeId, Relation, Variable, is_open};
use crate::numeric::{Function, Interval};

pub(super) fn blow_up(draft: &Draft, must_stop: &dyn Fn() -> bool) -> Option<(Draft, Chart)> {
    let (graph, bounds) = (&draft.graph, draft.bounds());
    // A single open variable has two ways out, and its growth along them is bounded directly.
    (bounds.iter().filter(|&&range| is_open(range)).count() > 1).then_some(())?;
    let is_used = graph.reachable(draft.roots());
    let used = || graph.ids().filter(|id| is_used[id.index()]);
    let atoms_where = |holds: &dyn Fn(usize) -> bool| -> Vec<NodeId> {
        used()
            .filter(|&id| graph.as_variable(id).is_some_and(|index| !draft.variables[index].integer && holds(index)))
            .collect()
    };
    let open = atoms_where(&|index| is_open(bounds[index]));
    // The denominator of the first ratio that is inf/inf, if only powers are taken of what grows.
    let denominator = |orders: &[Order]| {
        let grows = |id: NodeId| orders[id.index()].power < 0.0;
        let is_transcendental = |id: NodeId| matches!(*graph.node(id), Node::Apply(function, a) if grows(a) && !matches!(function, Function::Power(_) | Function::Abs));
        (!used().any(is_transcendental)).then_some(())?;
        used().find_map(|id| match *graph.node(id) {
            Node::Quotient(above, below) if grows(above) && grows(below) => Some(below),
            _ => None,
        })
    };
    let below = denominator(&orders(graph, &open, Centre::Infinity))?;
    // With the bounded variables too, a linear sum has no product of one of them with the scale.
    [atoms_where(&|_| true), open].into_iter().find_map(|atoms| {
        let orders = orders(graph, &atoms, Centre::Infinity);
        denominator(&orders)?;
        let factors = Finder::new(draft).factors_of(below, false, &|id| orders[id.index()].power < 0.0);
        let factor = factors.into_iter().find(|factor| factor.is_nonnegative(draft));
        let mut sections = factor.map(|factor| Section::Factor(factor.node)).into_iter().chain([Section::Norm]);
        sections
            .find_map(|section| with_bounded_directions(rewritten(draft, &atoms, &orders, section), section, must_stop))
    })
}

fn rewritten(draft: &Draft, atoms: &[NodeId], orders: &[Order], section: Section) -> (Draft, Chart) {
    let mut transform = Transform::new(draft, atoms, orders);
    let (directions, scale) = (transform.directions.clone(), transform.scale);
    let (on_section, size) = transform.rewrite_all(draft, section, Centre::Infinity);
    let objectives = transform.objectives(draft);
    let mut constraints: Vec<_> = draft.constraints.iter().map(|row| transform.divided(row).0).collect();
    constraints.push(on_section);
    let (mut variables, graph) = (draft.variables.clone(), &mut transform.graph);
    let indices: Vec<_> = atoms.iter().map(|&atom| graph.as_variable(atom)).collect();
    for (&index, left) in indices.iter().flatten().zip(directions) {
        let Variable { low, high, .. } = variables[index];
        for (end, relation) in [(low, Relation::AtLeast), (high, Relation::AtMost)]
            .into_iter()
            .filter(|end| end.0.is_finite() && end.0 != 0.0)
        {
            constraints.push(Constraint { name: String::new(), left, relation, right: graph.scaled(end, scale) });
        }
        (variables[index].low, variables[index].high) = (0.0, 0.0);
        let end = |is_reached: bool| if is_reached { f64::INFINITY } else { 0.0 };
        variables.push(Variable::unnamed(Interval::new(-end(low < 0.0), end(high > 0.0))));
    }
    variables.push(Variable::unnamed(Interval::at_least(0.0)));
    let mut definitions: Vec<_> = atoms.iter().map(|&atom| graph.quotient(atom, size)).collect();
    definitions.push(graph.apply(Function::Power(-1.0), size));
    let defining = graph.extract(&mut definitions.iter_mut().collect::<Vec<_>>());
    let chart =
        Chart { first: draft.variables.len(), atoms: indices, scale: Scale::Reciprocal, graph: defining, definitions };
    (Draft { graph: transform.graph, variables, objectives, constraints }, chart)
}
